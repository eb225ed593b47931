"""The Parquet tables that steps write and dbt reads: one folder a table, one file a part."""

from collections.abc import Iterable
from pathlib import Path

import polars as pl

from warehouse.checksums import write_parquet
from warehouse.workspace import Store

WHOLE = "all"


def parts(workspace: Store, table: str) -> list[Path]:
    return sorted((workspace.tables / table).glob("*.parquet"))


def write(workspace: Store, table: str, frame: pl.DataFrame, part: str = WHOLE) -> None:
    write_parquet(workspace.tables / table / f"{part}.parquet", frame, "lz4", is_cache=True)


def read(workspace: Store, table: str) -> pl.DataFrame:
    return pl.read_parquet(parts(workspace, table), glob=False)


def scan(workspace: Store, table: str) -> pl.LazyFrame:
    return pl.scan_parquet(parts(workspace, table), glob=False)


def row_counts(workspace: Store, table: str) -> dict[str, int]:
    import pyarrow.parquet as pq  # a build that has nothing to do does without it

    return {path.stem: pq.read_metadata(path).num_rows for path in parts(workspace, table)}


def drop_other_parts(workspace: Store, table: str, wanted: Iterable[str]) -> None:
    names = set(wanted)
    for path in parts(workspace, table):
        if path.stem not in names:
            path.unlink()


def keep(workspace: Store, table: str, staged: Store | None = None) -> None:
    """Carries a table over to later builds, which cannot always make it again."""
    write_parquet((staged or workspace).kept / f"{table}.parquet", read(workspace, table), "zstd")


def read_kept(workspace: Store, table: str, schema: pl.Schema) -> pl.DataFrame:
    """The table as last published, in today's columns: one added since then is null."""
    path, empty = workspace.kept / f"{table}.parquet", schema.to_frame()
    if not path.exists():
        return empty
    return pl.concat([empty, pl.read_parquet(path, glob=False)], how="diagonal").select(schema.names())
