"""The expected number of crossings, Eq. (5):

    ⟨N(t₀, t₁)⟩ = ∫ μ(t) dt,   from t₀ to t₁.

The paper takes this integral only at long times, in Eqs. (49) and (60). Here it is taken
numerically, and three things make that hard:

- The intensity may change over many decades of time. So no panel spans more than a doubling.
- It has a spike, as narrow as the noise is weak, wherever the mean sweeps past the level. The area
  of the spike comes from the change in P(X > u), and needs no quadrature.
- It may oscillate for billions of periods. A long run of them is summed from a sample.
"""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from rice_dashboard.arguments import Array, Mask, broadcast, require, times
from rice_dashboard.processes.fitting import MOST_PANELS
from rice_dashboard.processes.kinds import Gaussian, require_kind, with_same_rates
from rice_dashboard.processes.levels import (
    Crossings,
    Level,
    Levels,
    for_each_level,
    is_single,
    steady,
    validate,
)
from rice_dashboard.processes.normal import UNDERFLOW_DEVIATIONS
from rice_dashboard.processes.process import (
    Process,
    as_number,
    changing,
    constants,
    frequency,
    initial_acceleration,
    period,
    prepared,
)
from rice_dashboard.processes.resetting import Resetting, require_numeric
from rice_dashboard.processes.spectrum import Spectrum
from rice_dashboard.processes.start import earliest, infinite_counts
from rice_dashboard.processes.transition import (
    GaussianState,
    gaussian_state,
    smooth_between,
    stationary_state,
)
from rice_dashboard.theory.quadrature import (
    NODES,
    Panels,
    averaging_weights,
    cut_at,
    integrals_and_errors,
    integrate,
    nodes_in,
)
from rice_dashboard.theory.rice import (
    LEAST_RELATIVE_DEVIATION,
    RiceTerms,
    intensity,
    rates,
    rice_terms,
    with_total,
)

_MOST_PERIODS = 1e10  # Beyond so many, double precision no longer holds the phase well enough.
_FEW_PERIODS = 128  # Up to so many are integrated one by one.
_DECAYS_TO_VANISH = 40  # After so many decay times, an amplitude is below double precision.
_LEAST_SWEEP = 0.1  # The mean sweeps through a panel if it moves by more than so many σx.
_SHARP_TURN = 10  # A turn is sharp if the velocity changes by more than so many deviations.


def expected_crossings(
    p: Gaussian | Resetting, t0: ArrayLike, t1: ArrayLike, level: Levels
) -> Crossings:
    """Return the mean number of crossings between two times, Eq. (5):

        ⟨N(t₀, t₁)⟩ = ∫ μ(t) dt,   from t₀ to t₁.

    Leaving the level at the start is not a crossing.

    Parameters
    ----------
    p : Process, Spectrum or Resetting
        The process.
    t0, t1 : float or array_like
        The start and the end of each interval, with 0 ≤ t0 ≤ t1 < inf. They broadcast together,
        so one call does many bins.
    level : float, array_like, callable or {"mean", "moving-mean", "extrema"}
        What is crossed, as in `intensity`. An array of numbers broadcasts with the times.

    Returns
    -------
    Crossings
        The mean counts. From ``t0 = 0`` a count is `inf` in each direction in which the integral
        diverges.

    Raises
    ------
    ValueError
        If the times are out of range, or the process rings for too many periods before `t1`.

    Examples
    --------
    Random acceleration from rest crosses its mean (√3/2π) ln(t₁/t₀) times, Eq. (60).

    >>> import rice_dashboard as rd
    >>> count = rd.expected_crossings(rd.Process(), t0=[0, 1, 10], t1=100, level="mean")
    >>> print(count.total.round(4))
    [   inf 1.2695 0.6347]
    """
    require_kind(p, Process, Spectrum, Resetting)
    t0, t1 = broadcast(t0=times("t0", t0), t1=times("t1", t1))
    require(
        np.isfinite(t1),
        t1,
        rule="t1 must be finite",
        remedy="For the long-time rate use intensity(p, math.inf, level).",
    )
    require(t1 >= t0, t1, "t1 must not be before t0", "Swap them.")
    if isinstance(p, Resetting):
        # That module builds on this one.
        from rice_dashboard.theory.resetting import reset_counts

        require_numeric(level)
        return with_total(*for_each_level(partial(reset_counts, p), 2, level, t0=t0, t1=t1))

    process, level = with_same_rates(p, level)
    if steady(process, level):  # The intensity is constant, as in Eq. (10).
        rate = intensity(process, 0.0, level)
        durations, up = broadcast(t1=t1 - t0, level=np.asarray(rate.up))
        return with_total(up * durations, rate.down * durations)
    if is_single(level):
        return with_total(*_transient_counts(process, t0, t1, level))
    at_one_level = partial(_transient_counts, prepared(process, t1))
    return with_total(*for_each_level(at_one_level, 2, level, t0=t0, t1=t1))


