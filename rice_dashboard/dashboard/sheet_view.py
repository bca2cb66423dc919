"""The current sheet: its charts, then the key numbers, the remarks and the offers.

All tabs draw on the same few plots, so changing tab renders nothing.
"""

from dataclasses import replace
from html import escape
from typing import Any

import panel as pn

from rice_dashboard.charts.chart import Chart
from rice_dashboard.charts.legend import legend
from rice_dashboard.charts.live_chart import LiveChart
from rice_dashboard.dashboard.bench import RecordSession
from rice_dashboard.dashboard.key_numbers import key_numbers, listing
from rice_dashboard.dashboard.look import palette_of
from rice_dashboard.dashboard.markup import Buttons, Markup, button, laid
from rice_dashboard.dashboard.notes import notes
from rice_dashboard.dashboard.player import Player
from rice_dashboard.dashboard.record_view import record_sheet
from rice_dashboard.dashboard.simulator import Simulator
from rice_dashboard.dashboard.store import Store
from rice_dashboard.scenario.edits import is_changed
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import TabContent
from rice_dashboard.tabs.views import sheet, stand_in

_LEAST, _AXIS = 24, 46  # px, for any plot and for the labels of a horizontal axis
_LAST = 9  # of the watchers, so that the others have taken in a change before it is drawn


class _Slot:
    """A plot under its legend."""

    def __init__(self) -> None:
        self.chart, self.legend = (
            LiveChart(),
            Markup(margin=(0, 20, 0, 24), sizing_mode="stretch_width"),
        )
        plot = pn.pane.Bokeh(
            self.chart.figure, margin=0, sizing_mode="stretch_both", styles={"min-height": "0"}
        )
        self.view = pn.Column(self.legend, plot, sizing_mode="stretch_both")


def _charts(s: Scenario, shown: TabContent) -> list[Chart]:
    """A class has no need of the residuals. And where a sheet has no charts, the page still has a curve."""
    charts = [
        chart
        for chart in shown.charts
        if chart.name != "residual" or not (s.lesson or s.present == "on")
    ]
    return charts if charts or s.view == "data" else [stand_in(s)]


def _offers(s: Scenario, shown: TabContent) -> str:
    buttons = (
        button(label, f"offer={label}", "outlined", current="true" * (s.taken(keys) == keys))
        for label, keys in shown.suggestions.items()
    )
    return f'<div class="row">{"".join(buttons)}</div>' * bool(shown.suggestions)


