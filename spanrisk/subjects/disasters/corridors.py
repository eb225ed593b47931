"""Each corridor's yearly chance of being cut, with the dependence between its bridges."""

import numpy as np
import polars as pl

from analysis.arrays import Floats
from analysis.disasters.route_chance import p_any_cut
from analysis.hazard import subduction
from spanrisk.pipeline.step import Context, Output, columns, step

# All are judgement. A reach is the size of a rupture or a storm. The field's share of the variance is highest
# where rare great earthquakes govern, since all then turns on whether one comes.
CRUSTAL_REACH_KM, SUBDUCTION_REACH_KM, STORM_REACH_KM = 50.0, 1000.0, 100.0
CRUSTAL_SHARE, SUBDUCTION_SHARE, STORM_SHARE = 0.9, 0.95, 0.5
OPEN_BRIDGES = """
select members.state, members.corridor, longitude, latitude, p_cut_earthquake, p_cut_flood
from corridor_bridges as members inner join bridges using (bridge_id)
where not members.is_closed
order by members.state, members.corridor, place
"""


def _field(hazard: str, positions: Floats) -> tuple[Floats, Floats]:
    """Its reach and its share at each bridge."""
    if hazard == "flood":
        return np.full(len(positions), STORM_REACH_KM), np.full(len(positions), STORM_SHARE)
    great = subduction.share(*positions.T)
    return (
        CRUSTAL_REACH_KM * (SUBDUCTION_REACH_KM / CRUSTAL_REACH_KM) ** great,
        CRUSTAL_SHARE + (SUBDUCTION_SHARE - CRUSTAL_SHARE) * great,
    )


def chances(members: pl.DataFrame, hazard: str) -> pl.DataFrame:
    """`members` are rows of OPEN_BRIDGES."""
    exposed = members.filter(pl.col(f"p_cut_{hazard}") > 0)
    if exposed.is_empty():
        return pl.DataFrame()
    route = exposed.select(pl.struct("state", "corridor").rle_id()).to_series().to_numpy().astype(int)
    positions, p_cut = exposed["longitude", "latitude"].to_numpy(), exposed[f"p_cut_{hazard}"].to_numpy()
    found = p_any_cut(route, positions, p_cut, *_field(hazard, positions))
    # The last digits would depend on how many routes are worked out together.
    return (
        exposed["state", "corridor"]
        .unique(maintain_order=True)
        .with_columns(hazard=pl.lit(hazard), p_cut_joint=pl.Series(found).round_sig_figs(4))
    )


@step(
    Output(
        "corridor_chances",
        "The yearly chance that any of a corridor's open bridges is cut, for each hazard.",
        columns(state=str, corridor=str, hazard=str, p_cut_joint=float),
    ),
    reads=["corridor_bridges", "bridges"],
    by_state=True,
    in_groups=True,
)
def corridor_chances(context: Context) -> pl.DataFrame:
    members = context.query(OPEN_BRIDGES)
    return pl.concat([chances(members, hazard) for hazard in ("earthquake", "flood")], how="diagonal")
