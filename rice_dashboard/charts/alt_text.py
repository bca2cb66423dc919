"""A chart in one sentence, for a reader who cannot see it."""

import numpy as np

from rice_dashboard.charts.chart import SYMBOLS, Axis, Chart, Dots, Estimate, Line
from rice_dashboard.notation.numbers import number

_WORDS = str.maketrans(
    {symbol: name for name, symbol in SYMBOLS.items()} | {"\n": " ", "\u200b": ""}
)


def _reading(axis: Axis, value: float) -> str:
    unit = axis.unit.replace("1/", "per ") if axis.unit.startswith("1/") else axis.unit
    return f"{number(value / axis.scale, 3)} {unit}".strip()


def _course(chart: Chart, mark: Line | Estimate | Dots) -> str:
    """Empty if none of it is on the chart."""
    x, y = np.broadcast_arrays(np.asarray(mark.x, float), np.asarray(mark.y, float))
    seen = np.isfinite(y) & (x >= chart.x.span[0]) & (x <= chart.x.span[1])
    if not seen.any():
        return ""
    x, y = x[seen], y[seen]
    first, last, low, high = (_reading(chart.y, value) for value in (y[0], y[-1], y.min(), y.max()))
    if low == high:
        return f"stays at {high}"
    if isinstance(mark, Dots):
        return f"lie between {low} and {high}"
    if y[0] > chart.y.span[1] > y[-1] and y.argmax() == 0:
        return f"falls from above the top of the plot to {last}"
    if {first, last} == {low, high}:
        return f"{'rises' if last == high else 'falls'} from {first} to {last}"
    return f"ranges from {low} to {high}, is highest at {_reading(chart.x, x[y.argmax()])} and ends at {last}"


def summary(chart: Chart) -> str:
    """Its own, or else the course of its leading curve: a named one with many points, as bold as any."""
    if chart.summary:
        return chart.summary
    curves = [
        (getattr(mark, "name", ""), mark)
        for mark in chart.marks
        if isinstance(mark, Line | Estimate | Dots)
    ]
    named = [(name, mark) for name, mark in curves if name and not name.startswith("pinned")]
    opening = f"A plot of {chart.y.name} against {chart.x.name}"
    for name, mark in sorted(
        named or curves, key=lambda one: (np.size(one[1].x) <= 2, -getattr(one[1], "width", 0))
    ):
        if course := _course(chart, mark):
            subject = (
                f"the curve “{name}”"
                if name
                else "the points"
                if isinstance(mark, Dots)
                else "the curve"
            )
            others = len({other for other, _ in named} - {name})
            return f"{opening}, in which {subject} {course}{f', beside {others} more' * bool(others)}.".translate(
                _WORDS
            )
    return f"{opening}, still empty.".translate(_WORDS)
