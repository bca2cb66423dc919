"""How long it is between upcrossings, and how likely a level is to be passed.

A path that starts below a level passes it if it has at least one upcrossing, Eqs. (12) and (13):

    P(max X > u) = P(N⁺ > 0)

No formula gives that probability. This module gives a bound and two estimates, which are not in
the paper. An "exit" is an upcrossing of u, or for a two-sided level also a downcrossing of −u.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from rice_dashboard.arguments import Array, finite, require, shown, switch, times
from rice_dashboard.processes.kinds import Gaussian, at_one_time, prepared_gaussian, require_kind
from rice_dashboard.processes.levels import Level, Levels, for_each_level, is_single, require_fixed
from rice_dashboard.processes.process import (
    Process,
    as_number,
    constants,
    require_stationary_state,
)
from rice_dashboard.processes.resetting import Resetting
from rice_dashboard.processes.spectrum import Spectrum
from rice_dashboard.processes.start import earliest, noise_start, resting
from rice_dashboard.processes.tabulation import value_at
from rice_dashboard.processes.thresholds import Threshold, as_threshold, countable
from rice_dashboard.processes.transition import gaussian_state, stationary_state
from rice_dashboard.theory.bandwidth import bandwidth
from rice_dashboard.theory.counts import expected_crossings
from rice_dashboard.theory.reach import lowest_level, reach
from rice_dashboard.theory.rice import intensity, rice_terms

_LEAST_RATE = 1e-308  # The reciprocal of a smaller rate could overflow.
_LEAST_PROBABILITY = 1e-250
_ANY_LATE_TIME = 1e30


@dataclass(frozen=True)
class Exceedance:
    """A probability, or a level, by each of three approximations.

    A field is NaN if its approximation does not apply. `exceedance` gives the formulas.

    Attributes
    ----------
    bound : float or ndarray
        The value by Rice's bound, which always holds, and is tight when crossings come singly.
    poisson : float or ndarray
        The value if crossings were independent. It is far too high when they come in clumps.
    vanmarcke : float or ndarray
        The value by Vanmarcke's estimate, which allows for clumps, and may err on either side. It
        needs a stationary start and a fixed level above the mean, and if two-sided, γ = 0.

    Examples
    --------
    From a fixed start, Vanmarcke's estimate does not apply.

    >>> import rice_dashboard as rd
    >>> chance = rd.exceedance(rd.Process(beta=0.5, omega0=1), duration=20, level=2)
    >>> print(f"{chance.bound:.3f} {chance.poisson:.3f} {chance.vanmarcke:.3f}")
    0.371 0.310 nan
    """

    bound: Array
    poisson: Array
    vanmarcke: Array


@lru_cache(maxsize=64)
def _stationary_mean_and_sigma(process: Process) -> tuple[float, float]:
    state = stationary_state(process)
    return float(state.anchor), float(state.sigma)


def _return_period_of_mean(process: Process) -> float:
    """Return T₀ = 2πσx/σy = (2π/ω₀) √(1 + βτ). For white noise it follows from Eq. (92)."""
    beta, omega0, _, _ = constants(process)
    return 2 * math.pi / omega0 * math.sqrt(1 + beta * process.noise_time)


@overload
def return_period(p: Gaussian | Resetting, level: Level) -> float: ...
@overload
def return_period(p: Gaussian | Resetting, level: Levels) -> Array | float: ...
def return_period(p: Gaussian | Resetting, level: Levels) -> Array | float:
    """Return the mean time between upcrossings in the stationary state, T = 1/μ⁺, Eq. (11).

    Parameters
    ----------
    p : Process, Spectrum or Resetting
        A process that has a stationary state. For a `Process` that takes constant coefficients,
        with β and ω₀ above 0. It need not start in that state.
    level : float, array_like or {"mean", "moving-mean"}
        The level. "mean" is allowed only if the mean stands still.

    Returns
    -------
    float or ndarray
        The return period of each level, or `inf` if it is too long for a float.

    Raises
    ------
    ValueError
        If there is no stationary state, or the level depends on time.

    Examples
    --------
    >>> import rice_dashboard as rd
    >>> oscillator = rd.Process(beta=0.5, omega0=1)
    >>> print(f"{rd.return_period(oscillator, level=3):.1f}")
    565.6
    """
    require_kind(p, Process, Spectrum, Resetting)
    remedy = "Use expected_crossings for a finite interval."
    if not isinstance(p, Resetting):
        p = at_one_time(p)
        require_stationary_state(p, "A return period", remedy)
        require_fixed(level, "A return period", remedy)
        if is_single(level):
            p, level = countable(p, level)
    rate = intensity(p, math.inf, level).up
    periods = np.where(rate > _LEAST_RATE, 1 / np.maximum(rate, _LEAST_RATE), math.inf)
    return periods if periods.ndim else float(periods)


def level_for_return_period(p: Gaussian, time: ArrayLike) -> Array:
    """Return the level above the stationary mean that has a given return period T.

    With T₀ the return period of the mean, Eqs. (11) and (15) give

        u = m_x + σx √(2 ln(T/T₀)).

    Parameters
    ----------
    p : Process or Spectrum
        A process that has a stationary state.
    time : float or array_like
        The return period T. No level has one below T₀.

    Returns
    -------
    float or ndarray
        The level, with the shape of `time`.

    Raises
    ------
    ValueError
        If there is no stationary state, or a time is below T₀.

    Examples
    --------
    >>> import rice_dashboard as rd
    >>> oscillator = rd.Process(beta=0.5, omega0=1)
    >>> print(rd.level_for_return_period(oscillator, time=[565.6, 1e6]).round(3))
    [3.    4.894]
    """
    p = at_one_time(p)
    require_stationary_state(p, "A return period", "Use level_for_risk for a finite interval.")
    time = times("time", time)
    shortest = _return_period_of_mean(p)
    mean, sigma = _stationary_mean_and_sigma(p)
    require(
        time >= shortest,
        time,
        rule=f"No return period is below the mean's, {shortest:.6g}",
        remedy="Raise it.",
    )
    return (mean + sigma * np.sqrt(2 * np.log(time / shortest)))[()]


def exceedance(
    p: Gaussian, duration: ArrayLike, level: Levels, *, two_sided: bool = False
) -> Exceedance:
    """Approximate the probability that X exceeds a level between t = 0 and the duration.

    With ⟨N⟩ the expected number of exits, the three approximations are

        bound       P(the start is beyond the level) + ⟨N⟩, and at most 1
        poisson     1 − exp(−⟨N⟩)
        vanmarcke   1 − (1 − e^(−r²/2)) exp[−N₀ (1 − e^(−√(π/2) δ^1.2 r))/(e^(r²/2) − 1)]

    In the last, r = (u − m_x)/σx, N₀ is the expected number of crossings of the mean, and δ is the
    bandwidth of the spectrum. That is its two-sided form. The one-sided form has N₀/2 for N₀, and
    √(2π) for √(π/2).

    Parameters
    ----------
    p : Process or Spectrum
        The process.
    duration : float or array_like
        The length of time, finite and 0 or more.
    level : float, array_like, callable or {"mean", "moving-mean"}
        The level, as in `intensity`. An array of numbers broadcasts with the duration. "mean" is
        allowed only if the mean stands still.
    two_sided : bool, default False
        Whether the question is about `|X|`. The level must then be a number.

    Returns
    -------
    Exceedance
        The probabilities for each duration and level. One that does not apply is NaN.

    See Also
    --------
    simulate_exceedance : The probability itself, by simulation.

    Examples
    --------
    A lightly damped oscillator exits in clumps, for which only Vanmarcke's estimate allows.

    >>> import rice_dashboard as rd
    >>> ringing = rd.Process(beta=0.02, omega0=1, stationary=True)
    >>> chance = rd.exceedance(ringing, duration=100, level=15, two_sided=True)
    >>> print(f"{chance.bound:.3f} {chance.poisson:.3f} {chance.vanmarcke:.3f}")
    0.356 0.298 0.092
    """
    duration = as_durations(duration)
    if is_single(level):
        return approximations(as_threshold(p, level, two_sided, duration), duration)
    process = prepared_gaussian(p, duration)

    def at_one_level(durations: Array, u: float) -> list[Array]:
        chances = exceedance(process, durations, u, two_sided=two_sided)
        return [chances.bound, chances.poisson, chances.vanmarcke]

    return Exceedance(*for_each_level(at_one_level, 3, level, duration=duration))


def as_durations(value: ArrayLike) -> Array:
    """Accept a duration or an array of them, each finite and 0 or more."""
    duration = times("duration", value)
    require(
        np.isfinite(duration),
        duration,
        rule="duration must be finite",
        remedy="Sooner or later any level is passed.",
    )
    return duration


def approximations(threshold: Threshold, duration: Array, exits: Array | None = None) -> Exceedance:
    """Evaluate the formulas of `exceedance`. A caller that knows ⟨N⟩ may pass it as `exits`."""
    if exits is None:
        if threshold.passed_at_once:
            exits = np.full_like(duration, np.inf)
        else:
            exits = expected_exits(threshold, 0, duration).sum(axis=0)
    return Exceedance(
        bound=np.minimum(chance_of_starting_beyond(threshold) + exits, 1.0)[()],
        poisson=-np.expm1(-exits)[()],
        vanmarcke=_vanmarcke(threshold, duration)[()],
    )


def expected_exits(threshold: Threshold, t0: ArrayLike, t1: ArrayLike) -> Array:
    """Return the mean number of exits between two times, shaped (sides, ...)."""
    level = threshold.level
    return np.array([expected_crossings(side, t0, t1, level).up for side in threshold.sides])


def chance_of_starting_beyond(threshold: Threshold) -> float:
    """Return the probability that a path is beyond the level at the start, or just after it."""
    if threshold.passed_at_once:
        return 1.0
    return float(sum(_chance_of_starting_above(side, threshold.level) for side in threshold.sides))


def _chance_of_starting_above(process: Process, level: Level) -> float:
    if process.stationary:
        mean, sigma = _stationary_mean_and_sigma(process)
        return ndtr((mean - value_at(level, 0.0)) / sigma)
    if resting(process, level) and noise_start(process) == 0:
        # Under coloured noise, a path at rest on the level leaves it the way it is first pushed.
        just_after = gaussian_state(process, earliest(process, level, _ANY_LATE_TIME))
        return ndtr(rice_terms(just_after, level).height)
    return 0.0


def vanmarcke_objection(threshold: Threshold) -> str:
    """Say why Vanmarcke's estimate does not apply. The text is empty if it does."""
    process = threshold.process
    if not process.stationary:
        return "needs a stationary start"
    if callable(threshold.level):
        return "needs a fixed level"
    if threshold.two_sided and process.gamma:
        return "needs both levels equally far from the mean"
    mean, _ = _stationary_mean_and_sigma(process)
    if threshold.level <= mean:
        return "needs a level above the mean"
    return ""


