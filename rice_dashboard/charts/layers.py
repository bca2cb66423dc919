"""A chart as six tables, one for each layer of the picture, in the units of its axes and the colours of a palette.

Every chart has the same layers and columns. So the page renders a plot once, and shows any chart by replacing data.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rice_dashboard.charts.chart import Chart, Dots, Estimate, Label, Line, Patch
from rice_dashboard.charts.palette import Palette

Table = dict[str, list[Any]]
_STROKE = ("x", "y", "colour", "dash", "width", "alpha")
COLUMNS = {  # from back to front
    "patches": ("x", "y", "colour", "alpha"),
    "guides": _STROKE,
    "estimates": (*_STROKE, "name", "value", "error"),  # an error below 0 stands for an upper limit
    "dots": ("x", "y", "colour", "fill", "marker", "size", "alpha"),
    "curves": (*_STROKE, "name", "value"),
    "labels": ("x", "y", "colour", "text", "align", "baseline"),
}
_ARROW = np.array(
    [[-1, 1, np.nan, 0, 0, np.nan, -0.7, 0, 0.7, np.nan], [0, 0, 0, 0, -1, 0, -0.6, -1, -0.6, 0]]
)


class _Layers:
    def __init__(self, chart: Chart, palette: Palette) -> None:
        self.tables: dict[str, Table] = {
            name: {column: [] for column in columns} for name, columns in COLUMNS.items()
        }
        self._x, self._y, self._palette = chart.x, chart.y, palette

    def _row(self, layer: str, x: Any, y: Any, *rest: Any) -> None:
        for column, cell in zip(
            self.tables[layer].values(), (self._x.drawn(x), self._y.drawn(y), *rest), strict=True
        ):
            column.append(cell)

    def _dots(self, dots: Dots) -> None:
        colour, (x, y, size) = (
            self._palette[dots.colour],
            np.broadcast_arrays(dots.x, dots.y, dots.size),
        )
        kept = np.isfinite(y)
        columns = self._x.drawn(x[kept]).tolist(), self._y.drawn(y[kept]).tolist()
        same = colour, self._palette.fill(dots), dots.marker
        cells = (
            *columns,
            *([cell] * kept.sum() for cell in same),
            size[kept].tolist(),
            [dots.alpha] * kept.sum(),
        )
        for column, more in zip(self.tables["dots"].values(), cells, strict=True):
            column += more

    def _estimate(self, e: Estimate) -> None:
        """Points, a faint line through them, and the error bars and upper limits that are large enough to see."""
        colour, empty, x, y = self._palette[e.colour], np.isfinite(e.upper_limit), self._x, self._y
        value, error = (
            np.where(empty, np.nan, e.y) / y.scale,
            np.where(empty, -e.upper_limit, e.error) / y.scale,
        )
        self._row(
            "estimates",
            e.x,
            np.where(empty, e.upper_limit, e.y),
            colour,
            "solid",
            1,
            0.3 * e.joined,
            e.name,
            value,
            error,
        )
        size = (5 if e.marker == "circle" else 6) + 2 * (e.x.size <= 60) - 1.0 * (not e.joined)
        self._dots(Dots(e.x[~empty], e.y[~empty], e.colour, e.marker, size, 0.6))
        if (long := ~empty & (y.share(e.y + e.error) - y.share(e.y) > 0.012)).any():
            bars = e.y[long, None] + e.error[long, None] * np.array([-1, 1, np.nan])
            self._row("guides", np.repeat(e.x[long], 3), bars.ravel(), colour, "solid", 1, 0.5)
        if empty.any():
            across = x.at(x.share(e.x[empty])[:, None] + 0.003 * _ARROW[0])
            down = y.at(y.share(e.upper_limit[empty])[:, None] + 0.035 * _ARROW[1])
            self._row("guides", across.ravel(), down.ravel(), colour, "solid", 1.2, 0.7)

    def add(self, mark: Any) -> None:
        colour = self._palette[mark.colour]
        match mark:
            case Patch():
                self._row("patches", mark.x, mark.y, colour, mark.alpha)
            case Line(name=""):
                self._row("guides", mark.x, mark.y, colour, mark.dash, mark.width, mark.alpha)
            case Line():
                stroke = self._palette.deepened(mark.colour), mark.dash, mark.width, mark.alpha
                self._row(
                    "curves", mark.x, mark.y, *stroke, mark.name, np.asarray(mark.y) / self._y.scale
                )
            case Label():
                self._row("labels", mark.x, mark.y, colour, mark.text, mark.align, mark.baseline)
            case Dots():
                self._dots(mark)
            case Estimate():
                self._estimate(mark)


def layers(chart: Chart, palette: Palette) -> dict[str, Table]:
    found = _Layers(chart, palette)
    for mark in chart.marks:
        found.add(mark)
    for table in found.tables.values() if palette.weight != 1 else ():
        for column, factor in ("width", palette.weight), ("size", palette.size):
            table |= {column: [cell * factor for cell in table[column]]} if column in table else {}
    return found.tables


def rows(table: Table) -> Iterator[dict[str, Any]]:
    return (dict(zip(table, cells, strict=True)) for cells in zip(*table.values(), strict=True))


def dot_groups(table: Table) -> Iterator[tuple[tuple[Any, ...], tuple[Any, ...]]]:
    """Each colour, fill, marker and alpha of the dots, with the x, y and size of those that have it."""
    groups: dict[tuple[Any, ...], list[tuple[float, ...]]] = {}
    for x, y, colour, fill, marker, size, alpha in zip(*table.values(), strict=True):
        groups.setdefault((colour, fill, marker, alpha), []).append((x, y, size))
    return ((style, tuple(np.transpose(dots))) for style, dots in groups.items())
