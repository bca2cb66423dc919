"""Axis ranges that fit what is worth seeing, and hold still while a slider moves a little."""

import math
from collections.abc import Iterable

import numpy as np

from rice_dashboard.arguments import Array

Range = tuple[float, float]


def rounded_up(value: float) -> float:
    """The next of ten steps to a decade."""
    return 10 ** (math.ceil(10 * math.log10(value)) / 10)


def round_step(value: float) -> float:
    """1, 2 or 5 times a power of ten, and no more than the value."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * max((n for n in (2, 5) if n * power <= value), default=1)


def log_range(curves: Iterable[Array]) -> Range:
    """All of some positive curves, with a margin."""
    values = np.clip(np.concatenate(list(curves)), 1e-200, 1e200)
    margin = max(values.max() ** 0.05 / values.min() ** 0.05, 1.5)
    return 1 / rounded_up(margin / values.min()), rounded_up(values.max() * margin)


def position_range(curves: Iterable[Array], levels: Iterable[float] = ()) -> Range:
    """All of the curves, and the levels unless they are so far off as to flatten those."""
    values = np.concatenate(list(curves))
    low, high = values.min(), values.max()
    size = max(high - low, 1e-12 * abs(high))
    near = [u for u in levels if low - 2 * size < u < high + 2 * size]
    low, high = min([low, *near]), max([high, *near])
    step = 2.0 ** math.floor(math.log2(max(high - low, size) / 8))
    return step * math.floor(low / step - 0.4), step * math.ceil(high / step + 0.4)
