"""The layers of a chart as a HoloViews overlay for Bokeh: one element for each, styled by its columns."""

from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
from bokeh.models import CustomJSHover, HoverTool

_STROKE = {
    "line_color": "colour",
    "line_dash": "dash",
    "line_width": "width",
    "line_alpha": "alpha",
}
# For each layer, its element and the column behind each property of its glyph.
GLYPHS: dict[str, tuple[Any, dict[str, str]]] = {
    "patches": (hv.Polygons, {"fill_color": "colour", "fill_alpha": "alpha"}),
    "guides": (hv.Path, _STROKE),
    "estimates": (hv.Path, _STROKE),
    "dots": (
        hv.Points,
        {"line_color": "colour", "fill_color": "fill", "line_alpha": "alpha", "fill_alpha": "alpha"}
        | {"marker": "marker", "size": "size"},
    ),
    "curves": (hv.Path, _STROKE),
    "labels": (
        hv.Labels,
        {"text_color": "colour", "text_align": "align", "text_baseline": "baseline"},
    ),
}
_FIXED: dict[str, dict[str, Any]] = {"labels": {"text_font_size": "13px"}}
# A line's cell is an array, of which the hover shows the entry under the pointer.
_READING = """
const number = value[special_vars.segment_index]
if (!Number.isFinite(number)) return ""
if (format == "error") return number < 0 ? `below ${(-number).toPrecision(2)}` : `± ${number.toPrecision(2)}`
return number.toPrecision(+format).replace("-", "−")
"""
_NAME = '<span style="color:@colour">■</span> <b>@name</b>'
_HOVERS = {
    "curves": ("@value{6} <small>at @x{6}</small>", "left"),
    "estimates": ("<small>simulated</small> @value{4} @error{error}", "right"),
}


def _hover(layer: str) -> HoverTool:
    reading, (html, side) = CustomJSHover(code=_READING), _HOVERS[layer]
    html = f'<div style="font-size:13px;white-space:nowrap">{_NAME} {html}</div>'
    formats: dict[str, Any] = {f"@{column}": reading for column in ("x", "value", "error")}
    return HoverTool(tooltips=html, formatters=formats, mode="vline", attachment=side)  # type: ignore[arg-type]


def blank_overlay() -> Any:
    """Each element's group names the layer whose table it is to draw."""
    elements = []
    for layer, (kind, _) in GLYPHS.items():
        data = (
            [(0, 0, "")]
            if kind is hv.Labels
            else [(0, 0)]
            if kind is hv.Points
            else [[(0, 0), (1, 0), (1, 1)]]
        )
        tools = [_hover(layer)] if layer in _HOVERS else []
        elements.append(
            kind(data, group=layer).opts(backend="bokeh", tools=tools, **_FIXED.get(layer, {}))
        )
    options = {
        "title": "",
        "show_grid": True,
        "show_legend": False,
        "responsive": True,
        "default_tools": [],
    }
    return hv.Overlay(elements).opts(backend="bokeh", **options)
