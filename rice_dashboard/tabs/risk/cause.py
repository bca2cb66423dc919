"""Whether it is the start that causes the risk, rather than the noise."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from rice_dashboard.notation.numbers import quantity
from rice_dashboard.processes.process import has_stationary_state
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.risk.question import position_text, threshold_of
from rice_dashboard.tabs.shared.content import Suggestions
from rice_dashboard.theory.exceedance import approximations

# The start is blamed if it makes an exit at least so many times as likely as a stationary one.
_LEAST_FACTOR = 2


@lru_cache(maxsize=64)
def _start_causes_it(experiment: Scenario) -> bool:
    """The Poisson estimates are compared, since they need no simulation."""
    threshold = threshold_of(experiment)
    process = threshold.process
    if process.stationary or experiment.model.depends_on_time or not has_stationary_state(process):
        return False
    settled = replace(threshold, process=replace(process, x0=0.0, y0=0.0, stationary=True))
    duration = np.array(experiment.t_max)
    from_here = approximations(threshold, duration).poisson
    return bool(from_here > _LEAST_FACTOR * approximations(settled, duration).bound)


def sentence(experiment: Scenario) -> str:
    """Name the start if it is the cause, and otherwise say nothing."""
    if not _start_causes_it(experiment):
        return ""
    process = threshold_of(experiment).process
    values = []
    if process.x0:
        values.append(f"x₀ = {position_text(experiment, process.x0)}")
    if process.y0:
        values.append(f"y₀ = {quantity(process.y0, 'm/s', always=True)}")
    return f"The start causes most of the risk: {' and '.join(values) or 'it is at rest'}."


def suggestions(scenario: Scenario, experiment: Scenario) -> Suggestions:
    if scenario.has("start") and _start_causes_it(experiment):
        return {"Use a stationary start": {"start": "stationary"}}
    return {}
