"""The steps that give each water crossing its stream."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import polars as pl
import shapely

from analysis.hydrology.peak_flows import is_rising
from spanrisk.pipeline.step import Context, Output, columns, step
from spanrisk.subjects.streams import flows
from spanrisk.subjects.streams.matching import CANDIDATES, nearby_reaches
from spanrisk.subjects.streams.regions import Regions, equation_table
from spanrisk.subjects.streams.settings import StreamSettings
from spanrisk.subjects.unused_files import misplacement, refuse_unused
from warehouse.inputs import StoredFile
from warehouse.readers.peak_flow_equations import NUMBERS
from warehouse.readers.problems import PROBLEM_SCHEMA, Problem, problem_frame

GIVEN = f"""
select bridge_id, {", ".join(f"max(number) filter (field = '{f}') as {f}" for f in flows.AGENCY_FIELDS)}
from int_site_matches where is_used group by bridge_id
"""
OVER_WATER = "where is_latest and is_water_crossing order by bridge_id"
POSITIONS = f"select bridge_id, longitude, latitude, length_m from int_bridges {OVER_WATER}"
CROSSINGS = f"""
select
    bridge_id, state, longitude, latitude, feature_crossed, length_m, skew_deg, service_under_code,
    functional_class_code, given.* exclude (bridge_id)
from int_bridges left join ({GIVEN}) as given using (bridge_id)
{OVER_WATER}
"""
NOWHERE_NEAR = "none of its streams lies near a water crossing and has an area, a slope or a flow"


@step(
    Output(
        "peak_flow_equations",
        "Regional peak-flow equations. A user's file replaces the built-in ones for its states.",
        columns(state=str, **dict.fromkeys(NUMBERS, float), is_built_in=bool),
    ),
    files=["peak_flow_equations"],
)
def peak_flow_equations(context: Context) -> pl.DataFrame:
    return equation_table(*context.documents("peak_flow_equations"))


def _stream_files(context: Context) -> Iterator[tuple[str, pl.DataFrame]]:
    for file in context.files("streams"):
        from warehouse.readers.streams.reaches import any_reaches  # loads the geographic libraries

        yield file.name, any_reaches(file.open(context.workspace))


def _why_unused(context: Context, crossings: pl.DataFrame, files: list[StoredFile]) -> str:
    from warehouse.readers.streams.reaches import any_reaches, has_measures, read_reaches

    reaches = pl.concat(any_reaches(file.open(context.workspace)) for file in files)
    if reaches.is_empty():
        read_reaches(files[0].open(context.workspace))  # which says what it lacks
    if not has_measures(reaches):
        return (
            "it has no drainage area, slope or flood flow, and no other file has any for its ids. "
            "NHDPlus keeps them in the table PlusFlowlineVAA; give that too"
        )
    if not reaches["geometry"].count():
        return "it holds no lines, and no other file has a line with one of its ids near a crossing"
    west, south, east, north = shapely.total_bounds(shapely.from_wkb(reaches["geometry"].to_numpy()))
    return misplacement(np.array([west, east]), np.array([south, north]), crossings)


def _falling_discharges(context: Context) -> list[Problem]:
    crossings = context.query(f"from ({GIVEN}) semi join crossing_flows using (bridge_id)")
    falling = crossings.filter(~is_rising(crossings.select(flows.DISCHARGES).to_numpy()))["bridge_id"]
    rows = context.query(
        "select source_file, line, field, number from int_site_matches "
        "where is_used and list_contains(?, field) and list_contains(?::varchar[], bridge_id) order by all",
        flows.DISCHARGES,
        falling.to_list(),
    )
    if len(falling):
        context.say(f"The discharges given for {len(falling):,} crossings are not used: see input_problems")
    cause = "a rarer flood's discharge is smaller than a commoner one's"
    return [
        Problem(file, line, field, f"{flow:g}", cause, "nulled") for file, line, field, flow in rows.rows()
    ]


def _contradicted(context: Context, result: pl.DataFrame) -> list[Problem]:
    if (doubted := result.select("bridge_id", "contradiction").drop_nulls()).is_empty():
        return []
    given = context.query(
        "select bridge_id, source_file, line, field, number from int_site_matches "
        "where is_used and list_contains(?, field) order by all",
        ["drainage_area_km2", *flows.DISCHARGES],
    ).join(doubted, on="bridge_id", maintain_order="left")
    if len(given):
        context.say(
            f"Check the basins given for {given['bridge_id'].n_unique():,} crossings: see input_problems"
        )
    return [
        Problem(file, line, field, f"{number:g}", f"it is used, but {cause}", "noted")
        for _, file, line, field, number, cause in given.rows()
    ]


@step(
    Output("reach_candidates", "The reaches near each water crossing.", CANDIDATES),
    Output("stream_file_problems", "Stream files that serve no crossing.", PROBLEM_SCHEMA),
    reads=["int_bridges"],
    settings=[StreamSettings],
    files=["streams"],
)
def reach_candidates(context: Context) -> tuple[pl.DataFrame, pl.DataFrame]:
    if not (files := context.files("streams")):
        return CANDIDATES.to_frame(), PROBLEM_SCHEMA.to_frame()
    crossings, radius_m = context.query(POSITIONS), context.settings(StreamSettings).search_radius_m
    candidates, unused = nearby_reaches(crossings, _stream_files(context), radius_m)
    refuse_unused(
        context, "streams", lambda file: file.name not in unused, partial(_why_unused, context, crossings)
    )
    # Only where a whole path is of no use, since a folder of NHDPlus has many tables that are not read
    serving = {file.origin for file in files if file.name not in unused}
    unused = [file.name for file in files if file.origin not in serving]
    for name in unused:
        context.say(f"{name}: {NOWHERE_NEAR}")
    return candidates, problem_frame(
        [Problem(name, None, None, None, NOWHERE_NEAR, "noted") for name in unused]
    )


@step(
    Output(
        "crossing_flows", "Each water crossing's reach, drainage area, slope and flood flows.", flows.SCHEMA
    ),
    reads=["int_bridges", "int_site_matches", "peak_flow_equations", "reach_candidates"],
    by_state=True,
    in_groups=True,
)
def crossing_flows(context: Context) -> pl.DataFrame:
    regions = Regions(context.table("peak_flow_equations"))
    return flows.crossing_flows(context.query(CROSSINGS), context.table("reach_candidates"), regions)


@step(
    Output("stream_problems", "Stream files and discharges that could not be used.", PROBLEM_SCHEMA),
    reads=["crossing_flows", "int_site_matches", "stream_file_problems"],
    files=["streams"],
)
def stream_problems(context: Context) -> pl.DataFrame:
    result = context.query("select bridge_id, match, basis, contradiction from crossing_flows order by 1")
    if context.files("streams"):
        matched, doubtful, inferred = (
            (result[column] == value).sum()
            for column, value in (("match", "matched"), ("match", "doubtful"), ("basis", "inferred"))
        )
        context.say(
            f"Streams: {matched:,} of {len(result):,} crossings matched a reach, {doubtful:,} were left "
            f"unmatched as doubtful, and {inferred:,} have inferred flows"
        )
    problems = problem_frame(_falling_discharges(context) + _contradicted(context, result))
    return pl.concat([context.table("stream_file_problems"), problems])
