"""The integral of `hazard_curves.annual_rates`, for many capacities at each of many sites.

The closed form takes two normal integrals for every stretch and capacity. Here the curve is sampled once, at
Gauss points, and a capacity then costs one exponential a point. Only the two tails keep the closed form.
"""

import copy

import numpy as np
from scipy.special import ndtr

from analysis.arrays import Floats, Ints
from analysis.hazard.hazard_curves import LogCurves

WIDEST_PANEL = 0.45  # in ln level; USGS's stretches are 0.41 wide, so each takes one panel of two points
GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
SQRT_2_PI = np.sqrt(2 * np.pi)
FAR_Z = 6.5  # a tail that starts this far out holds under 1e-10 of the capacity


class Quadrature:
    def __init__(self, curves: LogCurves, widest_stretch: float) -> None:
        """`widest_stretch` is the file's, not these sites', so that no site's rate depends on the others."""
        panels = int(np.ceil(widest_stretch / WIDEST_PANEL))
        along = ((np.arange(panels)[:, None] + GAUSS_POINTS) / panels).ravel().astype(np.float32)
        # Sites run along the last axis, which makes numpy's inner loops long.
        x, y, k = (np.array(v.T, dtype=np.float32, order="C") for v in (curves.x, curves.y[:, :-1], curves.k))
        width = np.diff(x, axis=0) * (np.arange(len(k))[:, None] <= curves.last)
        offsets = width * along[:, None, None]
        self._x = np.concatenate(x[:-1] + offsets)
        self._weights = np.concatenate(np.exp(y - k * offsets) * (width / np.float32(len(along) * SQRT_2_PI)))
        sites, last = np.arange(len(curves.x)), curves.last
        self._first = np.array([curves.x[:, 0], curves.y[:, 0], curves.k[:, 0]])
        self._last = np.array([curves.x[sites, last + 1], curves.y[sites, last + 1], curves.k[sites, last]])

    def at(self, sites: Ints) -> "Quadrature":
        """`sites` are ascending."""
        if len(sites) == self._x.shape[1]:
            return self
        part = copy.copy(self)
        part._x, part._weights = self._x.take(sites, axis=1), self._weights.take(sites, axis=1)
        part._first, part._last = self._first[:, sites], self._last[:, sites]
        return part

    def _parts(self, median_g: Floats, beta: Floats) -> tuple[Floats, Floats]:
        """From within the curve's levels, and from beyond them."""
        ln_median = np.log(median_g)
        density = self._x - ln_median.astype(np.float32)
        density *= density
        density *= (-0.5 / beta**2).astype(np.float32)
        np.exp(np.clip(density, -50, 0, out=density), out=density)  # smaller floats are slow to work with
        density *= self._weights
        for row in density[1:]:  # in one order, however many sites there are
            density[0] += row
        inside = density[0] / beta
        outside = np.zeros(len(inside))
        for side, (x, y, k) in ((1, self._first), (-1, self._last)):
            z, kb = (x - ln_median) / beta, np.minimum(k * beta, 25.0)
            near = np.flatnonzero(z + kb > -FAR_Z) if side == 1 else slice(None)
            z, kb = z[near], kb[near]
            outside[near] += np.exp(np.minimum(y[near] + kb * (z + kb / 2), 700)) * ndtr(side * (z + kb))
        return inside, outside

    def rate(self, median_g: Floats, beta: Floats) -> Floats:
        """The annual rate of reaching one lognormal capacity at each site."""
        return np.add(*self._parts(median_g, beta))

    def rate_and_extrapolated_share(self, median_g: Floats, beta: Floats) -> tuple[Floats, Floats]:
        inside, outside = self._parts(median_g, beta)
        first, last = (
            ndtr((x - np.log(median_g)) / beta) * np.exp(y) for x, y, _ in (self._first, self._last)
        )
        return inside + outside, np.clip((outside - first + last) / (inside + outside), 0, 1)
