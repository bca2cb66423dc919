"""The variance of the number of upcrossings, which is not in the paper.

With μ₂ the intensity of pairs of upcrossings,

    Var N = ⟨N⟩ + 2 ∫dt ∫ds [μ₂(s, t) − μ⁺(s) μ⁺(t)],   over t₀ < s < t < t₁.

The inner integral is taken over the lag t − s. The two terms in the bracket are integrated side by
side, so that each integrand is positive, and are subtracted at the end.
"""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from rice_dashboard.arguments import Array, Indices, times
from rice_dashboard.processes.kinds import Gaussian, at_one_time, prepared_gaussian
from rice_dashboard.processes.levels import Level, Levels, for_each_level, is_single, steady
from rice_dashboard.processes.process import Process, changing, decay_rates, period
from rice_dashboard.processes.spectrum import Spectrum
from rice_dashboard.processes.start import earliest
from rice_dashboard.processes.tabulation import TabulatedFunction, largest
from rice_dashboard.processes.thresholds import countable
from rice_dashboard.processes.transition import gaussian_state, smooth_between
from rice_dashboard.theory.counts import expected_crossings, ringing_time
from rice_dashboard.theory.pairs import pair_intensity
from rice_dashboard.theory.quadrature import NODES, Panels, integrate, rule_for
from rice_dashboard.theory.rice import RiceTerms, rates, rice_terms
from rice_dashboard.theory.spectral_variance import spectral_excess_pairs

_MOST_PANELS = 1_500_000  # So many panels of the inner integral take about a minute.
_CHANGING_COST = 4  # A panel counts so many times if the coefficients depend on time.
_PANELS_PER_BREAK = 100  # Each break of the outer integral is taken to cost so many.

_INNER_TOLERANCE = 1e-6  # This is for the coarser of the two rules, so the result is better.
_OUTER_TOLERANCE = 10 * _INNER_TOLERANCE

# Over more periods than this, the pairs far outnumber their excess, and need a finer tolerance.
_FEW_PERIODS = 10
_FINEST_TOLERANCE = 1e-13

_DECAYS_TO_FORGET = 25  # Crossings so many decay times apart are independent.
_FAR_HEIGHT = 8  # So many σx from the mean, a level is as good as out of reach.
_STEEP_SWEEP = 8.5  # Between two breaks, the mean may travel so many σx within that reach.
_MOST_HALVINGS = 60

_CountableLevel = float | TabulatedFunction


def count_variance(p: Gaussian, t0: ArrayLike, t1: ArrayLike, level: Levels) -> Array:
    """Return the variance of the number of upcrossings between two times.

    With μ₂ the intensity of pairs of upcrossings, it is

        Var N = ⟨N⟩ + 2 ∫∫ [μ₂(s, t) − μ⁺(s) μ⁺(t)] ds dt,   over t₀ < s < t < t₁.

    Parameters
    ----------
    p : Process or Spectrum
        The process.
    t0, t1 : float or array_like
        The start and the end of each interval, with 0 ≤ t0 ≤ t1 < inf. They broadcast together.
    level : float, array_like, callable or {"mean", "moving-mean"}
        What is crossed, as in `intensity`. An array of numbers broadcasts with the times. "mean"
        has a count on a single path only if the mean stands still.

    Returns
    -------
    float or ndarray
        The variance for each interval and level. It is `inf` where the mean count is.

    Raises
    ------
    ValueError
        If the work would take more than about a minute. From a fixed start, it grows as the square
        of the number of periods over which crossings are correlated.

    Examples
    --------
    A lightly damped oscillator crosses a high level in clumps. So the variance is above the mean,
    which for a Poisson law it would equal.

    >>> import rice_dashboard as rd
    >>> ringing = rd.Process(beta=0.1, omega0=1, stationary=True)
    >>> print(f"{rd.expected_crossings(ringing, 0, 100, level=5).up:.2f}")
    1.31
    >>> print(f"{rd.count_variance(ringing, 0, 100, level=5):.2f}")
    2.61
    """
    if is_single(level):
        return count_variance_within(p, t0, t1, level, _MOST_PANELS)
    t0, t1 = times("t0", t0), times("t1", t1)
    at_one_level = partial(count_variance, prepared_gaussian(p, t1))
    return for_each_level(at_one_level, 1, level, t0=t0, t1=t1)[0]


