"""A fitted calibration: its table of coefficients, and the rates that it gives."""

import io
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np
import polars as pl

from analysis.arrays import Floats
from spanrisk.subjects.calibration.features import FEATURES, PARTS
from warehouse.errors import InputError
from warehouse.readers.files import Document

SCHEMA = pl.Schema(
    {"part": pl.String, "term": pl.String}
    | dict.fromkeys(["mean", "sd", "typical_value", "value_sd"], pl.Float64)
    | {"fitted_on": pl.String}  # on an intercept's row: the periods whose damage it has seen
)
INTERCEPT = "intercept"
# Terms that are no feature's: σ of the periods' effects, and what share of structural damage is each.
PERIOD_SD, CLOSED_SHARE, COLLAPSE_SHARE = "period_sd", "closed_share", "collapse_share"
DAMAGED = "damaged"  # the part whose terms are the bridges that a workspace's own fit saw damaged


def terms(part: str) -> list[str]:
    return [INTERCEPT, *(name for name, feature in FEATURES.items() if part in feature.priors)]


@dataclass(frozen=True)
class Calibration:
    """`mean` and `sd` are a term's effect on ln rate, for each unit above `typical_value`."""

    table: pl.DataFrame

    def of(self, part: str) -> pl.DataFrame:
        """The rows of the part's `terms`, in their order."""
        wanted = pl.DataFrame({"term": terms(part)})
        return wanted.join(self.table.filter(part=part), on="term", how="left", maintain_order="left")

    def constant(self, term: str, part: str = "structure") -> float:
        return self.table.filter(part=part, term=term)["mean"].item()

    def with_constant(self, term: str, value: float) -> "Calibration":
        mean = pl.when(part="structure", term=term).then(value).otherwise("mean")
        return Calibration(self.table.with_columns(mean=mean))

    def with_damaged(self, bridge_ids: Iterable[str]) -> "Calibration":
        rows = pl.DataFrame({"part": DAMAGED, "term": pl.Series(sorted(set(bridge_ids)), dtype=pl.String)})
        return Calibration(pl.concat([self.table, rows], how="diagonal"))

    @property
    def damaged(self) -> list[str]:
        return self.table.filter(part=DAMAGED)["term"].to_list()

    @property
    def periods(self) -> list[tuple[str, int, int]]:
        """Each state, and the inventory years between which the fit saw its damage."""
        found = re.findall(r"([A-Z]{2}) (\d{4})-(\d{4})", "; ".join(self.table["fitted_on"].drop_nulls()))
        return sorted({(state, int(first), int(last)) for state, first, last in found})

    def design(self, values: pl.DataFrame, part: str) -> Floats:
        """Ones, then each feature less its typical value. A blank is taken as typical."""
        typical = self.of(part).slice(1).select("term", "typical_value").iter_rows()
        centred = ((pl.col(term) - value).fill_null(0) for term, value in typical)
        return values.select(pl.repeat(1.0, pl.len()), *centred).to_numpy()

    def rate(self, values: pl.DataFrame, part: str) -> Floats:
        """In an average year. Summed term by term, so that like bridges get the very same number."""
        (_, intercept, _), *effects = self.of(part).select("term", "mean", "typical_value").iter_rows()
        total = pl.lit(intercept)
        for term, mean, typical in effects:
            total += (pl.col(term) - typical).fill_null(0) * mean
        return values.select(total.exp()).to_series().to_numpy()

    def ln_variance(self, values: pl.DataFrame, part: str) -> Floats:
        """From the coefficients, the blanks, and how far one state's level lies from another's."""
        intercept, *effects = self.of(part).iter_rows(named=True)
        # Two years' record cannot tell a state's lasting level from its weather, so each is given half.
        total = pl.lit(intercept["sd"] ** 2 + self.constant(PERIOD_SD, part) ** 2 / 2)
        for row in effects:
            known = ((pl.col(row["term"]) - row["typical_value"]) * row["sd"]) ** 2
            total += known.fill_null((row["mean"] * row["value_sd"]) ** 2)
        return values.select(total).to_series().to_numpy()

    def to_csv(self) -> str:
        return self.table.with_columns(pl.col(pl.Float64).round_sig_figs(4)).write_csv()


def chance(rate: Floats) -> Floats:
    return -np.expm1(-rate)


@cache
def shipped() -> Calibration:
    data = files("spanrisk.subjects.calibration").joinpath("coefficients.csv").read_bytes()
    return read_calibration(Document("coefficients.csv", data))


def read_calibration(document: Document) -> Calibration:
    remedy = "run `backtest --fit` again, or `backtest --forget-fit`"
    try:
        table = pl.read_csv(io.BytesIO(document.utf8), schema=SCHEMA)
    except pl.exceptions.PolarsError:
        raise InputError(document.name, f"is not a table of flood coefficients; {remedy}") from None
    wanted = [(part, term) for part in PARTS for term in [*terms(part), PERIOD_SD]]
    wanted += [("structure", CLOSED_SHARE), ("structure", COLLAPSE_SHARE)]
    sound = table.drop("fitted_on").drop_nulls().filter(pl.all_horizontal(pl.col(pl.Float64).is_finite()))
    if sorted(sound.select("part", "term").rows()) != sorted(wanted):
        raise InputError(document.name, f"does not have this version's flood coefficients; {remedy}")
    return Calibration(table)
