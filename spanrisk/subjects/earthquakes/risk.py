"""Every bridge's earthquake damage by the year under each model, and by Hazus at two return periods."""

import polars as pl

from analysis.fragility import hazus, lognormal
from analysis.fragility.hazus import DAMAGE_STATES
from analysis.hazard.liquefaction import GROUND
from spanrisk.pipeline.plots import Plot
from spanrisk.pipeline.step import Context, Output, columns, step
from spanrisk.subjects.earthquakes import annual_rates, capacities
from spanrisk.subjects.earthquakes.capacities import by_state
from spanrisk.subjects.earthquakes.corrections import TRAITS
from spanrisk.subjects.earthquakes.hazard_files import hazard_layers
from spanrisk.subjects.earthquakes.settings import EarthquakeSettings
from spanrisk.subjects.earthquakes.site_hazard import CURVE_READS, RETURN_PERIODS_YEARS

RATES = columns(
    bridge_id=str,
    inventory_year=int,
    **dict.fromkeys(["is_latest", "is_chosen"], bool),
    **dict.fromkeys(["model", "hazus_class", "derived_from", "assumed_inputs"], str),
    hazus_span_count=int,
    sample_count=int,
    **{name: float for part in [*annual_rates.PARTS, "median_g", "beta"] for name in by_state(part)},
    **dict.fromkeys(by_state("governing_component"), str),
)
RANKED_CURVES = columns(
    bridge_id=str,
    seismic_model=str,
    **{f"{state}_{part}": float for state in DAMAGE_STATES for part in ("median_g", "beta")},
    uses_shape_factor=bool,
    listed_by_shaking_as=str,
    **TRAITS,
)
SITE = columns(**dict.fromkeys(["longitude", "latitude", *GROUND], float), has_assumed_soil=bool)
RECORDS = """
select
    soil.* exclude (assumed_inputs, source_file, site_condition, match_distance_m),
    columns('^sa.*_g$'),
    classes.* exclude (bridge_id, inventory_year, is_latest),
    classes.bridge_id is not null as has_class_row
from site_soil as soil
inner join site_hazard using (bridge_id, inventory_year)
left join int_hazus_classes as classes using (bridge_id, inventory_year)
"""
# Kept curves can be of data that has changed since, or of a bridge whose type was corrected.
CURRENT_CURVES = "from bridge_curves semi join int_curve_bridges using (bridge_id, input_hash)"


@step(
    Output(
        "hazus_rates",
        "The annual rate of each damage state by Hazus, for each record.",
        RATES,
        plot=Plot(
            "histogram",
            "select log10(extensive_rate) as log10_extensive_rate from self where extensive_rate > 0",
        ),
    ),
    Output(
        "bridge_rates",
        "The same, calibrated, by a bridge's own curves and by Hazus's as adjusted for it.",
        RATES,
    ),
    Output(
        "site_rates",
        "Each bridge's annual rate of liquefaction, and what may leave it without a hazard.",
        columns(
            bridge_id=str, liquefaction_rate=float, site_class=str, has_empty_hazard=bool, has_position=bool
        ),
    ),
    Output(
        "scenario_inputs",
        "Each bridge's position, ground, and curves under the model that ranks it.",
        pl.Schema(RANKED_CURVES | SITE),
    ),
    Output(
        "hazus_design_damage",
        "The chance of each damage state in the 475- and 2,475-year shaking, which a map is enough for.",
        columns(
            bridge_id=str,
            hazus_class=str,
            return_period_years=int,
            sa1_g=float,
            **{f"p_{state}": float for state in DAMAGE_STATES},
            beta=float,
        ),
    ),
    reads=[*CURVE_READS, "site_hazard", "int_hazus_classes", "bridge_curves", "int_curve_bridges"],
    settings=[EarthquakeSettings],
    by_state=True,
    in_groups=True,
)
def seismic_risk(context: Context) -> tuple[pl.DataFrame, ...]:
    layers = hazard_layers(context, "SA1P0"), hazard_layers(context, "PGA")
    sites = context.query(RECORDS).with_columns(site=pl.int_range(pl.len()))
    curves = capacities.by_model(
        sites.filter("has_class_row"),
        context.query(CURRENT_CURVES),
        context.settings(EarthquakeSettings).model,
    )
    shaken, rates = annual_rates.integrate(sites, curves, *layers)
    latest = shaken.filter("is_latest").with_columns(
        has_position=pl.col("latitude").is_not_null(), has_assumed_soil=pl.col("origin") == "assumed"
    )
    chosen = pl.concat(
        found.with_columns(seismic_model="model")[RANKED_CURVES.names()].filter(found["is_chosen"])
        for found in curves.values()
    )
    by_hazus = curves["hazus"].filter("is_latest")
    return (
        _published(rates.pop("hazus"), shaken),
        pl.concat(_published(found, shaken) for found in rates.values()),
        latest,
        latest.select("bridge_id", *SITE).join(chosen, on="bridge_id", how="left", maintain_order="left"),
        pl.concat(_design_damage(by_hazus, years) for years in RETURN_PERIODS_YEARS),
    )


def _published(rates: pl.DataFrame, sites: pl.DataFrame) -> pl.DataFrame:
    rates = rates.hstack(sites["is_soil_assumed", "derived_from"][rates["site"]])
    assumed = pl.concat_str(
        pl.col("assumed_inputs").replace("", None),
        pl.when("is_soil_assumed").then(pl.lit("site_class (a spread of soils)")),
        pl.when("uses_shape_factor", pl.col("sa03_2475_g").is_null()).then(
            pl.lit("k_shape (1, without Sa(0.3))")
        ),
        "hazard curve (derived from " + pl.col("derived_from") + ")",
        separator=", ",
        ignore_nulls=True,
    )
    lacking = (pl.lit(None).alias(name) for name in RATES if name not in rates.columns)
    return rates.with_columns(*lacking, assumed_inputs=assumed).select(RATES.names()).cast(RATES)


def _design_damage(bridges: pl.DataFrame, years: int) -> pl.DataFrame:
    kept = ["bridge_id", "hazus_class", "uses_shape_factor", *by_state("median_g")]
    shaken = bridges.select(*kept, sa1_g=f"sa1_{years}_g", sa03_g=f"sa03_{years}_g").drop_nulls(
        ["sa1_g", "hazus_class"]
    )
    medians_g = capacities.medians_g(shaken, shaken["sa1_g"], shaken["sa03_g"])
    p = lognormal.exceedance(shaken["sa1_g"].to_numpy()[:, None], medians_g, hazus.BETA)
    return shaken["bridge_id", "hazus_class", "sa1_g"].with_columns(
        **{f"p_{state}": p[:, n] for n, state in enumerate(DAMAGE_STATES)},
        return_period_years=years,
        beta=hazus.BETA,
    )
