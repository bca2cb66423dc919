"""A Bokeh plot that shows any chart by changing in place, which is far quicker than a new plot."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from bokeh import models
from bokeh.models.annotations.geometry import BoxAnnotation

from rice_dashboard.charts.bokeh_plot import apply_palette, blank_plot
from rice_dashboard.charts.chart import Axis
from rice_dashboard.charts.layers import COLUMNS
from rice_dashboard.charts.palette import Palette
from rice_dashboard.charts.prepared import Columns, PreparedChart

_Side = Literal["x", "y"]
_DESIRED_TICKS = {"x": 7, "y": 4}
_EXTRA_LOG_TICKS = 2
_LONGEST_LIST = 20

# Tick labels are kept short, so that the plots stay aligned. Bokeh's own would be like 0.000e+0.
_TICK_LABEL_JS = """
const value = Number(tick.toPrecision(12))
const largest = Math.max(...ticks.map(Math.abs))
const isPlain = (largest >= 1e-3 && largest < 1e5) || value == 0
const label = isPlain ? String(value) : value.toExponential().replace("+", "")
return label.replaceAll("-", "−")
"""


@dataclass(frozen=True)
class _Ticks:
    """Where the ticks of an axis go. Without `fixed` ones, Bokeh places them."""

    log: bool
    fixed: tuple[float, ...] = ()

    @classmethod
    def of(cls, axis: Axis) -> "_Ticks":
        """On a log axis of up to two decades Bokeh would crowd its ticks, so they go at 1, 2, 5."""
        low, high = axis.drawn_span
        if not axis.log or not 4 < high / low < 101:
            return cls(axis.log)
        first_decade = math.floor(math.log10(low))
        decades = range(first_decade, first_decade + 4)
        fixed = tuple(digit * 10.0**decade for decade in decades for digit in (1, 2, 5))
        return cls(log=True, fixed=fixed)

    def ticker(self, desired_count: int) -> models.Ticker:
        if self.fixed:
            return models.FixedTicker(ticks=list(self.fixed))
        if self.log:
            return models.LogTicker(desired_num_ticks=desired_count + _EXTRA_LOG_TICKS)
        return models.BasicTicker(desired_num_ticks=desired_count)

    def formatter(self) -> models.TickFormatter:
        if self.log and not self.fixed:
            return models.LogTickFormatter()
        return models.CustomJSTickFormatter(code=_TICK_LABEL_JS)


def _same_column(old: Any, new: Any) -> bool:
    """Compare two arrays, two lists of arrays or two plain lists. NaN counts as equal to NaN."""
    if isinstance(new, np.ndarray):
        return old.shape == new.shape and old.tobytes() == new.tobytes()
    if new and isinstance(new[0], np.ndarray):
        return len(old) == len(new) and all(map(_same_column, old, new))
    return bool(old == new)


def _as_sent(column: Any) -> Any:
    """Each array goes to the browser as two messages of its own, so short ones go as lists."""
    if isinstance(column, list):
        return [_as_sent(cell) for cell in column]
    # In a list, a number would not be taken for a colour.
    is_short = isinstance(column, np.ndarray) and column.size <= _LONGEST_LIST
    if is_short and (column.dtype != np.uint32 or not column.size):
        return column.tolist()
    return column


class LiveChart:
    """One plot, `figure`. It remembers what it shows, and changes only what differs from that."""

    def __init__(self) -> None:
        # Bokeh's type hints cannot follow the lists of axes and renderers of a figure.
        self.figure: Any = blank_plot()
        self._renderers: dict[str, Any] = dict(zip(COLUMNS, self.figure.renderers, strict=True))
        self._data: dict[str, Columns] = {
            layer: dict(renderer.data_source.data) for layer, renderer in self._renderers.items()
        }
        self._cover: BoxAnnotation | None = None
        self._palette: Palette | None = None
        self._ticks: dict[_Side, _Ticks] = {}
        self._axes: dict[_Side, Axis] = {}
        self._labels: tuple[str, str, bool, float] | None = None

    def show(self, chart: PreparedChart, labelled: bool = True) -> None:
        """Show a chart. In a stack, only the lowest has its horizontal axis `labelled`."""
        if chart.palette != self._palette:
            self._palette = chart.palette
            apply_palette(self.figure, chart.palette)
        self.figure.name = chart.name
        self._set_axis("x", chart.x)
        self._set_axis("y", chart.y)
        self._set_labels(chart, labelled)
        for layer, columns in chart.data.items():
            shown = self._data[layer]
            changed = {
                name: _as_sent(column)
                for name, column in columns.items()
                if not _same_column(shown[name], column)
            }
            if changed:
                self._renderers[layer].data_source.data.update(changed)
        self._data = chart.data

    def _set_labels(self, chart: PreparedChart, labelled: bool) -> None:
        labels = (chart.x.label, chart.y.label, labelled, chart.palette.size)
        if labels == self._labels:
            return
        self._labels = labels
        self.figure.yaxis.axis_label = chart.y.label
        if labelled:
            self.figure.xaxis.update(
                axis_label=chart.x.label, major_label_text_alpha=1, major_label_standoff=5
            )
        else:
            # The tick labels are made invisible, and drawn so far in that they take no room.
            self.figure.xaxis.update(
                axis_label=None,
                major_label_text_alpha=0,
                major_label_standoff=round(-12 * chart.palette.size),
            )

    def add_cover(self, palette: Palette) -> None:
        """Add a box in the colour of the paper, which covers the layers below the named curves.

        The box is named "cover". It stays hidden until a script in the browser moves it.
        """
        if self._cover is None:
            self._cover = BoxAnnotation(name="cover", level="glyph", visible=False, syncable=False)
            renderers = list(self.figure.renderers)
            renderers.insert(list(COLUMNS).index("curves"), self._cover)
            self.figure.renderers = renderers
        self._cover.update(
            fill_color=palette.paper, fill_alpha=1, line_color=palette.muted, line_alpha=0.6
        )

    def _set_axis(self, side: _Side, axis: Axis) -> None:
        if axis == self._axes.get(side):
            return
        self._axes[side] = axis
        start, end = axis.drawn_span
        getattr(self.figure, f"{side}_range").update(start=start, end=end)

        ticks = _Ticks.of(axis)
        old_ticks = self._ticks.get(side)
        if ticks == old_ticks:
            return
        self._ticks[side] = ticks
        if old_ticks is None or old_ticks.log != axis.log:
            scale = models.LogScale() if axis.log else models.LinearScale()
            setattr(self.figure, f"{side}_scale", scale)
        ticker = ticks.ticker(_DESIRED_TICKS[side])
        getattr(self.figure, f"{side}axis").update(ticker=ticker, formatter=ticks.formatter())
        getattr(self.figure, f"{side}grid").update(ticker=ticker)
