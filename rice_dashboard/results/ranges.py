"""Axis ranges that fit what is worth seeing, and hold still while a slider moves a little."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ..processes.arguments import Array
from ..scenario.scenario import Scenario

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


def intensity_range(s: Scenario, curves: Sequence[tuple[Array, Array]]) -> Range | None:
    """An axis that a peak or a divergence near the start does not take over. None if all is zero."""
    peak = max(y.max(initial=0) for _, y in curves)
    if peak < 1e-290:
        return None
    later = max(y[t >= s.times(26)[1]].max(initial=0) for t, y in curves)  # without the first 4% of the axis
    diverges = s.span[0] == 0 and any(y[:1] == peak for _, y in curves if y.size)
    if s.mu_axis == "log":
        top = min(peak, 30 * later) if diverges and later else peak
        # Down to each curve's peak, middle and end, but not into the abyss before a first crossing.
        marks = np.array([(y.max(), np.median(y), y[-1]) for _, y in curves if y.size])
        bottom = marks[marks > top * 1e-12].min(initial=top)
        return 1 / rounded_up(10 / bottom), rounded_up(2 * top)
    if later > peak / 200 or (diverges and later):
        peak = min(peak, (1.3 if diverges else 2) * later)
    return 0.0, rounded_up(1.08 * peak)


def position_range(curves: Iterable[Array], levels: Iterable[float] = ()) -> Range:
    """All of the curves, and the levels unless they are so far off as to flatten those."""
    values = np.concatenate(list(curves))
    low, high = values.min(), values.max()
    size = max(high - low, 1e-12 * abs(high))
    near = [u for u in levels if low - 2 * size < u < high + 2 * size]
    low, high = min([low, *near]), max([high, *near])
    step = 2.0 ** math.floor(math.log2(max(high - low, size) / 8))
    return step * math.floor(low / step - 0.4), step * math.ceil(high / step + 0.4)
