"""The plot of the visitor's record, which can be zoomed, with its buttons."""

import io
from typing import Any

import panel as pn
import panel_material_ui as pmui

from rice_dashboard.charts.legend import legend
from rice_dashboard.charts.live_chart import LiveChart
from rice_dashboard.charts.palette import Palette
from rice_dashboard.charts.ranges import Range
from rice_dashboard.dashboard.look import palette_of
from rice_dashboard.dashboard.markup import Markup, laid
from rice_dashboard.dashboard.widgets.base import Widget
from rice_dashboard.dashboard.widgets.choices import TabsWidget
from rice_dashboard.tabs.controls import RecordPlot
from rice_dashboard.tabs.data.content import record_chart
from rice_dashboard.tabs.data.report import report

_HEIGHT = 190  # pixels
_FIRST_WINDOW_OF_THE_EXAMPLE = (0.0, 120.0)
_FEWEST_STEPS = 3  # in a window
_SMALL_BUTTON = {"size": "small", "variant": "text", "margin": 0, "align": "center"}


class RecordPlotWidget(Widget[RecordPlot]):
    def build(self) -> Any:
        self._session = self.visit.record_session
        self._window: Range | None = None  # the times in view, unless they all are
        self._extent: Range | None = None  # the first and the last time of the record
        self._time_scale = 1.0  # the seconds in a unit of the axis
        self._palette: Palette | None = None

        self._chart = LiveChart()
        self._chart.figure.update(sizing_mode="stretch_width", height=_HEIGHT)
        self._chart.on_zoom(self._on_zoom)
        self._status = Markup(margin=(0, 12), align="center")
        self._legend = Markup(margin=(0, 20), sizing_mode="stretch_width", align="center")
        self._keep = pmui.Button(label="Keep this stretch", on_click=self._on_keep, **_SMALL_BUTTON)
        self._whole = pmui.Button(label="Whole record", on_click=self._on_whole, **_SMALL_BUTTON)
        self._tabs = TabsWidget(self.control.tabs, self.visit)
        self._box = pn.Column(sizing_mode="stretch_width")

        self._session.param.watch(lambda *events: self._draw(), ["outcome", "busy"])
        pn.state.onload(self._session.start)  # No record is worked on before it is looked at.
        return pn.Column(self._box, sizing_mode="stretch_width")

    def _parts(self) -> list[Any]:
        download = pmui.FileDownload(
            callback=self._csv, filename="crossings.csv", label="Table as CSV", **_SMALL_BUTTON
        )
        above = [self._status, self._keep, self._whole, self._legend]
        return [
            pn.Row(*above, sizing_mode="stretch_width", **laid("wrapping")),
            pn.pane.Bokeh(self._chart.figure, margin=0, sizing_mode="stretch_width"),
            pn.Row(self._tabs.view, download, sizing_mode="stretch_width", margin=(0, 12)),
        ]

    def redraw(self) -> None:
        self._tabs.redraw()
        if palette_of(self.store.scenario) is not self._palette:
            self._draw()

    def _csv(self) -> io.BytesIO:
        outcome = self._session.outcome
        analysis = outcome.analysis
        if analysis is None:
            return io.BytesIO()
        text = report("csv", outcome.facts, list(outcome.notes), analysis, analysis.rates)
        return io.BytesIO(text.encode())

    def _on_keep(self, _event: object) -> None:
        if self._window is None:
            return
        start, end = self._window
        # The ends are rounded to four digits of the window's width.
        digits = 4 + len(f"{abs(end) / (end - start):.0f}")
        self.store.update(
            {"record.start": f"{start:.{digits}g}", "record.end": f"{end:.{digits}g}"}
        )

    def _on_whole(self, _event: object) -> None:
        self._window = None
        self._draw()
        self.store.update({"record.start": None, "record.end": None})

    def _on_zoom(self, start: float, end: float) -> None:
        analysis = self._session.outcome.analysis
        if analysis is None or self._extent is None or not start < end:
            return
        first, last = self._extent
        low = max(start * self._time_scale, first)
        high = min(end * self._time_scale, last)
        if high <= low or high - low > 0.999 * (last - first):
            self._window = None
        else:
            self._window = low, max(high, low + _FEWEST_STEPS * analysis.signal.dt)
        with pn.io.hold():
            self._draw()

    def _status_html(self) -> str:
        if self._session.busy:
            return '<span role="status"><b>Working…</b></span>'
        hint = "<small>Scroll to zoom, drag to move.</small>"
        return hint if self.store.record.file else f"<b>Simulated example.</b> {hint}"

    def _draw(self) -> None:
        self._palette = palette = palette_of(self.store.scenario)
        outcome = self._session.outcome
        analysis = outcome.analysis
        self._status.html = self._status_html()
        self._box.visible = analysis is not None
        if analysis is None:
            return

        extent = analysis.signal.t[0], analysis.signal.t[-1]
        if extent != self._extent:
            first_example = self._extent is None and self.store.record.file is None
            self._window = _FIRST_WINDOW_OF_THE_EXAMPLE if first_example else None
            self._extent = extent
        is_zoomed = self._window is not None
        is_cut = analysis.how.start is not None or analysis.how.end is not None
        self._keep.visible = is_zoomed
        self._whole.visible = is_zoomed or is_cut

        chart = record_chart(analysis, outcome.signal_name, self._window)
        self._time_scale = chart.x.scale
        self._legend.html = legend(chart, palette)
        self._chart.frame(chart, True, palette)
        self._chart.fill(chart, palette)
        # BokehJS cannot lay out the axes of a plot that began hidden and empty.
        if not self._box.objects:
            self._box.objects = self._parts()