def _vanmarcke(threshold: Threshold, duration: Array) -> Array:
    """Evaluate Vanmarcke's estimate, for n = 1 or 2 sides:

        P = 1 − (1 − A) exp[−(n · duration/T₀) F A/(1 − A)]

    A = exp(−r²/2) is the chance that the envelope of X is above the level, and
    F = 1 − exp(−√(2π) δ^1.2 r/n) allows for the exits that only continue a clump. A small P would
    cancel, so it is computed as A − (1 − A) expm1[…].
    """
    if vanmarcke_objection(threshold):
        return np.full_like(duration, np.nan)
    process = threshold.process
    sides = 2 if threshold.two_sided else 1
    mean, sigma = _stationary_mean_and_sigma(process)
    r = (as_number(threshold.level) - mean) / sigma
    r = min(max(r, 1e-100), 1e3)  # Within these limits, r² neither underflows nor overflows.

    envelope_above = math.exp(-r * r / 2)
    envelope_below = -math.expm1(-r * r / 2)
    delta = bandwidth(threshold.spectrum or process)
    clump_factor = -math.expm1(-math.sqrt(2 * math.pi) / sides * delta**1.2 * r)
    mean_crossings = sides / _return_period_of_mean(process) * duration
    clumps = mean_crossings * clump_factor * envelope_above / envelope_below
    return envelope_above - envelope_below * np.expm1(-clumps)


