"""A chart in the form that a live plot takes.

Preparing a chart needs no Bokeh, so a worker process does it, and the server has only to send it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rice_dashboard.charts.chart import Axis, Chart, Handle
from rice_dashboard.charts.layers import Table, layers
from rice_dashboard.charts.legend import legend
from rice_dashboard.charts.palette import Palette

# A row of these layers is one point. In the others it is a whole line or outline.
_POINT_LAYERS = ("dots", "labels")
_NUMERIC_COLUMNS = ("x", "y", "size", "alpha")
_COLOUR_COLUMNS = ("colour", "fill")
# A dot's marker is sent as its place in this list.
MARKER_NAMES = ("circle", "triangle", "inverted_triangle", "diamond")

Columns = dict[str, Any]


@dataclass(frozen=True, eq=False)
class PreparedChart:
    """The name, the axes, the height and the handles are those of the `Chart`.

    Attributes
    ----------
    legend
        The HTML of the legend, and of the summary for a screen reader.
    data
        For each layer, the columns of its data source.
    """

    name: str
    x: Axis
    y: Axis
    height: float
    palette: Palette
    legend: str
    data: dict[str, Columns]
    handles: list[Handle]

    @property
    def size(self) -> int:
        """About how many bytes its arrays take."""
        size = 0
        for columns in self.data.values():
            for column in columns.values():
                cells = column if isinstance(column, list) else [column]
                size += sum(cell.nbytes for cell in cells if isinstance(cell, np.ndarray))
        return size


def prepared(chart: Chart, palette: Palette) -> PreparedChart:
    data = {
        layer: source_columns(layer, table, palette)
        for layer, table in layers(chart, palette).items()
    }
    html = legend(chart, palette)
    return PreparedChart(
        chart.name, chart.x, chart.y, chart.height, palette, html, data, chart.handles
    )


def source_columns(layer: str, table: Table, palette: Palette) -> Columns:
    """Put a layer's table into the form that its data source takes."""
    if layer in _POINT_LAYERS:
        return {name: _point_column(name, cells) for name, cells in table.items()}
    if "dash" in table:
        return table | {"dash": [palette.pattern(dash) for dash in table["dash"]]}
    return table


def _point_column(name: str, cells: list[Any]) -> np.ndarray:
    """Numbers go to the browser in one piece, where texts go one by one. Dots may be thousands."""
    if name in _NUMERIC_COLUMNS:
        return np.array(cells, dtype=float)
    if name in _COLOUR_COLUMNS:
        codes = {colour: _colour_code(colour) for colour in set(cells)}
        return np.array([codes[colour] for colour in cells], dtype=np.uint32)
    if name == "marker":
        places = {marker: MARKER_NAMES.index(marker) for marker in set(cells)}
        return np.array([places[marker] for marker in cells], dtype=np.uint8)
    return np.array(cells, dtype=str)


def _colour_code(colour: str) -> int:
    """Turn "#rrggbb" into the number 0xrrggbbff, which Bokeh takes for an opaque colour."""
    return int(f"{colour.removeprefix('#')}ff", 16)
