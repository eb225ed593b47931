"""The rows of `backtest_scores` for each event: what was said beforehand, and what inspectors found."""

from functools import partial

import numpy as np
import polars as pl

from analysis.disasters.joint_damage import Dependence, sample_states
from analysis.seeding import stream
from spanrisk.pipeline.step import Context, Output, columns, step
from spanrisk.subjects.calibration import scores
from spanrisk.subjects.calibration.scores import OUTCOMES
from warehouse.event_records import CHANCES, FLOOD, SHARES

SAMPLES = 2000
RANKING = "p_damage"
AFTERWARDS = "It had no list before its findings came, so today's inventory stands in, and may flatter it"
ONLY_DAMAGE = "No bridge was recorded as sound, so these are not a fair sample of those inspected"
CASES = """
select
    scenario_cases.*, event as period, hazard, left(bridge_id, 2) as state, county_code, inventory_year,
    year_built, scour_code, longitude, latitude
from scenario_cases
inner join (select event, bridge_id, hazard from dated_findings) using (event, bridge_id)
left join (
    -- The record that stood at the time, or failing that the earliest
    select event, bridge_id, county_code, inventory_year, year_built, scour_code, longitude, latitude
    from dated_findings inner join int_inventory using (bridge_id)
    qualify row_number() over (
        partition by event, bridge_id
        order by make_date(inventory_year, 4, 1) > date, abs(inventory_year - year(date))
    ) = 1
) using (event, bridge_id)
order by event, bridge_id
"""
SCHEMA = columns(source=str, **scores.SCHEMA, expected_count_low=float, expected_count_high=float)


def event_scores(found: pl.DataFrame) -> pl.DataFrame:
    """`found` is one event's rows of CASES. Only inspected bridges count, in what was said too."""
    cases, unsaid = found.drop_nulls("risk"), found.filter(pl.col("risk").is_null())
    if cases.is_empty():
        return SCHEMA.to_frame()
    baselines = ("item_113", "age") if cases["hazard"][0] == FLOOD else ("age",)
    table = scores.score_table(
        cases.with_columns(
            *((pl.col("level") > level).alias(f"was_{name}") for level, name in enumerate(OUTCOMES)),
            pl.col("risk").alias(RANKING),
            p_damaged="p_slight",
            is_held_out="is_as_said",
        ),
        [RANKING],
        {name: scores.FLOOD_BASELINES[name] for name in baselines},
        OUTCOMES,
    )
    damaged = len(unsaid.filter(pl.col("level") > 0))
    left_out = f"Left out, with no chance given: {len(unsaid):,} inspected, {damaged:,} of them damaged"
    more = [left_out] * bool(len(unsaid)) + [ONLY_DAMAGE] * bool((cases["level"] > 0).all())
    note = pl.col("note").str.replace(scores.NOT_HELD_OUT, AFTERWARDS, literal=True)
    note = pl.concat_str(note, *map(pl.lit, more), separator=". ", ignore_nulls=True).replace("", None)
    return (
        table.join(_expected(cases), on=["ranking", "outcome"], how="left", maintain_order="left")
        .with_columns(
            source=pl.lit("findings"),
            note=note,
            expected_count=pl.when(pl.col("expected_count_low").is_not_null()).then("expected_count"),
        )
        .select(SCHEMA.names())
        .cast(SCHEMA)
    )


def _expected(cases: pl.DataFrame) -> pl.DataFrame:
    """The 90% interval of each count, with the bridges damaged together. A flood of unknown size has none."""
    ends = np.full((2, len(OUTCOMES)), np.nan)
    if not cases["p_slight"].has_nulls():
        event, local, range_km = (cases[name].to_numpy() for name in SHARES)
        dependence = Dependence(event, local, np.zeros(len(cases)), [""] * len(cases), range_km[0])
        chances, positions = cases[CHANCES].to_numpy(), cases["longitude", "latitude"].to_numpy()
        streams = partial(stream, 0, "findings")
        states = sample_states(cases["bridge_id"].to_list(), positions, chances, dependence, SAMPLES, streams)
        counts = [(states > level).sum(axis=0) for level in range(len(OUTCOMES))]
        low, high = np.quantile(counts, [0.05, 0.95], axis=1, method="inverted_cdf")
        ends = np.array([np.minimum(low, chances.sum(axis=0)), np.maximum(high, chances.sum(axis=0))])
    return pl.DataFrame(
        {
            "ranking": RANKING,
            "outcome": OUTCOMES,
            "expected_count_low": ends[0],
            "expected_count_high": ends[1],
        }
    ).fill_nan(None)


@step(
    Output("scenario_scores", "One ranking scored on one outcome of one event's findings.", SCHEMA),
    reads=["scenario_cases", "dated_findings", "int_inventory"],
)
def scenario_scores(context: Context) -> pl.DataFrame:
    return pl.concat([SCHEMA.to_frame(), *map(event_scores, context.query(CASES).partition_by("event"))])
