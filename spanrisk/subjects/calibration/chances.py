"""Each crossing's yearly chances, with their intervals, what raises them and what was assumed."""

import numpy as np
import polars as pl

from analysis.intervals import Z_90
from spanrisk.subjects.calibration.features import FEATURES, PARTS, feature_values, with_items
from spanrisk.subjects.calibration.model import COLLAPSE_SHARE, Calibration, chance, shipped

MOST_REASONS = 3
LEAST_RAISE = 0.05  # of the chance; a feature that adds less is no reason
# Of ln p_failure: 0.24 from the interval of the recorded rate, and 0.7, by judgement, since collapses need
# not fall among bridges as damage does.
COLLAPSE_LN_SD = float(np.hypot(0.24, 0.7))
# What a treatment or a survey would put in the record
CHANGES = {
    "riprap": {"countermeasure": "riprap"},
    "if_shallow": {"foundation_type": "spread"},
    "if_deep": {"foundation_type": "piles"},
}


def yearly_chances(records: pl.DataFrame, calibration: Calibration) -> pl.DataFrame:
    """`fit_factor` is what a workspace's own fit does to failure. That fit lowers no damaged bridge."""
    own = _by_model(records, calibration)
    if calibration.table.equals(shipped().table):
        return own.with_columns(fit_factor=1.0)
    national, was_damaged = _by_model(records, shipped()), pl.col("bridge_id").is_in(calibration.damaged)
    own = own.with_columns(
        pl.max_horizontal(name, pl.when(was_damaged).then(national[name]))
        for name in own.columns
        if name.startswith("p_")
    )
    own_rate, national_rate = ((-each["p_failure_annual"]).log1p() for each in (own, national))
    return own.with_columns(fit_factor=own_rate / national_rate)


def _by_model(records: pl.DataFrame, calibration: Calibration) -> pl.DataFrame:
    values = feature_values(records)
    rates = {part: calibration.rate(values, part) for part in PARTS}
    ln_sd = {part: np.sqrt(calibration.ln_variance(values, part)) for part in PARTS}
    failure = rates["structure"] * calibration.constant(COLLAPSE_SHARE)
    failure_ln_sd = np.hypot(ln_sd["structure"], COLLAPSE_LN_SD)
    result = {"p_structure_damage_annual": chance(rates["structure"])}
    for suffix, z in (("", 0), ("_low", -Z_90), ("_high", Z_90)):
        # The parts share their weather, so their errors are taken to go together.
        damage = np.sum([rates[part] * np.exp(z * ln_sd[part]) for part in PARTS], axis=0)
        result[f"p_damage_annual{suffix}"] = chance(damage)
        result[f"p_failure_annual{suffix}"] = chance(failure * np.exp(z * failure_ln_sd))
    for name, change in CHANGES.items():
        changed = records.with_columns(**{item: pl.lit(value) for item, value in change.items()})
        result[f"{name}_factor"] = calibration.rate(feature_values(changed), "structure") / rates["structure"]
    return records.select("bridge_id", "inventory_year").with_columns(
        **{name: pl.Series(column) for name, column in result.items()},
        damage_reasons=_reasons(records, values, calibration),
        assumed_inputs=_assumed(records, values),
    )


def _reasons(records: pl.DataFrame, values: pl.DataFrame, calibration: Calibration) -> pl.Series:
    """The features that would take most off the structure's rate if they were typical, as `a, b and c`."""
    names = list(FEATURES)
    raises = np.zeros((len(records), len(names)), dtype=np.float32, order="F")
    effects = calibration.of("structure")[1:].select("term", "mean", "typical_value")
    for term, mean, typical in effects.rows():
        above = (values[term] - typical).fill_null(0).to_numpy()
        # To lack a feature that lowers the chance is no reason.
        raises[:, names.index(term)] = -np.expm1(-mean * np.maximum(above, 0))
    words = with_items(records).lazy().select(**{name: FEATURES[name].words for name in names}).collect()
    # Every feature's words end to end, so that one gather picks them.
    all_words, rows = pl.concat(words.get_columns(), rechunk=False), np.arange(len(records))
    chosen, raises = [], np.ascontiguousarray(raises)  # filled by columns, and now searched by rows
    for _ in range(MOST_REASONS):
        best = raises.argmax(axis=1)
        at = pl.Series(best * len(rows) + rows).set(pl.Series(raises[rows, best] < LEAST_RAISE), None)
        chosen.append(all_words.gather(at))
        raises[rows, best] = 0
    first, second, third = (pl.lit(series) for series in chosen)
    return pl.select(
        pl.coalesce(first + ", " + second + ", and " + third, first + ", and " + second, first)
    ).to_series()


def _assumed(records: pl.DataFrame, values: pl.DataFrame) -> pl.Series:
    blank = {"foundation_type": records["foundation_type"].is_null()}
    for name, feature in FEATURES.items():
        blank.setdefault(feature.source, values[name].is_null())
    names = sorted(blank)
    # Few sets of blanks occur, so each is put in words once.
    codes = pl.select(
        pl.sum_horizontal(blank[name].cast(int) * 2**bit for bit, name in enumerate(names))
    ).to_series()
    listed = {
        code: ", ".join(name for bit, name in enumerate(names) if code >> bit & 1) for code in codes.unique()
    }
    return codes.replace_strict(listed, return_dtype=pl.String).cast(pl.String)
