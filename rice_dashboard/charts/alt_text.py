"""A chart in one sentence, for a reader who cannot see it."""

import numpy as np

from rice_dashboard.charts.chart import Axis, Chart, Dots, Estimate, Line
from rice_dashboard.notation.numbers import number

_Curve = Line | Estimate | Dots

# Symbols are spelled out, and what only lays out a label is dropped.
_AS_SPOKEN = str.maketrans({"●": "total", "▲": "up", "▼": "down", "\n": " ", "\u200b": ""})
# A curve whose name begins so is only there for comparison, and is not the chart's subject.
_COMPARISON_PREFIX = "pinned"


def summary(chart: Chart) -> str:
    """Give the chart's own summary, or else describe the course of its leading curve."""
    if chart.summary:
        return chart.summary
    sentence = f"A plot of {chart.y.name} against {chart.x.name}, {_describe_curves(chart)}."
    return sentence.translate(_AS_SPOKEN)


def _describe_curves(chart: Chart) -> str:
    """Describe the first curve that is in view, preferring named, detailed and bold ones."""
    curves = [mark for mark in chart.marks if isinstance(mark, _Curve)]
    named_curves = [
        curve
        for curve in curves
        if _name(curve) and not _name(curve).startswith(_COMPARISON_PREFIX)
    ]
    for curve in sorted(named_curves or curves, key=_rank):
        course = _course(chart, curve)
        if not course:
            continue
        description = f"in which {_subject(curve)} {course}"
        other_names = {_name(other) for other in named_curves} - {_name(curve)}
        if other_names:
            description += f", beside {len(other_names)} more"
        return description
    return "still empty"


def _name(curve: _Curve) -> str:
    return "" if isinstance(curve, Dots) else curve.name


def _rank(curve: _Curve) -> tuple[bool, float]:
    """Curves of more than two points sort first, and among them the boldest."""
    is_straight = np.size(curve.x) <= 2
    width = curve.width if isinstance(curve, Line) else 0
    return is_straight, -width


def _subject(curve: _Curve) -> str:
    if isinstance(curve, Dots):
        return "the points"
    if curve.name:
        return f"the curve “{curve.name}”"
    return "the curve"


def _course(chart: Chart, curve: _Curve) -> str:
    """Say what a curve does. The text is empty if none of the curve is on the chart."""
    x, y = np.broadcast_arrays(np.asarray(curve.x, float), np.asarray(curve.y, float))
    left, right = chart.x.span
    in_view = np.isfinite(y) & (x >= left) & (x <= right)
    if not in_view.any():
        return ""
    x = x[in_view]
    y = y[in_view]

    # Values are compared as they are read out, so that a change too small to hear is none.
    first = _reading(chart.y, y[0])
    last = _reading(chart.y, y[-1])
    lowest = _reading(chart.y, y.min())
    highest = _reading(chart.y, y.max())
    top = chart.y.span[1]

    if lowest == highest:
        return f"stays at {highest}"
    if isinstance(curve, Dots):
        return f"lie between {lowest} and {highest}"
    if y.argmax() == 0 and y[0] > top and y[-1] < top:
        return f"falls from above the top of the plot to {last}"
    if first == lowest and last == highest:
        return f"rises from {first} to {last}"
    if first == highest and last == lowest:
        return f"falls from {first} to {last}"
    peak = _reading(chart.x, x[y.argmax()])
    return f"ranges from {lowest} to {highest}, is highest at {peak} and ends at {last}"


def _reading(axis: Axis, value: float) -> str:
    """Write a value to three digits, with its unit as it is spoken."""
    unit = axis.unit
    if unit.startswith("1/"):
        unit = unit.replace("1/", "per ")
    return f"{number(value / axis.scale, 3)} {unit}".strip()
