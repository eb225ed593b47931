"""Each bridge's damage curves in Sa(1.0) under each model, and the model that ranks it."""

import numpy as np
import polars as pl

from analysis.arrays import Floats
from analysis.fragility import hazus, retrofits
from analysis.fragility.hazus import DAMAGE_STATES

TREATMENTS = {"restrained": retrofits.RESTRAINERS, "jacketed": retrofits.JACKETS}
OWN_PARTS = [
    "median_g",
    "beta",
    "median_low_g",
    "median_high_g",
    *(f"median_{name}_g" for name in TREATMENTS),
]


def by_state(part: str) -> list[str]:
    return [f"{state}_{part}" for state in DAMAGE_STATES]


def medians_g(curves: pl.DataFrame, sa1_g: pl.Series, sa03_g: pl.Series) -> Floats:
    """With K_shape, which depends on the shaking. NaN for a bridge without curves."""
    return hazus.medians_g(
        curves[by_state("median_g")].to_numpy(),
        np.ones(len(curves)),
        curves["uses_shape_factor"].fill_null(False).to_numpy(),
        hazus.shape_factor(sa1_g.to_numpy(), sa03_g.to_numpy()),
    )


def by_model(classes: pl.DataFrame, own_curves: pl.DataFrame, chosen: str) -> dict[str, pl.DataFrame]:
    """A row for each record that a model has curves for, with `is_chosen` on one of each latest record's.

    The agency's own class goes before a curve that was worked out from the inventory.
    """
    plain = classes.with_columns(
        pl.col(f"{state}_g")
        .mul(1 if state == "slight" else pl.col("k_skew") * pl.col("k_3d"))
        .alias(f"{state}_median_g")
        for state in DAMAGE_STATES
    ).with_columns(pl.lit(hazus.BETA).alias(name) for name in by_state("beta"))
    own = _own(own_curves, classes.filter("is_latest"))
    has_own = pl.col("bridge_id").is_in(own["bridge_id"].implode())
    model = (
        pl.when(has_own, ~pl.col("is_class_given"), pl.lit(chosen == "bridge"))
        .then(pl.lit("bridge"))
        .when(pl.lit(chosen != "hazus"))
        .then(pl.lit("hazus_adjusted"))
        .otherwise(pl.lit("hazus"))
    )
    found = {
        "bridge": own,
        "hazus_adjusted": _adjusted(plain.filter("is_latest")),
        "hazus": plain,
    }
    return {
        name: curves.with_columns(model=pl.lit(name), is_chosen=pl.col("is_latest") & (model == name))
        for name, curves in found.items()
    }


def _adjusted(plain: pl.DataFrame) -> pl.DataFrame:
    """No stronger than the cautious class, where there is one, and then raised by any retrofit."""

    def median_g(number: int, state: str) -> pl.Expr:
        factors = {name: values[number] for name, values in retrofits.FACTORS.items()}
        raised = pl.col("counted_retrofit").replace_strict(factors, default=1.0, return_dtype=pl.Float64)
        return pl.min_horizontal(f"{state}_median_g", f"cautious_{state}_g") * raised

    assumed = pl.concat_str(
        pl.col("assumed_inputs").replace("", None),
        pl.when("are_restrainers_assumed").then(pl.lit("seismic_retrofit (restrainers)")),
        separator=", ",
        ignore_nulls=True,
    )
    return plain.with_columns(
        *(median_g(number, state) for number, state in enumerate(DAMAGE_STATES)), assumed_inputs=assumed
    )


def _own(own_curves: pl.DataFrame, classes: pl.DataFrame) -> pl.DataFrame:
    """`bridge_curves` has a row for each state. A bridge that lacks one falls back whole."""
    own = classes.with_columns(uses_shape_factor=False).drop("assumed_inputs")
    usable = own_curves.filter(intensity_measure="SA(1.0)").drop_nulls(["median_g", "beta"])
    for state in DAMAGE_STATES:
        parts = (pl.col(part).alias(f"{state}_{part}") for part in [*OWN_PARTS, "governing_component"])
        shared = ["assumed_inputs", "sample_count"] * (state == "extensive")
        own = own.join(usable.filter(damage_state=state).select("bridge_id", *parts, *shared), on="bridge_id")
    return own


def treated_ratios(curves: pl.DataFrame, treatment: str) -> Floats:
    """What one more retrofit does to the medians. NaN where it does not apply, or the curves rank nothing."""
    if (names := by_state(f"median_{treatment}_g"))[0] in curves.columns:
        return curves[names].to_numpy() / curves[by_state("median_g")].to_numpy()
    applies = curves[f"can_be_{treatment}"] & curves["is_chosen"]
    return np.where(applies.to_numpy()[:, None], TREATMENTS[treatment], np.nan)
