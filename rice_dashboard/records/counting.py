"""The crossings of a level by samples, and the waves between them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rice_dashboard.arguments import Array, Indices, Mask, finite, not_negative
from rice_dashboard.records.chunks import chunks
from rice_dashboard.records.gaps import with_gaps_interpolated
from rice_dashboard.records.reading.record import Record
from rice_dashboard.records.samples import (
    Precision,
    apparent_precision,
    as_samples,
    as_times,
    require_rising,
)
from rice_dashboard.records.timeline import times_and_jumps, times_with_gaps, values_with_gaps

# A sample's side is +1 above the level, −1 below it, and 0 on it or within the hysteresis.
# A gap has a side of its own, which is the opposite of none of those.
_GAP_SIDE = 2
# The level, the hysteresis, their sum and a sample are each rounded by up to half an epsilon.
_ROUNDING_OF_A_SUM = 2 * np.finfo(float).eps.item()
_TOLERATED_SETBACK = 2  # mean steps, by which jitter may swap the times of a record


@dataclass(frozen=True)
class Counted:
    """The crossings of one level and the waves between them, as `count_crossings` gives them.

    A wave runs from one upcrossing to the next, with no gap between.

    Attributes
    ----------
    up, down, total : int
        The numbers of upcrossings, of downcrossings, and of both.
    up_times, down_times : numpy.ndarray
        The time of each, interpolated between the samples.
    heights : numpy.ndarray
        The height of each wave, from its lowest sample to its highest.
    periods : numpy.ndarray
        The duration of each wave.

    Examples
    --------
    >>> import rice_dashboard as rd
    >>> counted = rd.count_crossings([-1, 1, 3, -1, -2, 2, -2], 0)
    >>> counted.up, counted.down, counted.total
    (2, 2, 4)
    >>> counted.up_times.tolist()
    [0.5, 4.5]
    >>> counted.heights.tolist(), counted.periods.tolist()
    ([5.0], [4.0])
    """

    up: int
    down: int
    total: int
    up_times: Array
    down_times: Array
    heights: Array
    periods: Array


class CrossingPlaces(NamedTuple):
    """Where crossings lie among the samples, with one entry for each."""

    before: Indices  # the last sample on the old side
    after: Indices  # the first sample on the new side
    is_up: Mask


class Passages(NamedTuple):
    """The crossings of one level in their order, with one entry for each."""

    after: Indices  # the first sample on the new side
    is_up: Mask
    times: Array


class Waves(NamedTuple):
    """Each wave runs from one upcrossing to the next, with no gap between."""

    starts: Array
    periods: Array
    crests: Array  # the highest sample of each
    troughs: Array  # the lowest

    @property
    def heights(self) -> Array:
        with np.errstate(over="ignore"):
            return self.crests - self.troughs


class Band(NamedTuple):
    """The values that are on neither side of a level, from `low` to `high` inclusive."""

    low: float
    high: float


def count_crossings(
    x: ArrayLike | Record, level: float, *, hysteresis: float = 0, t: ArrayLike | None = None
) -> Counted:
    """Count how often samples cross a level, upwards and downwards.

    An upcrossing is a passage from below ``level - hysteresis`` to above ``level + hysteresis``,
    and a downcrossing is one the other way. A touch is no crossing, and a sample touches if it
    equals the level at its own precision, as ``np.float32(0.1)`` does 0.1.

    Parameters
    ----------
    x : array_like or Record
        The samples of one signal. A NaN, a None or a masked sample is a gap, across which nothing
        is counted. An infinite sample is beyond every level. A `Record` brings its own times: a
        jump in those is a gap too, and samples that share a stamp are spread evenly up to the next.
    level : float
        The level, in the unit of `x`.
    hysteresis : float, default 0
        How far beyond the level the signal must get on each side, so that noise adds no crossings.
        The time of a crossing is still that of its last passage through the level itself.
    t : array_like, optional
        The time of each sample of an array, in order. Dates become seconds from the first. A jump
        in it is not a gap. Without it, times are in samples.

    Returns
    -------
    Counted
        The numbers and times of the crossings, and the heights and periods of the waves.

    Raises
    ------
    ValueError
        If `x` and `t` are not rows of real numbers of one length, the times go back, the level is
        not finite, or the hysteresis is negative.

    Examples
    --------
    >>> import rice_dashboard as rd
    >>> x = [-1.0, 0.1, -0.1, 1.0, -1.0]
    >>> rd.count_crossings(x, 0).total
    4

    Hysteresis leaves out the small ones:

    >>> counted = rd.count_crossings(x, 0, hysteresis=0.5, t=[0, 10, 20, 30, 40])
    >>> counted.total
    2
    >>> counted.up_times.round(2).tolist(), counted.down_times.round(2).tolist()
    ([20.91], [35.0])
    """
    level = finite("level", level)
    hysteresis = not_negative("hysteresis", hysteresis)
    if not isinstance(x, Record):
        times, samples, precision = _checked_arrays(x, t)
    elif t is None:
        times, samples, precision = _arrays_of_record(x)
    else:
        raise ValueError("A Record has its own times, but t is given too. Leave t out.")
    gaps = np.flatnonzero(np.isnan(samples))
    passages = find_passages(times, samples, gaps, level, hysteresis, precision)
    return counted_of(passages, waves_of(samples, passages))


def checked_record(record: Record) -> tuple[Record, Precision]:
    """Give a record, which may be made by hand, with rows of floats, and its samples' precision."""
    x, precision = as_samples("The record's x", record.x)
    t = as_times("The record's t", record.t)
    _require_one_length(x, t)
    mean_step = 0.0
    if np.isfinite(t).any():
        mean_step = (np.nanmax(t) - np.nanmin(t)) / t.size
    require_rising("The record's t", t, _TOLERATED_SETBACK * mean_step)
    if precision is np.float64:
        precision = apparent_precision(x)
    return Record(t, x, record.dt, tuple(record.notes)), precision


