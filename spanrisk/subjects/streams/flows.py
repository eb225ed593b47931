"""Flood flows for every crossing, from the best of the sources in ORIGINS. One river has one flow."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from analysis.arrays import Bools, Floats, Ints
from analysis.hydrology import stream_names
from analysis.hydrology.along_a_stream import nearest_source, places_km, twin_groups
from analysis.hydrology.peak_flows import RETURN_PERIODS_YEARS, completed, is_rising
from analysis.hydrology.regional_flows import HUNDRED_YEAR, TEN_YEAR
from analysis.hydrology.stream_matching import NARROWEST_PER_ROOT_FLOW
from analysis.hydrology.stream_size import Openings
from analysis.intervals import Z_90
from spanrisk.subjects.streams.gauges import UNGAUGED_KM2, gauged_areas_km2, largest_areas_km2
from spanrisk.subjects.streams.matching import matches
from spanrisk.subjects.streams.regions import Regions
from warehouse.readers.streams import fields as reach_fields

DISCHARGES = [f"discharge_{years}yr_m3_s" for years in RETURN_PERIODS_YEARS]
AGENCY_FIELDS = ["drainage_area_km2", "channel_slope", "wetland_pct", "precipitation_mm", *DISCHARGES]
AGENCY_LN_SIGMA, REACH_LN_SIGMA = 0.25, 0.5
IMPLAUSIBLE_RATIO = 10.0  # of a reach's flows to the equations' for its area
FREEWAY_CLASSES = ("01", "11", "12")  # item 26
BORROWED_LN_SIGMA = 0.25  # judgement: what is added by carrying an area or a flow along the stream
NEIGHBOUR_AREA_RATIO = 2.0  # beyond it, one basin's floods say little of another's
# The agency's value is used all the same, but is named beyond these.
TWIN_RATIO, AREA_RATIO, FLOW_DEVIATIONS = 1.25, 2.0, 2.5
ORIGINS = {
    "agency": "agency",
    "neighbour": "derived",
    "reach": "derived",
    "equations": "derived",
    "gauge": "derived",
    "inferred": "assumed",
}
AGENCY, NEIGHBOUR, REACH, EQUATIONS, GAUGE, INFERRED = range(len(ORIGINS))
SCHEMA = pl.Schema(
    {
        "bridge_id": pl.String,
        "comid": pl.Int64,
        "stream_name": pl.String,
        "match": pl.String,
        "match_distance_m": pl.Float64,
        "match_confidence": pl.Float64,
        "is_tidal": pl.Boolean,
        "is_lake": pl.Boolean,
        "is_forecast": pl.Boolean,
        "drainage_area_km2": pl.Float64,
        "area_origin": pl.String,
        "slope": pl.Float64,
        "slope_origin": pl.String,
        **dict.fromkeys([*DISCHARGES, "ln_sigma", "agency_flow_ratio"], pl.Float64),
        "basis": pl.String,
        "contradiction": pl.String,
        "origin": pl.String,
    }
)


def _named(crossings: pl.DataFrame) -> pl.DataFrame:
    texts = crossings["feature_crossed"].fill_null("")
    names = pl.DataFrame(
        [
            (text, name.key, name.is_river, name.is_minor or name.is_ditch, name.is_part)
            for text, name in ((text, stream_names.parse(text)) for text in texts.unique())
        ],
        {"text": pl.String, "key": pl.String}
        | dict.fromkeys(["is_river", "is_minor", "is_part"], pl.Boolean),
        orient="row",
    )
    return crossings.select("state", text=texts).join(names, on="text", maintain_order="left")


def _numbered(named: pl.DataFrame, words: pl.Expr) -> Ints:
    """A number for each state and wording, or -1 without words."""
    first_row = pl.col("index").cast(pl.Int64).min().over("state", "words")
    found = named.select("state", words=words).with_row_index()
    return (
        found.select(pl.when(pl.col("words").is_not_null()).then(first_row).otherwise(-1))
        .to_series()
        .to_numpy()
    )


def openings(crossings: pl.DataFrame) -> Openings:
    named = _named(crossings)
    length_m = crossings["length_m"].to_numpy()
    return Openings(
        length_m=np.where(length_m > 0, length_m, np.nan),
        skew_deg=crossings["skew_deg"].cast(pl.Float64).replace(99, None).to_numpy(),
        is_river=named["is_river"].to_numpy(),
        is_minor=named["is_minor"].to_numpy(),
        is_viaduct=crossings["service_under_code"].fill_null("5").is_in(["5", "9", "0"]).not_().to_numpy(),
        is_freeway=crossings["functional_class_code"].fill_null("").is_in(FREEWAY_CLASSES).to_numpy(),
        longitude=crossings["longitude"].to_numpy(),
        latitude=crossings["latitude"].to_numpy(),
        stream=_numbered(named, pl.col("key").replace("", None)),
    )


def _curves(given: Floats, years: tuple[int, ...], regional: Floats) -> tuple[Floats, Bools]:
    """Whole curves where some floods are given and none falls, and which rows those are."""
    is_usable, curves = np.isfinite(given).any(axis=1) & is_rising(given), np.full_like(regional, np.nan)
    curves[is_usable] = completed(given[is_usable], years, regional[is_usable])
    return curves, is_usable


@dataclass(frozen=True)
class _Streams:
    """What is known of the crossings' streams without the agency."""

    states: pl.Series
    bridges: Openings
    twins: Ints
    is_part: Bools  # it spans one channel, and its gauge or reach stands for the whole stream
    inferred_10yr_m3_s: Floats
    gauged_km2: Floats
    largest_km2: Floats  # that can be inferred: a bridge over an estuary is far longer than its river is wide
    reaches: pl.DataFrame
    regions: Regions


