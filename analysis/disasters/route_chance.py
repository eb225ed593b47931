"""The chance that any bridge of a route is cut, where their chances are joined by a Gaussian copula.

A bridge's deviate is its own part, and a field along the route whose correlation is exp(-distance / reach).
Such a field is Markov, so the chance is one pass along the route, with nothing sampled. The pass carries
P(cut so far | the field here) at Gauss-Hermite points, and moves it on by Mehler's formula.
"""

import numpy as np
from scipy.special import ndtr, ndtri

from analysis.arrays import Floats, Ints
from analysis.hazard.spatial import on_sphere_km

POINTS = 96
FARTHEST = 9.5  # the points beyond this deviate weigh under 1e-20 together, and are left out


def _along_km(route: Ints, positions: Floats) -> Floats:
    """Each bridge's place on its route's longest axis. Milepoints can restart at each county."""
    points_km = on_sphere_km(*positions.T)
    is_placed, count = np.isfinite(points_km[:, 0]), route.max() + 1
    centres_km, spreads = np.zeros((count, 3)), np.zeros((count, 3, 3))
    np.add.at(centres_km, route[is_placed], points_km[is_placed])
    centres_km /= np.maximum(np.bincount(route[is_placed], minlength=count), 1)[:, None]
    offsets_km = np.nan_to_num(points_km - centres_km[route])  # a bridge with no position is at the centre
    np.add.at(spreads, route, offsets_km[:, :, None] * offsets_km[:, None])
    return (offsets_km * np.linalg.eigh(spreads).eigenvectors[route, :, -1]).sum(axis=1)


def p_any_cut(route: Ints, positions: Floats, p_cut: Floats, reach_km: Floats, field_share: Floats) -> Floats:
    """For each route, numbered from 0. The other arrays are of bridges. No share is over 0.95."""
    along_km = _along_km(route, positions)
    order = np.lexsort((along_km, route))
    route, along_km, limits, reach_km = route[order], along_km[order], ndtri(p_cut[order]), reach_km[order]
    own, shared = np.sqrt(1 - field_share[order, None]), np.sqrt(field_share[order, None])
    step_km = np.abs(np.diff(along_km, prepend=0))
    ln_correlations = -2 * step_km / (reach_km + np.roll(reach_km, 1))

    # The eigenvectors of Jacobi's matrix take values at the points, times root weights, to Hermite's terms.
    beside = np.sqrt(np.arange(1, POINTS))
    field, to_terms = np.linalg.eigh(np.diag(beside, 1) + np.diag(beside, -1))
    field, to_terms = field[abs(field) < FARTHEST], to_terms[:, abs(field) < FARTHEST]
    root_weights, degrees = to_terms[0], np.arange(POINTS)

    sizes = np.bincount(route)
    firsts, cut = np.cumsum(sizes) - sizes, np.zeros((len(sizes), len(field)))
    for place in range(sizes.max()):
        going = np.flatnonzero(sizes > place)
        here = firsts[going] + place
        fading = np.exp(np.maximum(ln_correlations[here, None] * degrees, -100))  # less is slow to work with
        before = (cut[going] @ to_terms.T * fading) @ to_terms
        now = ndtr((limits[here, None] - shared[here] * field) / own[here])
        cut[going] = before + (root_weights - before) * now
    return cut @ root_weights
