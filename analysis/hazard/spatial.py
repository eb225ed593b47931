"""Values at sites from values at the nodes of a longitude-latitude grid."""

import functools
import itertools
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Bools, Floats, Ints

EARTH_RADIUS_KM = 6371.0
REACH_KM = 8.0  # just over the diagonal of a 0.05° cell
WIDEST_CELL_DEG = 1.0
DENSE = 8


@dataclass(frozen=True)
class Stencil:
    """Nodes and weights, with a column for each site that the grid covers."""

    covered: Bools
    nodes: Ints
    weights: Floats

    @classmethod
    def of_single_nodes(cls, nodes: Ints) -> "Stencil":
        """Each site takes one node's value, or none where its node is -1."""
        covered = nodes >= 0
        return cls(covered, nodes[None, covered], np.ones((1, covered.sum())))

    def apply(self, values: Floats, sites: slice = slice(None)) -> Floats:
        """Rows of `values` are nodes; rows of the result are the covered sites, or a slice of them."""
        corners = zip(self.nodes[:, sites], self.weights[:, sites, None], strict=True)
        return functools.reduce(np.add, (weight * values.take(node, axis=0) for node, weight in corners))


def on_sphere_km(longitude: Floats, latitude: Floats) -> Floats:
    lon, lat = np.radians(longitude), np.radians(latitude)
    return EARTH_RADIUS_KM * np.column_stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    )


def _along_axis(node: Floats, site: Floats) -> tuple[Ints, Ints, Floats, Bools]:
    """Each node's grid line, each site's lower line and share of the way on, and whether it is in a cell."""
    rounded = node.round(5)
    lines = np.sort(rounded)
    lines = lines[np.append(True, np.diff(lines) > 0)]  # several times quicker than `unique`
    node_line = np.searchsorted(lines, rounded)
    gaps = np.append(np.diff(lines), np.inf)
    lower = np.clip(np.searchsorted(lines, site, side="right") - 1, 0, len(lines) - 1)
    share = (site - lines[lower]) / gaps[lower]
    return node_line, lower, share, (share >= 0) & (gaps[lower] <= min(1.5 * gaps.min(), WIDEST_CELL_DEG))


def _positions(keys: Ints, wanted: Ints) -> Ints:
    """Where each wanted key is among the keys, or -1. A lattice's keys are dense enough for a table."""
    if (size := max(keys.max(), wanted.max(initial=0)) + 1) <= DENSE * max(len(keys), wanted.size):
        table = np.full(size, -1)
        table[keys] = np.arange(len(keys))
        return table[wanted]
    order = np.argsort(keys)
    found = order[np.minimum(np.searchsorted(keys[order], wanted), len(keys) - 1)]
    return np.where(keys[found] == wanted, found, -1)


def _nearest_nodes(
    node_longitude: Floats, node_latitude: Floats, longitude: Floats, latitude: Floats
) -> Ints:
    """Within reach, or -1. Only nodes in a site's own square degree, or one beside it, can be."""
    is_near = np.zeros((360, 181), dtype=bool)
    for east, north in itertools.product((-1, 0, 1), repeat=2):
        is_near[_square_degree(longitude + east, latitude + north)] = True
    candidates = np.flatnonzero(is_near[_square_degree(node_longitude, node_latitude)])
    if not len(candidates):
        return np.full(len(longitude), -1)
    from scipy.spatial import KDTree

    tree = KDTree(on_sphere_km(node_longitude[candidates], node_latitude[candidates]), balanced_tree=False)
    _, nearest = tree.query(on_sphere_km(longitude, latitude), distance_upper_bound=REACH_KM)
    return np.append(candidates, -1)[nearest]


def _square_degree(longitude: Floats, latitude: Floats) -> tuple[Ints, Ints]:
    return np.floor(longitude).astype(int) % 360, np.clip(latitude + 90, 0, 180).astype(int)


def stencil(node_longitude: Floats, node_latitude: Floats, longitude: Floats, latitude: Floats) -> Stencil:
    """Bilinear inside a whole cell. Elsewhere (a coast, scattered points) the nearest node within reach."""
    node_column, column, east, in_column = _along_axis(node_longitude, longitude)
    node_row, row, north, in_row = _along_axis(node_latitude, latitude)
    height = node_row.max() + 2
    corners = np.add.outer(np.array([0, 1, height, height + 1]), column * height + row)
    nodes = _positions(node_column * height + node_row, corners)
    weights = (np.array([1 - east, east])[:, None] * [1 - north, north]).reshape(4, -1)
    covered = in_column & in_row & (nodes >= 0).all(axis=0)

    rest = np.flatnonzero(~covered & np.isfinite(longitude + latitude))
    if len(rest):
        nearest = _nearest_nodes(node_longitude, node_latitude, longitude[rest], latitude[rest])
        near = nearest >= 0
        covered[rest[near]], nodes[:, rest[near]], weights[:, rest[near]] = True, nearest[near], 0.25
    return Stencil(covered, nodes.compress(covered, axis=1), weights.compress(covered, axis=1))


def within_grid(nodes: Floats, values: Floats, sites: Floats) -> Floats:
    """Values at sites inside a rectangular grid, and NaN outside it. A position is (longitude, latitude)."""
    # A grid that crosses 180° counts on past it, in one direction or the other.
    west = nodes[:, 0].min()
    sites = np.column_stack([west + (sites[:, 0] - west) % 360, sites[:, 1]])
    is_inside = ((sites >= nodes.min(axis=0)) & (sites <= nodes.max(axis=0))).all(axis=1)
    found = stencil(nodes[:, 0], nodes[:, 1], np.where(is_inside, sites[:, 0], np.nan), sites[:, 1])
    at_sites = np.full((len(sites), values.shape[1]), np.nan)
    at_sites[found.covered] = found.apply(values)
    return at_sites