@dataclass
class _Flows:
    area_km2: Floats
    has_area: Bools
    discharges: Floats
    ln_sigma: Floats
    basis: Ints


def _streams(crossings: pl.DataFrame, candidates: pl.DataFrame, regions: Regions) -> _Streams:
    bridges, named, states = openings(crossings), _named(crossings), crossings["state"]
    gauged_km2 = gauged_areas_km2(named["text"], bridges.longitude, bridges.latitude)
    gauged_m3_s = regions.discharges(states, gauged_km2)[0][:, TEN_YEAR]
    # A bridge far too short for the river crosses a side channel of it, or a namesake.
    is_apart = bridges.length_m < NARROWEST_PER_ROOT_FLOW * np.sqrt(gauged_m3_s)
    bridges = replace(bridges, stream=np.where(bridges.stream < 0, -1, 2 * bridges.stream + is_apart))
    # Twins over a stream with no name are known by their words for it.
    stream = _numbered(named, pl.when(pl.col("key") != "").then("key").otherwise("text"))
    twins = twin_groups(places_km(bridges.longitude, bridges.latitude, 2 * stream + is_apart))
    own_m3_s = bridges.discharge_10yr_m3_s()
    inferred_m3_s = np.exp(np.bincount(twins, np.log(own_m3_s)) / np.bincount(twins))[twins]

    gauged_km2[is_apart | (gauged_m3_s > IMPLAUSIBLE_RATIO * inferred_m3_s)] = np.nan
    expecting = crossings.with_columns(expected_10yr_m3_s=own_m3_s, agency_area_km2="drainage_area_km2")
    reaches = crossings.select("bridge_id").join(
        matches(expecting, candidates, regions), on="bridge_id", how="left", maintain_order="left"
    )
    parts = [
        name for name in reaches["stream_name"].drop_nulls().unique() if stream_names.parse(name).is_part
    ]
    is_mapped_alone = (reaches["is_side_channel"] | reaches["stream_name"].is_in(parts)).fill_null(False)
    is_part = (named["is_part"] & ~is_mapped_alone).to_numpy()
    largest_km2 = np.full(len(states), np.inf)
    rows = np.flatnonzero((regions.area_km2(states, inferred_m3_s) > UNGAUGED_KM2) & np.isnan(gauged_km2))
    largest_km2[rows] = largest_areas_km2(
        named["text"][rows], bridges.longitude[rows], bridges.latitude[rows]
    )
    return _Streams(states, bridges, twins, is_part, inferred_m3_s, gauged_km2, largest_km2, reaches, regions)


