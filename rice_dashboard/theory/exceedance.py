"""How long between crossings, and how likely a level is to be passed: a bound and two estimates."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr

from rice_dashboard.arguments import Array, finite, require, shown, times
from rice_dashboard.processes.levels import Level, require_fixed
from rice_dashboard.processes.process import (
    Process,
    changing,
    period,
    prepared,
    require_stationary_state,
)
from rice_dashboard.processes.start import earliest, noise_start, resting
from rice_dashboard.processes.tabulation import value_at
from rice_dashboard.processes.thresholds import Threshold, as_threshold, countable
from rice_dashboard.processes.transition import gaussian_state, smooth_between, stationary_state
from rice_dashboard.theory.counts import expected_crossings
from rice_dashboard.theory.quadrature import adaptive, sampling
from rice_dashboard.theory.rice import intensity, rice_terms


@dataclass(frozen=True)
class Exceedance:
    """A quantity by each of three approximations. It is NaN by one that does not apply."""

    bound: Array
    poisson: Array
    vanmarcke: Array


@lru_cache(maxsize=64)
def _rest(p: Process) -> tuple[float, float]:
    """The stationary mean and deviation of X."""
    state = stationary_state(p)
    return float(state.anchor), float(state.sigma)


def _zero_period(p: Process) -> float:
    """Between upcrossings of the stationary mean."""
    return 2 * math.pi / p.omega0 * math.sqrt(1 + p.beta * p.noise_time)


def return_period(p: Process, level: Level) -> float:
    """1/μ⁺, the mean time between upcrossings in the stationary state."""
    require_stationary_state(p, "A return period", "Use expected_crossings for a finite interval.")
    require_fixed(level, "A return period", "Use expected_crossings for a finite interval.")
    p, u = countable(p, level)
    rate = float(intensity(p, math.inf, u).up)
    return 1 / rate if rate > 1e-308 else math.inf


def level_for_return_period(p: Process, time: ArrayLike) -> Array:
    """The level above the stationary mean that has this return period."""
    require_stationary_state(p, "A return period", "Use level_for_risk for a finite interval.")
    time, shortest, (mean, sigma) = times("time", time), _zero_period(p), _rest(p)
    require(
        time >= shortest, time, f"No return period is below the mean's, {shortest:.6g}", "Raise it."
    )
    return (mean + sigma * np.sqrt(2 * np.log(time / shortest)))[()]


@lru_cache(maxsize=64)
def bandwidth(p: Process) -> float:
    """δ, with δ² = 1 − λ₁²/λ₀λ₂. That is the variance of the frequency over λ₂/λ₀, in which nothing cancels.

    Frequencies are x = ω/ω₀ up to ½, and from there on are measured from the resonance, however narrow it is.
    """
    zeta, tau = p.beta / (2 * p.omega0), p.omega0 * p.noise_time

    def integrals(weight: Callable[[Array, Array], list[Array]]) -> Array:
        def values(t: Array, near: NDArray[np.intp]) -> Array:
            x, off = t + near[:, None], t - (1 - near[:, None])
            return (
                np.array(weight(x, off))
                / ((off * (x + 1)) ** 2 + (2 * zeta * x) ** 2)
                / (1 + (tau * x) ** 2)
            )

        finest = math.floor(math.log2(min(zeta, 1 / zeta, 1 / tau if tau else 1))) - 2
        small = np.append(0, 2.0 ** np.arange(finest, 0))
        around = np.concatenate([-small[:0:-1], small, 2.0 ** np.arange(50 - finest)])
        lo, hi = np.append(small[:-1], around[:-1]), np.append(small[1:], around[1:])
        return adaptive(
            sampling(values), lo, hi, 1 * (np.arange(lo.size) >= small.size - 1), 2
        ).sum(axis=1)

    total, first = integrals(lambda x, _: [1 + 0 * x, x])
    scatter, second = integrals(
        lambda x, off: [
            (x - first / total if first < total / 2 else off - (first / total - 1)) ** 2,
            x * x,
        ]
    )
    return math.sqrt(scatter / second)


def vanmarcke_objection(limit: Threshold) -> str:
    """Why Vanmarcke's estimate does not apply, if it does not."""
    p = limit.process
    if not p.stationary:
        return "needs a stationary start"
    if callable(limit.level):
        return "needs a fixed level"
    if limit.two_sided and p.gamma:
        return "needs both levels equally far from the mean"
    return "needs a level above the mean" if limit.level <= _rest(p)[0] else ""


def _vanmarcke(limit: Threshold, duration: Array) -> Array:
    """1 − (1 − e^(−r²/2)) exp[−N₀ (1 − e^(−√(π/2) δ^1.2 r))/(e^(r²/2) − 1)]; one-sided, N₀/2 and √(2π)."""
    if vanmarcke_objection(limit):
        return np.full_like(duration, np.nan)
    p, sides = limit.process, 1 + limit.two_sided
    mean, sigma = _rest(p)
    r = min(max((limit.level - mean) / sigma, 1e-100), 1e3)
    above, below = math.exp(-r * r / 2), -math.expm1(-r * r / 2)
    fresh = -math.expm1(-math.sqrt(2 * math.pi) / sides * bandwidth(p) ** 1.2 * r)
    return above - below * np.expm1(-sides / _zero_period(p) * duration * fresh * above / below)


