"""Work on a long frame a slice at a time, on every processor."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import polars as pl

SLICE_ROWS = 32_000  # its arrays stay in the processor's cache, and their memory is used again


def in_slices(function: Callable[[pl.DataFrame], pl.DataFrame], rows: pl.DataFrame) -> pl.DataFrame:
    """For a function whose every row follows from one of `rows` alone. numpy and Polars let go of the GIL."""
    if len(rows) <= SLICE_ROWS:
        return function(rows)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return pl.concat(pool.map(function, rows.iter_slices(SLICE_ROWS)), how="vertical_relaxed")
