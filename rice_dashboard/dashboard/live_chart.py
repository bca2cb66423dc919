"""A plot that shows any chart by changing in place.

Rendering through HoloViews takes tenths of a second, so it is done once, and each visitor gets copies.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import holoviews as hv
import numpy as np
from bokeh import events, models
from bokeh.core.properties import field
from bokeh.model import Model
from bokeh.models.annotations.geometry import BoxAnnotation
from bokeh.models.glyphs import Patches
from bokeh.plotting import figure

from ..plots.layers import COLUMNS, Table, layers
from ..plots.screen import GLYPHS, blank_overlay
from ..plots.style import PALETTES, Palette
from ..sheets.chart import Axis, Chart

# Short labels, so that the plots stay aligned. Bokeh's own would be 0.000e+0.
_LABEL = """
const value = Number(tick.toPrecision(12)), size = Math.max(...ticks.map(Math.abs))
const plain = (size >= 1e-3 && size < 1e5) || value == 0
return (plain ? String(value) : value.toExponential().replace("+", "")).replaceAll("-", "−")
"""
# The theme writes its own size over an axis's, in the browser.
_KEEP_TYPE = "cb_obj.setv({major_label_text_font_size: cb_obj.tags[0], axis_label_text_font_size: cb_obj.tags[0]})"
_MARGIN = 84  # px, the same for all plots so that their axes line up
_NUMBERS = "x", "y", "size", "alpha"
_AXES: dict[bool, tuple[Any, Any, Any]] = {
    False: (models.LinearScale, models.BasicTicker, partial(models.CustomJSTickFormatter, code=_LABEL)),
    True: (models.LogScale, models.LogTicker, models.LogTickFormatter),
}


def _columns(layer: str, table: Table, palette: Palette) -> dict[str, Any]:
    """One value for each row goes to the browser as one array."""
    if layer in ("dots", "labels"):
        return {name: np.array(cells, float if name in _NUMBERS else str) for name, cells in table.items()}
    return table | {"dash": [*map(palette.pattern, table["dash"])]} if "dash" in table else table


def _same(old: Any, new: Any) -> bool:
    if isinstance(new, np.ndarray):
        return old.shape == new.shape and old.tobytes() == new.tobytes()
    if new and isinstance(new[0], np.ndarray):
        return len(old) == len(new) and all(map(_same, old, new))
    return bool(old == new)


@cache
def _rendered() -> Any:
    """A blank plot, whose layers draw the tables of their names."""
    plot = hv.renderer("bokeh").get_plot(blank_overlay())
    plot.document = None  # or the first visitor's document keeps the HoloViews objects alive, which breaks `--warm`
    for element in plot.subplots.values():
        layer, renderer = element.current_frame.group, element.handles["glyph_renderer"]
        empty = _columns(layer, {column: [] for column in COLUMNS[layer]}, PALETTES["light"])
        renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None, hover_glyph=None)
        renderer.data_source = models.ColumnDataSource(empty, name=layer, syncable=False)
        if layer == "patches":  # HoloViews allows for holes, with a glyph that takes deeper lists
            renderer.glyph = Patches(line_color=None)
        places = {"x": "x", "y": "y"} if layer in ("dots", "labels") else {"xs": "x", "ys": "y"}
        text = {"text": "text"} if layer == "labels" else {}
        renderer.glyph.update(**{name: field(column) for name, column in (places | text | GLYPHS[layer][1]).items()})
    plot.state.update(
        x_range=models.Range1d(), y_range=models.Range1d(), toolbar_location=None,
        tools=[tool for tool in plot.state.tools if isinstance(tool, models.HoverTool)],
        min_border_left=_MARGIN, min_border_right=22, min_border_top=6, min_border_bottom=4, outline_line_color=None,
        output_backend="canvas",  # WebGL is no faster at this size, and slow without a graphics card
    )  # fmt: skip
    return plot.state


_settings = cache(lambda model: model.properties_with_values(include_defaults=False))


def _copied(value: Any, copies: dict[Model, Model]) -> Any:
    """A Bokeh model can be on one page only, and its own `clone` shares its parts."""
    if isinstance(value, Model):
        if value not in copies:
            settings = _copied(_settings(value), copies)
            if isinstance(value, figure):  # which makes parts of its own. A plain `Plot` would not follow the theme.
                copies[value] = figure(x_axis_type=None, y_axis_type=None, tools=[])
                copies[value].update(**settings)
            else:
                copies[value] = type(value)(**settings)
        return copies[value]
    if isinstance(value, dict):
        return {key: _copied(item, copies) for key, item in value.items()}
    return [_copied(item, copies) for item in value] if isinstance(value, list) else value


class LiveChart:
    def __init__(self) -> None:
        self.figure = _copied(_rendered(), {})
        self._sources = {renderer.data_source.name: renderer.data_source for renderer in self.figure.renderers}
        self._axes: dict[str, Axis] = {}
        self._curtain: Any = None
        self._size = 1.0
        self._framed: tuple[Any, ...] = ()
        self._filled: tuple[Chart | None, Palette | None] = None, None

    def on_zoom(self, tell: Callable[[float, float], None]) -> None:
        """Let the visitor zoom and move along the horizontal axis. `tell` gets its ends, when the hand rests."""
        wheel = models.WheelZoomTool(dimensions="width")
        self.figure.tools = [models.PanTool(dimensions="width"), wheel]
        self.figure.toolbar.active_scroll = wheel

        def moved(event: Any) -> None:
            self._framed = ()  # the axis is no longer where it was put
            tell(event.x0, event.x1)

        self.figure.on_event(events.RangesUpdate, moved)

    def fill(self, chart: Chart, palette: Palette) -> None:
        """Replace the data that has changed.

        Do this last in a message. BokehJS takes in data a moment late, and fails if a change of layout makes it
        paint before then.
        """
        if chart is self._filled[0] and palette is self._filled[1]:
            return
        self._filled = chart, palette
        for layer, table in layers(chart, palette).items():
            source, data = self._sources[layer], _columns(layer, table, palette)
            if not all(_same(source.data[name], column) for name, column in data.items()):
                source.data = data

    def hang_curtain(self, palette: Palette) -> None:
        """A sheet of paper over all but the named curves. It is hidden, until `Player` moves it in the browser."""
        if self._curtain is None:
            self._curtain = BoxAnnotation(name="curtain", level="glyph", visible=False, syncable=False)
            renderers = list(self.figure.renderers)
            renderers.insert(list(COLUMNS).index("curves"), self._curtain)
            self.figure.renderers = renderers
        self._curtain.update(fill_color=palette.paper, fill_alpha=1, line_color=palette.muted, line_alpha=0.6)

    def _set_type(self, size: float) -> None:
        self._size, pixels = size, f"{13 * size:g}px"
        self.figure.min_border_left, self.figure.renderers[-1].glyph.text_font_size = round(_MARGIN * size), pixels
        for axis in self.figure.axis:
            if not axis.tags:
                axis.js_on_change("major_label_text_font_size", keep := models.CustomJS(code=_KEEP_TYPE))
                axis.js_on_change("axis_label_text_font_size", keep)
            axis.update(tags=[pixels], major_label_text_font_size=pixels, axis_label_text_font_size=pixels)

    def frame(self, chart: Chart, labelled: bool, palette: Palette) -> None:
        """Set the axes. In a stack, only the lowest chart has its horizontal one `labelled`."""
        if self._framed == (frame := (chart.name, chart.x, chart.y, labelled, palette.size)):
            return
        if palette.size != self._size:
            self._set_type(palette.size)
        self.figure.name, self._framed = chart.name, frame
        self._set_axis("x", chart.x, 7)
        self._set_axis("y", chart.y, 4)
        self.figure.yaxis.axis_label = chart.y.label
        self.figure.xaxis.update(
            axis_label=chart.x.label if labelled else None,
            major_label_text_alpha=int(labelled),
            major_label_standoff=5 if labelled else round(-12 * palette.size),
        )

    def _set_axis(self, side: str, axis: Axis, ticks: int) -> None:
        old, self._axes[side] = self._axes.get(side), axis
        getattr(self.figure, f"{side}_range").update(start=axis.span[0] / axis.scale, end=axis.span[1] / axis.scale)
        if old is None or old.log != axis.log:
            scale, ticker, formatter = _AXES[axis.log]
            ticker = ticker(desired_num_ticks=ticks + 2 * axis.log)
            setattr(self.figure, f"{side}_scale", scale())
            getattr(self.figure, f"{side}axis").update(ticker=ticker, formatter=formatter())
            getattr(self.figure, f"{side}grid").update(ticker=ticker)