def _own_flows(streams: _Streams, given: pl.DataFrame) -> _Flows:
    regions, states, reaches = streams.regions, streams.states, streams.reaches
    given_km2 = given["drainage_area_km2"].cast(pl.Float64)
    known_km2 = given_km2.fill_null(reaches["drainage_area_km2"]).to_numpy()
    has_area, is_gauged = np.isfinite(known_km2), np.isfinite(streams.gauged_km2)
    inferred_km2 = np.minimum(regions.area_km2(states, streams.inferred_10yr_m3_s), streams.largest_km2)
    area_km2 = np.select([has_area, is_gauged], [known_km2, streams.gauged_km2], inferred_km2)
    regional, regional_ln_sigma = regions.discharges(states, area_km2, given)
    agency, has_agency = _curves(given.select(DISCHARGES).to_numpy(), RETURN_PERIODS_YEARS, regional)
    reach, has_reach = _curves(
        reaches.select(reach_fields.DISCHARGES).to_numpy(), reach_fields.RETURN_PERIODS_YEARS, regional
    )
    has_reach &= ~(has_area & (abs(np.log(reach / regional)[:, TEN_YEAR]) > np.log(IMPLAUSIBLE_RATIO)))
    # The largest basin floods no more than the top of its equations' interval.
    is_bounded, ratio = (
        inferred_km2 == streams.largest_km2,
        streams.inferred_10yr_m3_s / regional[:, TEN_YEAR],
    )
    inferred = (
        regional * np.minimum(ratio, np.where(is_bounded, np.exp(Z_90 * regional_ln_sigma), np.inf))[:, None]
    )

    sources = [has_agency, has_reach, has_area, is_gauged]
    discharges = np.select([each[:, None] for each in sources], [agency, reach, regional, regional], inferred)
    # One channel of a stream carries what its own bridge suggests, and no more than the whole stream does.
    is_shared = streams.is_part & ~has_agency & given_km2.is_null().to_numpy()
    share = np.where(is_shared, np.minimum(streams.inferred_10yr_m3_s / discharges[:, TEN_YEAR], 1), 1)
    discharges, sources = discharges * share[:, None], [each & (share == 1) for each in sources]
    spreads: list[Any] = [
        AGENCY_LN_SIGMA,
        REACH_LN_SIGMA,
        regional_ln_sigma,
        np.hypot(regional_ln_sigma, BORROWED_LN_SIGMA),
    ]
    implied_km2 = regions.area_km2(states, discharges[:, TEN_YEAR])
    implied_km2 = np.where(has_agency | has_reach, implied_km2, np.minimum(implied_km2, streams.largest_km2))
    return _Flows(
        area_km2=np.where(has_area | is_gauged, area_km2, implied_km2),
        has_area=has_area | is_gauged,
        discharges=discharges,
        ln_sigma=np.select(sources, spreads, streams.bridges.ln_sigma()),
        basis=np.select(sources, [AGENCY, REACH, EQUATIONS, GAUGE], INFERRED),
    )


def _carry_along(flows: _Flows, streams: _Streams, is_source: Bools, takes: Bools) -> None:
    """The agency's flows or area at one crossing serve its neighbours on the stream, scaled by area."""
    if not len(sources := np.flatnonzero(is_source)):
        return
    places = streams.bridges.places_km()
    nearest = nearest_source(places, places[sources], flows.area_km2[sources])
    rows = np.flatnonzero((nearest >= 0) & takes)
    source, states = sources[nearest[rows]], streams.states[rows]
    inferred_km2 = streams.regions.area_km2(streams.states, streams.inferred_10yr_m3_s)
    ratio = np.where(
        np.isin(flows.basis[rows], [GAUGE, INFERRED]) | ~flows.has_area[source] | ~flows.has_area[rows],
        np.where(flows.basis[rows] == GAUGE, 1, inferred_km2[rows] / inferred_km2[source]),
        flows.area_km2[rows] / flows.area_km2[source],
    )
    here, there = (
        streams.regions.discharges(states, flows.area_km2[source] * each)[0] for each in (ratio, 1)
    )
    is_used = abs(np.log(ratio)) <= np.log(NEIGHBOUR_AREA_RATIO)
    rows, source, ratio = rows[is_used], source[is_used], ratio[is_used]
    flows.discharges[rows] = flows.discharges[source] * (here / there)[is_used]
    flows.ln_sigma[rows] = np.hypot(flows.ln_sigma[source], BORROWED_LN_SIGMA)
    keeps_area = flows.has_area[rows] & (flows.basis[rows] != GAUGE)
    flows.area_km2[rows] = np.where(keeps_area, flows.area_km2[rows], flows.area_km2[source] * ratio)
    flows.has_area[rows] |= flows.has_area[source]
    flows.basis[rows] = NEIGHBOUR