def count_variance_within(
    p: Gaussian, t0: ArrayLike, t1: ArrayLike, level: Level, most_panels: int
) -> Array:
    """Do what `count_variance` does, with a given limit on the work.

    Intervals with the same start share their work.
    """
    process, level = countable(at_one_time(p), level, times("t1", t1))
    means = np.array(expected_crossings(process, t0, t1, level).up)
    starts, ends = np.broadcast_arrays(np.asarray(t0, float), np.asarray(t1, float))
    budget = _Budget(most_panels // _CHANGING_COST if changing(process) else most_panels)

    variance = means.copy()
    has_pairs = np.isfinite(means) & (means > 0)
    for start in np.unique(starts[has_pairs]):
        group = has_pairs & (starts == start)
        distinct_ends, which_end = np.unique(ends[group], return_inverse=True)
        if isinstance(p, Spectrum):
            excess = spectral_excess_pairs(p, level, start, distinct_ends, budget.spend)
        else:
            excess = _excess_pairs(process, level, start, distinct_ends, budget)
        variance[group] += 2 * excess[which_end]
    return np.maximum(variance, 0.0)[()]


class _Budget:
    """A limit on the number of panels in the inner integral."""

    def __init__(self, most_panels: int) -> None:
        self._most_panels = most_panels
        self._spent = 0

    def require_room(self, panels: float) -> None:
        """Refuse work that can be foreseen to pass the limit, before any of it is done."""
        needed = self._spent + panels
        if needed > self._most_panels:
            raise ValueError(
                f"The variance of a count may take {self._most_panels:,} panels of quadrature, "
                f"but this one needs about {needed:,.0f}. "
                "Shorten the interval, or use a stationary start if there is one."
            )

    def spend(self, panels: int) -> None:
        self.require_room(panels)
        self._spent += panels


def _memory(process: Process) -> float:
    """Return the lag beyond which two crossings are independent."""
    if changing(process):
        return math.inf
    slow_rate, _ = decay_rates(process)
    if not slow_rate:
        return math.inf
    return _DECAYS_TO_FORGET * max(1 / slow_rate, process.noise_time)


def _excess_pairs(
    process: Process, level: _CountableLevel, start: float, ends: Array, budget: _Budget
) -> Array:
    """Return the double integral from one start to each of the later, increasing ends.

    It is the mean number of pairs of upcrossings, less that for independent crossings.
    """
    if steady(process, level):
        durations = ends - start
        pairs, independent = _inner_integrals(process, level, durations, np.zeros(1), budget)
        return (pairs - independent) * durations

    breaks = _outer_breaks(process, level, start, ends, budget)
    budget.require_room(_foreseen_panels(process, breaks))
    counts = expected_crossings(process, start, ends, level).up
    mean_rates = counts / (ends - start)
    typical_rate = max(mean_rates.min(), 1e-4 * mean_rates[-1])

    def integrands(t: Array, _owner: Indices) -> Array:
        inner = _inner_integrals(process, level, t.ravel(), breaks, budget, typical_rate)
        return inner.reshape(2, *t.shape)

    # Each panel counts towards the first end that it does not pass, and so towards all later ones.
    panels = Panels(breaks[:-1], breaks[1:], owner=np.searchsorted(ends, breaks[1:]))
    pairs, independent = integrate(
        rule_for(integrands), panels, ends.size, tolerance=_OUTER_TOLERANCE, floor=counts
    )
    return np.cumsum(pairs - independent)


def _outer_breaks(
    process: Process, level: _CountableLevel, start: float, ends: Array, budget: _Budget
) -> Array:
    """Return times between which the intensity is smooth: they follow its onset and its swings."""
    start = start or float(earliest(process, level, ends[0]))
    end = ends.max()
    half_period = period(process) / 2
    ringing_end = min(end, ringing_time(process) / 2)
    budget.require_room(_PANELS_PER_BREAK * (ringing_end - start) / half_period)

    triplings = math.ceil(math.log(end / start, 3))
    breaks = np.union1d(ends, np.geomspace(start, end, triplings + 1))
    # Of the breaks in the functions of time, only the first in each sixteenth of the time is used.
    changes = np.clip(smooth_between(process, level), start, end)
    _, first_in_sixteenth = np.unique(changes // (end / 16), return_index=True)
    breaks = np.union1d(breaks, changes[first_in_sixteenth])
    if ringing_end > start:
        breaks = np.union1d(breaks, np.arange(start, ringing_end, half_period))
    breaks = _refined_at_spikes(process, level, breaks, budget)

    if changing(process):  # The many short panels before the level comes within reach are left out.
        so_far = np.cumsum(expected_crossings(process, breaks[:-1], breaks[1:], level).up)
        return breaks[np.searchsorted(so_far, 1e-9 * so_far[-1]) :]
    return breaks


def _refined_at_spikes(
    process: Process, level: _CountableLevel, breaks: Array, budget: _Budget
) -> Array:
    """Halve the panels in which the mean sweeps right past the level."""

    def clipped_height(t: Array) -> Array:
        height = rice_terms(gaussian_state(process, t), level).height
        return np.clip(height, -_FAR_HEIGHT, _FAR_HEIGHT)

    for _ in range(_MOST_HALVINGS):
        middles = (breaks[:-1] + breaks[1:]) / 2
        at_breaks = clipped_height(breaks)
        at_middles = clipped_height(middles)
        travel = np.abs(at_middles - at_breaks[:-1]) + np.abs(at_breaks[1:] - at_middles)
        steep = travel > _STEEP_SWEEP
        if not steep.any():
            break
        breaks = np.union1d(breaks, middles[steep])
        budget.require_room(_PANELS_PER_BREAK * breaks.size)
    return breaks


def _foreseen_panels(process: Process, breaks: Array) -> float:
    """Estimate how many panels the inner integrals will take in all.

    Each has one for every break and every half period that it looks back over, and a few for short
    lags. There is one integral at each node, and refining doubles the work.
    """
    longest_lag = np.minimum(breaks - breaks[0], _memory(process))
    earlier_breaks = np.arange(breaks.size) - np.searchsorted(breaks, breaks - longest_lag)
    half_periods = longest_lag / period(process) * 2
    return 2 * NODES.size * (earlier_breaks + half_periods + 4).sum()


def _inner_integrals(
    process: Process,
    level: _CountableLevel,
    t: Array,
    breaks: Array,
    budget: _Budget,
    typical_rate: float = 0.0,
) -> Array:
    """For each t, integrate μ₂(s, t) and μ⁺(s) μ⁺(t) over s, from the first break to t.

    Errors are judged against μ⁺(t) plus the typical rate. Where all times are alike, each lag is
    weighted by the share of the interval that it leaves, which takes the place of the outer
    integral.
    """
    terms = rice_terms(gaussian_state(process, t), level)
    rate, _ = rates(terms)
    start = breaks[0]

    def integrands(lag: Array, owner: Indices) -> Array:
        budget.spend(owner.size)
        first = gaussian_state(process, np.maximum(t[owner, None] - lag, start))
        first_rate, _ = rates(rice_terms(first, level))
        values = np.array([pair_intensity(first, lag, level), first_rate * rate[owner, None]])
        if steady(process, level):
            return values * (1 - lag / (t[owner, None] - start))
        return values

    panels = _lag_panels(process, level, t, terms, breaks, budget)
    tolerance = _INNER_TOLERANCE
    if steady(process, level):
        periods = min(t.max(), _memory(process)) / period(process)
        tolerance = max(tolerance / max(periods / _FEW_PERIODS, 1) ** 2, _FINEST_TOLERANCE)
    return integrate(
        rule_for(integrands), panels, t.size, tolerance=tolerance, floor=rate + typical_rate
    )


def _lag_panels(
    process: Process,
    level: _CountableLevel,
    t: Array,
    terms: RiceTerms,
    breaks: Array,
    budget: _Budget,
) -> Panels:
    """Cut the lags before each t at powers of 4, at the breaks, and at every half period."""
    half_period = period(process) / 2
    longest = np.minimum(t - breaks[0], _memory(process))
    budget.require_room((longest / half_period).sum())

    # The powers of 4 start well below the fastest time scale, be it the process's or a crossing's.
    crossing_rate = terms.rate * (1 + np.abs(terms.velocity))
    fastest_rate = np.maximum(crossing_rate, max(largest(process.beta), largest(process.omega0)))
    first_power = np.minimum(longest, 1 / fastest_rate) / 30
    # A lag of 0 is singular, so the first panel starts at this fraction of the first power.
    # A tabulated function is less precise than a number, and allows a less close approach.
    least_fraction = 1e-5 if changing(process) or callable(level) else 1e-9
    multiples = np.append(least_fraction, 4.0 ** np.arange(60))

    up, _ = rates(terms)
    lo, hi, owner = [np.empty(0)], [np.empty(0)], [np.empty(0, np.intp)]
    for i in np.flatnonzero((longest > 0) & (up > 0)):
        lags = [first_power[i] * multiples, t[i] - breaks]
        if half_period < longest[i]:
            lags.append(np.arange(half_period, longest[i], half_period))
        cuts = np.unique(np.clip(np.concatenate(lags), first_power[i] * least_fraction, longest[i]))
        lo.append(cuts[:-1])
        hi.append(cuts[1:])
        owner.append(np.full(cuts.size - 1, i))
    return Panels(np.concatenate(lo), np.concatenate(hi), np.concatenate(owner))
