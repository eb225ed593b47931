"""The states whose rows of a table are up to date, and so are neither read nor made again."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import polars as pl

from warehouse.sql_text import literal


def state_column(columns: Collection[str]) -> str | None:
    """The one that starts with the state's code."""
    return next((name for name in ("bridge_id", "state") if name in columns), None)


@dataclass(frozen=True)
class Standing:
    states: frozenset[str] = frozenset()
    changed: frozenset[str] = frozenset()  # the workspace's other states

    def __bool__(self) -> bool:
        return bool(self.states)

    def others(self, columns: Collection[str]) -> str:
        """The condition for the remaining rows of a table with these columns, and for any of no state."""
        if not (column := state_column(columns)) or not self.states:
            return "true"
        return f"coalesce(left({column}, 2), '') not in ({', '.join(map(literal, sorted(self.states)))})"

    def changed_rows(self, columns: Collection[str]) -> str:
        """`others`, where all rows have a state. DuckDB skips files by a range, even through joins."""
        if not (column := state_column(columns)) or not self.states:
            return "true"
        if not self.changed:
            return "false"
        first, last = literal(min(self.changed)), literal(f"{max(self.changed)}~")
        return f"{column} between {first} and {last} and {self.others(columns)}"


def rows_by_state(frame: pl.DataFrame, states: Sequence[str]) -> Iterator[pl.DataFrame]:
    """Every row must be of one of them."""
    column = state_column(frame.columns)
    assert column, "a step that is by state must name the bridge or the state in each of its tables"
    number = frame[column].str.head(2).cast(pl.Enum(states)).to_physical()
    assert not number.has_nulls(), f"a step that is by state has left a {column} empty"
    return (frame.filter(number == each) for each in range(len(states)))
