"""What the open tab shows, as a worker process draws it for the server to send."""

import time
from dataclasses import dataclass, field, replace

from rice_dashboard.charts.chart import Chart
from rice_dashboard.charts.holding import HeldAxes, with_held_axes
from rice_dashboard.charts.prepared import PreparedChart, prepared
from rice_dashboard.charts.ranges import Range
from rice_dashboard.dashboard import record_worker
from rice_dashboard.dashboard.cards import key_numbers, table_card
from rice_dashboard.dashboard.look import palette_of
from rice_dashboard.dashboard.record_summary import RecordSummary, summary_of
from rice_dashboard.dashboard.serving.progress import WAITING, Findings, SimulationState
from rice_dashboard.scenario.page_names import in_page_names
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.data.settings import RecordSettings
from rice_dashboard.tabs.data.work import Outcome
from rice_dashboard.tabs.registry import content_of, section_of, stand_in, tab_of
from rice_dashboard.tabs.shared.content import Suggestions, TabContent

_BYTES_OF_THE_REST = 2000  # of a picture


@dataclass(frozen=True)
class Request:
    """All that a picture depends on. The last three are only for a tab that uses the record.

    Attributes
    ----------
    held
        The axes that stay as they are, while the visitor drags something.
    window
        The times of the record that are in view, unless they all are.
    accepted
        The last settings that gave an analysis, which stays in view if the present ones do not.
    """

    scenario: Scenario
    simulation: SimulationState = WAITING
    held: tuple[HeldAxes, ...] = ()
    record: RecordSettings | None = None
    window: Range | None = None
    accepted: RecordSettings | None = field(default=None, compare=False)

    @property
    def subject(self) -> object:
        """Requests with equal subjects have most of their calculations in common."""
        return self.scenario.view, self.scenario.model, self.scenario.t_max

    def asks_the_same(self, other: "Request") -> bool:
        """Say whether the two differ at most in the simulation's progress, and in their axes."""
        return self.scenario == other.scenario and self.record == other.record

    def outcome(self) -> Outcome:
        assert self.record is not None
        return record_worker.outcome_for(self.record, self.accepted)


@dataclass(frozen=True, eq=False)
class Picture:
    """Most of its fields are those of a `TabContent`.

    Attributes
    ----------
    plots
        The content's charts. If it has none, there may be one that stands in for them.
    numbers
        The HTML of the cards. It is empty if the content has neither charts nor a table.
    has_residuals
        Whether the content has residuals that the visitor can show or hide.
    seconds
        The processor time that the drawing took.
    size
        About how many bytes it takes. This is 0 for one that must not be kept for other visitors.
    """

    remarks: list[str]
    plots: list[PreparedChart] = field(default_factory=list)
    has_charts: bool = False
    beside: bool = False
    headline: str = ""
    numbers: str = ""
    suggestions: Suggestions = field(default_factory=dict)
    frames: list[str] = field(default_factory=list)
    zoomable: bool = False
    has_residuals: bool = False
    record: RecordSummary | None = None
    seconds: float = 0.0
    size: int = 0

    def shares_the_last_axis(self, place: int) -> bool:
        """Tell whether a plot stands above the last one, and shares its horizontal axis."""
        if self.beside or place >= len(self.plots) - 1:
            return False
        return self.plots[place].x.name == self.plots[-1].x.name


def content_for(request: Request, findings: Findings) -> TabContent:
    """Give the whole content of the open tab."""
    scenario = request.scenario
    results = (request.outcome(),) if tab_of(scenario).uses_record else findings.results
    return content_of(scenario, results)


def _is_for_a_class(scenario: Scenario) -> bool:
    return bool(scenario.lesson) or scenario.present == "on"


def _offers_residuals(scenario: Scenario, content: TabContent) -> bool:
    if _is_for_a_class(scenario) or not section_of(scenario).folds_residuals:
        return False
    return any(chart.name == "residual" for chart in content.charts)


def as_shown(scenario: Scenario, content: TabContent) -> TabContent:
    """Leave out the residuals until they are asked for. A class has no need of them at all."""
    is_folded = section_of(scenario).folds_residuals and scenario.residuals == "off"
    if is_folded or _is_for_a_class(scenario):
        charts = [chart for chart in content.charts if chart.name != "residual"]
        return replace(content, charts=charts)
    return content


def _charts(scenario: Scenario, content: TabContent) -> list[Chart]:
    if content.charts or tab_of(scenario).uses_record:
        return content.charts
    return [stand_in(scenario)]


def _numbers(request: Request, findings: Findings, content: TabContent) -> str:
    if content.charts:
        return key_numbers(request.scenario, request.simulation, findings, content.cards)
    return table_card(content.rows) if content.rows else ""


def _rough_size(picture: Picture) -> int:
    charts = list(picture.plots)
    if picture.record and picture.record.trace:
        charts.append(picture.record.trace.chart)
    return len(picture.numbers) + sum(chart.size for chart in charts) + _BYTES_OF_THE_REST


def draw(request: Request) -> Picture:
    start = time.process_time()
    scenario = request.scenario
    palette = palette_of(scenario)
    findings = request.simulation.findings()
    whole_content = content_for(request, findings)
    content = as_shown(scenario, whole_content)
    charts = [with_held_axes(chart, request.held) for chart in _charts(scenario, content)]
    remarks = [in_page_names(remark) for remark in content.remarks]
    record = None
    if tab_of(scenario).uses_record:
        record = summary_of(request.outcome(), request.window, palette, request.held)
        remarks = content.remarks  # These may quote the visitor's file.

    picture = Picture(
        remarks=remarks,
        plots=[prepared(chart, palette) for chart in charts],
        has_charts=bool(content.charts),
        beside=content.beside,
        headline=content.headline,
        numbers=_numbers(request, findings, content),
        suggestions=content.suggestions,
        frames=content.frames,
        zoomable=content.zoomable,
        has_residuals=_offers_residuals(scenario, whole_content),
        record=record,
    )
    # What stays in view after a problem depends on what this visitor did before.
    size = 0 if record and record.problem else _rough_size(picture)
    return replace(picture, seconds=time.process_time() - start, size=size)
