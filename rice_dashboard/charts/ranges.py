"""Axis ranges that fit what is worth seeing.

Their ends are rounded, so that they hold still while a slider moves a little.
"""

import math
from collections.abc import Iterable

import numpy as np

from rice_dashboard.arguments import Array

Range = tuple[float, float]

# A log axis has this fraction of its decades as a margin at each end, and at least this factor.
_LOG_MARGIN = 0.05
_LEAST_LOG_MARGIN_FACTOR = 1.5
# The ends of a linear axis are multiples of a power of two, of which it has at least so many.
_LEAST_STEPS = 8
_MARGIN_IN_STEPS = 0.4


def rounded_up(value: float) -> float:
    """Round up to the next of ten steps to a decade, which are equal on a log axis."""
    return 10 ** (math.ceil(10 * math.log10(value)) / 10)


def round_step(value: float) -> float:
    """Round down to 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    for digit in 5, 2:
        if digit * power <= value:
            return digit * power
    return power


def log_range(curves: Iterable[Array]) -> Range:
    """Find a range for a log axis that holds all of some positive curves, with a margin."""
    # The clip leaves room for the margin, within what a float can hold.
    values = np.clip(np.concatenate(list(curves)), 1e-200, 1e200)
    low = values.min()
    high = values.max()
    # The powers are taken first, because high / low may overflow.
    margin = max(high**_LOG_MARGIN / low**_LOG_MARGIN, _LEAST_LOG_MARGIN_FACTOR)
    return 1 / rounded_up(margin / low), rounded_up(high * margin)


def position_range(curves: Iterable[Array], levels: Iterable[float] = ()) -> Range:
    """Find a range for a linear axis that holds all of some curves, with a margin.

    It holds the horizontal lines at `levels` too, unless they are so far off as to flatten the
    curves.
    """
    values = np.concatenate(list(curves))
    low = values.min()
    high = values.max()
    extent = max(high - low, 1e-12 * abs(high))  # A constant curve needs some room too.

    near_levels = [level for level in levels if low - 2 * extent < level < high + 2 * extent]
    low = min([low, *near_levels])
    high = max([high, *near_levels])

    step = 2.0 ** math.floor(math.log2(max(high - low, extent) / _LEAST_STEPS))
    first_step = math.floor(low / step - _MARGIN_IN_STEPS)
    last_step = math.ceil(high / step + _MARGIN_IN_STEPS)
    return step * first_step, step * last_step
