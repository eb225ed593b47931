"""Which bridges a change of the site data moved: their standing before a build and after it."""

from contextlib import suppress

import duckdb
import polars as pl

from spanrisk.commands.build.site_data_summary import counted, first_few
from spanrisk.pipeline.intake import Request
from spanrisk.subjects.agency.inputs import SITE_DATA, VTRANS
from warehouse import published
from warehouse.errors import SpanRiskError
from warehouse.inputs import Inputs
from warehouse.workspace import Store

SHEETS = (SITE_DATA.kind, VTRANS.kind)
MEASURES = {
    "flood_rank": "flood rank",
    "flood_tier": "flood tier",
    "flood_cost_rank": "flood cost rank",
    "seismic_rank": "earthquake rank",
    "seismic_cost_rank": "earthquake cost rank",
}
STANDING = f"""
select bridge_id, {", ".join(MEASURES)}, given
from bridge_priority
left join (
    select bridge_id, bit_xor(hash(field, round(number, 6), text)) as given from site_data
    where origin = 'agency' group by bridge_id
) using (bridge_id)
"""


def may_move(workspace: Store, request: Request) -> bool:
    """Whether the build can have any site data. A state's download may bring some."""
    with suppress(SpanRiskError):
        held = Inputs.load(workspace)
        return bool(request.states) or any(request.files.get(kind) or held.of(kind) for kind in SHEETS)
    return False


def standing(workspace: Store) -> pl.DataFrame | None:
    """None if nothing readable is published: the build itself says what is wrong, or mends it."""
    with suppress(SpanRiskError, duckdb.Error), published.connect(workspace) as database:
        return database.sql(STANDING).pl()
    return None


def move_lines(before: pl.DataFrame | None, after: pl.DataFrame | None) -> list[str]:
    """Only bridges whose own data changed are named, and not those that they pushed along."""
    if before is None or after is None:
        return []
    both = before.join(after, on="bridge_id", suffix="_after")
    touched = both.filter(pl.col("given").ne_missing(pl.col("given_after")))
    measures = [name for name in MEASURES if f"{name}_after" in both.columns]
    moves = []
    for row in touched.sort("bridge_id").iter_rows(named=True):
        pairs = {
            name: (row[name], row[f"{name}_after"]) for name in measures if row[name] != row[f"{name}_after"]
        }
        ratios = [max(pair) / min(pair) for pair in pairs.values() if all(isinstance(n, int) for n in pair)]
        said = ", ".join(
            f"{MEASURES[name]} {_shown(old)} to {_shown(new)}" for name, (old, new) in pairs.items()
        )
        if pairs:
            moves.append((max(ratios, default=1), f"{row['bridge_id']}: {said}."))
    if touched.is_empty():
        return []
    furthest_first = [line for _, line in sorted(moves, key=lambda move: -move[0])]
    return [
        f"The site data changed for {counted(len(touched), 'bridge')}, and {len(moves):,} moved.",
        *first_few(furthest_first, "bridge_priority"),
    ]


def _shown(value: int | str | None) -> str:
    return f"{value:,}" if isinstance(value, int) else (value or "none").replace("_", " ")
