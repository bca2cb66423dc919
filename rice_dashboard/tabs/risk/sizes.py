"""How large X gets: its deviation, its maximum, and the level that is safe to a given chance."""

import math
from functools import lru_cache

import numpy as np

from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.notation.terms import Term
from rice_dashboard.processes.process import has_stationary_state
from rice_dashboard.processes.transition import gaussian_state
from rice_dashboard.scenario.processes import gaussian_process_of, process_at_one_time
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.risk.assessment import Assessment
from rice_dashboard.tabs.risk.question import level_of, position_text
from rice_dashboard.tabs.shared.content import AWAITED, Card, Suggestions
from rice_dashboard.theory.exceedance import Exceedance, level_for_risk
from rice_dashboard.theory.maximum import time_above

_DIGITS = 3

_DEVIATION = Term("σₓ", "The standard deviation of X, which is its rms value about its mean.")
_FINAL_DEVIATION = Term("σₓ at the end", "The standard deviation of X at the end of the duration.")
_MAXIMUM = Term(
    "Expected maximum",
    "The highest value within the duration, and its spread from path to path, by Vanmarcke.",
)
_MAXIMUM_BOUND = Term(
    "Maximum, at most",
    "A bound on the mean of the highest value, by Rice, and roughly its spread from path to path.",
)
_VISIT = Term("Time above", "For how long a path stays above the level, on average, each time.")
_BY_VANMARCKE = Term(
    "Level by Vanmarcke", "The best estimate of the level that has just the target chance."
)


@lru_cache(maxsize=64)
def _levels_for(experiment: Scenario, target: float) -> Exceedance | None:
    """There are none if the chance is too small to work with."""
    two_sided = experiment.sides == "two"
    try:
        return level_for_risk(
            gaussian_process_of(experiment), experiment.t_max, target, two_sided=two_sided
        )
    except ValueError:
        return None


def _asked_levels(scenario: Scenario, experiment: Scenario) -> Exceedance | None:
    if scenario.chance is None:
        return None
    return _levels_for(experiment.replace(u=(0.0,)), scenario.chance)  # It needs no threshold.


def _safe_level(scenario: Scenario, experiment: Scenario) -> float | None:
    """Return the level from Rice's bound, rounded up so that it stays safe."""
    levels = _asked_levels(scenario, experiment)
    if levels is None or not math.isfinite(levels.bound):
        return None
    level = float(levels.bound)
    if level == 0:
        return level
    power = math.floor(math.log10(abs(level))) - _DIGITS + 1
    return float(f"{math.ceil(level / 10.0**power)}e{power}")


def safe_level_sentence(scenario: Scenario, experiment: Scenario) -> str:
    if scenario.chance is None:
        return ""
    level = _safe_level(scenario, experiment)
    if level is None:
        return "No level could be found for the target chance."
    target = number(scenario.chance, digits=12)
    return f"A level of {position_text(experiment, level)} keeps it below {target}."


def suggestions(scenario: Scenario, experiment: Scenario) -> Suggestions:
    level = _safe_level(scenario, experiment)
    if level is None:
        return {}
    return {f"Use u = {position_text(experiment, level)}": {"u": (level,)}}


def card(scenario: Scenario, experiment: Scenario, assessment: Assessment) -> Card:
    process = process_at_one_time(experiment)
    deviation = float(gaussian_state(process, np.array(experiment.t_max)).sigma)
    heading = _DEVIATION if process.stationary else _FINAL_DEVIATION
    numbers: Card = {heading: position_text(experiment, deviation)}

    heading = _MAXIMUM if process.stationary else _MAXIMUM_BOUND
    numbers[heading] = AWAITED
    if assessment.maximum is not None:
        mean, scatter = assessment.maximum
        mean_text = position_text(experiment, mean, _DIGITS)
        numbers[heading] = f"{mean_text} ± {position_text(experiment, scatter, digits=2)}"
    if has_stationary_state(process) and not experiment.model.depends_on_time:
        visit = float(time_above(process, level_of(experiment)))
        numbers[_VISIT] = quantity(visit, "s", _DIGITS, always=visit < math.inf)
    levels = _asked_levels(scenario, experiment)
    if levels is not None and math.isfinite(levels.vanmarcke):
        numbers[_BY_VANMARCKE] = position_text(experiment, float(levels.vanmarcke), _DIGITS)
    return numbers