def _shared_flows(streams: _Streams, given: pl.DataFrame) -> _Flows:
    flows = _own_flows(streams, given)
    is_given = (flows.basis == AGENCY) | given["drainage_area_km2"].is_not_null().to_numpy()
    _carry_along(flows, streams, flows.basis == AGENCY, flows.basis != AGENCY)
    # An area alone adds nothing where the crossing has an area or flows of its own.
    _carry_along(flows, streams, is_given, flows.basis >= GAUGE)
    # Each takes the flows of its best-known twin, unless the agency has given it its own.
    order = np.lexsort((flows.basis, ~is_given, streams.twins))
    best = order[np.searchsorted(streams.twins[order], streams.twins)]
    best = np.where(is_given, np.arange(len(best)), best)
    basis = np.where(is_given[best] & ~is_given, NEIGHBOUR, flows.basis[best])
    return _Flows(
        flows.area_km2[best], flows.has_area[best], flows.discharges[best], flows.ln_sigma[best], basis
    )


def _contradictions(flows: _Flows, unaided: _Flows, twins: Ints) -> pl.Series:
    """Why the agency's area or flows at a crossing are hard to believe, or null."""
    flow_m3_s = flows.discharges[:, HUNDRED_YEAR]
    flow_ratio, area_ratio = (
        flow_m3_s / unaided.discharges[:, HUNDRED_YEAR],
        flows.area_km2 / unaided.area_km2,
    )
    flow, times = pl.col("flow"), {name: pl.col(name).round_sig_figs(2) for name in ("by_flow", "by_area")}
    found = pl.DataFrame({"twin": twins, "flow": flow_m3_s, "by_flow": flow_ratio, "by_area": area_ratio})
    return found.select(
        pl.when((flow.max() > TWIN_RATIO * flow.min()).over("twin"))
        .then(pl.lit("the bridge beside it, on the same stream, is given another flood"))
        .when(pl.Series(unaided.has_area & (abs(np.log(area_ratio)) > np.log(AREA_RATIO))))
        .then(pl.format("it makes the basin {} times that of the map or a gauge", times["by_area"]))
        .when(pl.Series(abs(np.log(flow_ratio)) > FLOW_DEVIATIONS * np.minimum(unaided.ln_sigma, 1)))
        .then(pl.format("it makes the 100-year flood {} times what we would expect", times["by_flow"]))
    ).to_series()


def _origin(agency: pl.Series, is_derived: pl.Series, otherwise: str | None) -> pl.Expr:
    derived = pl.when(is_derived).then(pl.lit("derived")).otherwise(pl.lit(otherwise))
    return pl.when(agency.is_not_null()).then(pl.lit("agency")).otherwise(derived)


def crossing_flows(crossings: pl.DataFrame, candidates: pl.DataFrame, regions: Regions) -> pl.DataFrame:
    """`crossings` has the inventory's items and any of AGENCY_FIELDS. `candidates` is `nearby_reaches`'s."""
    absent = [pl.lit(None, pl.Float64).alias(field) for field in AGENCY_FIELDS if field not in crossings]
    crossings = crossings.with_columns(absent)
    streams, given = _streams(crossings, candidates, regions), crossings.select(AGENCY_FIELDS)
    flows, reaches, blank = _shared_flows(streams, given), streams.reaches, given.clear(len(given))
    unaided = flows if given.equals(blank) else _shared_flows(streams, blank)
    basis = pl.Series(list(ORIGINS))[flows.basis]
    return reaches.with_columns(
        **dict(zip(DISCHARGES, flows.discharges.T, strict=True)),
        agency_flow_ratio=(flows.discharges / unaided.discharges)[:, HUNDRED_YEAR],
        match=pl.col("is_matched").replace_strict({True: "matched", False: "doubtful"}, default="none"),
        match_distance_m="distance_m",
        match_confidence="confidence",
        drainage_area_km2=flows.area_km2,
        area_origin=_origin(crossings["drainage_area_km2"], pl.Series(flows.has_area), "assumed"),
        slope=crossings["channel_slope"].fill_null(reaches["slope"]),
        slope_origin=_origin(crossings["channel_slope"], reaches["slope"].is_not_null(), None),
        ln_sigma=flows.ln_sigma,
        basis=basis,
        contradiction=_contradictions(flows, unaided, streams.twins),
        origin=basis.replace_strict(ORIGINS, return_dtype=pl.String),
    ).select(pl.col(name).cast(kind) for name, kind in SCHEMA.items())
