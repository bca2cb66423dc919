"""Charts as HoloViews objects for a notebook.

Each curve is an element of its own, so that it can be zoomed, restyled and combined with others.
"""

from collections.abc import Iterator, Sequence

import holoviews as hv
import holoviews.plotting.bokeh  # Importing it makes the options of that backend known.

from rice_dashboard.charts.chart import Chart
from rice_dashboard.charts.layers import Table, dot_groups, layers, rows
from rice_dashboard.charts.palette import PALETTES

# These sizes are in pixels.
_WIDTH = 560
_SEPARATE_HEIGHT = 280
_LEAST_STACKED_HEIGHT = 40
_HEIGHT_PER_PERCENT = 3.6
_LEGEND_ROW_HEIGHT = 24


def layout(charts: Sequence[Chart], beside: bool) -> hv.Layout:
    """Lay the charts out one below another.

    Those over the same axis zoom together, unless they are meant to stand `beside` one another.
    """
    overlays = [_overlay(chart, _height(chart, beside)) for chart in charts]
    return hv.Layout(overlays).cols(1).opts(backend="bokeh", shared_axes=not beside)


def _height(chart: Chart, beside: bool) -> int:
    if beside:
        return _SEPARATE_HEIGHT
    return int(_LEAST_STACKED_HEIGHT + _HEIGHT_PER_PERCENT * chart.height)


def _overlay(chart: Chart, height: int) -> hv.Overlay:
    elements = _elements(chart)
    legend_height = len({element.label for element in elements}) * _LEGEND_ROW_HEIGHT
    return hv.Overlay(elements).opts(
        backend="bokeh",
        frame_width=_WIDTH,
        frame_height=height,
        show_grid=True,
        title="",
        logx=chart.x.log,
        xlim=chart.x.drawn_span,
        logy=chart.y.log,
        ylim=chart.y.drawn_span,
        legend_position="right",
        legend_cols=1 + legend_height // height,
        legend_limit=len(elements),  # HoloViews would drop a long legend.
    )


def _elements(chart: Chart) -> list[hv.Element]:
    """Give the elements from back to front. A chart without marks gets one, to carry its axes."""
    x = hv.Dimension(chart.x.label.replace("\n", " "))
    y = hv.Dimension(chart.y.label.replace("\n", " "))
    elements: list[hv.Element] = []
    for layer, table in layers(chart, PALETTES["light"]).items():
        if layer == "patches":
            elements += _polygons(table, x, y)
        elif layer == "dots":
            elements += _points(table, x, y)
        elif layer == "labels":
            elements += _texts(table, x, y)
        else:
            elements += _curves(table, x, y, named=layer == "curves")
    return elements or [hv.Curve([], x, y)]


def _polygons(table: Table, x: hv.Dimension, y: hv.Dimension) -> Iterator[hv.Polygons]:
    for row in rows(table):
        polygon = hv.Polygons([(row["x"], row["y"])], kdims=[x, y])
        yield polygon.opts(backend="bokeh", color=row["colour"], alpha=row["alpha"], line_width=0)


def _points(table: Table, x: hv.Dimension, y: hv.Dimension) -> Iterator[hv.Points]:
    for dots in dot_groups(table):
        points = hv.Points((dots.x, dots.y, dots.size), kdims=[x, y], vdims="size")
        yield points.opts(
            backend="bokeh",
            line_color=dots.colour,
            fill_color=dots.fill,
            marker=dots.marker,
            alpha=dots.alpha,
            size="size",
        )


def _texts(table: Table, x: hv.Dimension, y: hv.Dimension) -> Iterator[hv.Text]:
    for row in rows(table):
        text = hv.Text(
            float(row["x"]),
            float(row["y"]),
            row["text"],
            fontsize=9,
            halign=row["align"],
            valign=row["baseline"].replace("middle", "center"),
            kdims=[x, y],
        )
        yield text.opts(backend="bokeh", color=row["colour"])


def _curves(table: Table, x: hv.Dimension, y: hv.Dimension, named: bool) -> Iterator[hv.Curve]:
    """Only `named` curves appear in the legend and can be read on hover."""
    for row in rows(table):
        curve = hv.Curve((row["x"], row["y"]), x, y, label=row["name"] if named else "")
        yield curve.opts(
            backend="bokeh",
            color=row["colour"],
            line_dash=row["dash"],
            line_width=row["width"],
            alpha=row["alpha"],
            tools=["hover"] if named else [],
        )