def _transient_counts(process: Process, t0: Array, t1: Array, level: Level) -> Array:
    """Return the counts where the intensity changes with time, shaped (up and down, *t0.shape)."""
    process, level = validate(process, level, t1)
    require_resolvable(process, t1, level)
    not_empty = t1 > t0
    starts, ends = t0[not_empty], t1[not_empty]
    positive_starts = np.where(starts > 0, starts, earliest(process, level, ends))
    integrals = _count(process, level, positive_starts, ends)
    counts = np.zeros((2, *t0.shape))
    diverges = infinite_counts(process, level, starts, ends)
    counts[:, not_empty] = np.where(diverges, np.inf, integrals)
    return counts


def ringing_time(process: Process) -> float:
    """Return the time after which no oscillation is left in the intensity, to double precision.

    The amplitude decays as exp(−βt/2). That takes longer to vanish if the initial swing is large
    beside the stationary one, or if the noise is slow beside the spring.
    """
    if process.stationary or not frequency(process):
        return 0.0
    if changing(process) or not process.beta:
        return math.inf
    beta, omega0, _, _ = constants(process)
    velocity_amplitude = math.hypot(process.y0, initial_acceleration(process) / omega0)
    sigma_y = float(stationary_state(process).root[1, 1])
    decays = (
        _DECAYS_TO_VANISH
        + math.log1p(velocity_amplitude / sigma_y)
        + math.log1p(omega0 * process.noise_time)
    )
    return 2 * decays / beta


def require_resolvable(process: Process, t: Array, level: Level = 0.0) -> None:
    """Refuse times before which the process rings for more periods than can be counted.

    Against a level that moves, no period can be skipped, so far fewer are allowed.
    """
    periods = np.minimum(t, ringing_time(process)) / period(process)
    most_periods = MOST_PANELS if callable(level) else _MOST_PERIODS
    rule = f"Crossings can be counted up to {most_periods:.0e} oscillation periods from the start"
    require(periods <= most_periods, periods, rule, "End earlier, or lower omega0.")


def _count(process: Process, level: Level, starts: Array, ends: Array) -> Array:
    """Return the counts in intervals that start after t = 0, shaped (up and down, intervals).

    Each interval is split into a long run of whole periods, if it has one, and the rest.
    """
    ringing_ends = np.minimum(ends, ringing_time(process))
    one_period = period(process)
    rings_for_long = (ringing_ends - starts > _FEW_PERIODS * one_period).any()
    if changing(process) or callable(level) or not rings_for_long:
        return _count_by_quadrature(process, level, starts, ends)

    origin = _turning_time(process)
    first_period = np.ceil((starts - origin) / one_period) + 1
    last_period = np.floor((ringing_ends - origin) / one_period) - 1
    with_run = np.flatnonzero(last_period > first_period)
    runs = Panels(first_period[with_run], last_period[with_run], owner=with_run)
    rule = partial(_count_in_runs, process, level, origin)
    during = integrate(rule, runs, starts.size, cut_at_integers=True)

    # An interval without a run is all counted as the part before one.
    run_starts, run_ends = ends.copy(), ends.copy()
    run_starts[with_run] = origin + runs.lo * one_period
    run_ends[with_run] = origin + runs.hi * one_period
    before = _count_by_quadrature(process, level, starts, run_starts)
    after = _count_by_quadrature(process, level, run_ends, ends)
    return before + during + after


def _turning_time(process: Process) -> float:
    """Return a time, within half a period of the start, at which the mean velocity is 0.

    Periods are numbered from there. If they began anywhere else, a spike could move from one into
    the next unnoticed.
    """
    omega = frequency(process)
    deceleration = as_number(process.beta) * process.y0 / 2 - initial_acceleration(process)
    return math.atan2(omega * process.y0, deceleration) / omega


def _count_in_runs(
    process: Process, level: Level, origin: float, runs: Panels
) -> tuple[Array, Array]:
    """Return the counts from period number `lo` up to `hi` of each run, and their errors."""
    first, last, _ = runs
    one_period = period(process)
    counts = np.zeros((2, first.size))
    errors = np.zeros((2, first.size))

    short = last - first <= _FEW_PERIODS
    counts[:, short] = _count_by_quadrature(
        process, level, origin + first[short] * one_period, origin + last[short] * one_period
    )
    counts[:, ~short], errors[:, ~short] = _count_from_sample(
        process, level, origin, first[~short], last[~short]
    )
    return counts, errors


