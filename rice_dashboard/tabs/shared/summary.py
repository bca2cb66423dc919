"""The key numbers of a scenario, and what it shows in words."""

import math

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.notation.numbers import quantity
from rice_dashboard.processes.levels import MEAN
from rice_dashboard.processes.process import (
    Process,
    decay_rates,
    frequency,
    has_stationary_state,
    mean_moves,
    period,
)
from rice_dashboard.processes.start import infinite_counts
from rice_dashboard.scenario.rules import SMALLEST
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.curves import averaged_from
from rice_dashboard.tabs.shared.paths import paths_are_rough, paths_end
from rice_dashboard.theory.scaling import time_scales


def counted(s: Scenario, counts: Array) -> list[tuple[float, float]]:
    """For each level, the time counted from and the expected crossings. An infinite first bin is left out."""
    skips = [int(np.isinf(total[0])) for total in counts[2]]
    return [
        (s.edges[skip], total[skip:].sum()) for skip, total in zip(skips, counts[2], strict=True)
    ]


def named_scales(s: Scenario, scaling: bool) -> dict[str, float]:
    p, scales, found = s.base, time_scales(s.base), dict[str, float]()
    if frequency(p):
        found |= {"T₀ = 2π/ω₀": scales.period} if scaling else {"period 2π/ω": period(p)}
    elif has_stationary_state(p):
        found["relaxation"] = 1 / decay_rates(p)[0]
    if p.y0:
        found["τ₁ = (y₀/k)²"] = scales.tau1
    if p.beta:
        found["τ₂ = 1/β"] = scales.tau2
    return found | ({"noise τ": p.noise_time} if p.noise_time else {})


def typical_noise_time(s: Scenario) -> float:
    """Long enough to show in the process and in its time range."""
    return max(float(f"{0.5 / max(s.base.beta, s.base.omega0, 10 / s.t_max):.1g}"), SMALLEST)


def _changing_stories(s: Scenario) -> list[str]:
    ageing = (
        "grows, so the motion dies down"
        if s.ageing > 0
        else "wears off, so the motion keeps growing"
    )
    stories = {
        "drive": "The drive swings the mean, most at resonance, and crossings bunch where it sweeps past a level.",
        "burst": "The noise rises and dies away, and the motion follows it with a lag.",
        "ageing": f"The damping {ageing}: there is no stationary state to settle in.",
        "drift": f"The level drifts {'up' if s.drift > 0 else 'down'}, so paths cross it "
        f"{'downwards' if s.drift > 0 else 'upwards'} more readily as it passes through them.",
    }
    return [story for key, story in stories.items() if s.value(key)]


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
    p, said = s.model, _changing_stories(s) or [_story(s.model)]
    if p.noise_time:
        said.append(
            "Coloured noise is weaker at frequencies above 1/τ, so paths are smoother and swing less."
        )
    if MEAN in s.u and mean_moves(p) and with_paths:
        said.append(
            "“mean” is a level held still at each instant; the paths mark crossings of the moving mean."
        )
    if any(infinite_counts(p, level, *map(np.array, s.span)).any() for level in s.levels):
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
