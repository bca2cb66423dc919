"""The probability of passing a threshold, by simulation.

A common event is counted on free paths, which use nothing of the theory. For a rare event the
theory says where to look. With N the number of exits,

    P(N ≥ 1) = ⟨N⟩ · E[1/N],

where the mean E is over paths that are made to exit at a time drawn from the intensity. The
relative error of that does not grow as the event gets rarer. It needs both `theory` and
`simulation`, which is why this module is in neither.

Once a stationary process has forgotten its start, its first exits come at a constant rate, so that
−ln(1 − P) grows in a straight line with the duration. Two windows of a few memories give that line,
and a longer duration costs no more.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from rice_dashboard.arguments import Array, Mask, finite, shown, whole
from rice_dashboard.processes.kinds import Gaussian
from rice_dashboard.processes.levels import Level, steady
from rice_dashboard.processes.memory import exit_memory
from rice_dashboard.processes.process import constants, slowest_rate
from rice_dashboard.processes.spectrum import Spectrum
from rice_dashboard.processes.thresholds import Threshold, as_threshold
from rice_dashboard.runner.run import Run
from rice_dashboard.simulation.path_plan import (
    MAX_PATH_STEPS,
    REMEDY,
    SCORE,
    path_plan,
    path_steps,
)
from rice_dashboard.simulation.plan import Plan, require_affordable
from rice_dashboard.simulation.spectral_plan import exit_plan
from rice_dashboard.simulation.steps import Steps
from rice_dashboard.theory.exceedance import as_durations, chance_of_starting_beyond, expected_exits
from rice_dashboard.theory.rice import intensity

# These are the names of the estimators.
DIRECT = "direct"
CONDITIONED = "conditioned on a crossing, by Rice's formula"
CERTAIN = "certain"
EXTENDED = ", and extended from two shorter durations"  # This follows one of the first two names.

_COMMON = 0.1  # From this probability on, free paths are cheap enough.
_COMMON_FOR_LONG_PATHS = 0.5  # A long path costs more, so free ones are used only from here on.
_LONG_PATH_STEPS = 10_000
_NEGLIGIBLE_EXITS = 1e-280  # If fewer exits than this are expected, no path is run.

_FEW_RADIANS = 2000 * math.pi  # Up to a thousand periods, whole paths take a second or two.
_LONGER_WINDOW = 4  # The shorter window lasts for one memory, and the longer for so many.
_MOST_BIAS = 2e-3  # The slope of the line may be off by this share, and by a tenth of `rtol`.
_WINDOW_TOLERANCE = 0.7  # The line magnifies errors, so each window gets this share of `rtol`.

_PILOT_PATHS = 1024
_PATHS_MARGIN = 1.3  # A run takes so many times the paths that seem needed, to need no repeat.
_RUNS_PER_SEED = 64  # Each of the user's seeds stands for so many, one for each run.
_MOST_WORK = 1e12  # So many vector steps take about half an hour on one core.

# This runs a plan for a number of paths, with a seed, and returns the sums over the paths.
Sums = Callable[[Plan, int, int], Array]


@dataclass(frozen=True)
class SimulatedExceedance:
    """A simulated probability of passing a level.

    Attributes
    ----------
    probability : float
        The estimate.
    error : float
        Its standard error.
    estimator : str
        How it was found:

        - "direct" is the share of free paths that exit.
        - "conditioned on a crossing, by Rice's formula" is for rare events. It tests how exits
          clump, but not Rice's formula, which it uses.
        - "certain" means that no path had to be run.

        For a long duration of a stationary process, either of the first two is followed by
        ", and extended from two shorter durations".

    Examples
    --------
    A path that starts above the level has passed it for certain.

    >>> import rice_dashboard as rd
    >>> rd.simulate_exceedance(rd.Process(x0=2), duration=10, level=1)
    SimulatedExceedance(probability=1.0, error=0.0, estimator='certain')
    """

    probability: float
    error: float
    estimator: str


def simulate_exceedance(
    p: Gaussian,
    duration: float,
    level: Level,
    *,
    two_sided: bool = False,
    seed: int = 0,
    rtol: float = 0.02,
) -> SimulatedExceedance:
    """Simulate the probability that X exceeds a level between t = 0 and the duration.

    Free paths are counted if the event is common. If it is rare, each path is conditioned on a
    crossing, which uses Rice's formula. For a stationary process and a fixed level, the cost stops
    growing once the duration is several times the memory of the process.

    Parameters
    ----------
    p : Process or Spectrum
        The process.
    duration : float
        The length of time, finite and 0 or more.
    level : float, callable or {"mean", "moving-mean"}
        The level, as in `intensity`. "mean" is allowed only if the mean stands still.
    two_sided : bool, default False
        Whether the question is about `|X|`. The level must then be a number.
    seed : int, default 0
        The seed of the random numbers, 0 or more.
    rtol : float, default 0.02
        The standard error to get below, as a fraction of the probability, between 0 and 1.

    Returns
    -------
    SimulatedExceedance
        The probability, its standard error, and which estimator was used.

    Raises
    ------
    ValueError
        If a path would take too many steps, or `rtol` would take too many paths.

    See Also
    --------
    exceedance : A bound and two estimates, without simulation.

    Examples
    --------
    >>> import rice_dashboard as rd
    >>> oscillator = rd.Process(beta=0.5, omega0=1)
    >>> rare = rd.simulate_exceedance(oscillator, duration=20, level=5)
    >>> print(f"{rare.probability:.0e}", rare.estimator)
    8e-06 conditioned on a crossing, by Rice's formula
    """
    duration = float(as_durations(finite("duration", duration)))
    threshold = as_threshold(p, level, two_sided, duration)
    if not 0 < finite("rtol", rtol) < 1:
        raise ValueError(f"rtol must be between 0 and 1, but it is {shown(rtol)}. Try 0.02.")
    seed = whole("seed", seed, least=0)
    return exceedance_search(threshold, duration, seed, rtol, _run_and_wait)


def _run_and_wait(plan: Plan, paths: int, seed: int) -> Array:
    return Run(plan, paths, seed).wait()[0]


@dataclass(frozen=True)
class _Estimator:
    """A plan for paths, whose mean score gives the probability as offset + scale · score."""

    name: str
    plan: Plan
    offset: float = 0.0
    scale: float = 1.0

    def run(self, sums: Sums, paths: int, seed: int) -> SimulatedExceedance:
        """Run some paths. The error is never below what one path fewer would change."""
        mean, mean_square = sums(self.plan, paths, seed)[SCORE, :2] / paths
        variance = max(mean_square - mean * mean, 0)
        error = max(math.sqrt(variance / (paths - 1)), float(mean) / paths)
        probability = self.offset + self.scale * float(mean)
        return SimulatedExceedance(probability, self.scale * error, self.name)


def exceedance_search(
    threshold: Threshold, duration: float, seed: int, rtol: float, sums: Sums
) -> SimulatedExceedance:
    """Choose an estimator, and run it with `sums` until its relative error is below `rtol`."""
    if threshold.passed_at_once or not duration:
        return SimulatedExceedance(chance_of_starting_beyond(threshold), 0.0, CERTAIN)

    seeds = iter(range(_RUNS_PER_SEED * seed, _RUNS_PER_SEED * (seed + 1)))
    if steady(threshold.process, threshold.level) and not _has_few_steps(threshold, duration):
        memory = exit_memory(threshold, duration, tolerance=min(rtol / 10, _MOST_BIAS))
        if duration > (1 + _LONGER_WINDOW) * memory:
            return _extended(threshold, duration, memory, rtol, sums, seeds)
    return _from_whole_paths(threshold, duration, rtol, sums, seeds)


def _has_few_steps(threshold: Threshold, duration: float) -> bool:
    """Tell whether a stationary oscillator is cheap enough to follow for the whole duration."""
    if threshold.spectrum is not None:
        return False
    beta, omega0, _, _ = constants(threshold.process)
    return bool(duration * slowest_rate(beta, omega0) <= _FEW_RADIANS)


def _extended(
    threshold: Threshold,
    duration: float,
    memory: float,
    rtol: float,
    sums: Sums,
    seeds: Iterator[int],
) -> SimulatedExceedance:
    """Simulate two windows of time, and extend the line through their values of −ln(1 − P)."""
    # This is how far the duration is past the longer window, in units of the gap between the two.
    overhang = (duration / memory - _LONGER_WINDOW) / (_LONGER_WINDOW - 1)
    window_rtol = _WINDOW_TOLERANCE * rtol
    while True:
        longer = _from_whole_paths(threshold, _LONGER_WINDOW * memory, window_rtol, sums, seeds)
        if longer.estimator == CERTAIN or longer.probability == 1:
            return longer
        shorter = _from_whole_paths(threshold, memory, window_rtol, sums, seeds)

        # Nearly sure events may come out in the wrong order, by chance.
        chances = np.array([min(shorter.probability, longer.probability), longer.probability])
        factors = np.array([-overhang, 1 + overhang])
        exponents = -np.log1p(-chances)
        exponent = exponents[1] + overhang * (exponents[1] - exponents[0])
        exponent_error = math.hypot(*(factors * [shorter.error, longer.error] / (1 - chances)))
        probability = -math.expm1(-exponent)
        error = math.exp(-exponent) * exponent_error
        if error < rtol * probability:
            return SimulatedExceedance(probability, error, longer.estimator + EXTENDED)
        window_rtol *= max(_WINDOW_TOLERANCE * rtol * probability / error, 0.3)


def _from_whole_paths(
    threshold: Threshold, duration: float, rtol: float, sums: Sums, seeds: Iterator[int]
) -> SimulatedExceedance:
    starts_beyond = chance_of_starting_beyond(threshold)
    if threshold.spectrum is None:
        paths: _Paths = _SteppedPaths(threshold, duration)
    else:
        paths = _SpectralPaths(threshold.spectrum, threshold, duration)
    total_exits = float(expected_exits(threshold, 0, duration).sum())

    if starts_beyond + total_exits > _COMMON:  # Rice's bound allows the event to be common.
        direct = _Estimator(DIRECT, paths.free())
        pilot = direct.run(sums, _PILOT_PATHS, next(seeds))
        if _is_common(pilot.probability, paths):
            return _run_to_tolerance(direct, pilot, rtol, sums, seeds)

    if total_exits < _NEGLIGIBLE_EXITS:
        return SimulatedExceedance(starts_beyond, 0.0, CERTAIN)
    plan, score_unit = paths.forced()
    conditioned = _Estimator(CONDITIONED, plan, offset=starts_beyond, scale=score_unit)
    pilot = conditioned.run(sums, _PILOT_PATHS, next(seeds))
    return _run_to_tolerance(conditioned, pilot, rtol, sums, seeds)


class _Paths(Protocol):
    """The two plans for the paths of one kind of process, against a threshold."""

    are_long: bool

    def free(self) -> Plan:
        """Plan paths that score 1 if they pass."""

    def forced(self) -> tuple[Plan, float]:
        """Plan paths that are made to exit, and give the unit of their scores."""


class _SteppedPaths:
    """The paths of a linear process, which take exact steps."""

    def __init__(self, threshold: Threshold, duration: float) -> None:
        self.threshold = threshold
        self.edges = np.array([0.0, duration])
        self.steps = path_steps(threshold, self.edges)
        self.are_long = self.steps.start.size > _LONG_PATH_STEPS

    def free(self) -> Plan:
        return path_plan(self.threshold, self.edges, self.steps)

    def forced(self) -> tuple[Plan, float]:
        steps, exits = _steps_of_even_intensity(self.threshold, self.steps)
        return path_plan(self.threshold, self.edges, steps, exits), float(exits.sum())


@dataclass
class _SpectralPaths:
    """The paths of a spectrum, which are sums of sinusoids."""

    spectrum: Spectrum
    threshold: Threshold
    duration: float
    # A forced path costs twice as much as a free one, so common events are always left to those.
    are_long: bool = False

    def free(self) -> Plan:
        return exit_plan(self.spectrum, self.duration, self.threshold.levels, forced=False)

    def forced(self) -> tuple[Plan, float]:
        plan = exit_plan(self.spectrum, self.duration, self.threshold.levels, forced=True)
        return plan, plan.score_unit


def _is_common(probability: float, paths: _Paths) -> bool:
    if paths.are_long and probability < _COMMON_FOR_LONG_PATHS:
        return False
    return probability >= _COMMON


def _run_to_tolerance(
    estimator: _Estimator, pilot: SimulatedExceedance, rtol: float, sums: Sums, seeds: Iterator[int]
) -> SimulatedExceedance:
    """Run as many paths as the pilot shows to be needed, and start again if they were too few.

    The result is from one fresh run, so the rule for stopping does not bias it.
    """
    result = pilot
    paths = _PILOT_PATHS
    while True:
        error_ratio = result.error / (rtol * result.probability)
        paths = max(math.ceil(_PATHS_MARGIN * paths * error_ratio**2), 2 * _PILOT_PATHS)
        work = paths * estimator.plan.cost
        if work > _MOST_WORK:
            raise ValueError(
                f"One simulation may take {_MOST_WORK:.0e} steps, but a relative error of "
                f"{shown(rtol)} needs about {work:.0e}. Raise rtol, or shorten the duration."
            )
        result = estimator.run(sums, paths, next(seeds))
        if result.error < rtol * result.probability:
            return replace(result, probability=min(result.probability, 1.0))


def _steps_of_even_intensity(threshold: Threshold, steps: Steps) -> tuple[Steps, Array]:
    """Halve steps until the intensity is roughly constant in each one that matters.

    The second result is the expected number of exits in each, shaped (sides, steps).
    """
    exits = np.zeros((len(threshold.sides), steps.start.size))
    unchecked = np.ones(steps.start.size, bool)
    while unchecked.any():
        new_steps = steps[unchecked]
        new_exits = expected_exits(threshold, new_steps.start, new_steps.start + new_steps.length)
        exits[:, unchecked] = new_exits
        to_halve = np.zeros(steps.start.size, bool)
        to_halve[unchecked] = _is_uneven(threshold, new_steps, new_exits, exits.mean())

        parts = np.where(to_halve, 2, 1)
        require_affordable(parts.sum(), REMEDY, MAX_PATH_STEPS)
        steps = steps.cut(parts)
        exits = np.repeat(exits, parts, axis=1)
        unchecked = np.repeat(to_halve, parts)
    return steps, exits


def _is_uneven(threshold: Threshold, steps: Steps, exits: Array, mean_exits: float) -> Mask:
    """Mark the steps in which the highest of three samples of the intensity is far from its mean.

    If it is far above, the intensity is steep. If it is below, a spike lies between the samples.
    """
    t = steps.start_middle_end
    highest = [intensity(side, t, threshold.level).up.max(axis=0) for side in threshold.sides]
    exits_at_highest = steps.length * np.array(highest)
    uneven = (exits_at_highest > 2.5 * exits) | (exits_at_highest < 0.8 * exits)
    matters = exits > 1e-4 * mean_exits
    can_be_halved = steps.length > 1e-12 * steps.start
    return (uneven & matters).any(axis=0) & can_be_halved
