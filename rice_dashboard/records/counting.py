"""The crossings of a level by samples, and the waves between them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rice_dashboard.arguments import Array, finite, not_negative, real_array
from rice_dashboard.records.chunks import chunks

Indices = NDArray[np.intp]

# A sample's side is +1 above the level, −1 below it, and 0 on it or within the hysteresis.
# A gap has a side of its own, which is the opposite of none of those.
_GAP_SIDE = 2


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
    is_up: NDArray[np.bool_]


def count_crossings(
    x: ArrayLike, level: float, *, hysteresis: float = 0, t: ArrayLike | None = None
) -> Counted:
    """Count how often samples cross a level, upwards and downwards.

    An upcrossing is a passage from below ``level - hysteresis`` to above ``level + hysteresis``,
    and a downcrossing is one the other way. A touch is no crossing.

    Parameters
    ----------
    x : array_like
        The samples of one signal. A NaN or an infinite value is a gap, across which nothing is
        counted.
    level : float
        The level, in the unit of `x`.
    hysteresis : float, default 0
        How far beyond the level the signal must get on each side, so that noise adds no crossings.
        The time of a crossing is still that of its last passage through the level itself.
    t : array_like, optional
        The time of each sample. A jump in it is not a gap. Without it, times are in samples.

    Returns
    -------
    Counted
        The numbers and times of the crossings, and the heights and periods of the waves.

    Raises
    ------
    ValueError
        If `x` and `t` are not rows of real numbers of one length, the level is not finite, or the
        hysteresis is negative.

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
    x = real_array("x", x)  # This is a copy, so it may be changed.
    level = finite("level", level)
    hysteresis = not_negative("hysteresis", hysteresis)
    t = np.arange(x.size, dtype=float) if t is None else real_array("t", t)
    if x.ndim != 1 or t.shape != x.shape:
        raise ValueError(
            f"x and t must be rows of one length, but their shapes are {x.shape} and {t.shape}. "
            "Give one signal."
        )
    x[np.isinf(x)] = np.nan
    return crossings_and_waves(t, x, level, hysteresis)


def crossings_and_waves(t: Array, x: Array, level: float, hysteresis: float) -> Counted:
    """Count as `count_crossings` does, without checking or copying. Only a NaN is a gap."""
    crossings = _passages_through_level(x, level, hysteresis)
    times = np.empty(crossings.is_up.size)
    for chunk in chunks(times.size):
        times[chunk] = _crossing_times(t, x, crossings.before[chunk], crossings.after[chunk], level)
    up_times = times[crossings.is_up]
    down_times = times[~crossings.is_up]
    heights = _wave_heights(x, wave_starts=crossings.after[crossings.is_up])
    has_no_gap = ~np.isnan(heights)
    return Counted(
        up=up_times.size,
        down=down_times.size,
        total=times.size,
        up_times=up_times,
        down_times=down_times,
        heights=heights[has_no_gap],
        periods=np.diff(up_times)[has_no_gap],
    )


def find_crossings(x: Array, gaps: Indices, level: float, hysteresis: float) -> CrossingPlaces:
    """Find each change of side. `gaps` are the places of the NaNs in `x`.

    A sample on the level, or within the hysteresis, is on neither side.
    """
    # The two masks are read as bytes of 0 or 1, which is the quickest way to one byte a sample.
    side = (x > level + hysteresis).view(np.int8) - (x < level - hysteresis).view(np.int8)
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


def _passages_through_level(x: Array, level: float, hysteresis: float) -> CrossingPlaces:
    """Find for each crossing of the band of hysteresis its last passage through the level."""
    gaps = np.flatnonzero(np.isnan(x))
    passages = find_crossings(x, gaps, level, hysteresis=0.0)
    if not hysteresis:
        return passages
    completed_at = find_crossings(x, gaps, level, hysteresis).after
    last = np.searchsorted(passages.after, completed_at, side="right") - 1
    return CrossingPlaces(passages.before[last], passages.after[last], passages.is_up[last])


def _crossing_times(t: Array, x: Array, before: Indices, after: Indices, level: float) -> Array:
    """Interpolate linearly. Where samples lie exactly on the level, take the middle of those."""
    share_of_step = (level - x[before]) / (x[after] - x[before])
    interpolated = t[before] + (t[after] - t[before]) * share_of_step
    rests_on_level = after - before > 1
    return np.where(rests_on_level, (t[before + 1] + t[after - 1]) / 2, interpolated)


def _wave_heights(x: Array, wave_starts: Indices) -> Array:
    """Give the height from each start to the next. It is NaN if there is a gap between them."""
    if not wave_starts.size:
        return np.empty(0)
    crests = np.maximum.reduceat(x, wave_starts)
    troughs = np.minimum.reduceat(x, wave_starts)
    return (crests - troughs)[:-1]  # The last wave is unfinished.