def _checked_arrays(x: ArrayLike, t: ArrayLike | None) -> tuple[Array, Array, Precision]:
    samples, precision = as_samples("x", x)
    if t is None:
        return np.arange(samples.size, dtype=float), samples, precision
    times = as_times("t", t)
    _require_one_length(samples, times)
    require_rising("t", times)
    if times.size > 1:
        times = with_gaps_interpolated(times)
    return times, samples, precision


def _arrays_of_record(record: Record) -> tuple[Array, Array, Precision]:
    """Break a record at its jumps in time. Its clock keeps its zero."""
    record, precision = checked_record(record)
    if record.t.size < 2:
        return record.t, record.x, precision
    t, jumps = times_and_jumps(record.t)
    first_time = record.t[np.isnan(record.t).argmin()]
    t = times_with_gaps(t, jumps) + first_time
    return t, values_with_gaps(record.x, jumps), precision


def _require_one_length(x: Array, t: Array) -> None:
    if t.shape != x.shape:
        raise ValueError(
            f"x and t must be rows of one length, but they have {x.size:,} and {t.size:,} entries. "
            "Give one time for each sample."
        )


def counted_of(passages: Passages, waves: Waves) -> Counted:
    up_times = passages.times[passages.is_up]
    down_times = passages.times[~passages.is_up]
    return Counted(
        up=up_times.size,
        down=down_times.size,
        total=passages.times.size,
        up_times=up_times,
        down_times=down_times,
        heights=waves.heights,
        periods=waves.periods,
    )


def waves_of(x: Array, passages: Passages) -> Waves:
    first_samples = passages.after[passages.is_up]
    if not first_samples.size:
        return Waves(np.empty(0), np.empty(0), np.empty(0), np.empty(0))
    # The last wave is unfinished, and one with a gap has a NaN for its crest.
    crests = np.maximum.reduceat(x, first_samples)[:-1]
    troughs = np.minimum.reduceat(x, first_samples)[:-1]
    is_whole = ~np.isnan(crests)
    up_times = passages.times[passages.is_up]
    return Waves(
        starts=up_times[:-1][is_whole],
        periods=np.diff(up_times)[is_whole],
        crests=crests[is_whole],
        troughs=troughs[is_whole],
    )


