"""Damage curves and liquefaction, integrated over each site's Sa(1.0) hazard curve."""

import os
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import reduce
from itertools import batched

import numpy as np
import polars as pl

from analysis.arrays import Floats, Ints
from analysis.fragility import lognormal
from analysis.hazard import liquefaction, regional_hazard, subduction
from analysis.hazard.hazard_curves import LogCurves
from analysis.hazard.hazard_quadrature import Quadrature
from analysis.intervals import Z_90
from spanrisk.subjects.earthquakes import capacities
from spanrisk.subjects.earthquakes.capacities import TREATMENTS, by_state
from spanrisk.subjects.earthquakes.corrections import TRAITS, Corrections
from spanrisk.subjects.earthquakes.coverage import SiteCurves, Sites, sa1_curves
from warehouse.hazard_layers import ROCK, HazardLayer

RATES = ["rate", "rate_low", "rate_high", *(f"rate_{name}" for name in TREATMENTS)]
PARTS = [*RATES, "extrapolated", "liquefaction_share"]
LIQUEFACTION_DOUBT = 3.0  # assumed: the ends of the interval divide and multiply its damage by this
DERIVED_FROM = {
    ("SA1P0", "map"): "an Sa(1.0) map",
    ("PGA", "curves"): "a PGA curve",
    ("PGA", "map"): "a PGA map",
}


class _Model:
    """One model's curves, and their rates as they are found."""

    def __init__(self, rows: pl.DataFrame, sites: Sites) -> None:
        self.rows, self.sites, site = rows, sites, rows["site"].to_numpy()
        self.row_of_site = np.full(len(sites), -1)
        self.row_of_site[site] = np.arange(len(rows))
        motions_g = sites.table["sa1_2475_g", "sa03_2475_g"][site]
        self.medians_g = capacities.medians_g(rows, *motions_g)
        self.betas = rows[by_state("beta")].to_numpy()
        # What a retrofit, or an end of a bridge's own interval, does to each median.
        self.ratios = {name: capacities.treated_ratios(rows, name) for name in TREATMENTS}
        if "slight_median_low_g" in rows.columns:
            ends_g = {end: rows[by_state(f"median_{end}_g")].to_numpy() for end in ("low", "high")}
            self.ratios |= {end: end_g / self.medians_g for end, end_g in ends_g.items()}
        self.traits = rows.select(*TRAITS, seismic_model="model").rechunk()
        # Left empty, so that the threads which fill it also bear the cost of its pages.
        self.results = np.empty((len(PARTS), len(self.betas.T), len(rows)))
        self.is_filled = np.zeros(len(rows), dtype=bool)

    def fill(
        self,
        curves: SiteCurves,
        quadrature: Quadrature,
        ground: liquefaction.Ground,
        liquefying: liquefaction.Earthquakes,
    ) -> None:
        """An assumed soil's spread widens the curve, which gives the mean rate over those soils.

        The interval moves the median by all that is in doubt: the soil, a derived hazard, the calibration and
        the bridge's own median.
        """
        at = np.flatnonzero(self.row_of_site[curves.rows] >= 0)
        if not len(at):
            return
        sites, rows = curves.rows[at], self.row_of_site[curves.rows[at]]
        magnitude = subduction.magnitude(self.sites.longitude[sites], self.sites.latitude[sites])
        corrections = Corrections.of(self.traits[rows], ground.at(at), magnitude)
        medians_g = self.medians_g[rows] = corrections.medians_g(self.medians_g[rows])
        betas, soil_sigma = self.betas[rows], curves.soil_ln_sigma[at, None]
        derived_sigma = regional_hazard.LN_SIGMA[curves.layer.measure] * curves.is_derived
        doubt = Z_90 * np.sqrt(soil_sigma**2 + derived_sigma**2 + corrections.ln_sigma**2)

        def moved_g(end: str, side: int) -> Floats:
            own = np.nan_to_num(np.log(self.ratios[end][rows])) if end in self.ratios else 0
            shift = np.hypot(doubt, own)
            return np.where(shift > 0, medians_g * np.exp(side * shift), np.nan)

        widened = np.hypot(betas, soil_sigma)
        cases = [(medians_g, widened), (moved_g("high", 1), betas), (moved_g("low", -1), betas)]
        cases += [(medians_g * self.ratios[name][rows], widened) for name in TREATMENTS]
        rates, extrapolated = _by_shaking(quadrature, at, cases)
        added = np.zeros_like(rates)
        if corrections.applies.any():
            added = _by_liquefaction(liquefying.at(at), corrections, magnitude, cases)
        rates += added
        # Curves with different dispersions cross, but whatever reaches a state has reached those before it.
        for state in reversed(range(1, rates.shape[1])):
            rates[:, state - 1] = np.maximum(rates[:, state - 1], rates[:, state])
        rates[2] = np.maximum(rates[2], rates[0])
        for case in (1, 3, 4):
            rates[case] = np.minimum(rates[case], rates[0])
        share = added[0] / np.maximum(rates[0], np.finfo(float).tiny)
        parts = [*rates, extrapolated * (1 - share), np.where(corrections.applies, share, np.nan)]
        for table, part in zip(self.results, parts, strict=True):
            for column, values in zip(table, part, strict=True):
                column[rows] = values
        self.is_filled[rows] = True

    def table(self) -> pl.DataFrame:
        self.results[:, :, ~self.is_filled] = np.nan
        tables = [*zip(PARTS, self.results, strict=True), ("median_g", self.medians_g.T)]
        return self.rows.with_columns(
            **{
                name: column
                for part, table in tables
                for name, column in zip(by_state(part), table, strict=True)
            }
        )


