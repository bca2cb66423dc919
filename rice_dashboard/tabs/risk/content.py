"""The Risk tab: the answer, the numbers behind it, and the charts of the chosen detail."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from rice_dashboard.charts.chart import Chart
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.risk import answer, cause, sizes
from rice_dashboard.tabs.risk.assessment import Assessment
from rice_dashboard.tabs.risk.counts import distribution_chart, interval_chart
from rice_dashboard.tabs.risk.growth import growth_chart
from rice_dashboard.tabs.risk.levels import LEVEL_AXIS, exceedance_chart
from rice_dashboard.tabs.risk.passage import passage_chart, survival_chart
from rice_dashboard.tabs.risk.question import can_tally_paths, experiments
from rice_dashboard.tabs.risk.return_period import require_stationary_state, return_chart
from rice_dashboard.tabs.shared.content import NotApplicable, TabContent
from rice_dashboard.tabs.shared.handles import level_handles


class _Detail(NamedTuple):
    """What one value of the key `detail` shows."""

    charts: list[Callable[[Scenario, Assessment], Chart | None]]
    remark: str


_DETAILS = {
    "overview": _Detail(
        [exceedance_chart, growth_chart],
        "Rice’s bound counts every crossing, but one large swing may cross several times. That "
        "makes it too high, by the factors beside the points.",
    ),
    "return": _Detail(
        [return_chart],
        "A return period is the mean time between upcrossings. "
        "With clumps, the wait for the first is longer.",
    ),
    "passage": _Detail(
        [survival_chart, passage_chart],
        "Only a path’s first exit counts here, "
        "so the density lies below the intensity of all exits.",
    ),
    "counts": _Detail(
        [distribution_chart, interval_chart],
        "A Fano factor above 1 means clumps, and below 1 a rhythm. "
        "No formula is known for the intervals.",
    ),
}


def _with_handle(chart: Chart, scenario: Scenario) -> Chart:
    """The threshold can be dragged on a chart against the level."""
    if chart.x.name != LEVEL_AXIS:
        return chart
    return replace(chart, handles=[replace(level_handles(scenario)[-1], along="x")])


def draw(scenario: Scenario, results: Sequence[Assessment]) -> TabContent:
    (experiment,) = experiments(scenario)
    # The simulation does not depend on these two keys, but the charts and the notes do.
    experiment = experiment.replace(detail=scenario.detail, mu_axis=scenario.mu_axis)
    assessment = results[0] if results else Assessment()
    if scenario.detail == "return":
        require_stationary_state(scenario)
    if scenario.detail in ("passage", "counts") and not can_tally_paths(experiment):
        raise NotApplicable(
            "This part follows paths from crossing to crossing, which the page cannot do for a "
            "spectrum. In Python, first_passage_times and sample_paths can.",
            {"Show the overview": {"detail": "overview"}},
        )

    detail = _DETAILS[scenario.detail]
    charts = [draw_chart(experiment, assessment) for draw_chart in detail.charts]
    remarks = [detail.remark, *answer.notes(experiment, assessment)]
    if scenario.detail == "overview":
        remarks.append("Points of small chance come from paths that are made to cross.")
    sentences = [
        answer.headline(experiment, assessment),
        cause.sentence(experiment),
        sizes.safe_level_sentence(scenario, experiment),
    ]
    suggestions = cause.suggestions(scenario, experiment) | sizes.suggestions(scenario, experiment)
    return TabContent(
        charts=[_with_handle(chart, scenario) for chart in charts if chart is not None],
        remarks=remarks,
        suggestions=suggestions,
        headline=" ".join(sentence for sentence in sentences if sentence),
        beside=True,
        cards=[
            answer.chances_card(experiment, assessment),
            answer.counts_card(experiment, assessment),
            sizes.card(scenario, experiment, assessment),
        ],
    )
