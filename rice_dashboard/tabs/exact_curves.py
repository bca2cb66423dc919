"""The exact curves of a scenario alone, for a page that has no server to simulate for it."""

from dataclasses import replace
from typing import NamedTuple

from rice_dashboard.charts.chart import Chart, Key, Line
from rice_dashboard.scenario.page_names import in_page_names
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.registry import content_of, experiments, section_of
from rice_dashboard.tabs.shared.content import AWAITED

# These charts show random paths, or what a simulation has found.
_RANDOM_CHARTS = ("paths", "residual", "upcrossing")


class ExactCurves(NamedTuple):
    charts: list[Chart]
    caption: str


def _without_other_marks(chart: Chart) -> Chart:
    """Keep the named curves that can be seen, and their entries in the legend."""
    curves = [mark for mark in chart.marks if isinstance(mark, Line) and mark.name and mark.width]
    key: Key = {text: sample for text, sample in chart.key.items() if isinstance(sample, Line)}
    # Some legends tell the members of a family apart by their simulated points.
    members = {curve.name: curve for curve in curves if curve.name in chart.key.keys() - key.keys()}
    if members:
        key.pop("exact", None)
    return replace(chart, marks=list(curves), key={**members, **key}, summary="")


def exact_curves(scenario: Scenario) -> ExactCurves:
    """If the section does not apply there are no charts, and the caption says why."""
    results = [section_of(scenario).exact_result(each) for each in experiments(scenario)]
    content = content_of(scenario, [result for result in results if result is not None])
    charts = [
        _without_other_marks(chart) for chart in content.charts if chart.name not in _RANDOM_CHARTS
    ]
    charts = [chart for chart in charts if chart.marks]
    if not content.charts:
        return ExactCurves(charts, in_page_names(content.remarks[0]))
    is_awaited = AWAITED in content.headline
    return ExactCurves(charts, "" if is_awaited else content.headline)
