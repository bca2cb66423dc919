"""What the open tab shows: its headline and plots, then its cards, suggestions and remarks."""

from dataclasses import replace
from html import escape
from typing import Any

import panel as pn

from rice_dashboard.charts.chart import Chart
from rice_dashboard.dashboard.cards import key_numbers, table_card
from rice_dashboard.dashboard.look import palette_of
from rice_dashboard.dashboard.markup import Buttons, button, laid
from rice_dashboard.dashboard.notes import notes
from rice_dashboard.dashboard.player import Player
from rice_dashboard.dashboard.plots import Plots
from rice_dashboard.dashboard.store import PLOTS
from rice_dashboard.dashboard.visit import Visit
from rice_dashboard.scenario.edits import is_changed
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.declaration import Results
from rice_dashboard.tabs.registry import content_of, stand_in, tab_of
from rice_dashboard.tabs.shared.content import Suggestions, TabContent

_LEAST_HEIGHT = 360  # pixels, of all plots together
_LEAST_HEIGHT_BELOW_A_RECORD = 250


def _charts(scenario: Scenario, content: TabContent) -> list[Chart]:
    """A class has no need of the residuals. Where a section has no charts, there is a stand-in."""
    charts = content.charts
    if scenario.lesson or scenario.present == "on":
        charts = [chart for chart in charts if chart.name != "residual"]
    if charts or tab_of(scenario).uses_record:
        return charts
    return [stand_in(scenario)]


def _buttons(scenario: Scenario, suggestions: Suggestions) -> str:
    buttons = []
    for label, changes in suggestions.items():
        current = "true" if scenario.values_of(changes) == changes else ""
        buttons.append(button(label, f"suggestion={label}", "outlined", current=current))
    return f'<div class="row">{"".join(buttons)}</div>' if buttons else ""


def _same_results(these: Results, those: Results) -> bool:
    return len(these) == len(those) and all(a is b for a, b in zip(these, those, strict=True))


class ContentView:
    def __init__(self, visit: Visit) -> None:
        self._visit = visit
        self._scenario: Scenario | None = None  # These three are what is drawn now.
        self._results: Results = ()
        self._content = TabContent([], [])

        self._above = Buttons(self._on_suggestion, sizing_mode="stretch_width", margin=(0, 12))
        self._stage = pn.Column(sizing_mode="stretch_width", margin=(4, 12), visible=False)
        self._plots = Plots()
        self._below = Buttons(self._on_suggestion, sizing_mode="stretch_width", margin=(4, 12))
        parts = self._above, self._stage, self._plots.view, self._below
        main = pn.Column(*parts, sizing_mode="stretch_both", styles={"min-width": "0"})
        self.view = pn.Row(notes(visit.store), main, sizing_mode="stretch_both", **laid("content"))

        self._draw()
        visit.store.param.watch(self._draw, "scenario", precedence=PLOTS)
        visit.record_session.param.watch(self._draw, "outcome", precedence=PLOTS)
        visit.simulator.param.watch(
            self._on_simulation, ["counts", "found", "phase"], precedence=PLOTS
        )
        visit.record_session.cleanups.append(self._forget_results)

    def content_for_a_file(self) -> TabContent:
        """Return the content as it is drawn, but without a stand-in."""
        if not self._content.charts:
            return self._content
        return replace(self._content, charts=_charts(self._visit.store.scenario, self._content))

    def _forget_results(self) -> None:
        self._results = ()

    def _on_suggestion(self, _key: str, label: str) -> None:
        self._visit.store.update(self._content.suggestions.get(label, {}))

    def _on_simulation(self, *_events: Any) -> None:
        # The simulator hears of a new scenario first. That one is about to be drawn anyway.
        if self._visit.store.scenario is self._scenario:
            self._draw()

    def _draw(self, *_events: Any) -> None:
        scenario = self._visit.store.scenario
        results = self._visit.results()
        is_drawn = scenario is self._scenario and _same_results(results, self._results)
        if is_drawn:
            self._draw_text(scenario)
            return
        play_again = self._scenario is None or self._scenario.paths != scenario.paths
        self._content = content_of(scenario, results)
        self._scenario = scenario
        self._results = results

        self._draw_text(scenario)
        uses_record = tab_of(scenario).uses_record
        self._plots.draw(
            _charts(scenario, self._content),
            palette_of(scenario),
            beside=self._content.beside,
            least_height=_LEAST_HEIGHT_BELOW_A_RECORD if uses_record else _LEAST_HEIGHT,
        )
        self._set_stage(scenario, play_again)

    def _draw_text(self, scenario: Scenario) -> None:
        if self._content.charts or self._content.rows:
            self._draw_numbers_and_remarks(scenario)
        else:
            self._draw_why_nothing_is_shown(scenario)

    def _draw_why_nothing_is_shown(self, scenario: Scenario) -> None:
        reason, *others = [escape(remark) for remark in self._content.remarks]
        text = f'<p role="status">{reason} <small>{" ".join(others)}</small></p>'
        buttons = _buttons(scenario, self._content.suggestions)
        self._above.html = f'<div class="obstacle">{text}{buttons}</div>'
        if tab_of(scenario).uses_record:
            self._below.html = ""
        else:
            self._below.html = (
                "<p><small>Meanwhile, this plot shows the process itself.</small></p>"
            )

    def _draw_numbers_and_remarks(self, scenario: Scenario) -> None:
        content = self._content
        story, *others = [escape(remark) for remark in content.remarks]
        small_print = " ".join(others)
        suggestions = content.suggestions
        if scenario.present == "on" and content.charts:
            small_print = ""
        if scenario.lesson:  # A lesson tells its own story, and must not be forestalled.
            story = ""
            if not is_changed(scenario):
                small_print = ""
            if not content.frames:
                suggestions = {}

        if content.charts:
            numbers = key_numbers(scenario, self._visit.simulator, content.cards)
        else:
            numbers = table_card(content.rows)
        below = f'<div class="foot">{numbers}{_buttons(scenario, suggestions)}</div>'
        if story or small_print:
            below += f"<p>{story} <small>{small_print}</small></p>"
        headline = escape(content.headline)
        self._above.html = f'<p class="headline">{headline}</p>' if headline else ""
        self._below.html = below

    def _set_stage(self, scenario: Scenario, play_again: bool) -> None:
        """A content with frames starts to play when it comes into view."""
        frames = self._content.frames
        if frames:
            self._plots.hang_curtains(palette_of(scenario))
        if self._stage.objects:
            (player,) = self._stage
            starts = bool(frames) and (play_again or not player.frames)
            player.param.update(frames=frames, take=player.take + 1 if starts else player.take)
        elif frames:
            self._stage.objects = [Player(frames=frames, sizing_mode="stretch_width", margin=0)]
        self._stage.visible = bool(frames)
