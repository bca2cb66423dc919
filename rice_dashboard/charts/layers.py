"""A chart as six tables, one for each layer of the picture.

The tables are in the units of the chart's axes and the colours of a palette. Every chart has the
same layers and columns, so one plot can show any chart by replacing its data.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import Chart, Dots, Estimate, Label, Line, Mark, Patch
from rice_dashboard.charts.palette import Palette

# A table maps each column's name to its cells, which are numbers, texts or arrays.
Table = dict[str, list[Any]]

_STROKE = ("x", "y", "colour", "dash", "width", "alpha")
# The layers are listed from back to front. The columns from "name" on are for the page's
# read-out: unlike "y", a value is never clipped. An error below 0 stands for an upper limit.
COLUMNS = {
    "patches": ("x", "y", "colour", "alpha"),
    "guides": _STROKE,
    "estimates": (*_STROKE, "name", "value", "error", "edges", "exact"),
    "dots": ("x", "y", "colour", "fill", "marker", "size", "alpha"),
    "curves": (*_STROKE, "name", "value"),
    "labels": ("x", "y", "colour", "text", "align", "baseline"),
}

# An upper limit is drawn as a bar, a shaft that points down from it, and a head. NaN lifts the pen.
_ARROW_X = np.array([-1, 1, np.nan, 0, 0, np.nan, -0.7, 0, 0.7, np.nan])
_ARROW_Y = np.array([0, 0, 0, 0, -1, 0, -0.6, -1, -0.6, 0])
# These three are fractions of an axis.
_ARROW_HALF_WIDTH = 0.003
_ARROW_LENGTH = 0.035
_SHORTEST_VISIBLE_ERROR = 0.012

_MOST_LARGE_POINTS = 60  # An estimate with more points has smaller ones.


def layers(chart: Chart, palette: Palette) -> dict[str, Table]:
    """Sort the marks of a chart into the tables of `COLUMNS`."""
    builder = _LayerBuilder(chart, palette)
    for mark in chart.marks:
        builder.add(mark)
    if palette.weight != 1:
        for table in builder.tables.values():
            _multiply_column(table, "width", palette.weight)
            _multiply_column(table, "size", palette.size)
    return builder.tables


def _multiply_column(table: Table, column: str, factor: float) -> None:
    if column in table:
        table[column] = [cell * factor for cell in table[column]]


def rows(table: Table) -> Iterator[dict[str, Any]]:
    """Give each row of a table, with its cells under the names of their columns."""
    for cells in zip(*table.values(), strict=True):
        yield dict(zip(table, cells, strict=True))


@dataclass(frozen=True)
class DotGroup:
    """Dots that differ only in place and size."""

    colour: str
    fill: str
    marker: str
    alpha: float
    x: Array
    y: Array
    size: Array


def dot_groups(table: Table) -> Iterator[DotGroup]:
    """Group the layer of dots by style, for renderers that draw one style at a time."""
    dots_by_style: dict[tuple[str, str, str, float], list[tuple[float, float, float]]] = {}
    for row in rows(table):
        style = (row["colour"], row["fill"], row["marker"], row["alpha"])
        dots_by_style.setdefault(style, []).append((row["x"], row["y"], row["size"]))
    for (colour, fill, marker, alpha), dots in dots_by_style.items():
        x, y, size = np.transpose(dots)
        yield DotGroup(colour, fill, marker, alpha, x, y, size)


def _point_size(estimate: Estimate) -> float:
    """Choose the size in pixels of an estimate's points."""
    size = 5.0 if estimate.marker == "circle" else 6.0
    if estimate.x.size <= _MOST_LARGE_POINTS:
        size += 2
    if not estimate.joined:
        size -= 1
    return size


