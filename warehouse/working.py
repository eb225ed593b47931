"""A build's working tables: the steps' Parquet, and dbt's two databases."""

import glob
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from warehouse import tables
from warehouse.sql_text import literal
from warehouse.workspace import Store

SMALL_RECORD_COUNT = 30_000

_held: dict[Store, duckdb.DuckDBPyConnection | None] = {}
_one_at_a_time = threading.Lock()


def is_small(workspace: Store) -> bool:
    """Whether a query takes longer to prepare than to run."""
    return sum(tables.row_counts(workspace, "raw_inventory").values()) < SMALL_RECORD_COUNT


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


def _point_at_tables(database: duckdb.DuckDBPyConnection, workspace: Store) -> None:
    """dbt's views find the steps' tables by this variable, so a workspace can be moved."""
    database.execute(f"set variable tables = {literal(glob.escape(workspace.tables.as_posix()))}")


def attach(database: duckdb.DuckDBPyConnection, workspace: Store) -> None:
    _point_at_tables(database, workspace)
    for path in filter(Path.exists, _databases(workspace)):
        database.execute(f"attach {literal(path)} as {path.stem} (read_only)")


def _opened(workspace: Store) -> duckdb.DuckDBPyConnection:
    """Files are not cached, since steps replace them within the tick of a clock."""
    spill = str(workspace.work / "spill")
    database = duckdb.connect(config={"temp_directory": spill, "enable_external_file_cache": False})
    attach(database, workspace)
    return database


def hold_open(workspace: Store) -> None:
    """Opening takes longer than most queries of a small workspace. Until `let_go`, dbt cannot write."""
    _held.setdefault(workspace, None)


def let_go(workspace: Store) -> None:
    if database := _held.pop(workspace, None):
        database.close()


@contextmanager
def connect(workspace: Store) -> Iterator[duckdb.DuckDBPyConnection]:
    """It must be closed before dbt can write."""
    with _one_at_a_time:
        if workspace in _held and not _held[workspace] and is_small(workspace):
            _held[workspace] = _opened(workspace)
    held = _held.get(workspace)
    with held.cursor() if held else _opened(workspace) as database:
        _point_at_tables(database, workspace)
        yield database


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
