"""Finding the marks of a chart."""

from rice_dashboard.charts.chart import Line


def marks(chart, kind, part=""):
    return [
        mark for mark in chart.marks if isinstance(mark, kind) and part in getattr(mark, "name", "")
    ]


def curves(chart):
    return [line for line in marks(chart, Line) if line.name and "asymptote" not in line.name]
