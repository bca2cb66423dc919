"""What a scenario shows, in words."""

import math

import numpy as np

from rice_dashboard.notation.numbers import quantity
from rice_dashboard.parameters.numbers import SMALLEST
from rice_dashboard.processes.levels import MEAN
from rice_dashboard.processes.process import (
    Process,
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


def typical_noise_time(s: Scenario) -> float:
    """Long enough to show in the process and in its time range."""
    return max(
        float(
            f"{0.5 / max(constant_process_of(s).beta, constant_process_of(s).omega0, 10 / s.t_max):.1g}"
        ),
        SMALLEST,
    )


def _story(p: Process) -> str:
    if p.stationary:
        return "In the stationary state nothing changes: up- and downcrossings balance at every level and time."
    if has_stationary_state(p) and not frequency(p):
        rate = "ω₀/π√(1 + βτ)" if p.noise_time else "ω₀/π"
        return f"Too damped to swing, it creeps to its stationary state, yet there crosses its mean at the rate {rate}."
    if has_stationary_state(p) and mean_moves(p):
        return "While the start is remembered, up- and downcrossings take turns; damping then settles both on one rate."
    if has_stationary_state(p):
        return "Noise builds up the swing until damping balances it, and the intensity settles on its stationary rate."
    if p.omega0:
        return "With no damping the swing grows without bound, so in the end every level is crossed twice a period."
    if p.gamma:
        return (
            "The constant force carries the paths away, and crossings of any fixed level die out."
        )
    if p.beta:
        return "After the time 1/β the particle diffuses, and in the end the intensity at any level falls as 1/√t."
    return "With nothing to hold it the particle spreads ever faster, and in the end the intensity falls as 1/t."


def averaging_remark(s: Scenario) -> list[str]:
    switch = averaged_from(s)
    return [f"From t = {quantity(switch, 's', 3)} exact curves are averaged over a period."] * (
        switch < math.inf
    )


def sentences(s: Scenario, with_paths: bool = True) -> list[str]:
    """What the setting shows, then whatever a reader must know to read the plots rightly."""
    p, said = (
        process_of(s),
        [form.story() for form in linear_model_of(s).forms()] or [_story(process_of(s))],
    )
    if p.noise_time:
        said.append(
            "Coloured noise is weaker at frequencies above 1/τ, so paths are smoother and swing less."
        )
    if MEAN in s.u and mean_moves(p) and with_paths:
        said.append(
            "“mean” is a level held still at each instant; the paths mark crossings of the moving mean."
        )
    if any(infinite_counts(p, level, *map(np.array, s.span)).any() for level in levels_of(s)):
        said.append(
            "A level through the start is crossed infinitely often at once, so its count starts one bin later."
        )
    said += averaging_remark(s)
    if with_paths and (end := paths_end(s)) < s.t_max:
        said.append(f"Paths oscillate too densely to draw beyond t = {quantity(end, 's', 3)}.")
    if with_paths and paths_are_rough(s):
        said.append(
            "A mark on a path may stand for a burst of crossings too close together to draw."
        )
    return said
