"""The top of the "Your data" tab: the record, which can be zoomed, and the choice of what is shown below it."""

import io
from typing import Any

import panel as pn
import panel_material_ui as pmui

from rice_dashboard.charts.legend import legend
from rice_dashboard.charts.live_chart import LiveChart
from rice_dashboard.charts.ranges import Range
from rice_dashboard.dashboard import controls
from rice_dashboard.dashboard.bench import RecordSession
from rice_dashboard.dashboard.look import palette_of
from rice_dashboard.dashboard.markup import Markup, laid
from rice_dashboard.dashboard.store import Store
from rice_dashboard.tabs.data import content as record
from rice_dashboard.tabs.data.report import report
from rice_dashboard.tabs.shared.content import TabContent

_PARTS = {
    "rates": "Rice’s formula",
    "sampling": "Sampling and waves",
    "fit": "Fit",
    "table": "Table",
}
_HEIGHT, _EXAMPLE_WINDOW = 190, (0.0, 120.0)


def _signal_name(bench: RecordSession) -> str:
    """Bokeh would typeset what stands between $$, or after a backslash and a bracket."""
    label = bench.outcome.reading.signal.label if bench.outcome.reading else ""
    return (
        (label if len(label) < 26 else f"{label[:24]}…")
        .replace("$", "$\u200b")
        .replace("\\", "\\\u200b")
    )


def record_sheet(bench: RecordSession, part: str) -> TabContent:
    outcome = bench.outcome
    if outcome.analysis is None:
        return TabContent([], [outcome.problem or "Reading…"])
    return record.sheet(outcome.analysis, part, _signal_name(bench))


class RecordView(pn.viewable.Viewer):
    def __init__(self, store: Store, bench: RecordSession) -> None:
        super().__init__()
        self._store, self._bench, self._chart = store, bench, LiveChart()
        self._chart.figure.update(sizing_mode="stretch_width", height=_HEIGHT)
        self._window: Range | None = None
        self._scale, self._extent = 1.0, (0.0, 0.0)
        self._status = Markup(margin=(0, 12), align="center")
        self._legend = Markup(margin=(0, 20), sizing_mode="stretch_width", align="center")
        small = {"size": "small", "variant": "text", "margin": 0, "align": "center"}
        self._keep = pmui.Button(label="Keep this stretch", on_click=self._keep_stretch, **small)
        self._whole = pmui.Button(label="Whole record", on_click=self._show_whole, **small)
        download = pmui.FileDownload(
            callback=self._csv, filename="crossings.csv", label="Table as CSV", **small
        )
        self._plot = pn.Column(sizing_mode="stretch_width")
        self._parts = [
            pn.Row(
                self._status,
                self._keep,
                self._whole,
                self._legend,
                sizing_mode="stretch_width",
                **laid("wrapping"),
            ),
            pn.pane.Bokeh(self._chart.figure, margin=0, sizing_mode="stretch_width"),
            pn.Row(
                controls.tabs(store, "part", _PARTS),
                download,
                sizing_mode="stretch_width",
                margin=(0, 12),
            ),
        ]
        self._chart.on_zoom(self._zoomed)
        bench.param.watch(self._draw, ["outcome", "busy"])
        store.param.watch(self._on_scenario, "scenario", precedence=3)
        self._draw()
        pn.state.onload(lambda: bench.take())

    def _on_scenario(self, event: Any) -> None:
        if palette_of(event.old) is not palette_of(event.new):
            self._draw()

    def _csv(self) -> io.BytesIO:
        o = self._bench.outcome
        notes = [*o.reading.record.notes] if o.reading else []
        return io.BytesIO(
            report("csv", o.facts, notes, o.analysis, o.analysis.rates).encode()
            if o.analysis
            else b""
        )

    def _keep_stretch(self, _: object) -> None:
        if self._window:
            digits = 4 + len(f"{abs(self._window[1]) / (self._window[1] - self._window[0]):.0f}")
            start, end = (float(f"{value:.{digits}g}") for value in self._window)
            self._bench.change("how", start=start, end=end)

    def _show_whole(self, _: object) -> None:
        self._window = None
        self._draw()
        self._bench.change("how", start=None, end=None)

    def _zoomed(self, start: float, end: float) -> None:
        if (analysis := self._bench.outcome.analysis) is None or not start < end:
            return
        low, high = (
            max(start * self._scale, self._extent[0]),
            min(end * self._scale, self._extent[1]),
        )
        whole = high - low > 0.999 * (self._extent[1] - self._extent[0])
        self._window = (
            None if whole or high <= low else (low, max(high, low + 3 * analysis.signal.dt))
        )
        with pn.io.hold():
            self._draw()

    def _draw(self, *_: Any) -> None:
        bench, palette = self._bench, palette_of(self._store.scenario)
        analysis, example = bench.outcome.analysis, bench.request.data is None
        hint = (
            "<b>Simulated example.</b> " * example + "<small>Scroll to zoom, drag to move.</small>"
        )
        self._status.html = '<span role="status"><b>Working…</b></span>' if bench.busy else hint
        self._plot.visible = analysis is not None
        if analysis is None:
            return
        if (extent := (analysis.signal.t[0], analysis.signal.t[-1])) != self._extent:
            self._extent, self._window = (
                extent,
                _EXAMPLE_WINDOW if example and not self._extent[1] else None,
            )
        chart = record.record_chart(analysis, _signal_name(bench), self._window)
        self._scale, self._keep.visible = chart.x.scale, self._window is not None
        self._whole.visible = self._window is not None or (
            analysis.how.start,
            analysis.how.end,
        ) != (None, None)
        self._legend.html = legend(chart, palette)
        self._chart.frame(chart, True, palette)
        self._chart.fill(chart, palette)
        if (
            not self._plot.objects
        ):  # BokehJS cannot lay out the axes of a plot that began hidden and empty
            self._plot.objects = self._parts

    def __panel__(self) -> Any:
        return self._plot