def level_for_risk(
    p: Gaussian, duration: float, probability: float, *, two_sided: bool = False
) -> Exceedance:
    """Find the level that is exceeded with a given probability, by each approximation.

    This inverts `exceedance`. The bound's level is safe: the true probability there is no higher.

    Parameters
    ----------
    p : Process or Spectrum
        The process.
    duration : float
        The length of time from t = 0, finite and 0 or more.
    probability : float
        The accepted risk, between 1e-250 and 1.
    two_sided : bool, default False
        Whether the question is about `|X|`.

    Returns
    -------
    Exceedance
        For each approximation, the highest level at which it gives the probability, or NaN if
        there is none.

    Examples
    --------
    >>> import rice_dashboard as rd
    >>> ringing = rd.Process(beta=0.02, omega0=1, stationary=True)
    >>> level = rd.level_for_risk(ringing, duration=100, probability=0.01)
    >>> print(f"{level.bound:.2f} {level.vanmarcke:.2f}")
    19.21 18.40
    """
    duration = float(as_durations(finite("duration", duration)))
    probability = finite("probability", probability)
    if not _LEAST_PROBABILITY < probability < 1:
        raise ValueError(
            f"probability must be between {_LEAST_PROBABILITY} and 1, "
            f"but it is {shown(probability)}. Try 0.01."
        )
    process = prepared_gaussian(p, duration)
    two_sided = switch("two_sided", two_sided)
    trial_levels = _trial_levels(at_one_time(process), duration, probability, two_sided)

    def level_by(approximation: str) -> Array:
        def relative_excess(u: float) -> float:
            chances = exceedance(process, duration, u, two_sided=two_sided)
            return float(getattr(chances, approximation)) / probability - 1

        return np.array(_highest_root(relative_excess, trial_levels))[()]

    return Exceedance(level_by("bound"), level_by("poisson"), level_by("vanmarcke"))


