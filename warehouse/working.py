"""A build's working tables: the steps' Parquet, and dbt's two databases."""

import glob
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from warehouse import tables
from warehouse.sql_text import literal
from warehouse.workspace import Store

RECORDS, SMALL_RECORD_COUNT = "raw_inventory", 30_000
MOST_HELD_BYTES = 100_000_000  # DuckDB keeps all that it has read until it is closed

_held: dict[Store, duckdb.DuckDBPyConnection | None] = {}
_one_at_a_time = threading.Lock()


def is_small(workspace: Store) -> bool:
    """Whether a query takes longer to prepare than to run."""
    return sum(tables.row_counts(workspace, RECORDS).values()) < SMALL_RECORD_COUNT


def _databases(workspace: Store) -> tuple[Path, Path]:
    return workspace.working_database, workspace.results_database


def stamp(workspace: Store) -> dict[str, str]:
    """It changes whenever either database is written."""
    found = {path.name: path.stat() for path in _databases(workspace) if path.exists()}
    return {name: f"{stat.st_size} {stat.st_mtime_ns}" for name, stat in found.items()}


def drop_databases(workspace: Store) -> None:
    for database in _databases(workspace):
        for path in filter(Path.is_file, workspace.work.glob(f"{database.name}*")):
            path.unlink()


def attach(database: duckdb.DuckDBPyConnection, workspace: Store) -> None:
    """dbt's views find the steps' tables by a variable, so a workspace can be moved."""
    database.execute(f"set variable tables = {literal(glob.escape(workspace.tables.as_posix()))}")
    for path in filter(Path.exists, _databases(workspace)):
        database.execute(f"attach if not exists {literal(path)} as {path.stem} (read_only)")


def _opened(workspace: Store) -> duckdb.DuckDBPyConnection:
    """Files are not cached, since steps replace them within the tick of a clock.

    While a workspace is held, its connections share one DuckDB, which lasts until the last of them is closed.
    """
    config: dict[str, Any] = {
        "temp_directory": str(workspace.work / "spill"),
        "enable_external_file_cache": False,
    }
    database = duckdb.connect(f":memory:{hash(workspace) if workspace in _held else ''}", config=config)
    attach(database, workspace)
    return database


def hold_open(workspace: Store) -> None:
    """Opening takes longer than most queries. Until `let_go`, dbt cannot write."""
    _held.setdefault(workspace, None)


def let_go(workspace: Store) -> None:
    if database := _held.pop(workspace, None):
        database.close()


@contextmanager
def connect(workspace: Store) -> Iterator[duckdb.DuckDBPyConnection]:
    """It must be closed before dbt can write."""
    with _one_at_a_time:
        database = _opened(workspace)
        if workspace in _held and not _held[workspace]:
            _held[workspace] = _opened(workspace)
    with database:
        yield database
        ((used_bytes,),) = database.execute("select sum(memory_usage_bytes) from duckdb_memory()").fetchall()
    with _one_at_a_time:
        if used_bytes > MOST_HELD_BYTES and _held.get(workspace):
            let_go(workspace)
            hold_open(workspace)


def relation(workspace: Store, name: str) -> str:
    """A step's table or a model, in the very words that dbt's compiled SQL has for it."""
    if tables.parts(workspace, name):
        return f"(from read_parquet(getvariable('tables') || '/{name}/*.parquet', hive_partitioning = false))"
    return f'"working"."main"."{name}"'


def digests_by_state(workspace: Store, name: str) -> dict[str | None, str]:
    """Of each state's rows, in any order. Those that name no bridge are under None."""
    with connect(workspace) as database:
        rows = f"from {relation(workspace, name)} as each_row"
        state = "left(bridge_id, 2)" if "bridge_id" in database.sql(rows).columns else "null"
        query = f"select {state}, concat(count(*), ' ', sum(hash(each_row))) {rows} group by 1"
        return dict(database.sql(query).fetchall())