def _count_from_sample(
    process: Process, level: Level, origin: float, first: Array, last: Array
) -> tuple[Array, Array]:
    """Sum long runs of periods from a sample of 17 in each, and estimate the errors.

    The count per period changes slowly, so a polynomial in the period's number follows it.
    """
    one_period = period(process)
    periods = (last - first)[:, None]
    chosen = np.round((periods - 1) * NODES)
    numbers = (first[:, None] + chosen).ravel()
    starts = origin + numbers * one_period
    ends = origin + (numbers + 1) * one_period
    # Late times are rounded, so these intervals are not quite a period long.
    sample = _count_by_quadrature(process, level, starts, ends) * one_period / (ends - starts)
    sample = sample.reshape(2, *chosen.shape)

    nodes = (chosen + 0.5) / periods
    fine = (sample * averaging_weights(nodes, periods) * periods).sum(axis=-1)
    coarse = (sample[..., ::2] * averaging_weights(nodes[:, ::2], periods) * periods).sum(axis=-1)
    return fine, np.abs(fine - coarse)


def _count_by_quadrature(process: Process, level: Level, starts: Array, ends: Array) -> Array:
    """Integrate the intensity over the whole of each interval."""
    panels = _first_panels(process, level, starts, ends)
    return integrate(partial(_count_in_panels, process, level), panels, starts.size)


def _first_panels(process: Process, level: Level, starts: Array, ends: Array) -> Panels:
    """Cut panels that span at most a doubling of time and, during the ringing, a quarter period."""
    longest_while_ringing = 1.01 * (period(process) / 4)  # The margin allows for rounding.
    ringing_end = ringing_time(process)
    lo, hi, owner = cut_at(smooth_between(process, level), starts, ends)
    while True:
        more_than_doubles = hi > 2 * lo
        too_long = more_than_doubles | ((lo < ringing_end) & (hi - lo > longest_while_ringing))
        if not too_long.any():
            return Panels(lo, hi, owner)
        middle = np.where(more_than_doubles, np.sqrt(lo) * np.sqrt(hi), (lo + hi) / 2)
        lo = np.append(lo, middle[too_long])
        hi = np.append(np.where(too_long, middle, hi), hi[too_long])
        owner = np.append(owner, owner[too_long])


def _count_in_panels(process: Process, level: Level, panels: Panels) -> tuple[Array, Array]:
    """Return the up- and downcrossings in panels shorter than a swing, and their errors."""
    t = nodes_in(panels)
    t[:, -1] = panels.hi  # Neighbours must meet exactly, or part of a spike could fall between.
    state = gaussian_state(process, t)
    terms = rice_terms(state, level)
    counts, errors = integrals_and_errors(np.array(rates(terms)), panels)

    if changing(process):
        rounding = counts * _relative_rounding(state, level, terms)
        errors = np.where(errors > rounding, errors, 0.0)
    counts, errors = _with_whole_spikes(counts, errors, terms)
    return counts, np.where(_may_hide_a_turn(terms), np.inf, errors)


def _relative_rounding(state: GaussianState, level: Level, terms: RiceTerms) -> Array:
    """Estimate the relative rounding error of the intensity in each panel, which no halving mends.

    Once the noise has died away, X may tie Y so closely that the deviation of Y at a given X is
    mostly rounding.
    """
    _, _, root = state.against(level)
    coupling, velocity_deviation = np.abs(root[1, :2])
    least_deviation = LEAST_RELATIVE_DEVIATION * coupling + 1e-200
    cancellation = (coupling / np.maximum(velocity_deviation, least_deviation)) ** 2
    sensitivity = 1 + np.minimum(np.abs(terms.velocity), UNDERFLOW_DEVIATIONS) ** 2
    return (1e-14 * cancellation * sensitivity).max(axis=1)


def _with_whole_spikes(counts: Array, errors: Array, terms: RiceTerms) -> tuple[Array, Array]:
    """Mend the panels in which the mean sweeps along, by using ⟨N⁺⟩ − ⟨N⁻⟩ = the gain in P(X > u).

    Only the direction against the sweep then needs quadrature. The spike in the other direction is
    caught whole, however narrow it is.
    """
    before, after = terms.height[:, 0], terms.height[:, -1]
    # P(X > u) is Φ(height). The difference is taken in the nearer tail, where it does not cancel.
    gain = np.where(before + after > 0, ndtr(-before) - ndtr(-after), ndtr(after) - ndtr(before))

    rising = after > before
    count_against = np.where(rising, counts[1], counts[0])
    error_against = np.where(rising, errors[1], errors[0])
    swept = np.abs(after - before) > _LEAST_SWEEP
    return (
        np.where(swept, count_against + np.maximum([gain, -gain], 0.0), counts),
        np.where(swept, error_against, errors),
    )


def _may_hide_a_turn(terms: RiceTerms) -> Mask:
    """Mark the panels in which the mean turns sharply near the level.

    The crossings at such a turn can fall between the nodes, and leave no gain in P(X > u).
    """
    lowest = terms.velocity.min(axis=1)
    highest = terms.velocity.max(axis=1)
    turns_sharply = (lowest < 0) & (highest > 0) & (highest - lowest > _SHARP_TURN)
    closest = np.abs(terms.height).min(axis=1)
    near_level = closest < np.ptp(terms.height, axis=1) + UNDERFLOW_DEVIATIONS
    return turns_sharply & near_level
