"""What some charts draw, as rows of numbers."""

import csv
import io
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from rice_dashboard.charts.chart import Chart, Estimate, Line
from rice_dashboard.notation.spreadsheets import cell, comment_line

COLUMNS = ("plot", "series", "kind", "x", "y", "error", "upper_limit")
# A point has a cell for each of the columns after "plot".
Point = tuple[str, str, float, float, float, float]


def points(chart: Chart) -> Iterator[Point]:
    """Give each point of the chart's named curves and estimates.

    The numbers are in SI units, and are NaN where they do not apply.
    """
    for mark in chart.marks:
        if isinstance(mark, Estimate):
            error = np.where(np.isnan(mark.upper_limit), mark.error, np.nan)
            yield from _points(mark, "simulated", error, mark.upper_limit)
        elif isinstance(mark, Line) and mark.name:
            yield from _points(mark, "line", errors=np.nan, upper_limits=np.nan)


def _points(
    mark: Line | Estimate, kind: str, errors: ArrayLike, upper_limits: ArrayLike
) -> Iterator[Point]:
    for x, y, error, upper_limit in np.broadcast(mark.x, mark.y, errors, upper_limits):
        yield mark.name, kind, float(x), float(y), float(error), float(upper_limit)


def points_csv(charts: Sequence[Chart], origin: str, notes: Sequence[str]) -> str:
    """Write the points of the charts as CSV.

    The file begins with `origin`, which is written as it is. The notes and the names of the axes
    follow as comments.
    """
    text = io.StringIO()
    text.write(origin)
    for note in notes:
        text.write(comment_line(note))
    for chart in charts:
        text.write(comment_line(f"{chart.name}: x is {chart.x.name} and y is {chart.y.name}"))

    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    for chart in charts:
        for series, kind, *numbers in points(chart):
            writer.writerow([chart.name, series, kind, *(cell(number) for number in numbers)])
    return text.getvalue()
