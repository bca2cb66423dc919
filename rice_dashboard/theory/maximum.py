"""How high a path gets, and how long it stays above a level. Neither is in the paper."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import erfcx

from rice_dashboard.arguments import Array
from rice_dashboard.processes.kinds import Gaussian, at_one_time
from rice_dashboard.processes.process import prepared
from rice_dashboard.theory.exceedance import exceedance, return_period
from rice_dashboard.theory.moments import moments
from rice_dashboard.theory.reach import lowest_level, reach

_LEVELS = 201
# The maximum lies between these many deviations from the highest mean, for up to 10²⁰ periods.
_LOWEST, _HIGHEST = -6, 12


class Maximum(NamedTuple):
    """The mean and the standard deviation of the highest value that a path reaches."""

    mean: float
    deviation: float


def expected_maximum(p: Gaussian, duration: float, two_sided: bool = False) -> Maximum:
    """Estimate the law of the highest value of X, or of |X|, from t = 0 to the duration.

    The chance that it is above a level is taken as the lower of Rice's bound and Vanmarcke's
    estimate. Where only the bound applies, as from a fixed start, the mean is an upper bound, and
    the deviation is too small if crossings come in clumps.
    """
    process = prepared(at_one_time(p), duration)
    lowest = max(reach(process, duration, two_sided, _LOWEST), lowest_level(process, two_sided))
    levels = np.linspace(lowest, reach(process, duration, two_sided, _HIGHEST), _LEVELS)
    chances = exceedance(p, duration, levels, two_sided=two_sided)

    # A path that passes a level has passed all lower ones, although the estimates may say less.
    above = np.flip(np.maximum.accumulate(np.flip(np.fmin(chances.bound, chances.vanmarcke))))
    heights = levels - lowest
    mean_height = np.trapezoid(above, heights)
    mean_square = np.trapezoid(2 * heights * above, heights)
    # The trapezoid rule leaves this out of the mean square, at the lowest level.
    mean_square += above[0] * heights[1] ** 2 / 6
    variance = max(float(mean_square - mean_height**2), 0.0)
    return Maximum(mean=float(lowest + mean_height), deviation=math.sqrt(variance))


def time_above(p: Gaussian, level: Array | float) -> Array:
    """Return how long a visit above a level lasts on average, in the stationary state.

    It is P(X > u)/μ⁺. Both underflow at a high level, so with r = (u − m_x)/σx and the return
    period T₀ of the mean, it is computed as T₀ erfcx(r/√2)/2.
    """
    settled = moments(p, math.inf)
    r = (level - settled.mean_x) / np.sqrt(settled.var_x)
    return return_period(p, float(settled.mean_x)) * erfcx(r / math.sqrt(2)) / 2
