"""An empty plot. Rendering through HoloViews takes tenths of a second, so it is done once, and copied."""

from functools import cache
from typing import Any

import holoviews as hv
import numpy as np
from bokeh import models
from bokeh.core.properties import field
from bokeh.model import Model
from bokeh.models.glyphs import Patches
from bokeh.plotting import figure

from rice_dashboard.charts.layers import COLUMNS, Table
from rice_dashboard.charts.palette import PALETTES, Palette
from rice_dashboard.charts.screen import GLYPHS, blank_overlay

MARGIN = 84  # px, the same for all plots so that their axes line up
_NUMBERS = "x", "y", "size", "alpha"


def source_data(layer: str, table: Table, palette: Palette) -> dict[str, Any]:
    """One value for each row goes to the browser as one array."""
    if layer in ("dots", "labels"):
        return {
            name: np.array(cells, float if name in _NUMBERS else str)
            for name, cells in table.items()
        }
    return table | {"dash": [*map(palette.pattern, table["dash"])]} if "dash" in table else table


@cache
def _rendered() -> Any:
    """A blank plot, whose layers draw the tables of their names."""
    plot = hv.renderer("bokeh").get_plot(blank_overlay())
    plot.document = None  # or the first visitor's document keeps the HoloViews objects alive, which breaks `--warm`
    for element in plot.subplots.values():
        layer, renderer = element.current_frame.group, element.handles["glyph_renderer"]
        empty = source_data(layer, {column: [] for column in COLUMNS[layer]}, PALETTES["light"])
        renderer.update(
            selection_glyph=None, nonselection_glyph=None, muted_glyph=None, hover_glyph=None
        )
        renderer.data_source = models.ColumnDataSource(empty, name=layer, syncable=False)
        if layer == "patches":  # HoloViews allows for holes, with a glyph that takes deeper lists
            renderer.glyph = Patches(line_color=None)
        places = {"x": "x", "y": "y"} if layer in ("dots", "labels") else {"xs": "x", "ys": "y"}
        text = {"text": "text"} if layer == "labels" else {}
        renderer.glyph.update(
            **{name: field(column) for name, column in (places | text | GLYPHS[layer][1]).items()}
        )
    plot.state.update(
        x_range=models.Range1d(),
        y_range=models.Range1d(),
        toolbar_location=None,
        tools=[tool for tool in plot.state.tools if isinstance(tool, models.HoverTool)],
        min_border_left=MARGIN,
        min_border_right=22,
        min_border_top=6,
        min_border_bottom=4,
        outline_line_color=None,
        output_backend="canvas",  # WebGL is no faster at this size, and slow without a graphics card
    )
    return plot.state


_settings = cache(lambda model: model.properties_with_values(include_defaults=False))


def _copied(value: Any, copies: dict[Model, Model]) -> Any:
    """A Bokeh model can be on one page only, and its own `clone` shares its parts."""
    if isinstance(value, Model):
        if value not in copies:
            settings = _copied(_settings(value), copies)
            if isinstance(
                value, figure
            ):  # which makes parts of its own. A plain `Plot` would not follow the theme.
                copies[value] = figure(x_axis_type=None, y_axis_type=None, tools=[])
                copies[value].update(**settings)
            else:
                copies[value] = type(value)(**settings)
        return copies[value]
    if isinstance(value, dict):
        return {key: _copied(item, copies) for key, item in value.items()}
    return [_copied(item, copies) for item in value] if isinstance(value, list) else value


def blank_plot() -> Any:
    return _copied(_rendered(), {})
