"""The chart of the return period against the level."""

import numpy as np

from rice_dashboard.charts.chart import Axis, Chart, Dots, Key, Label, Line, guide_key, line_key
from rice_dashboard.processes.levels import MOVING_MEAN
from rice_dashboard.processes.process import has_stationary_state
from rice_dashboard.scenario.processes import linear_model_of, process_at_one_time
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.risk.assessment import Assessment
from rice_dashboard.tabs.risk.levels import level_axis, threshold_marks
from rice_dashboard.tabs.risk.question import level_of, position_text
from rice_dashboard.tabs.shared.content import NotApplicable, require_time_independent
from rice_dashboard.theory.exceedance import level_for_return_period, return_period

# The curve is drawn for levels that are so many deviations above the stationary mean.
_DEVIATIONS = np.linspace(1e-6, 6.5, 200)

_PERIOD_COLOUR = 0
_DURATION_COLOUR = 1


def require_stationary_state(scenario: Scenario) -> None:
    require_time_independent(scenario, "A return period needs a stationary state")
    if not has_stationary_state(process_at_one_time(scenario)):
        raise NotApplicable(
            "A return period needs a stationary state, so both damping and a spring.",
            {
                "Show the overview": {"detail": "overview"},
                "Add what is missing": linear_model_of(scenario).for_a_stationary_state(),
            },
        )


def _duration_label(experiment: Scenario, x: Axis, y: Axis) -> Label:
    """Name the level whose return period is the duration."""
    duration = experiment.t_max
    once = level_for_return_period(process_at_one_time(experiment), duration)
    level = position_text(experiment, float(once))
    above_line = y.at(y.share(duration) + 0.01)
    text = f"once in the duration: u = {level}"
    return Label(x.at(0.99), above_line, text, _DURATION_COLOUR, align="right")


def return_chart(experiment: Scenario, _: Assessment) -> Chart:
    """Draw the return period 1/μ⁺ of Eq. (11). In the stationary state that is

        T(u) = T(m_x) exp[(u − m_x)²/2σx²],

    so the mean has the shortest.
    """
    process = process_at_one_time(experiment)
    level = level_of(experiment)
    duration: float = experiment.t_max
    shortest = return_period(process, MOVING_MEAN)
    periods = shortest * np.exp(_DEVIATIONS**2 / 2)
    levels = level_for_return_period(process, periods)

    # Under a faint noise the levels may all round to one, but the axis needs a width.
    highest = max(levels[-1], levels[0] + 1e-9 * abs(levels[0]))
    x = level_axis(experiment, (levels[0], highest))
    y = Axis.of("return period", "s", (min(shortest, duration) / 3, periods[-1]), log=True)
    marks = [
        *threshold_marks(level, x, y),
        Line(levels, periods, _PERIOD_COLOUR, "return period", width=2.4),
        Dots([level], [return_period(process, level)], _PERIOD_COLOUR, size=11),
        Line(x.span, [duration, duration], _DURATION_COLOUR, dash="dashed"),
    ]
    if duration > periods[0]:
        marks.append(_duration_label(experiment, x, y))
    key: Key = {
        "return period, 1/μ⁺": line_key(_PERIOD_COLOUR),
        "duration": guide_key(_DURATION_COLOUR, dash="dashed"),
    }
    return Chart("return", x, y, marks, key)