def mean_visits(passages: Passages, gaps: Indices) -> tuple[float, float]:
    """Give the mean time from an upcrossing to the next downcrossing, and that of the reverse.

    Only visits that are seen from start to end count. Without any, the mean is NaN.
    """
    lengths = np.diff(passages.times)
    is_whole = np.ones(lengths.size, bool)
    visit_of_gap = np.searchsorted(passages.after, gaps) - 1
    is_whole[visit_of_gap[(visit_of_gap >= 0) & (visit_of_gap < lengths.size)]] = False
    is_above = passages.is_up[:-1]
    return _mean_or_nan(lengths[is_whole & is_above]), _mean_or_nan(lengths[is_whole & ~is_above])


def _mean_or_nan(values: Array) -> float:
    return float(values.mean()) if values.size else np.nan


def band_about(level: float, hysteresis: float, precision: Precision) -> Band:
    """Give level ± hysteresis, widened so that a sample that stands for either edge is within it.

    In binary, 0.7 + 0.1 is less than 0.8, and a 0.1 in single precision is more than 0.1.
    """
    low, high = level - hysteresis, level + hysteresis
    margin = _ROUNDING_OF_A_SUM * (abs(level) + hysteresis) if hysteresis else 0.0
    if max(abs(low), abs(high)) > float(np.finfo(precision).max):
        return Band(low, high)
    return Band(
        min(low - margin, float(precision(low))), max(high + margin, float(precision(high)))
    )


def find_crossings(x: Array, gaps: Indices, band: Band) -> CrossingPlaces:
    """Find each change of side. `gaps` are the places of the NaNs in `x`.

    A sample within the band is on neither side.
    """
    # The two masks are read as bytes of 0 or 1, which is the quickest way to one byte a sample.
    side = (x > band.high).view(np.int8) - (x < band.low).view(np.int8)
    side[gaps] = _GAP_SIDE

    # A run is a stretch of samples with the same side. An empty signal has none.
    starts_run = np.ones(x.size, bool)
    np.not_equal(side[1:], side[:-1], out=starts_run[1:])
    run_starts = np.flatnonzero(starts_run)
    run_sides = side[run_starts]

    # Masks pick out the runs, since in a noisy signal their indices would take much memory.
    has_side = run_sides != 0
    sides = run_sides[has_side]
    is_change = sides[:-1] == -sides[1:]  # between a run that has a side, and the next that has one
    # A run ends one sample before the next one starts.
    before = run_starts[1:][has_side[:-1]][: is_change.size][is_change] - 1
    after = run_starts[has_side][1:][is_change]
    return CrossingPlaces(before, after, is_up=sides[:-1][is_change] < 0)


def find_passages(
    t: Array, x: Array, gaps: Indices, level: float, hysteresis: float, precision: Precision
) -> Passages:
    """Find for each crossing of the band of hysteresis its last passage through the level."""
    before, after, is_up = find_crossings(x, gaps, band_about(level, 0.0, precision))
    if hysteresis:
        completed_at = find_crossings(x, gaps, band_about(level, hysteresis, precision)).after
        last = np.searchsorted(after, completed_at, side="right") - 1
        before, after, is_up = before[last], after[last], is_up[last]
    times = np.empty(is_up.size)
    for chunk in chunks(times.size):
        times[chunk] = _crossing_times(t, x, before[chunk], after[chunk], level)
    return Passages(after, is_up, times)


def _crossing_times(t: Array, x: Array, before: Indices, after: Indices, level: float) -> Array:
    """Interpolate linearly. Where samples lie on the level, take the middle of those.

    A line to an infinite sample crosses at the finite one, and one between two of them halfway.
    """
    old, new = x[before] / 2, x[after] / 2  # Halves cannot overflow when they are subtracted.
    with np.errstate(invalid="ignore"):
        share_of_step = (level / 2 - old) / (new - old)
    from_infinity = np.isnan(share_of_step)
    share_of_step[from_infinity] = np.where(np.isinf(new[from_infinity]), 0.5, 1)
    times = t[before] + (t[after] - t[before]) * share_of_step
    rests = np.flatnonzero(after - before > 1)
    times[rests] = (t[before[rests] + 1] + t[after[rests] - 1]) / 2
    return times
