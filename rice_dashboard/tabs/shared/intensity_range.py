"""The vertical range of a plot of crossing intensities."""

from collections.abc import Sequence

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.ranges import Range, rounded_up
from rice_dashboard.scenario.scenario import Scenario

Curve = tuple[Array, Array]  # times, and the intensity at them

_AS_GOOD_AS_ZERO = 1e-290
# The start is the first of so many equal parts of the time axis. The rest is called "later".
_PARTS_OF_THE_AXIS = 25

# A peak at the start is cut off at these multiples of the highest later value.
_LINEAR_CUT_OF_PEAK = 2
_LINEAR_CUT_OF_DIVERGENCE = 1.3
_LOG_CUT_OF_DIVERGENCE = 30
# A finite peak that is this many times all later values is all there is to see, and is not cut.
_LONE_PEAK = 200

# These factors leave room beyond the curves.
_LINEAR_ROOM_ABOVE = 1.08
_LOG_ROOM_ABOVE = 2
_LOG_ROOM_BELOW = 10
# A log axis ignores values below this fraction of its top.
_LOG_DEPTH = 1e-12


def intensity_range(scenario: Scenario, curves: Sequence[Curve]) -> Range | None:
    """Find a range that a peak or a divergence near the start does not take over.

    There is none if all the curves are zero.
    """
    curves = [(t, y) for t, y in curves if y.size]
    peak = max((y.max(initial=0) for _, y in curves), default=0.0)
    if peak < _AS_GOOD_AS_ZERO:
        return None
    end_of_start = scenario.times(_PARTS_OF_THE_AXIS + 1)[1]
    later_peak = max(y[t >= end_of_start].max(initial=0) for t, y in curves)
    peak_is_at_zero = scenario.span[0] == 0 and any(y[0] == peak for _, y in curves)
    diverges = peak_is_at_zero and later_peak > 0

    if scenario.mu_axis == "log":
        top = min(peak, _LOG_CUT_OF_DIVERGENCE * later_peak) if diverges else peak
        return _log_range(curves, top)
    if diverges:
        peak = min(peak, _LINEAR_CUT_OF_DIVERGENCE * later_peak)
    elif later_peak > peak / _LONE_PEAK:
        peak = min(peak, _LINEAR_CUT_OF_PEAK * later_peak)
    return 0.0, rounded_up(_LINEAR_ROOM_ABOVE * peak)


def _log_range(curves: Sequence[Curve], top: float) -> Range:
    """Reach down to the peak, the median and the end of each curve.

    The lowest value is of no use, because before a first crossing it is as small as one likes.
    """
    wanted = np.array([(y.max(), np.median(y), y[-1]) for _, y in curves])
    bottom = wanted[wanted > top * _LOG_DEPTH].min(initial=top)
    return 1 / rounded_up(_LOG_ROOM_BELOW / bottom), rounded_up(_LOG_ROOM_ABOVE * top)