type Cases = list[tuple[Floats, Floats]]  # medians and dispersions, for each of RATES


def _with_curves(medians_g: Floats) -> Ints:
    """The rows that have any median."""
    return np.flatnonzero(~np.isnan(reduce(np.fmax, medians_g.T)))


def _by_shaking(quadrature: Quadrature, at: Ints, cases: Cases) -> tuple[Floats, Floats]:
    """Rates by case, state and site; and the first case's extrapolated shares."""
    rates = np.full((len(cases), *cases[0][0].T.shape), np.nan)
    extrapolated = np.empty(rates.shape[1:])
    for case, (medians_g, betas) in enumerate(cases):
        if not len(some := _with_curves(medians_g)):
            continue
        mine = quadrature.at(at[some])
        for state, curve in enumerate(zip(medians_g[some].T, betas[some].T, strict=True)):
            if case:
                rates[case, state, some] = mine.rate(*curve)
            else:
                rates[case, state, some], extrapolated[state, some] = mine.rate_and_extrapolated_share(*curve)
    return rates, extrapolated


def _by_liquefaction(
    liquefying: liquefaction.Earthquakes, corrections: Corrections, magnitude: Floats, cases: Cases
) -> Floats:
    """The rates at which the ground's failure brings a state that the shaking has not."""
    magnitude = subduction.magnitude_of_shaking(magnitude, liquefying.exceedance_rates)
    failing = liquefying.rates[..., None] * corrections.foundations.exceedance(liquefying.pga_g, magnitude)

    def where_it_stands(medians_g: Floats, betas: Floats) -> Floats:
        found, some = np.full(medians_g.shape, np.nan), _with_curves(medians_g)
        stands = 1 - lognormal.exceedance(liquefying.sa1_g[:, some, None], medians_g[some], betas[some])
        found[some] = sum(failing[:, some] * stands)
        return found.T

    as_built, *treated = (where_it_stands(*case) for case in (cases[0], *cases[3:]))
    return np.array([as_built, as_built / LIQUEFACTION_DOUBT, as_built * LIQUEFACTION_DOUBT, *treated])


def integrate(
    site_rows: pl.DataFrame,
    curves_by_model: Mapping[str, pl.DataFrame],
    sa1_layers: Sequence[HazardLayer],
    pga_layers: Sequence[HazardLayer],
) -> tuple[pl.DataFrame, dict[str, pl.DataFrame]]:
    """The sites with what their hazard is, and each model's rows with their rates.

    `site_rows` have soil and design motions. A model's rows have curves, and the number of their `site`.
    """
    sites, ground = Sites(site_rows), liquefaction.Ground.of(site_rows)
    models = {name: _Model(rows, sites) for name, rows in curves_by_model.items()}
    liquefied, source = np.full(len(sites), np.nan), np.zeros(len(sites), dtype=int)
    is_empty, is_on_rock = np.zeros((2, len(sites)), dtype=bool)

    def fill(curves: SiteCurves) -> None:
        mine, layer, logs = curves.rows, curves.layer, LogCurves.of(curves.levels_g, curves.rates)
        liquefying = liquefaction.over_the_years(ground.at(mine), logs, sites.pga_ratio("SA1P0", mine))
        quadrature = Quadrature(logs, curves.widest_stretch)
        for model in models.values():
            model.fill(curves, quadrature, ground.at(mine), liquefying)
        source[mine] = 1 + list(DERIVED_FROM).index((layer.measure, layer.kind)) if curves.is_derived else 0
        is_on_rock[mine], liquefied[mine] = layer.reference_site == ROCK, sum(liquefying.rates)

    with ThreadPoolExecutor(os.cpu_count()) as pool:  # numpy lets go of the GIL
        for batch in batched(sa1_curves(sa1_layers, pga_layers, sites, is_empty), 8):  # to bound the memory
            list(pool.map(fill, batch))
    shaken = site_rows.with_columns(
        liquefaction_rate=liquefied,
        derived_from=pl.Series([None, *DERIVED_FROM.values()]).gather(source),
        is_soil_assumed=pl.Series(is_on_rock) & (site_rows["origin"] == "assumed"),
        has_empty_hazard=is_empty,
    )
    return shaken, {name: model.table() for name, model in models.items()}
