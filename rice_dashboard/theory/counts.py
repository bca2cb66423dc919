"""The expected number of crossings: the integral of the intensity, however narrow or oscillatory."""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from rice_dashboard.arguments import Array, require, times
from rice_dashboard.processes.levels import Crossings, Level, steady, validate
from rice_dashboard.processes.process import (
    Process,
    changing,
    frequency,
    initial_acceleration,
    period,
)
from rice_dashboard.processes.start import earliest, infinite_counts
from rice_dashboard.processes.fitting import MOST_PANELS
from rice_dashboard.processes.transition import gaussian_state, smooth_between, stationary_state
from rice_dashboard.theory.quadrature import COARSE, FINE, NODES, adaptive, cut_at, weights
from rice_dashboard.theory.rice import crossings, intensity, rates, rice_terms

MAX_PERIODS = 1e10  # beyond this, double precision no longer holds the phase well enough
_FEW_PERIODS = 128  # up to this many are integrated one by one


def ringing_time(p: Process) -> float:
    """The time after which no oscillation is left in the intensity, to double precision."""
    if p.stationary or not frequency(p):
        return 0.0
    if changing(p) or not p.beta:
        return math.inf
    swing = math.hypot(p.y0, initial_acceleration(p) / p.omega0) / float(
        stationary_state(p).root[1, 1]
    )
    return 2 * (40 + math.log1p(swing) + math.log1p(p.omega0 * p.noise_time)) / p.beta


def require_resolvable(p: Process, t: Array, level: Level = 0.0) -> None:
    periods, most = (
        np.minimum(t, ringing_time(p)) / period(p),
        MOST_PANELS if callable(level) else MAX_PERIODS,
    )
    rule = f"Crossings can be counted up to {most:.0e} oscillation periods from the start"
    require(periods <= most, periods, rule, "End earlier, or lower omega0.")


def _panel_counts(p: Process, level: Level, lo: Array, hi: Array, _: object) -> tuple[Array, Array]:
    """Up- and downcrossings in panels shorter than a swing, and their errors."""
    width = hi - lo
    t = lo[:, None] + width[:, None] * NODES
    t[:, -1] = hi
    near = rice_terms(state := gaussian_state(p, t), level)
    values = np.array(rates(near))
    counts = values @ FINE * width
    errors = np.abs(counts - values[..., ::2] @ COARSE * width)

    if changing(
        p
    ):  # Once the noise has died away, X may tie Y so closely that its spread is mostly rounding.
        tilt, spread = np.abs(state.against(level)[2][1, :2])
        rounding = (
            1e-14
            * (tilt / np.maximum(spread, 1e-9 * tilt + 1e-200)) ** 2
            * (1 + np.minimum(np.abs(near.drift), 40) ** 2)
        )
        errors *= errors > counts * rounding.max(axis=1)

    # Up minus down is the gain in P(X > u). Where the mean sweeps past the level, only the direction against
    # it needs quadrature, and the spike in the other is caught whole, however narrow it is.
    before, after = near.height[:, 0], near.height[:, -1]
    gain = np.where(before + after > 0, ndtr(-before) - ndtr(-after), ndtr(after) - ndtr(before))
    swept = np.abs(after - before) > 0.1
    against = (after > before).astype(int), np.arange(lo.size)
    counts = np.where(swept, counts[against] + np.maximum([gain, -gain], 0.0), counts)
    errors = np.where(swept, errors[against], errors)

    # What can still hide between the nodes is a sharp turn of the mean, near the level.
    least, most = near.drift.min(axis=1), near.drift.max(axis=1)
    within_reach = np.abs(near.height).min(axis=1) < np.ptp(near.height, axis=1) + 40
    return counts, np.where(
        (least < 0) & (most > 0) & (most - least > 10) & within_reach, np.inf, errors
    )


