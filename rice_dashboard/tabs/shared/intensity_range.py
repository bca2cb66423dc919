"""The vertical range of a plot of crossing intensities."""

from collections.abc import Sequence

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.ranges import Range, rounded_up
from rice_dashboard.scenario.scenario import Scenario


def intensity_range(s: Scenario, curves: Sequence[tuple[Array, Array]]) -> Range | None:
    """An axis that a peak or a divergence near the start does not take over. None if all is zero."""
    peak = max(y.max(initial=0) for _, y in curves)
    if peak < 1e-290:
        return None
    later = max(
        y[t >= s.times(26)[1]].max(initial=0) for t, y in curves
    )  # without the first 4% of the axis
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
