"""What a scenario shows, in words."""

import math

import numpy as np

from rice_dashboard.notation.numbers import quantity
from rice_dashboard.parameters.numbers import SMALLEST
from rice_dashboard.processes.levels import MEAN
from rice_dashboard.processes.process import (
    Process,
    constants,
    frequency,
    has_stationary_state,
    mean_moves,
)
from rice_dashboard.processes.start import infinite_counts
from rice_dashboard.scenario.processes import (
    constant_process_of,
    levels_of,
    linear_model_of,
    process_of,
)
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.curves import averaged_from
from rice_dashboard.tabs.shared.paths import paths_are_rough, paths_end


def typical_noise_time(scenario: Scenario) -> float:
    """Suggest a correlation time that is long enough to show in the process and its time range.

    It is half the shortest of 1/β, 1/ω₀ and a tenth of the range, rounded to one digit.
    """
    beta, omega0, _, _ = constants(constant_process_of(scenario))
    fastest_rate = max(beta, omega0, 10 / scenario.t_max)
    rounded = float(f"{0.5 / fastest_rate:.1g}")
    return max(rounded, SMALLEST)


def _settling_story(process: Process) -> str:
    """Tell how a damped oscillator reaches its stationary state."""
    if not frequency(process):
        rate = "ω₀/π√(1 + βτ)" if process.noise_time else "ω₀/π"
        return (
            "Too damped to swing, it creeps to its stationary state, yet there crosses its mean at "
            f"the rate {rate}."
        )
    if mean_moves(process):
        return (
            "While the start is remembered, up- and downcrossings take turns; damping then settles "
            "both on one rate."
        )
    return (
        "Noise builds up the swing until damping balances it, and the intensity settles on its "
        "stationary rate."
    )


def _story(process: Process) -> str:
    """Tell in one sentence what a process with constant coefficients does."""
    if process.stationary:
        return (
            "In the stationary state nothing changes: up- and downcrossings balance at every level "
            "and time."
        )
    if has_stationary_state(process):
        return _settling_story(process)
    if process.omega0:
        return (
            "With no damping the swing grows without bound, so in the end every level is crossed "
            "twice a period."
        )
    if process.gamma:
        return (
            "The constant force carries the paths away, and crossings of any fixed level die out."
        )
    if process.beta:
        return (
            "After the time 1/β the particle diffuses, and in the end the intensity at any level "
            "falls as 1/√t."
        )
    return (
        "With nothing to hold it the particle spreads ever faster, and in the end the intensity "
        "falls as 1/t."
    )


def averaging_remark(scenario: Scenario) -> list[str]:
    """Return a remark if the exact curves are averaged, and otherwise none."""
    start = averaged_from(scenario)
    if start == math.inf:
        return []
    return [f"From t = {quantity(start, 's', digits=3)} exact curves are averaged over a period."]


def paths_end_remark(end: float) -> str:
    """Say why the paths stop before the time range does."""
    return f"Paths oscillate too densely to draw beyond t = {quantity(end, 's', digits=3)}."


def _has_infinite_count(scenario: Scenario) -> bool:
    start, end = scenario.span
    return any(
        infinite_counts(process_of(scenario), level, np.array(start), np.array(end)).any()
        for level in levels_of(scenario)
    )


def _path_remarks(scenario: Scenario) -> list[str]:
    remarks = []
    end = paths_end(scenario)
    if end < scenario.t_max:
        remarks.append(paths_end_remark(end))
    if paths_are_rough(scenario):
        remarks.append(
            "A mark on a path may stand for a burst of crossings too close together to draw."
        )
    return remarks


def story_and_remarks(scenario: Scenario, with_paths: bool = True) -> list[str]:
    """Say what the scenario shows, and then what a reader must know to read the plots rightly."""
    process = process_of(scenario)
    # Whatever depends on time tells its own story.
    remarks = [form.story() for form in linear_model_of(scenario).forms()]
    if not remarks:
        remarks.append(_story(process))
    if process.noise_time:
        remarks.append(
            "Coloured noise is weaker at frequencies above 1/τ, so paths are smoother and swing "
            "less."
        )
    if with_paths and MEAN in scenario.u and mean_moves(process):
        remarks.append(
            "“mean” is a level held still at each instant; the paths mark crossings of the moving "
            "mean."
        )
    if _has_infinite_count(scenario):
        remarks.append(
            "A level through the start is crossed infinitely often at once, so its count starts "
            "one bin later."
        )
    remarks += averaging_remark(scenario)
    if with_paths:
        remarks += _path_remarks(scenario)
    return remarks
