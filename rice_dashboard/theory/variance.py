"""The variance of the number of upcrossings: ⟨N⟩ + 2 ∫∫ [μ₂(s, t) − μ(s) μ(t)] over s < t."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rice_dashboard.arguments import Array, times
from rice_dashboard.processes.levels import Level, steady
from rice_dashboard.processes.process import Process, changing, decay_rates, period
from rice_dashboard.processes.start import earliest
from rice_dashboard.processes.tabulation import largest
from rice_dashboard.processes.thresholds import countable
from rice_dashboard.processes.transition import gaussian_state, smooth_between
from rice_dashboard.theory.counts import expected_crossings, ringing_time
from rice_dashboard.theory.pairs import pair_intensity
from rice_dashboard.theory.quadrature import NODES, adaptive, sampling
from rice_dashboard.theory.rice import rates, rice_terms

MAX_PANELS = 1_500_000  # about a minute
_TOLERANCE = 1e-6  # for the coarser of the two rules


def _memory(p: Process) -> float:
    """The lag beyond which two crossings are independent."""
    return (
        math.inf
        if changing(p) or not decay_rates(p)[0]
        else 25 * max(1 / decay_rates(p)[0], p.noise_time)
    )


class _Budget:
    """Of panels in the inner integral. Too much work is refused beforehand, where it can be foreseen."""

    def __init__(self, most: int) -> None:
        self._most, self._spent = most, 0

    def foresee(self, panels: float) -> None:
        if self._spent + panels > self._most:
            raise ValueError(
                f"The variance of a count may take {self._most:,} panels of quadrature, but this one needs about "
                f"{self._spent + panels:,.0f}. Shorten the interval, or use a stationary start if there is one."
            )

    def spend(self, panels: int) -> None:
        self.foresee(panels)
        self._spent += panels


def _breaks(p: Process, u: Level, start: float, ends: Array, budget: _Budget) -> Array:
    """Times between which the intensity is smooth: they follow its onset, its swings and its spikes."""
    end, half = ends.max(), period(p) / 2
    ringing = min(end, ringing_time(p) / 2)
    budget.foresee(100 * (ringing - start) / half)
    t = np.union1d(ends, np.geomspace(start, end, math.ceil(math.log(end / start, 3)) + 1))
    changes = np.clip(smooth_between(p, u), start, end)
    t = np.union1d(t, changes[np.unique(changes // (end / 16), return_index=True)[1]])
    t = np.union1d(t, np.arange(start, ringing, half) if ringing > start else [])
    for _ in range(60):
        middle = (t[:-1] + t[1:]) / 2
        heights, between = (
            np.clip(rice_terms(gaussian_state(p, when), u).height, -8, 8) for when in (t, middle)
        )
        steep = np.abs(between - heights[:-1]) + np.abs(heights[1:] - between) > 8.5
        if not steep.any():
            break
        t = np.union1d(t, middle[steep])
        budget.foresee(100 * t.size)
    return t


def _over_lags(
    p: Process, u: Level, t: Array, breaks: Array, budget: _Budget, typical: float = 0.0
) -> Array:
    """For each t, the integrals of μ₂(s, t) and of μ(s) μ(t) from the first break to t.

    Errors are judged against μ(t) plus a `typical` intensity. Where all times are alike, each lag counts by the room
    that it leaves, which takes the place of the outer integral.
    """
    near = rice_terms(gaussian_state(p, t), u)
    rate, half, panels = rates(near)[0], period(p) / 2, []
    fastest, least = (
        max(largest(p.beta), largest(p.omega0)),
        1e-5 if changing(p) or callable(u) else 1e-9,
    )
    longest = np.minimum(t - breaks[0], _memory(p))
    shortest = (
        np.minimum(longest, 1 / np.maximum(near.rate * (1 + np.abs(near.drift)), fastest)) / 30
    )
    budget.foresee((longest / half).sum())
    for i in np.flatnonzero((longest > 0) & (rate > 0)):
        lags = [shortest[i] * np.append(least, 4.0 ** np.arange(60)), t[i] - breaks]
        lags += [np.arange(half, longest[i], half)] if half < longest[i] else []
        cuts = np.unique(np.clip(np.concatenate(lags), shortest[i] * least, longest[i]))
        panels.append([cuts[:-1], cuts[1:], np.full(cuts.size - 1, i)])
    if not panels:
        return np.zeros((2, t.size))

    def values(lag: Array, owner: NDArray[np.intp]) -> Array:
        budget.spend(owner.size)
        first = gaussian_state(p, np.maximum(t[owner, None] - lag, breaks[0]))
        both = np.array(
            [pair_intensity(first, lag, u), rates(rice_terms(first, u))[0] * rate[owner, None]]
        )
        return both * (1 - lag / (t[owner, None] - breaks[0])) if steady(p, u) else both

    lo, hi, owner = np.concatenate(panels, axis=1)
    return adaptive(
        sampling(values),
        lo,
        hi,
        owner.astype(np.intp),
        t.size,
        tolerance=_TOLERANCE,
        floor=rate + typical,
    )


def _excess(p: Process, u: Level, start: float, ends: Array, budget: _Budget) -> Array:
    """Half of variance minus mean, from one start to each of the later, increasing ends."""
    if steady(p, u):
        return -np.diff(_over_lags(p, u, ends - start, np.zeros(1), budget), axis=0)[0] * (
            ends - start
        )
    breaks = _breaks(p, u, start or float(earliest(p, u, ends[0])), ends, budget)
    if changing(p):  # leave out the many short panels before the level comes within reach
        so_far = np.cumsum(expected_crossings(p, breaks[:-1], breaks[1:], u).up)
        breaks = breaks[np.searchsorted(so_far, 1e-9 * so_far[-1]) :]
    reach = np.minimum(breaks - breaks[0], _memory(p))
    earlier = np.arange(breaks.size) - np.searchsorted(breaks, breaks - reach)
    budget.foresee(
        2 * NODES.size * (earlier + reach / period(p) * 2 + 4).sum()
    )  # twice, for the refining

    counts = expected_crossings(p, start, ends, u).up
    typical = max((counts / (ends - start)).min(), 1e-4 * counts[-1] / (ends[-1] - start))

    def values(t: Array, _: NDArray[np.intp]) -> Array:
        return _over_lags(p, u, t.ravel(), breaks, budget, typical).reshape(2, *t.shape)

    owner, rule = np.searchsorted(ends, breaks[1:]), sampling(values)
    pairs, unrelated = adaptive(
        rule, breaks[:-1], breaks[1:], owner, ends.size, tolerance=10 * _TOLERANCE, floor=counts
    )
    return np.cumsum(pairs - unrelated)


def variances(p: Process, t0: ArrayLike, t1: ArrayLike, level: Level, most: int) -> Array:
    """`count_variance`, with a limit on the work. Intervals with the same start share theirs."""
    p, u = countable(p, level, times("t1", t1))
    found = np.array(expected_crossings(p, t0, t1, u).up)
    starts, ends = np.broadcast_arrays(np.asarray(t0, float), np.asarray(t1, float))
    wanted, budget = np.isfinite(found) & (found > 0), _Budget(most // (4 if changing(p) else 1))
    for start in np.unique(starts[wanted]):
        own = wanted & (starts == start)
        distinct, place = np.unique(ends[own], return_inverse=True)
        found[own] += 2 * _excess(p, u, start, distinct, budget)[place]
    return np.maximum(found, 0.0)[()]


def count_variance(p: Process, t0: ArrayLike, t1: ArrayLike, level: Level) -> Array:
    """The variance of the number of upcrossings between t0 and t1. It is `inf` where their mean is."""
    return variances(p, t0, t1, level, MAX_PANELS)
