"""Each state's peak-flow equations, applied to crossings of many states at once."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from analysis.arrays import Floats
from analysis.hydrology.peak_flows import RETURN_PERIODS_YEARS
from analysis.hydrology.regional_flows import LARGE_BASIN_KM2, Equations
from warehouse.readers.document import Document
from warehouse.readers.peak_flow_equations import NUMBERS, built_in, read_equations


def equation_table(*given: Document) -> pl.DataFrame:
    """The built-in equations, each state's replaced by the last file that has some for it."""
    table = read_equations(built_in()).with_columns(is_built_in=True)
    for document in given:
        own = read_equations(document).with_columns(is_built_in=False)
        table = pl.concat([table.join(own, on="state", how="anti"), own])
    return table


@dataclass(frozen=True)
class Regions:
    table: pl.DataFrame

    def _groups(self, states: pl.Series, *, is_full: bool) -> Iterator[tuple[np.ndarray, Equations]]:
        grouped = states.to_frame("state").with_row_index().group_by("state").agg("index")
        rows = dict(zip(grouped["state"], grouped["index"], strict=True))
        has_terms = (pl.col("wetland") != 0) | (pl.col("precipitation") != 0)
        wanted = self.table.filter(has_terms == is_full, pl.col("state").is_in(list(rows)))
        for (state,), terms in wanted.partition_by("state", as_dict=True).items():
            numbers = terms.select(NUMBERS).to_numpy()
            largest_km2 = LARGE_BASIN_KM2 if terms["is_built_in"][0] else np.inf
            yield rows[state].to_numpy(), Equations.interpolated(numbers[:, 0], numbers[:, 1:], largest_km2)

    def discharges(
        self, states: pl.Series, area_km2: Floats, basins: pl.DataFrame | None = None
    ) -> tuple[Floats, Floats]:
        """With their ln_sigma. The full equations serve where `basins` has wetland and precipitation."""
        discharges = np.full((len(states), len(RETURN_PERIODS_YEARS)), np.nan)
        ln_sigma = np.full(len(states), np.nan)
        for rows, equations in self._groups(states, is_full=False):
            known = rows[~np.isnan(area_km2[rows])]
            discharges[known], ln_sigma[rows] = equations.discharges_m3_s(area_km2[known]), equations.ln_sigma
        if basins is not None:
            wetland_pct, rain_mm = basins["wetland_pct"].to_numpy(), basins["precipitation_mm"].to_numpy()
            for rows, equations in self._groups(states, is_full=True):
                rows = rows[np.isfinite(wetland_pct[rows] + rain_mm[rows])]
                discharges[rows] = equations.discharges_m3_s(area_km2[rows], wetland_pct[rows], rain_mm[rows])
                ln_sigma[rows] = equations.ln_sigma
        return discharges, ln_sigma

    def area_km2(self, states: pl.Series, discharge_10yr_m3_s: Floats) -> Floats:
        area_km2 = np.full(len(states), np.nan)
        for rows, equations in self._groups(states, is_full=False):
            area_km2[rows] = equations.area_km2(discharge_10yr_m3_s[rows])
        return area_km2