class SheetView(pn.viewable.Viewer):
    def __init__(self, store: Store, simulator: Simulator, bench: RecordSession) -> None:
        super().__init__()
        self._store, self._simulator, self._bench = store, simulator, bench
        self._slots = list[_Slot]()
        self._stack = pn.Column(sizing_mode="stretch_both", **laid("charts"))
        self._above = Buttons(self._take, sizing_mode="stretch_width", margin=(0, 12))
        self._below = Buttons(self._take, sizing_mode="stretch_width", margin=(4, 12))
        self._stage = pn.Column(
            sizing_mode="stretch_width", margin=(4, 12), visible=False
        )  # for the player
        self._drawn: tuple[Any, Any] = None, None
        self._sheet: TabContent
        self._draw()
        store.param.watch(self._draw, "scenario", precedence=_LAST)
        simulator.param.watch(self._on_simulation, ["counts", "found", "phase"], precedence=_LAST)
        bench.param.watch(self._draw, "outcome", precedence=_LAST)
        bench.cleanups.append(lambda: setattr(self, "_drawn", (None, None)))

    def taken_away(self) -> TabContent:
        """What a file of the view holds."""
        return replace(
            self._sheet, charts=self._sheet.charts and _charts(self._drawn[0], self._sheet)
        )

    def _on_simulation(self, *_: Any) -> None:
        if (
            self._store.scenario is self._drawn[0]
        ):  # otherwise the new scenario is about to be drawn
            self._draw()

    def _draw(self, *_: Any) -> None:
        s, before = self._store.scenario, self._drawn[0]
        found = self._bench.outcome if s.view == "data" else self._simulator.found
        if s is before and found is self._drawn[1]:
            return self._draw_text(s, self._sheet)
        self._sheet = record_sheet(self._bench, s.part) if s.view == "data" else sheet(s, found)
        self._drawn, charts = (s, found), _charts(s, self._sheet)
        self._draw_text(s, self._sheet)
        self._arrange(s, charts, self._sheet.beside)
        self._set_stage(s, again=before is None or before.paths != s.paths)
        for slot, chart in zip(self._slots, charts, strict=False):
            slot.chart.fill(chart, palette_of(s))

    def _draw_text(self, s: Scenario, shown: TabContent) -> None:
        story, *rest = map(escape, shown.remarks)
        headline = f'<p class="headline">{escape(shown.headline)}</p>' * bool(shown.headline)
        notes = " ".join(rest) * (s.present == "off" or not shown.charts)
        if not (shown.charts or shown.rows):
            obstacle = f'<div class="obstacle"><p role="status">{story} <small>{notes}</small></p>{_offers(s, shown)}</div>'
            meanwhile = "<p><small>Meanwhile, this plot shows the process itself.</small></p>" * (
                s.view != "data"
            )
            self._above.html, self._below.html = obstacle, meanwhile
            return
        if s.lesson:  # which tells its own story, and must not be forestalled
            notes *= is_changed(s)
            story, shown = "", replace(shown, suggestions=shown.suggestions if shown.frames else {})
        numbers = (
            key_numbers(s, self._simulator, shown.cards) if shown.charts else listing(shown.rows)
        )
        text = f"<p>{story} <small>{notes}</small></p>" * bool(story or notes)
        self._above.html = headline
        self._below.html = f'<div class="foot">{numbers}{_offers(s, shown)}</div>{text}'

    def _arrange(self, s: Scenario, charts: list[Chart], beside: bool) -> None:
        palette = palette_of(s)
        self._slots += [_Slot() for _ in charts[len(self._slots) :]]
        for place, (slot, chart) in enumerate(zip(self._slots, charts, strict=False)):
            labelled = beside or chart is charts[-1]
            slot.chart.frame(chart, labelled, palette)
            slot.legend.html = legend(chart, palette)
            room = {
                "flex": f"{chart.height} 1 {(_LEAST + _AXIS * labelled) * palette.size:g}px",
                "grid-area": f"{place // 2 + 1} / {place % 2 + 1}",
            }
            slot.view.styles = room | {"min-height": "0", "min-width": "0"}
        for place, slot in enumerate(self._slots):
            slot.view.visible = place < len(charts)
        if len(self._stack) < len(self._slots):
            self._stack.objects = [slot.view for slot in self._slots]
        rows, columns = (
            f"repeat({n or 1}, minmax(0, 1fr))"
            for n in ((len(charts) + 1) // 2, min(len(charts), 2))
        )
        display = "none" if not charts else "grid" if beside else "flex"
        flow = {
            "min-height": "250px" if s.view == "data" else "360px",
            "display": display,
            "grid-template": f"{rows} / {columns}",
        }
        self._stack.param.update(visible=bool(charts), styles=flow)

    def _set_stage(self, s: Scenario, again: bool) -> None:
        """A sheet that can be played starts when it comes into view, or `again`."""
        frames = self._sheet.frames
        for slot in self._slots if frames else ():
            slot.chart.hang_curtain(palette_of(s))
        if self._stage.objects:
            (player,) = self._stage
            player.param.update(
                frames=frames, take=player.take + bool(frames and (again or not player.frames))
            )
        elif frames:
            self._stage.objects = [Player(frames=frames, sizing_mode="stretch_width", margin=0)]
        self._stage.visible = bool(frames)

    def _take(self, _key: str, label: str) -> None:
        self._store.update(self._sheet.suggestions.get(label, {}))

    def __panel__(self) -> Any:
        parts = self._above, self._stage, self._stack, self._below
        main = pn.Column(*parts, sizing_mode="stretch_both", styles={"min-width": "0"})
        return pn.Row(notes(self._store), main, sizing_mode="stretch_both", **laid("sheet"))
