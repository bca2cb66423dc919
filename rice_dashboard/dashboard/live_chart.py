"""A plot that shows any chart by changing in place."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh import events, models
from bokeh.models.annotations.geometry import BoxAnnotation

from rice_dashboard.charts.chart import Axis, Chart
from rice_dashboard.charts.layers import COLUMNS, layers
from rice_dashboard.charts.palette import Palette
from rice_dashboard.dashboard.blank_plot import MARGIN, blank_plot, source_data

# Short labels, so that the plots stay aligned. Bokeh's own would be 0.000e+0.
_LABEL = """
const value = Number(tick.toPrecision(12)), size = Math.max(...ticks.map(Math.abs))
const plain = (size >= 1e-3 && size < 1e5) || value == 0
return (plain ? String(value) : value.toExponential().replace("+", "")).replaceAll("-", "−")
"""
# The theme writes its own size over an axis's, in the browser.
_KEEP_TYPE = "cb_obj.setv({major_label_text_font_size: cb_obj.tags[0], axis_label_text_font_size: cb_obj.tags[0]})"


def _round_ticks(axis: Axis) -> list[float]:
    """1, 2, 5 for a log axis of less than two decades, on which Bokeh would crowd evenly spaced ticks. Else none."""
    low, high = (end / axis.scale for end in axis.span)
    if not (axis.log and 4 < high / low < 101):
        return []
    return [
        n * 10.0 ** (math.floor(math.log10(low)) + decade) for decade in range(4) for n in (1, 2, 5)
    ]


def _same(old: Any, new: Any) -> bool:
    if isinstance(new, np.ndarray):
        return old.shape == new.shape and old.tobytes() == new.tobytes()
    if new and isinstance(new[0], np.ndarray):
        return len(old) == len(new) and all(map(_same, old, new))
    return bool(old == new)


class LiveChart:
    def __init__(self) -> None:
        self.figure = blank_plot()
        self._sources = {
            renderer.data_source.name: renderer.data_source for renderer in self.figure.renderers
        }
        self._ticks: dict[str, tuple[bool, list[float]]] = {}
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
        """Replace the data that has changed."""
        if chart is self._filled[0] and palette is self._filled[1]:
            return
        self._filled = chart, palette
        for layer, table in layers(chart, palette).items():
            source, data = self._sources[layer], source_data(layer, table, palette)
            if not all(_same(source.data[name], column) for name, column in data.items()):
                source.data = data

    def hang_curtain(self, palette: Palette) -> None:
        """A sheet of paper over all but the named curves. It is hidden, until `Player` moves it in the browser."""
        if self._curtain is None:
            self._curtain = BoxAnnotation(
                name="curtain", level="glyph", visible=False, syncable=False
            )
            renderers = list(self.figure.renderers)
            renderers.insert(list(COLUMNS).index("curves"), self._curtain)
            self.figure.renderers = renderers
        self._curtain.update(
            fill_color=palette.paper, fill_alpha=1, line_color=palette.muted, line_alpha=0.6
        )

    def _set_type(self, size: float) -> None:
        self._size, pixels = size, f"{13 * size:g}px"
        self.figure.min_border_left, self.figure.renderers[-1].glyph.text_font_size = (
            round(MARGIN * size),
            pixels,
        )
        for axis in self.figure.axis:
            if not axis.tags:
                axis.js_on_change(
                    "major_label_text_font_size", keep := models.CustomJS(code=_KEEP_TYPE)
                )
                axis.js_on_change("axis_label_text_font_size", keep)
            axis.update(
                tags=[pixels], major_label_text_font_size=pixels, axis_label_text_font_size=pixels
            )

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
        getattr(self.figure, f"{side}_range").update(
            start=axis.span[0] / axis.scale, end=axis.span[1] / axis.scale
        )
        old, new = self._ticks.get(side), (axis.log, _round_ticks(axis))
        if old is None or old[0] != axis.log:
            setattr(
                self.figure,
                f"{side}_scale",
                models.LogScale() if axis.log else models.LinearScale(),
            )
        if old != new:
            self._ticks[side], fixed = new, new[1]
            spaced = models.LogTicker if axis.log else models.BasicTicker
            ticker = (
                models.FixedTicker(ticks=fixed)
                if fixed
                else spaced(desired_num_ticks=ticks + 2 * axis.log)
            )
            formatter = (
                models.LogTickFormatter()
                if axis.log and not fixed
                else models.CustomJSTickFormatter(code=_LABEL)
            )
            getattr(self.figure, f"{side}axis").update(ticker=ticker, formatter=formatter)
            getattr(self.figure, f"{side}grid").update(ticker=ticker)
