"""The question that the Risk tab answers: is the threshold passed within the duration?

The other files of this folder take the `experiment` that is made here. It is a scenario whose one
level is the threshold, and whose `t_max` is the duration.
"""

from rice_dashboard.notation.numbers import number, quantity, rounded
from rice_dashboard.parameters.numbers import LARGEST, SMALLEST
from rice_dashboard.processes.process import period
from rice_dashboard.processes.thresholds import Threshold
from rice_dashboard.scenario.processes import constant_process_of, process_at_one_time, spectrum_in
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.risk.level_range import level_span
from rice_dashboard.tabs.shared.content import Experiments, NotApplicable, Suggestions
from rice_dashboard.theory.counts import ringing_time

_MOST_PERIODS = 2000  # Beyond these, the exact counts would hold up the page.


def level_of(experiment: Scenario) -> float:
    return float(experiment.u[0])


def threshold_of(experiment: Scenario) -> Threshold:
    two_sided = experiment.sides == "two"
    return Threshold(
        process_at_one_time(experiment), level_of(experiment), two_sided, spectrum_in(experiment)
    )


def position_text(scenario: Scenario, level: float, digits: int = 4) -> str:
    """Write a value of X with its unit."""
    unit = scenario.unit_of("u")
    if unit == "m" and 0.001 <= abs(level) < 0.1:  # An engineer says 45 mm, and not 0.045 m.
        return f"{number(1000 * level, digits)} mm"
    return quantity(level, unit, digits, always=True).rstrip()


def can_tally_paths(experiment: Scenario) -> bool:
    """Tell whether paths can be tallied crossing by crossing, which those of a spectrum cannot."""
    return spectrum_in(experiment) is None


def watched_quantity(experiment: Scenario) -> str:
    """Return the symbol of what is compared with the level."""
    return "|X|" if experiment.sides == "two" else "X"


def _suggested_level(scenario: Scenario) -> float:
    """Return a round level, two deviations beyond the highest that the mean gets."""
    two_sided = scenario.sides == "two"
    _, level = level_span(process_at_one_time(scenario), scenario.t_max, two_sided, deviations=2.0)
    if SMALLEST < abs(level) < LARGEST:
        return rounded(level, 2)
    return 1.0


def _last_fixed_level(scenario: Scenario) -> float:
    levels = [level for level in scenario.u if not isinstance(level, str)]
    if not levels:
        level = _suggested_level(scenario)
        raise NotApplicable(
            "A limit is a fixed level, and the mean is not one.",
            {f"Use u = {position_text(scenario, level)}": {"u": (level,)}},
        )
    if scenario.model.uses("drift"):
        raise NotApplicable(
            "A limit is a fixed level, and here the levels drift.",
            {"Hold them still": {"drift": 0.0}},
        )
    return levels[-1]


def _require_few_periods(scenario: Scenario) -> None:
    process = process_at_one_time(scenario)
    ringing_until = min(float(scenario.t_max), ringing_time(process))
    if ringing_until <= _MOST_PERIODS * period(process):
        return
    shorter = rounded(_MOST_PERIODS / 2 * period(process), 1)
    label = f"Use a duration of {quantity(shorter, 's', always=True)}"
    suggestions: Suggestions = {label: {"t_min": 0.0, "t_max": shorter}}
    if scenario.has("start") and constant_process_of(scenario).beta:
        suggestions["Use a stationary start"] = {"start": "stationary"}
    raise NotApplicable(
        f"This tab follows a swing for up to {_MOST_PERIODS:,} periods, and here it lasts longer.",
        suggestions,
    )


def experiments(scenario: Scenario) -> Experiments:
    """Return the one experiment, whose threshold is the last level that is a number."""
    level = _last_fixed_level(scenario)
    _require_few_periods(scenario)
    spec = scenario.simulation_spec()
    return (spec.replace(sides=scenario.sides, u=(level,), method="auto", dt=None),)