class _LayerBuilder:
    """Adds the marks of one chart to its `tables`."""

    def __init__(self, chart: Chart, palette: Palette) -> None:
        self.tables: dict[str, Table] = {
            layer: {column: [] for column in columns} for layer, columns in COLUMNS.items()
        }
        self._x_axis = chart.x
        self._y_axis = chart.y
        self._palette = palette

    def add(self, mark: Mark) -> None:
        colour = self._palette[mark.colour]
        match mark:
            case Patch():
                self._add_row("patches", mark.x, mark.y, colour=colour, alpha=mark.alpha)
            case Line(name=""):
                self._add_guide(
                    mark.x, mark.y, colour, dash=mark.dash, width=mark.width, alpha=mark.alpha
                )
            case Line():
                self._add_curve(mark)
            case Label():
                self._add_label(mark)
            case Dots():
                self._add_dots(mark)
            case Estimate():
                self._add_estimate(mark)

    def _add_row(self, layer: str, x: ArrayLike, y: ArrayLike, **cells: object) -> None:
        cells["x"] = self._x_axis.drawn(x)
        cells["y"] = self._y_axis.drawn(y)
        for name, column in self.tables[layer].items():
            column.append(cells[name])

    def _add_guide(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str,
        *,
        width: float,
        alpha: float,
        dash: str = "solid",
    ) -> None:
        self._add_row("guides", x, y, colour=colour, dash=dash, width=width, alpha=alpha)

    def _add_curve(self, line: Line) -> None:
        self._add_row(
            "curves",
            line.x,
            line.y,
            colour=self._palette.deepened(line.colour),
            dash=line.dash,
            width=line.width,
            alpha=line.alpha,
            name=line.name,
            value=np.asarray(line.y) / self._y_axis.scale,
        )

    def _add_label(self, label: Label) -> None:
        self._add_row(
            "labels",
            label.x,
            label.y,
            colour=self._palette[label.colour],
            text=label.text,
            align=label.align,
            baseline=label.baseline,
        )

    def _add_dots(self, dots: Dots) -> None:
        """Add a row for each dot that has a finite height."""
        x, y, size = np.broadcast_arrays(dots.x, dots.y, dots.size)
        finite = np.isfinite(y)
        count = np.count_nonzero(finite)
        table = self.tables["dots"]
        table["x"] += self._x_axis.drawn(x[finite]).tolist()
        table["y"] += self._y_axis.drawn(y[finite]).tolist()
        table["size"] += size[finite].tolist()
        table["colour"] += [self._palette[dots.colour]] * count
        table["fill"] += [self._palette.fill(dots)] * count
        table["marker"] += [dots.marker] * count
        table["alpha"] += [dots.alpha] * count

    def _add_estimate(self, estimate: Estimate) -> None:
        """Add the points, a faint line through them, their error bars and the upper limits."""
        is_upper_limit = np.isfinite(estimate.upper_limit)
        is_measured = ~is_upper_limit
        # The line carries the readings, so it is there, invisibly, for points that are not joined.
        self._add_row(
            "estimates",
            estimate.x,
            np.where(is_upper_limit, estimate.upper_limit, estimate.y),
            colour=self._palette[estimate.colour],
            dash="solid",
            width=1,
            alpha=0.3 if estimate.joined else 0.0,
            name=estimate.name,
            value=np.where(is_measured, estimate.y, np.nan) / self._y_axis.scale,
            error=np.where(is_measured, estimate.error, -estimate.upper_limit) / self._y_axis.scale,
            edges=np.asarray(estimate.edges) / self._x_axis.scale,
            exact=np.asarray(estimate.exact) / self._y_axis.scale,
        )
        points = Dots(
            estimate.x[is_measured],
            estimate.y[is_measured],
            estimate.colour,
            estimate.marker,
            size=_point_size(estimate),
            alpha=0.6,
        )
        self._add_dots(points)
        self._add_error_bars(estimate, is_measured)
        self._add_upper_limits(estimate, is_upper_limit)

    def _add_error_bars(self, estimate: Estimate, is_measured: np.ndarray) -> None:
        """Add the bars that are long enough to see, as one line that NaN breaks into pieces."""
        length = self._y_axis.share(estimate.y + estimate.error) - self._y_axis.share(estimate.y)
        visible = is_measured & (length > _SHORTEST_VISIBLE_ERROR)
        if not visible.any():
            return
        bottom_top_break = np.array([-1, 1, np.nan])
        x = np.repeat(estimate.x[visible], bottom_top_break.size)
        y = estimate.y[visible, None] + estimate.error[visible, None] * bottom_top_break
        self._add_guide(x, y.ravel(), self._palette[estimate.colour], width=1, alpha=0.5)

    def _add_upper_limits(self, estimate: Estimate, is_upper_limit: np.ndarray) -> None:
        """Add the arrows, which have the same size on the screen whatever the axes are."""
        if not is_upper_limit.any():
            return
        x_fraction = self._x_axis.share(estimate.x[is_upper_limit])
        y_fraction = self._y_axis.share(estimate.upper_limit[is_upper_limit])
        x = self._x_axis.at(x_fraction[:, None] + _ARROW_HALF_WIDTH * _ARROW_X)
        y = self._y_axis.at(y_fraction[:, None] + _ARROW_LENGTH * _ARROW_Y)
        self._add_guide(x.ravel(), y.ravel(), self._palette[estimate.colour], width=1.2, alpha=0.7)
