"""The crossings of a level by samples, and the waves between them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rice_dashboard.arguments import Array, finite, not_negative, real_array

Indices = NDArray[np.intp]
_GAP = 2


@dataclass(frozen=True)
class Counted:
    """A wave runs from one upcrossing to the next, with no gap between. Its height is from trough to crest."""

    up: int
    down: int
    total: int
    up_times: Array
    down_times: Array
    heights: Array
    periods: Array


def passages(
    x: Array, gaps: Indices, level: float, hysteresis: float
) -> tuple[Indices, Indices, NDArray[np.bool_]]:
    """For each crossing: the last sample on the old side, the first on the new one, and whether it is upwards.

    `gaps` are the places of the NaNs. A sample within the hysteresis, or on the level, is on neither side.
    """
    side = (x > level + hysteresis).view(np.int8) - (x < level - hysteresis).view(np.int8)
    side[gaps] = _GAP
    starts = np.append(0, np.flatnonzero(side[1:] != side[:-1]) + 1)[: x.size]
    runs = np.flatnonzero(side[starts])
    sides = side[starts[runs]]
    changes = np.flatnonzero(sides[:-1] + sides[1:] == 0)
    return starts[runs[changes] + 1] - 1, starts[runs[changes + 1]], sides[changes] < 0


def crossing_times(
    t: Array, x: Array, gaps: Indices, level: float, hysteresis: float
) -> tuple[Array, Any, Indices]:
    """Interpolated times, directions, and the first samples on the new side.

    With hysteresis, the time is that of the last passage through the level itself.
    """
    before, after, rising = passages(x, gaps, level, 0.0)
    if hysteresis:
        chosen = np.searchsorted(after, passages(x, gaps, level, hysteresis)[1], "right") - 1
        before, after, rising = before[chosen], after[chosen], rising[chosen]
    between = t[before] + (t[after] - t[before]) * ((level - x[before]) / (x[after] - x[before]))
    return np.where(after - before > 1, (t[before + 1] + t[after - 1]) / 2, between), rising, after


def count_crossings(
    x: ArrayLike, level: float, *, hysteresis: float = 0, t: ArrayLike | None = None
) -> Counted:
    """Count how often samples pass from below level − hysteresis to above level + hysteresis, and back.

    A touch is no crossing, and nothing is counted across a NaN. Without `t`, times are in samples.
    """
    x, level, hysteresis = (
        real_array("x", x),
        finite("level", level),
        not_negative("hysteresis", hysteresis),
    )
    t = np.arange(x.size, dtype=float) if t is None else real_array("t", t)
    if x.ndim != 1 or t.shape != x.shape:
        raise ValueError(
            f"x and t must be rows of one length, but their shapes are {x.shape} and {t.shape}. Give one signal."
        )
    x[np.isinf(x)] = np.nan
    times, rising, places = crossing_times(t, x, np.flatnonzero(np.isnan(x)), level, hysteresis)
    ups = places[rising]
    heights = (
        (np.maximum.reduceat(x, ups) - np.minimum.reduceat(x, ups))[:-1]
        if ups.size
        else np.empty(0)
    )
    whole, periods = ~np.isnan(heights), np.diff(times[rising])
    return Counted(
        ups.size,
        times.size - ups.size,
        times.size,
        times[rising],
        times[~rising],
        heights[whole],
        periods[whole],
    )
