"""The range of levels over which the chance of passing falls from nearly 1 to nearly 0."""

from functools import lru_cache

import numpy as np

from rice_dashboard.charts.ranges import Range
from rice_dashboard.processes.process import Process
from rice_dashboard.processes.transition import gaussian_state
from rice_dashboard.theory.reach import lowest_level, reach

# A range is at least this fraction of its start or of σx, so that it has a width.
_NARROWEST = 1e-9


@lru_cache(maxsize=64)
def level_span(process: Process, duration: float, two_sided: bool, deviations: float) -> Range:
    """Return levels from where passing is nearly certain to so many deviations beyond the mean."""
    # A stationary path soon passes its mean. One from a fixed start may stay below it throughout.
    nearly_certain = 0.0 if process.stationary else -2.0
    low = max(lowest_level(process, two_sided), reach(process, duration, two_sided, nearly_certain))
    final_deviation = float(gaussian_state(process, np.array(duration)).sigma)
    least_width = _NARROWEST * max(abs(low), final_deviation)
    return low, max(reach(process, duration, two_sided, deviations), low + least_width)
