"""The key plot of a table, for its page in the Dagster UI. The report has the full ones."""

import base64
import io
import json
import math
import re
from dataclasses import dataclass
from typing import Literal

import numpy as np
import polars as pl
import polars.selectors as cs

MOST_POINTS = 3000


@dataclass(frozen=True)
class Plot:
    """`query` reads the table as `self`, and gives x, then y unless it is a histogram, then any series."""

    kind: Literal["line", "points", "histogram"]
    query: str
    scale: Literal["linear", "log"] = "linear"

    def sketch(self, frame: pl.DataFrame | pl.LazyFrame) -> str | None:
        """Its numbers, as a text that `drawn` turns into a picture."""
        # Matplotlib raises on values that an axis cannot show, or that differ only by rounding error.
        numbers, least = cs.float(), 0 if self.scale == "log" else -math.inf
        rows = frame.lazy().sql(self.query).drop_nulls().with_columns(numbers.round_sig_figs(6)).collect()
        rows = rows.filter(pl.all_horizontal(numbers.is_between(least, math.inf, closed="none")))
        if rows.is_empty():
            return None
        x = rows.columns[0]
        if self.kind == "histogram":
            counts, edges = np.histogram(rows[x].to_numpy(), bins=40)
            columns = {x: edges.tolist(), "count": counts.tolist()}
        else:
            columns = rows.gather_every(1 + len(rows) // MOST_POINTS).sort(x).to_dict(as_series=False)
        return (
            f"sketch:{base64.b64encode(json.dumps([self.kind, self.scale, columns]).encode()).decode()}:end"
        )


def _picture(sketch: re.Match[str]) -> str:
    from matplotlib.figure import Figure

    kind, scale, columns = json.loads(base64.b64decode(sketch[1]))
    figure = Figure(figsize=(6, 3.4))
    figure.subplots_adjust(left=0.14, bottom=0.15, top=0.95, right=0.97)
    axes, (x, y, *by) = figure.add_subplot(), columns
    if kind == "histogram":
        axes.stairs(columns[y], columns[x], fill=True)
    else:
        for (name,), series in sorted(pl.DataFrame(columns).group_by(by[0]), key=lambda group: group[0]):
            axes.plot(series[x], series[y], "o-" if kind == "line" else ".", label=name, ms=3)
        axes.legend(title=by[0], fontsize="x-small", title_fontsize="x-small")
    axes.set(xlabel=x, ylabel=y, xscale=scale, yscale=scale)
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=90)
    return f"![{x}](data:image/png;base64,{base64.b64encode(image.getvalue()).decode()})"


def drawn(text: str) -> str:
    """With Markdown pictures for its sketches. Matplotlib is slow to load, so this waits for a viewer."""
    return re.sub(r"sketch:([A-Za-z0-9+/=]+):end", _picture, text)
