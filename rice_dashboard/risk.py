"""The probability of passing a threshold, by simulation. For a rare event, the theory says where to look."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rice_dashboard.arguments import Array, finite, shown, whole
from rice_dashboard.processes.levels import Level
from rice_dashboard.processes.process import Process
from rice_dashboard.processes.thresholds import Threshold, as_threshold
from rice_dashboard.runner.run import Run
from rice_dashboard.simulation.path_plan import (
    MOST_STEPS,
    REMEDY,
    SCORE,
    PathPlan,
    path_plan,
    path_steps,
)
from rice_dashboard.simulation.plan import require_affordable
from rice_dashboard.simulation.steps import Steps
from rice_dashboard.theory.exceedance import chance_of_starting_beyond, durations, expected_exits
from rice_dashboard.theory.rice import intensity

DIRECT, CONDITIONED, CERTAIN = "direct", "conditioned on a crossing, by Rice's formula", "certain"
_PILOT = 1024
_COMMON = 0.1  # from this probability on, free paths are cheap enough
_MOST_WORK = 1e12  # in vector steps: about half an hour on one core


@dataclass(frozen=True)
class SimulatedExceedance:
    probability: float
    error: float
    estimator: str


Sums = Callable[[PathPlan, int, int], Array]  # runs a plan for so many paths, with a seed


def _resolved(threshold: Threshold, steps: Steps) -> tuple[Steps, Array]:
    """Steps within which the intensity is roughly level, wherever it matters, and the expected exits in each."""
    exits = np.zeros((len(threshold.sides), steps.start.size))
    fresh = np.ones(steps.start.size, bool)
    while fresh.any():
        start, length = steps.start[fresh], steps.length[fresh]
        own = exits[:, fresh] = expected_exits(threshold, start, start + length)
        t = steps[fresh].thirds
        peak = length * np.array(
            [intensity(p, t, threshold.level).up.max(axis=0) for p in threshold.sides]
        )
        uneven = ((peak > 2.5 * own) | (peak < 0.8 * own)) & (own > 1e-4 * exits.mean())
        fresh[fresh.copy()] = uneven.any(axis=0) & (length > 1e-12 * start)
        parts = 1 + fresh
        require_affordable(parts.sum(), REMEDY, MOST_STEPS)
        steps, fresh, exits = (
            steps.cut(parts),
            np.repeat(fresh, parts),
            np.repeat(exits, parts, axis=1),
        )
    return steps, exits


def _mean_score(sums: Sums, plan: PathPlan, paths: int, seed: int) -> tuple[float, float]:
    """With its standard error, which is never below what one path fewer would change."""
    mean, square = sums(plan, paths, seed)[SCORE, :2] / paths
    return float(mean), max(math.sqrt(max(square - mean * mean, 0) / (paths - 1)), mean / paths)


def exceedance_search(
    threshold: Threshold, duration: float, seed: int, rtol: float, sums: Sums
) -> SimulatedExceedance:
    """A pilot run tells how many paths are needed. The result is from a fresh run, so stopping does not bias it."""
    beyond = chance_of_starting_beyond(threshold)
    if threshold.passed_at_once or not duration:
        return SimulatedExceedance(beyond, 0.0, CERTAIN)
    edges, seeds = np.array([0.0, duration]), iter(range(64 * seed, 64 * seed + 64))
    steps, estimator, known, unit, mean = path_steps(threshold, edges), DIRECT, 0.0, 1.0, 0.0
    expected = float(expected_exits(threshold, 0, duration).sum())
    if beyond + expected > _COMMON:
        plan = path_plan(threshold, edges, steps)
        mean, error = _mean_score(sums, plan, _PILOT, next(seeds))
    if mean < _COMMON or (mean < 0.5 and steps.start.size > 10_000):
        if expected < 1e-280:
            return SimulatedExceedance(beyond, 0.0, CERTAIN)
        steps, exits = _resolved(threshold, steps)
        plan, estimator, known, unit = (
            path_plan(threshold, edges, steps, exits),
            CONDITIONED,
            beyond,
            float(exits.sum()),
        )
        mean, error = _mean_score(sums, plan, _PILOT, next(seeds))
    paths = _PILOT
    while True:
        paths = max(
            math.ceil(1.3 * paths * (unit * error / (rtol * (known + unit * mean))) ** 2),
            2 * _PILOT,
        )
        if paths * plan.cost > _MOST_WORK:
            raise ValueError(
                f"One simulation may take {_MOST_WORK:.0e} steps, but rtol = {shown(rtol)} needs about "
                f"{paths * plan.cost:.0e}. Raise rtol, or shorten the duration."
            )
        mean, error = _mean_score(sums, plan, paths, next(seeds))
        if unit * error < rtol * (known + unit * mean):
            return SimulatedExceedance(min(known + unit * mean, 1.0), unit * error, estimator)


def simulate_exceedance(
    p: Process,
    duration: float,
    level: Level,
    *,
    two_sided: bool = False,
    seed: int = 0,
    rtol: float = 0.02,
) -> SimulatedExceedance:
    """The probability that X, or |X| if `two_sided`, exceeds the level between t = 0 and the duration.

    Its standard error is below `rtol` times itself. Free paths are counted if the event is common. If it is rare,
    each path is conditioned on a crossing, which uses Rice's formula; `estimator` says which was done.
    """
    duration = float(durations(finite("duration", duration)))
    threshold = as_threshold(p, level, two_sided, duration)
    if not 0 < finite("rtol", rtol) < 1:
        raise ValueError(f"rtol must be between 0 and 1, but it is {shown(rtol)}. Try 0.02.")
    return exceedance_search(
        threshold, duration, whole("seed", seed, 0), rtol, lambda *run: Run(*run).wait()[0]
    )
