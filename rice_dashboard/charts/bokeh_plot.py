"""An empty Bokeh plot with one renderer for each layer of a chart, styled by that layer's columns.

A renderer's data source bears the name of its layer, and has the columns of `layers.COLUMNS`.
"""

from typing import Any

from bokeh.core.properties import value
from bokeh.models import (
    ColumnDataSource,
    CustomJSTransform,
    MultiLine,
    NoOverlap,
    Patches,
    Range1d,
    Scatter,
    Text,
)
from bokeh.models.glyph import Glyph
from bokeh.models.renderers.glyph_renderer import GlyphRenderer
from bokeh.plotting import figure
from bokeh.transform import transform

from rice_dashboard.charts.layers import COLUMNS, Table
from rice_dashboard.charts.palette import PALETTES, Palette
from rice_dashboard.charts.prepared import MARKER_NAMES, source_columns

LEFT_MARGIN_PIXELS = 84  # It is the same for all plots, so that their axes line up.
_RIGHT_MARGIN_PIXELS = 22
# A tick's label at the end of the vertical axis stands out by half its height, into this margin.
_END_MARGIN_PIXELS = 9
FONT_PIXELS = 13
_FONT = '"Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif'  # as in the rest of the page
_GRID_ALPHA = 0.2

_NAME_MARKERS_JS = f"return Array.from(xs, place => {list(MARKER_NAMES)}[place])"


def blank_plot() -> figure:
    """Make a plot that fills its room and has no data yet. `apply_palette` completes it."""
    plot = figure(
        renderers=[_renderer(layer) for layer in COLUMNS],
        tools=[],
        toolbar_location=None,
        # The browser moves them during a gesture, which it reports by itself.
        x_range=Range1d(syncable=False),
        y_range=Range1d(syncable=False),
        sizing_mode="stretch_both",
        width=None,
        height=None,
        align="start",
        outline_line_color=None,
        # WebGL is no faster at this size, and is slow without a graphics card.
        output_backend="canvas",
    )
    for axis in plot.axis:
        axis.update(
            axis_line_color=None,
            major_tick_line_color=None,
            minor_tick_line_color=None,
            axis_label_text_font=_FONT,
            axis_label_text_font_style="normal",
            axis_label_standoff=8,
            major_label_text_font=_FONT,
        )
    # In a small plot, a tick's label is left out rather than drawn against the next.
    plot.xaxis.major_label_policy = NoOverlap(min_distance=12)
    plot.yaxis.major_label_policy = NoOverlap(min_distance=0)
    return plot


def apply_palette(plot: Any, palette: Palette) -> None:
    """Set the colours and the size of type of all that is not data."""
    font_size = f"{FONT_PIXELS * palette.size:g}px"
    plot.update(
        background_fill_color=palette.paper,
        border_fill_color=palette.paper,
        min_border_left=round(LEFT_MARGIN_PIXELS * palette.size),
        min_border_right=round(_RIGHT_MARGIN_PIXELS * palette.size),
        min_border_top=round(_END_MARGIN_PIXELS * palette.size),
        min_border_bottom=round(_END_MARGIN_PIXELS * palette.size),
    )
    for grid in plot.grid:
        grid.update(grid_line_color=palette.muted, grid_line_alpha=_GRID_ALPHA)
    for axis in plot.axis:
        axis.update(
            axis_label_text_color=palette.ink,
            axis_label_text_font_size=font_size,
            major_label_text_color=palette.ink,
            major_label_text_font_size=font_size,
        )
    labels = plot.renderers[-1].glyph  # They lie in front of all else.
    labels.text_font_size = font_size


def _renderer(layer: str) -> GlyphRenderer:
    empty: Table = {column: [] for column in COLUMNS[layer]}
    data = source_columns(layer, empty, PALETTES["light"])
    return GlyphRenderer(
        # The browser never changes the data, so it has nothing to send back.
        data_source=ColumnDataSource(data, name=layer, syncable=False),
        glyph=_glyph(layer),
        # Nothing is ever selected or muted, so BokehJS need not prepare glyphs for that.
        selection_glyph=None,
        nonselection_glyph=None,
        muted_glyph=None,
    )


def _glyph(layer: str) -> Glyph:
    """Say which column lies behind each property of a layer's glyph."""
    if layer == "patches":
        return Patches(xs="x", ys="y", fill_color="colour", fill_alpha="alpha", line_color=None)
    if layer == "dots":
        return Scatter(
            x="x",
            y="y",
            marker=transform("marker", CustomJSTransform(v_func=_NAME_MARKERS_JS)),
            size="size",
            line_color="colour",
            line_alpha="alpha",
            fill_color="fill",
            fill_alpha="alpha",
        )
    if layer == "labels":
        return Text(
            x="x",
            y="y",
            text="text",
            text_color="colour",
            text_align="align",
            text_baseline="baseline",
            text_font=value(_FONT),
        )
    return MultiLine(
        xs="x",
        ys="y",
        line_color="colour",
        line_dash="dash",
        line_width="width",
        line_alpha="alpha",
    )
