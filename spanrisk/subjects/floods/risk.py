"""Each water crossing's one set of yearly chances, from the fitted model, the flood study and the site."""

import numpy as np
import polars as pl

from analysis.arrays import Floats
from analysis.hydrology import yearly_chances as yearly
from analysis.hydrology.chance_in_a_flood import FAILURE_BETA, OVERTOPPING_BETA
from analysis.hydrology.peak_flows import deviate
from analysis.hydrology.yearly_chances import Rates, chance, rate
from analysis.intervals import Z_90
from models_fe.flood.river import overtopping
from models_fe.flood.river.records import OF_ROAD_WORKS
from spanrisk.pipeline.slices import in_slices
from spanrisk.pipeline.step import Context, Output, as_table, columns, step
from spanrisk.subjects.floods import crossings
from spanrisk.subjects.floods.settings import FutureFloodSettings

ENDS = {"": 0, "_low": -Z_90, "_high": Z_90}
# Each of these is as if the site data gave it, so the fitted model has its say too.
FINDINGS = ("riprap", "if_shallow", "if_deep")
WORKS = ("underpinned", "larger_culvert")
SIMULATED = (
    *(f"p_failure_annual{end}" for end in (*ENDS, *(f"_{name}" for name in (*FINDINGS, *WORKS)))),
    *("p_washout_annual", "p_overtopping_annual", "p_deck_overtopping_annual", *OF_ROAD_WORKS),
)
TODAYS = ("p_failure_annual", "p_cut_annual", "p_structure_damage_annual", "p_overtopping_annual")
# The share of a chance that a treatment leaves, such as `washout_left_raised_road`
SHARES_LEFT = {name.removeprefix("p_").replace("_annual_", "_left_"): name for name in OF_ROAD_WORKS}
SCHEMA = columns(
    bridge_id=str,
    **dict.fromkeys(SHARES_LEFT, float),
    **dict.fromkeys((name for name in SIMULATED if name not in ("p_washout_annual", *OF_ROAD_WORKS)), float),
    **dict.fromkeys((f"p_damage_annual{end}" for end in ENDS), float),
    **dict.fromkeys(
        ["p_cut_annual", "p_structure_damage_annual", *(f"{name}_today" for name in TODAYS)], float
    ),
    **dict.fromkeys(["flow_factor", "site_factor", "study_factor", "simulation_scale"], float),
)
TEXTS = (
    *("foundation_type", "approach_armour", "waterway_rating", "overtopping_code", "road_class"),
    "calm_water",
)
NUMBERS = (
    *(
        "length_m",
        "navigation_clearance_m",
        "discharge_2yr_m3_s",
        "discharge_100yr_m3_s",
        "agency_flow_ratio",
    ),
    *("foundation_depth_m", "measured_scour_m", "velocity_100yr_m_s", "freeboard_100yr_m"),
    *("water_depth_100yr_m", "pier_height_m", "road_low_point_m"),
)


def yearly_risk(known: pl.DataFrame) -> pl.DataFrame:
    """A row of SCHEMA for each crossing, from that crossing's row alone.

    `known` has the NUMBERS and TEXTS, a `flow_factor`, the columns of `flood_chances` after `fitted_`, and
    the study's SIMULATED ones after `simulated_`, which are null where it has not run.
    """
    numbers = pl.col(*NUMBERS, "flow_factor", "^fitted_p_.*$", "^fitted_.*_factor$", "^simulated_.*$")
    table = as_table(known.select(numbers.cast(pl.Float64), pl.col(TEXTS).cast(pl.String).fill_null("")))
    today, factors = _today(table)
    growth = np.log(table["discharge_100yr_m3_s"] / table["discharge_2yr_m3_s"]) / deviate(100)
    shift = np.log(table["flow_factor"]) / growth
    future = {
        name: yearly.with_larger_floods(p, shift, OVERTOPPING_BETA if "overtopping" in name else FAILURE_BETA)
        for name, p in today.items()
    }
    found = future | {f"{name}_today": today[name] for name in TODAYS} | factors
    return pl.DataFrame(
        {"bridge_id": known["bridge_id"], "flow_factor": table["flow_factor"]} | found
    ).fill_nan(None)


