"""What a sheet draws, as rows of numbers."""

import csv
import io
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rice_dashboard.charts.chart import Chart, Estimate, Line
from rice_dashboard.notation.spreadsheets import cell

COLUMNS = ("plot", "series", "kind", "x", "y", "error", "upper_limit")
_PLAIN = str.maketrans(
    ',;"\t\n\r', "      "
)  # a spreadsheet would run a cell of a comment that begins like a formula


def points(chart: Chart) -> Iterator[tuple[Any, ...]]:
    """Each point of a named curve or an estimate: its series, its kind, x, y, the error and the upper limit.

    They are in SI units, and NaN where one does not apply."""
    columns: list[Any]
    for mark in chart.marks:
        if isinstance(mark, Estimate):
            kind, columns = (
                "simulated",
                [
                    mark.y,
                    np.where(np.isnan(mark.upper_limit), mark.error, np.nan),
                    mark.upper_limit,
                ],
            )
        elif isinstance(mark, Line) and mark.name:
            kind, columns = "line", [mark.y, np.nan, np.nan]
        else:
            continue
        yield from (
            (mark.name, kind, *map(float, cells)) for cells in np.broadcast(mark.x, *columns)
        )


def points_csv(charts: Sequence[Chart], origin: str, notes: Sequence[str]) -> str:
    text = io.StringIO()
    text.write(origin)
    for note in *notes, *(f"{c.name}: x is {c.x.name} and y is {c.y.name}" for c in charts):
        text.write(f"# {' '.join(note.translate(_PLAIN).split())}\n")
    table = csv.writer(text, lineterminator="\n")
    table.writerow(COLUMNS)
    table.writerows([c.name, *row[:2], *map(cell, row[2:])] for c in charts for row in points(c))
    return text.getvalue()
