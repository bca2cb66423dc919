"""Charts as HoloViews objects for Bokeh, with an element for each curve, to be zoomed, restyled and combined."""

from collections.abc import Iterator, Sequence
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh

from rice_dashboard.charts.chart import Chart
from rice_dashboard.charts.layers import Table, dot_groups, layers, rows
from rice_dashboard.charts.palette import PALETTES

_ROW = 24  # px, of a legend


def _elements(layer: str, table: Table, x: Any, y: Any) -> Iterator[tuple[Any, dict[str, Any]]]:
    if layer == "dots":
        for (colour, fill, marker, alpha), columns in dot_groups(table):
            style = {
                "line_color": colour,
                "fill_color": fill,
                "marker": marker,
                "alpha": alpha,
                "size": "size",
            }
            yield hv.Points(columns, [x, y], "size"), style
        return
    for row in rows(table):
        at, style = (row["x"], row["y"]), {"color": row["colour"]}
        if layer == "patches":
            yield hv.Polygons([at], [x, y]), style | {"alpha": row["alpha"], "line_width": 0}
        elif layer == "labels":
            place = (
                *map(float, at),
                row["text"],
                9,
                row["align"],
                row["baseline"].replace("middle", "center"),
            )
            yield hv.Text(*place, kdims=[x, y]), style
        else:
            style |= {"line_dash": row["dash"], "line_width": row["width"], "alpha": row["alpha"]}
            named = layer == "curves"
            yield (
                hv.Curve(at, x, y, label=row["name"] if named else ""),
                style | {"tools": ["hover"] * named},
            )


def _overlay(chart: Chart, width: int, height: int) -> Any:
    axes = [hv.Dimension(axis.label.replace("\n", " ")) for axis in (chart.x, chart.y)]
    tables = layers(chart, PALETTES["light"])
    drawn = (pair for layer, table in tables.items() for pair in _elements(layer, table, *axes))
    elements = [element.opts(backend="bokeh", **style) for element, style in drawn] or [
        hv.Curve([], *axes)
    ]
    options: dict[str, Any] = {
        "frame_width": width,
        "frame_height": height,
        "show_grid": True,
        "title": "",
    }
    for side, axis in ("x", chart.x), ("y", chart.y):
        options |= {
            f"log{side}": axis.log,
            f"{side}lim": tuple(end / axis.scale for end in axis.span),
        }
    columns = 1 + len({element.label for element in elements}) * _ROW // height
    options |= {"legend_position": "right", "legend_cols": columns, "legend_limit": len(elements)}
    return hv.Overlay(elements).opts(backend="bokeh", **options)


def layout(charts: Sequence[Chart], beside: bool) -> Any:
    """One below another. Those over the same axis zoom together."""
    plots = [
        _overlay(chart, 560, 280 if beside else int(40 + 3.6 * chart.height)) for chart in charts
    ]
    return hv.Layout(plots).cols(1).opts(backend="bokeh", shared_axes=not beside)