def _today(known: dict[str, Floats]) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """The chances in today's climate, and the factors that account for them."""
    recorded, simulated = (
        {name.removeprefix(prefix): rate(p) for name, p in known.items() if name.startswith(f"{prefix}p_")}
        for prefix in ("fitted_", "simulated_")
    )
    current = np.where(known["calm_water"] == "", 1, yearly.CALM_WATER_SHARE)
    recorded = {name: current * each for name, each in recorded.items()}
    freeboard_m = known["freeboard_100yr_m"]
    site = yearly.site_factor(
        flow_ratio=known["agency_flow_ratio"],
        foundation_type=known["foundation_type"],
        foundation_depth_m=known["foundation_depth_m"],
        measured_scour_m=known["measured_scour_m"],
        velocity_100yr_m_s=known["velocity_100yr_m_s"],
        freeboard_100yr_m=np.where(
            np.isnan(freeboard_m), known["pier_height_m"] - known["water_depth_100yr_m"], freeboard_m
        ),
    )
    structure, mechanics = recorded["p_structure_damage_annual"], simulated["p_failure_annual"]

    def fitted(factor: Floats) -> Rates:
        return Rates(
            factor * recorded["p_failure_annual"], factor * structure, recorded["p_damage_annual"] - structure
        )

    own = yearly.pooled(fitted(site), mechanics)
    road, deck = overtopping.yearly_chances(known)
    is_studied = ~np.isnan(mechanics)
    by_codes = current * overtopping.washout_rate(known, road)
    washout = np.where(is_studied, simulated["p_washout_annual"], by_codes)
    # A fall in the channel's rating is often the same event as a washed-out approach.
    damage = own.structure + np.maximum(own.channel, washout)
    ln_sd = yearly.pooled_ln_sd(*(_ln_sd(rates) for rates in (recorded, simulated)))

    rates = {"p_structure_damage_annual": own.structure, "p_cut_annual": own.failure + washout}
    for end, z in ENDS.items():
        failure = rates[f"p_failure_annual{end}"] = own.failure * np.exp(z * ln_sd)
        spread = recorded[f"p_damage_annual{end}"] / recorded["p_damage_annual"]
        rates[f"p_damage_annual{end}"] = np.maximum(damage * spread, failure)
    for name in FINDINGS:
        changed = simulated[f"p_failure_annual_{name}"]
        found = yearly.pooled(fitted(site * known[f"fitted_{name}_factor"]), changed)
        rates[f"p_failure_annual_{name}"] = np.where(np.isnan(changed), np.nan, found.failure)
    for name in WORKS:
        rates[f"p_failure_annual_{name}"] = own.failure * simulated[f"p_failure_annual_{name}"] / mechanics
    chances = {name: chance(each) for name, each in rates.items()} | {
        name: np.where(is_studied, known[f"simulated_{name}"], coded)
        for name, coded in (("p_overtopping_annual", road), ("p_deck_overtopping_annual", deck))
    }
    return chances, {
        "site_factor": site,
        "study_factor": np.where(is_studied, own.structure / (site * structure), np.nan),
        "simulation_scale": own.failure / mechanics,
        **_shares_left(known, road, deck),
    }


def _shares_left(known: dict[str, Floats], road: Floats, deck: Floats) -> dict[str, Floats]:
    """By the study, or else from the coded chances of water over the road and the deck. NaN if by neither."""
    raised = overtopping.over_a_raised_road(road, deck)
    armoured = known | {"approach_armour": np.full(len(road), "riprap")}
    washout = overtopping.washout_rate(known, road)
    by_codes = {
        "overtopping_left_raised_road": raised / road,
        "washout_left_raised_road": overtopping.washout_rate(known, raised) / washout,
        "washout_left_armoured_road": overtopping.washout_rate(armoured, road) / washout,
    }
    shares = {}
    for share, name in SHARES_LEFT.items():
        before, after = known[f"simulated_{name.partition('_annual')[0]}_annual"], known[f"simulated_{name}"]
        shares[share] = np.where(
            np.isnan(after), by_codes.get(share, np.nan), (after + 1e-12) / (before + 1e-12)
        )
    return shares


def _ln_sd(rates: dict[str, Floats]) -> Floats:
    return np.log(rates["p_failure_annual_high"] / rates["p_failure_annual_low"]) / (2 * Z_90)


def _flow_factors(context: Context, known: pl.DataFrame) -> pl.Expr:
    settings = context.settings(FutureFloodSettings)
    county = pl.concat_str("state", pl.lit(" "), "county").str.to_lowercase()
    by_place = {place.lower(): factor for place, factor in settings.flow_factors.items()}
    unknown = by_place.keys() - {*known["state"].str.to_lowercase(), *known.select(county).to_series()}
    for place in () if context.unseen else sorted(unknown):
        context.say(
            f"flood.flow_factors names {place!r}, which has no water crossing here, so it has no effect"
        )
    return pl.coalesce(
        *(
            name.replace_strict(by_place, default=None, return_dtype=pl.Float64)
            for name in (county, pl.col("state").str.to_lowercase())
        ),
        settings.flow_factor,
    )


def known_of(context: Context) -> pl.DataFrame:
    """What `yearly_risk` takes, for every water crossing."""
    known = context.query(f"""
        select
            bridge_id, state, county, {", ".join((*NUMBERS, *TEXTS))},
            columns('^fitted_'), columns('^simulated_')
        from ({crossings.with_site_values(context, (*NUMBERS, *TEXTS))}) as crossings
        inner join (
            select bridge_id, inventory_year, columns('^(p_.*|.*_factor)$') as 'fitted_\\1' from flood_chances
        ) using (bridge_id, inventory_year)
        left join (
            select bridge_id, left(input_hash, {crossings.STRUCTURE_HASH_LENGTH}) as input_hash,
                {", ".join(f"{name} as simulated_{name}" for name in SIMULATED)}
            from flood_results
        ) using (bridge_id, input_hash)
        order by bridge_id
    """)
    return known.with_columns(flow_factor=_flow_factors(context, known))


@step(
    Output("flood_risk", "Each water crossing's yearly chances, by both flood models together.", SCHEMA),
    reads=[*crossings.READS, "flood_chances", "flood_results"],
    settings=[FutureFloodSettings],
    by_state=True,
)
def flood_risk(context: Context) -> pl.DataFrame:
    known = known_of(context)
    return in_slices(yearly_risk, known) if len(known) else known
