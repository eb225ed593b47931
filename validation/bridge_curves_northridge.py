"""Bridges' own curves and Hazus's, against the damage seen in the 1994 Northridge earthquake.

    python validation/bridge_curves_northridge.py NORTHRIDGE.csv

Only rows with dimensions are used. The file gives no structure type, so concrete is taken as continuous box
girders and steel as simple spans, as most of Los Angeles's are. Neither model has been fitted to these data.
"""

import sys
from pathlib import Path

import numpy as np
import polars as pl
from bridge_curves import SEED, in_process
from scipy.stats import mannwhitneyu
from tabulate import tabulate

from analysis.fragility import hazus, retrofits
from analysis.fragility.lognormal import exceedance
from analysis.hazard.geometric_mean import to_geometric_mean
from models_fe.earthquake.bridge import study
from spanrisk.subjects.earthquakes.girders.own_curves import curves_of
from spanrisk.subjects.earthquakes.motions import far_field

HAZUS = Path(__file__).parents[1] / "dbt/seeds/hazus_classes.csv"
CLASSES = {"concrete": (8, 9), "prestressed_concrete": (20, 21), "steel": (13, 14), "single": (3, 4)}


def described(path: str) -> pl.DataFrame:
    rows = pl.read_csv(path, infer_schema_length=None).drop_nulls(["max_span_m", "sa1_g"])
    spans, is_steel = pl.col("main_spans").cast(int).clip(1), pl.col("material") == "steel"
    return rows.with_columns(
        **dict.fromkeys(["input_hash", "assumed_inputs", "bearing_type"], pl.lit("")),
        **dict.fromkeys(["column_height_m", "seat_width_m"], pl.lit(np.nan)),
        is_restrained=(pl.col("year_built") < 1975) & (spans > 1),
        is_jacketed=False,
        bridge_id="structure_number",
        deck=pl.when(is_steel).then(pl.lit("steel")).otherwise(pl.lit("box")),
        is_prestressed=pl.col("material") == "prestressed_concrete",
        is_continuous=~is_steel,
        span_count=spans,
        side_span_m=(pl.col("length_m") - pl.col("max_span_m")) / (spans - 1).clip(1),
        width_m="deck_width_m",
        is_seismic_design=pl.col("year_built") >= 1975,
        is_western=True,
    )


def hazus_medians_g(rows: pl.DataFrame) -> np.ndarray:
    kinds = rows.select("material", "span_count", "is_seismic_design").iter_rows()
    names = [f"HWB{CLASSES[kind if spans > 1 else 'single'][is_new]}" for kind, spans, is_new in kinds]
    own = pl.DataFrame({"hazus_class": names}).join(
        pl.read_csv(HAZUS), on="hazus_class", maintain_order="left"
    )
    spare_spans = (rows["span_count"] - own["b"]).to_numpy()
    k_3d = 1 + own["a"].to_numpy() / np.where(spare_spans > 0, spare_spans, np.inf)
    k_skew = np.sqrt(np.cos(np.radians(rows["skew_deg"].clip(0, study.MOST_SKEW_DEG).to_numpy())))
    medians_g = own.select(f"{state}_g" for state in hazus.DAMAGE_STATES).to_numpy().astype(float)
    medians_g[:, 1:] *= (k_3d * k_skew)[:, None]
    medians_g[rows["is_restrained"].to_numpy()] *= retrofits.RESTRAINERS
    return np.minimum.accumulate(medians_g[:, ::-1], axis=1)[:, ::-1]


def main(path: str) -> None:
    rows = described(path)
    own = curves_of(rows, far_field(), study.SAMPLES_PER_RECORD["quick"], SEED, in_process)
    sa1_g = to_geometric_mean(rows["sa1_g"].to_numpy(), "SA1P0")[:, None]
    chances = {
        "own": exceedance(sa1_g, *(own[name].to_numpy().reshape(-1, 4) for name in ("median_g", "beta"))),
        "Hazus": exceedance(sa1_g, hazus_medians_g(rows), hazus.BETA),
    }
    seen = np.array([("none", *hazus.DAMAGE_STATES).index(state) for state in rows["observed_damage"]])
    table = []
    for number, state in enumerate(hazus.DAMAGE_STATES):
        reached = seen > number
        scores = (sa1_g[:, 0], *(p[:, number] for p in chances.values()))
        pairs = reached.sum() * (~reached).sum()
        aucs = [mannwhitneyu(s[reached], s[~reached]).statistic / pairs if pairs else np.nan for s in scores]
        table.append([state, reached.sum(), *(round(p[:, number].sum()) for p in chances.values()), *aucs])
    header = ["Or worse", "Seen", "Own curves expect", "Hazus expects", "AUC: shaking alone", "own", "Hazus"]
    print(f"{len(rows)} bridges\n\n{tabulate(table, header, 'github', floatfmt='.2f')}")


if __name__ == "__main__":
    main(sys.argv[1])