def chance_of_starting_beyond(limit: Threshold) -> float:
    """At rest on the level under coloured noise, a path leaves it to the side to which it is first pushed."""
    if limit.passed_at_once:
        return 1.0
    u = limit.level
    if limit.process.stationary:
        return float(
            sum(ndtr((mean - value_at(u, 0.0)) / sigma) for mean, sigma in map(_rest, limit.sides))
        )
    poised = (p for p in limit.sides if resting(p, u) and not noise_start(p))
    return float(
        sum(ndtr(rice_terms(gaussian_state(p, earliest(p, u, 1e30)), u).height) for p in poised)
    )


def expected_exits(limit: Threshold, t0: ArrayLike, t1: ArrayLike) -> Array:
    """Outward crossings, shaped (sides, ...)."""
    return np.array([expected_crossings(p, t0, t1, limit.level).up for p in limit.sides])


def estimates(limit: Threshold, duration: Array, exits: Array | None = None) -> Exceedance:
    """From the expected exits up to the duration, if those are already known."""
    if exits is None:
        exits = (
            np.full_like(duration, np.inf)
            if limit.passed_at_once
            else expected_exits(limit, 0, duration).sum(axis=0)
        )
    bound = np.minimum(chance_of_starting_beyond(limit) + exits, 1.0)
    return Exceedance(bound[()], -np.expm1(-exits)[()], _vanmarcke(limit, duration)[()])


def durations(value: ArrayLike) -> Array:
    duration = times("duration", value)
    require(
        np.isfinite(duration),
        duration,
        "duration must be finite",
        "Sooner or later any level is passed.",
    )
    return duration


def exceedance(
    p: Process, duration: ArrayLike, level: Level, *, two_sided: bool = False
) -> Exceedance:
    """The probability that X, or |X| if `two_sided`, exceeds the level between t = 0 and the duration."""
    duration = durations(duration)
    return estimates(as_threshold(p, level, two_sided, duration), duration)


def reach(p: Process, duration: float, two_sided: bool, deviations: float) -> float:
    """The highest that the mean, plus so many deviations, gets. That is in the first or the last swing, as a rule."""

    def peak(t: Array) -> float:
        for _ in range(10):
            state = gaussian_state(p, t)
            mean, sigma = state.height_above(0.0), state.sigma
            heights = (np.abs(mean) if two_sided else mean) + deviations * sigma
            near = slice(max((best := int(heights.argmax())) - 1, 0), best + 2)
            if np.ptp(heights[near]) <= 0.1 * sigma[near].max():
                break
            t = np.union1d(np.linspace(t[near][0], t[near][-1], 33), t[best])
        return float(heights.max())

    swing = min(period(p) / 2, duration) * np.linspace(0, 1, 33)
    halves = [swing, swing + swing[-1], duration - swing[::-1], duration - swing[-1] - swing[::-1]]
    if changing(p):
        edges = smooth_between(p, 0.0)
        halves = [np.interp(np.arange(8 * edges.size) / 8, np.arange(edges.size), edges)]
    return max(
        peak(np.clip(t, 0, duration)) for t in [*halves, duration * np.geomspace(1e-9, 1, 200)]
    )


def lowest_level(p: Process, two_sided: bool) -> float:
    """Below this, the start is beyond the level."""
    if p.stationary:
        return 0.0 if two_sided else _rest(p)[0] - 9 * _rest(p)[1]
    return abs(p.x0) if two_sided else p.x0


def level_for_risk(
    p: Process, duration: float, probability: float, *, two_sided: bool = False
) -> Exceedance:
    """For each approximation, the highest level at which it gives this probability. The bound's level is safe."""
    duration, probability = (
        float(durations(finite("duration", duration))),
        finite("probability", probability),
    )
    if not 1e-250 < probability < 1:
        raise ValueError(
            f"probability must be between 1e-250 and 1, but it is {shown(probability)}. Try 0.01."
        )
    p = prepared(p, duration)
    lowest = lowest_level(p, as_threshold(p, 0.0, two_sided).two_sided)
    highest = reach(p, duration, two_sided, math.sqrt(-2 * math.log(probability) + 80))
    while exceedance(p, duration, highest, two_sided=two_sided).bound >= probability:
        highest += max(highest - lowest, 1e-12 * abs(highest), 1e-300)
    likely = max(reach(p, duration, two_sided, -3), lowest)
    levels = np.unique([*np.linspace(likely, highest, 30), *np.linspace(lowest, likely, 12)])[::-1]

    def excess(u: float, name: str) -> float:
        return (
            float(getattr(exceedance(p, duration, u, two_sided=two_sided), name)) / probability - 1
        )

    def solve(name: str) -> Array:
        from scipy.optimize import (
            brentq,  # a third of the time that importing the package would take
        )

        for above, below in pairwise(levels):
            if (value := excess(below, name)) >= 0:
                return np.float64(
                    brentq(excess, below, above, (name,), (above - below) * 1e-10 + 1e-300)
                )  # type: ignore[return-value]
            if math.isnan(value):
                break
        return np.float64(np.nan)  # type: ignore[return-value]

    return Exceedance(solve("bound"), solve("poisson"), solve("vanmarcke"))