def _integrate(p: Process, level: Level, t0: Array, t1: Array) -> Array:
    """Integrate from panels that span at most a doubling of time and, while it rings, a quarter period."""
    quarter, ringing = period(p) / 4, ringing_time(p)
    lo, hi, owner = cut_at(smooth_between(p, level), t0, t1)
    while (long := (hi > 2 * lo) | ((lo < ringing) & (hi - lo > 1.01 * quarter))).any():
        middle = np.where(hi > 2 * lo, np.sqrt(lo) * np.sqrt(hi), (lo + hi) / 2)
        lo, hi = np.append(lo, middle[long]), np.append(np.where(long, middle, hi), hi[long])
        owner = np.append(owner, owner[long])
    return adaptive(partial(_panel_counts, p, level), lo, hi, owner, t0.size)


def _period_counts(
    p: Process, level: Level, turn: float, first: Array, last: Array, _: object
) -> tuple[Array, Array]:
    """Crossings from period number `first` up to `last`, and their errors.

    The count per period changes slowly, so a long run of periods is summed from a sample of 17.
    """
    length, few = period(p), last - first <= _FEW_PERIODS
    counts, errors = np.zeros((2, 2, first.size))
    counts[:, few] = _integrate(p, level, turn + first[few] * length, turn + last[few] * length)

    terms = (last - first)[~few, None]
    chosen = np.round((terms - 1) * NODES)
    number = (first[~few, None] + chosen).ravel()
    start, end = (
        turn + number * length,
        turn + (number + 1) * length,
    )  # late times are rounded, so not quite a period
    sample = (_integrate(p, level, start, end) * length / (end - start)).reshape(2, *chosen.shape)
    nodes = (chosen + 0.5) / terms
    fine, coarse = (
        (sample[..., ::n] * weights(nodes[:, ::n], terms) * terms).sum(axis=-1) for n in (1, 2)
    )
    counts[:, ~few], errors[:, ~few] = fine, np.abs(fine - coarse)
    return counts, errors


def _count(p: Process, level: Level, t0: Array, t1: Array) -> Array:
    """Split each interval into a long run of whole periods, if it has one, and the rest."""
    ringing, length = ringing_time(p), period(p)
    if (
        changing(p)
        or callable(level)
        or not (np.minimum(t1, ringing) - t0 > _FEW_PERIODS * length).any()
    ):
        return _integrate(p, level, t0, t1)
    # Periods begin at a turn of the mean. Elsewhere a spike could drift from one into the next unnoticed.
    omega = frequency(p)
    turn = math.atan2(omega * p.y0, p.beta * p.y0 / 2 - initial_acceleration(p)) / omega
    first, last = (
        np.ceil((t0 - turn) / length) + 1,
        np.floor((np.minimum(t1, ringing) - turn) / length) - 1,
    )
    long = np.flatnonzero(last > first)
    start, end = t1.copy(), t1.copy()
    start[long], end[long] = turn + first[long] * length, turn + last[long] * length
    run = adaptive(
        partial(_period_counts, p, level, turn), first[long], last[long], long, t0.size, whole=True
    )
    return _integrate(p, level, t0, start) + run + _integrate(p, level, end, t1)


def expected_crossings(p: Process, t0: ArrayLike, t1: ArrayLike, level: Level) -> Crossings:
    """The mean number of crossings between t0 and t1, which may be arrays that broadcast together.

    From t0 = 0 it is `inf` in each direction in which the intensity diverges. Leaving the level at the
    start is not a crossing.
    """
    t0, t1 = np.broadcast_arrays(times("t0", t0), times("t1", t1))
    require(
        np.isfinite(t1),
        t1,
        "t1 must be finite",
        "For the long-time rate use intensity(p, math.inf, level).",
    )
    require(t1 >= t0, t1, "t1 must not be before t0", "Swap them.")
    p, level = validate(p, level, t1)
    require_resolvable(p, t1, level)
    if steady(p, level):
        rate = intensity(p, 0.0, level)
        return crossings(rate.up * (t1 - t0), rate.down * (t1 - t0))

    counts, open_ = np.zeros((2, *t0.shape)), t1 > t0
    start, end = t0[open_], t1[open_]
    found = _count(p, level, np.where(start > 0, start, earliest(p, level, end)), end)
    counts[:, open_] = np.where(infinite_counts(p, level, start, end), np.inf, found)
    return crossings(*counts)