def _trial_levels(process: Process, duration: float, probability: float, two_sided: bool) -> Array:
    """Return levels that descend from one with less than this risk to the start.

    Most of them lie above what a path is nearly sure to reach, which is 3σx below the mean's peak.
    """
    lowest = lowest_level(process, two_sided)
    # So many deviations out, the normal density has fallen to e⁻⁴⁰ times the probability.
    deviations = math.sqrt(-2 * math.log(probability) + 80)
    highest = reach(process, duration, two_sided, deviations)
    while exceedance(process, duration, highest, two_sided=two_sided).bound >= probability:
        highest += max(highest - lowest, 1e-12 * abs(highest), 1e-300)

    likely = max(reach(process, duration, two_sided, deviations=-3), lowest)
    levels = np.union1d(np.linspace(lowest, likely, 12), np.linspace(likely, highest, 30))
    return np.flip(levels)


def _highest_root(function: Callable[[float], float], descending: Array) -> float:
    """Find where a function that is negative at the first point first reaches 0, or else NaN."""
    # At the top of the file, this would add a third to the time that importing the package takes.
    from scipy.optimize import brentq

    for above, below in pairwise(descending):
        value = function(below)
        if value >= 0:
            return brentq(function, below, above, xtol=(above - below) * 1e-10 + 1e-300)
        if math.isnan(value):
            break
    return math.nan
