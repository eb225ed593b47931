"""The calibration in force, every crossing's chances by it, and the scores between inventory years."""

from importlib.resources import files

import polars as pl

from spanrisk.pipeline.slices import in_slices
from spanrisk.pipeline.step import Context, Output, columns, step
from spanrisk.subjects.calibration import model, scores
from spanrisk.subjects.calibration.chances import CHANGES, yearly_chances
from spanrisk.subjects.calibration.features import ITEMS
from spanrisk.subjects.calibration.history import BETWEEN_INVENTORIES
from spanrisk.subjects.calibration.inputs import CALIBRATION
from warehouse.errors import InputError

CHANCES = [f"p_{event}_annual{end}" for event in ("damage", "failure") for end in ("", "_low", "_high")]
# What the agency knows of a bridge today says nothing of its earlier records.
CROSSINGS = f"""
select bridge_id, {", ".join(ITEMS)}, if(is_latest, countermeasure, null) as countermeasure
from int_records
left join (
    select bridge_id, text as countermeasure from int_site_matches where is_used and field = 'countermeasure'
) using (bridge_id)
where is_water_crossing
"""


def _shipped_table(name: str) -> str:
    return files("spanrisk.subjects.calibration").joinpath(name).read_text(encoding="utf-8")


@step(
    Output("flood_coefficients", "One term of the flood damage model that is in force.", model.SCHEMA),
    files=[CALIBRATION.kind],
    facts=lambda _: _shipped_table("coefficients.csv"),
)
def flood_coefficients(context: Context) -> pl.DataFrame:
    for document in context.documents(CALIBRATION.kind):
        try:
            return model.read_calibration(document).table
        except InputError as error:  # fitted by a version with other features
            context.say(f"Using the shipped flood model in place of the workspace's own. {error}")
    return model.shipped().table


@step(
    Output(
        "flood_chances",
        "One water crossing in one inventory year, with its yearly chances by the damage model.",
        columns(
            bridge_id=str,
            inventory_year=pl.Int32,
            **dict.fromkeys([*CHANCES, "p_structure_damage_annual"], float),
            **dict.fromkeys([f"{name}_factor" for name in (*CHANGES, "fit")], float),
            damage_reasons=str,
            assumed_inputs=str,
        ),
    ),
    reads=["int_records", "int_site_matches", "flood_coefficients"],
    by_state=True,
)
def flood_chances(context: Context) -> pl.DataFrame:
    crossings = context.query(CROSSINGS)
    calibration = model.Calibration(context.table("flood_coefficients"))
    return (
        in_slices(lambda some: yearly_chances(some, calibration), crossings) if len(crossings) else crossings
    )


@step(
    Output(
        "ranking_scores",
        "One ranking scored on one outcome in one period.",
        columns(source=str, **scores.SCHEMA),
    ),
    reads=["backtest_crossings", "flood_coefficients"],
    facts=lambda _: _shipped_table("release_scores.csv"),
)
def ranking_scores(context: Context) -> pl.DataFrame:
    found = [pl.read_csv(context.facts.encode(), schema=scores.SCHEMA).with_columns(source=pl.lit("release"))]
    if len(history := context.query(BETWEEN_INVENTORIES)):
        own = scores.flood_scores(history, model.Calibration(context.table("flood_coefficients")))
        found.append(own.with_columns(source=pl.lit("workspace")))
    return pl.concat(found)
