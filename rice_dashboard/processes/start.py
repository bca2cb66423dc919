"""How a level stands to the start of a process, where crossings may pile up without end.

At a fixed start σx is 0, and Rice's formula is 0/0. The functions here tell what it tends to. They
take a process and a level that have been through `validate`.
"""

import math

import numpy as np

from rice_dashboard.arguments import Array, Mask
from rice_dashboard.processes.levels import EXTREMA, MEAN, MOVING_MEAN, Level
from rice_dashboard.processes.process import Process, changing, initial_acceleration, mean_moves
from rice_dashboard.processes.tabulation import TabulatedFunction, largest, value_at
from rice_dashboard.processes.transition import gaussian_state, smooth_between

# The slope of a table has rounding error. A smaller relative difference of velocities is none.
_SLOPE_PRECISION = 1e-10

# σx² grows as t³ under white noise and as t⁴ under coloured noise.
# No onset is taken to be shorter than these times, much below which it could underflow.
_SHORTEST_WHITE_ONSET = 1e-66
_SHORTEST_COLOURED_ONSET = 1e-36


def noise_start(process: Process) -> float:
    """Return the time until which k is 0 and all paths are one. It is `inf` if that lasts."""
    k = process.k
    if not isinstance(k, TabulatedFunction):
        return 0.0
    noisy_panels = (k.first != 0) | k.secant.any(axis=0)
    if not noisy_panels.any():
        return math.inf
    return float(k.breaks[noisy_panels.argmax()])


def departure(process: Process, level: Level) -> tuple[float, float]:
    """Return the height of a fixed start above a level, and its velocity relative to the level."""
    if level == EXTREMA:  # Here it is the velocity that crosses 0.
        return process.y0, 0.0
    if level == MEAN:
        return 0.0, process.y0
    if isinstance(level, str):
        return 0.0, 0.0
    height = process.x0 - value_at(level, 0.0)
    if not isinstance(level, TabulatedFunction):
        return height, process.y0
    velocity = process.y0 - float(level.slope(np.array(0.0)))
    typical_speed = max(abs(process.y0), level.largest / level.breaks[-1])
    if abs(velocity) <= _SLOPE_PRECISION * typical_speed:
        return height, 0.0
    return height, velocity


def resting(process: Process, level: Level) -> bool:
    """Tell whether paths are at rest on the level when the noise starts."""
    if process.stationary:
        return False
    start = noise_start(process)
    if 0 < start < math.inf:
        height, velocity, _ = gaussian_state(process, np.array(start)).against(level)
        return bool(height == 0 and velocity == 0)
    return departure(process, level) == (0, 0)


def onset(process: Process, level: Level) -> float:
    """Estimate the shortest time in which a path can reach the level, or turn back to it.

    This is the shortest of the problem's time scales, so it is right only to within a factor.
    """
    if process.stationary:
        return math.inf
    height, velocity = (0.0, process.y0) if isinstance(level, str) else departure(process, level)
    distance, speed = abs(height), abs(velocity)
    acceleration = abs(initial_acceleration(process))
    k = largest(process.k) or 1.0

    # The noise covers the distance in the first of these times, and undoes the speed in the second.
    scales = [(distance / k) ** (2 / 3), (speed / k) * (speed / k), process.noise_time]
    if speed:
        scales.append(distance / speed)
    if acceleration:
        scales += [math.sqrt(distance / acceleration), speed / acceleration]
    for rate in (largest(process.beta), largest(process.omega0)):
        if rate:
            scales.append(1 / rate)
    breaks = smooth_between(process, level)
    if breaks.size:
        scales.append(float(breaks[-1]))
    return min((scale for scale in scales if scale > 0), default=math.inf)


def _mean_against_noise(process: Process, level: Level) -> tuple[bool, float]:
    """Compare the motion of the mean with the growth of the noise, just after that starts.

    The first result tells whether the mean leaves the level faster than σx grows. The second has
    the sign of the mean velocity if that outgrows the velocity's deviation, and is otherwise 0.
    """
    start = noise_start(process)
    height, velocity = departure(process, level)
    if start == 0 and (height != 0 or velocity != 0):
        return level != MEAN, velocity
    if not changing(process):
        # A force changes the velocity as t. So does coloured noise, but the deviation of the
        # velocity at a given position grows only as t^(3/2). Under white noise it grows as √t.
        if level == MEAN and process.noise_time:
            return False, initial_acceleration(process)
        return False, 0.0

    # Which of them wins depends on how k and the force set in.
    # So look at two early times, to see whether their ratio grows towards the start.
    time_scale = start or onset(process, level)
    state = gaussian_state(process, start + 1e-10 * time_scale * np.array([1.0, 100.0]))
    heights, velocities, root = state.against(level)
    leaves = _dominates_at_start(heights, deviations=root[0, 0])
    if _dominates_at_start(velocities, deviations=root[1, 1]):
        return leaves, velocities[0]
    return leaves, 0.0


def _dominates_at_start(means: Array, deviations: Array) -> bool:
    """Tell from two early times whether a mean grows beside its deviation towards the start."""
    earlier, later = np.abs(means) / np.maximum(deviations, 1e-200)
    return bool(earlier > 1.5 * later and earlier > 1e-3)


def singular_directions(process: Process, level: Level) -> tuple[bool, bool]:
    """Tell whether μ⁺, and whether μ⁻, grows without bound towards the start of the noise.

    Both do for a path that starts on the level with no velocity relative to it. The intensity also
    does for a level held at the mean, but only in the direction in which the mean is moving.
    """
    if process.stationary or noise_start(process) == math.inf:
        return False, False
    if level == MOVING_MEAN:
        return True, True
    leaves, velocity = _mean_against_noise(process, level)
    if level == MEAN:
        return bool(velocity >= 0), bool(velocity <= 0)
    return not leaves, not leaves


def infinite_counts(process: Process, level: Level, t0: Array, t1: Array) -> Mask:
    """Mark the intervals with infinitely many crossings, in an array shaped (up and down, ...).

    Under coloured noise a singular intensity goes as 1/√t, which adds up to a finite count, unless
    the mean is moving.
    """
    up, down = singular_directions(process, level)
    if process.noise_time and up == down:
        up = down = False
    start = noise_start(process)
    includes_start = (t0 <= start) & (start < t1)
    infinite = np.array([includes_start & up, includes_start & down])
    if level == MEAN and start > 0 and mean_moves(process):
        # Until the noise starts, all paths are on the level together.
        return infinite | (t0 < start)
    return infinite


def earliest(process: Process, level: Level, end: Array | float) -> Array:
    """Return a time before which no crossing matters, unless the count is infinite."""
    if process.noise_time and not callable(level) and any(singular_directions(process, level)):
        fraction = 1e-16  # The count grows as √t, so this leaves out 1e-8 of it.
    elif changing(process) or callable(level):
        fraction = 1e-10
    else:
        fraction = 1e-4
    shortest = _SHORTEST_COLOURED_ONSET if process.noise_time else _SHORTEST_WHITE_ONSET
    return fraction * np.minimum(max(onset(process, level), shortest), end)
