"""The crossings of a process that is reset at the rate r, which is not in the paper.

A path is as old as the time since its latest reset. At the time t it has never been reset with the
chance exp(−rt), and otherwise its age s has the density r exp(−rs). With μ the intensity without
resetting, that gives

    μᵣ(t) = exp(−rt) μ(t) + r ∫ exp(−rs) μ(s) ds,   from 0 to t.

If the count from the start is infinite without resetting, it is now so at every time.
"""

import math
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.process import Process, period
from rice_dashboard.processes.resetting import Resetting
from rice_dashboard.processes.start import infinite_counts, onset
from rice_dashboard.theory.counts import expected_crossings, ringing_time
from rice_dashboard.theory.quadrature import (
    Panels,
    cut_at,
    integrals_and_errors,
    integrate,
    nodes_in,
)
from rice_dashboard.theory.rice import intensity

_OLDEST = 750  # At so many times 1/r, exp(−rs) has underflowed.
_BREAKS = 2.0 ** np.arange(-10, 10)  # The first panels end at these multiples of 1/r.
_TOLERANCE = 1e-9

# The best rate is sought within these factors of the usual one. If the process rings for long, it
# is not sought where so many periods pass between two resets.
_TRIAL_RANGE_BELOW = 1e12
_TRIAL_RANGE_ABOVE = 1e3
MOST_PERIODS = 100
_TRIALS_PER_DECADE = 2
_LEAST_GAIN = 1e-6  # A rate is the best only if it beats both ends of that range by this share.


class BestRate(NamedTuple):
    """The rate of resetting at which a level is crossed most often, and how often that is."""

    rate: float
    intensity: float


def _discounted_counts(
    resetting: Resetting, level: float, starts: Array, ends: Array, slope: float = 0.0
) -> Array:
    """Return ∫w μ ds over each interval, for the weight w = exp(−rs) [1 + slope · (end − s)].

    The intensity may have spikes too narrow for any quadrature, which `expected_crossings` knows
    how to count. So with the count N from the start of a panel, the integral is taken by parts, as
    wN at its end less ∫w′N ds. The result is shaped (up and down, intervals).
    """
    process, rate = resetting.process, resetting.rate

    def rule(panels: Panels) -> tuple[Array, Array]:
        age = nodes_in(panels)
        age[:, -1] = panels.hi
        between = expected_crossings(process, age[:, :-1], age[:, 1:], level)
        # A direction in which the count is infinite is marked by the caller.
        finite = np.nan_to_num([between.up, between.down], posinf=0.0)
        counts = np.cumsum(np.pad(finite, [(0, 0), (0, 0), (1, 0)]), axis=-1)
        survival = np.exp(-rate * age)
        weight = survival * (1 + slope * (ends[panels.owner, None] - age))
        integrals, errors = integrals_and_errors(
            (rate * weight + slope * survival) * counts, panels
        )
        return weight[:, -1] * counts[..., -1] + integrals, errors

    oldest = _OLDEST / rate
    panels = cut_at(_BREAKS / rate, np.minimum(starts, oldest), np.minimum(ends, oldest))
    return integrate(rule, panels, starts.size, tolerance=_TOLERANCE)


def _discounted_until(resetting: Resetting, level: float, t: Array) -> Array:
    """Return ∫exp(−rs) μ ds from 0 to each time, shaped (up and down, *t.shape)."""
    ends, which_end = np.unique(np.minimum(t, _OLDEST / resetting.rate), return_inverse=True)
    starts = np.append(0.0, ends)[:-1]
    totals = np.cumsum(_discounted_counts(resetting, level, starts, ends), axis=1)
    return totals[:, which_end.reshape(t.shape)]


def reset_intensity(resetting: Resetting, t: Array, level: float) -> Array:
    """Return μᵣ, shaped (up and down, *t.shape). The times may be infinite."""
    process, rate = resetting.process, resetting.rate
    may_be_unreset = t < _OLDEST / rate
    plain = intensity(process, np.where(may_be_unreset, t, 0.0), level)
    never_reset = np.where(may_be_unreset, [plain.up, plain.down], 0.0) * np.exp(-rate * t)
    diverges = infinite_counts(process, level, np.zeros(t.shape), t)
    return np.where(diverges, np.inf, never_reset + rate * _discounted_until(resetting, level, t))


def reset_counts(resetting: Resetting, t0: Array, t1: Array, level: float) -> Array:
    """Return ∫μᵣ dt between two times of the same shape, shaped (up and down, *t0.shape).

    With the order of the two integrals exchanged, it is

        r (t₁ − t₀) ∫₀^t₀ exp(−rs) μ ds + ∫ exp(−rs) [1 + r (t₁ − s)] μ ds,   from t₀ to t₁.
    """
    rate = resetting.rate
    of_younger = rate * (t1 - t0) * _discounted_until(resetting, level, t0)
    of_older = _discounted_counts(resetting, level, t0.ravel(), t1.ravel(), slope=rate)
    diverges = infinite_counts(resetting.process, level, np.zeros(t1.shape), t1) & (t1 > t0)
    return np.where(diverges, np.inf, of_younger + of_older.reshape(2, *t0.shape))


def best_rate(process: Process, level: float, direction: str) -> BestRate | None:
    """Find the rate of resetting with the highest stationary intensity: "up", "down" or "total".

    There is none if it is best not to reset at all, as for an oscillator that reaches the level
    more often when it is left to settle. Nor is one sought for a start at rest on the level.
    """
    from scipy.optimize import minimize_scalar  # It is slow to import.

    if level == process.x0 and not process.y0:
        return None

    def settled(log_rate: float) -> float:
        resetting = Resetting(process, rate=10**log_rate)
        return float(getattr(intensity(resetting, math.inf, level), direction))

    trials = np.log10(_trial_rates(process, level))
    values = np.array([settled(trial) for trial in trials])
    best = int(values.argmax())
    without_resetting = getattr(intensity(process, math.inf, level), direction)
    if values[best] <= (1 + _LEAST_GAIN) * max(without_resetting, values[0], values[-1]):
        return None
    result = minimize_scalar(
        lambda log_rate: -settled(log_rate),
        bounds=(trials[best - 1], trials[best + 1]),
        method="bounded",
        options={"xatol": 1e-7},
    )
    return BestRate(rate=float(10**result.x), intensity=float(-result.fun))


def _trial_rates(process: Process, level: float) -> Array:
    """List rates over many decades around that at which paths first reach the level."""
    usual = 1 / onset(process, level)
    lowest = usual / _TRIAL_RANGE_BELOW
    if ringing_time(process) > MOST_PERIODS * period(process):
        lowest = 1 / (MOST_PERIODS * period(process))
    highest = usual * _TRIAL_RANGE_ABOVE
    return np.geomspace(
        lowest, highest, math.ceil(_TRIALS_PER_DECADE * math.log10(highest / lowest))
    )
