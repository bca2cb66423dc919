"""How a level stands to the start of a process, where crossings may pile up without end."""

import math

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array
from rice_dashboard.processes.levels import EXTREMA, MEAN, MOVING_MEAN, Level
from rice_dashboard.processes.process import Process, changing, initial_acceleration, mean_moves
from rice_dashboard.processes.tabulation import TabulatedFunction, largest, value_at
from rice_dashboard.processes.transition import gaussian_state, smooth_between


def noise_start(p: Process) -> float:
    """Until then k is 0, and all paths are one. It is `inf` if that lasts."""
    if not isinstance(p.k, TabulatedFunction):
        return 0.0
    noisy = (p.k.first != 0) | p.k.secant.any(axis=0)
    return float(p.k.breaks[noisy.argmax()]) if noisy.any() else math.inf


def departure(p: Process, level: Level) -> tuple[float, float]:
    """The height of a fixed start above a level, and its velocity relative to it."""
    if isinstance(level, str):
        return (p.y0, 0.0) if level == EXTREMA else (0.0, p.y0 * (level == MEAN))
    slope = float(level.slope(np.array(0.0))) if isinstance(level, TabulatedFunction) else 0.0
    usual = (
        max(abs(p.y0), largest(level) / level.breaks[-1])
        if isinstance(level, TabulatedFunction)
        else 0.0
    )
    return p.x0 - value_at(level, 0.0), (p.y0 - slope) * (abs(p.y0 - slope) > 1e-10 * usual)


def resting(p: Process, level: Level) -> bool:
    """Whether paths are at rest on the level when the noise starts."""
    if p.stationary or (start := noise_start(p)) == math.inf:
        return not p.stationary and departure(p, level) == (0, 0)
    return (
        not np.any(gaussian_state(p, np.array(start)).against(level)[:2])
        if start
        else departure(p, level) == (0, 0)
    )


def onset(p: Process, level: Level) -> float:
    """The shortest time in which a path can reach the level, or turn back to it, to within a factor."""
    if p.stationary:
        return math.inf
    distance, speed = map(abs, (0.0, p.y0) if isinstance(level, str) else departure(p, level))
    push, k, tau = abs(initial_acceleration(p)), largest(p.k) or 1.0, p.noise_time
    scales = [(distance / k) ** (2 / 3), (speed / k) * (speed / k), tau]
    scales += [distance / speed] if speed else []
    scales += [math.sqrt(distance / push), speed / push] if push else []
    scales += [1 / rate for rate in map(largest, (p.beta, p.omega0)) if rate]
    scales += smooth_between(p, level)[-1:].tolist()
    return min((scale for scale in scales if scale > 0), default=math.inf)


def _outrun(p: Process, level: Level) -> tuple[bool, float]:
    """Whether the mean leaves the level faster than the noise spreads. Also its velocity if that does, or else 0."""
    start, (height, speed) = noise_start(p), departure(p, level)
    if not start and (height or speed):
        return level != MEAN, speed
    if not changing(p):
        return False, initial_acceleration(p) if level == MEAN and p.noise_time else 0.0
    # Which of them wins depends on how k and the force set in, so look whether their ratio grows towards the start.
    state = gaussian_state(p, start + 1e-10 * (start or onset(p, level)) * np.array([1.0, 100.0]))
    heights, speeds, root = state.against(level)
    ratios = np.abs([heights, speeds]) / np.maximum([root[0, 0], root[1, 1]], 1e-200)
    leaves, leads = (ratios[:, 0] > 1.5 * ratios[:, 1]) & (ratios[:, 0] > 1e-3)
    return bool(leaves), speeds[0] * leads


def singular_directions(p: Process, level: Level) -> tuple[bool, bool]:
    """Whether the intensity of upcrossings, and of downcrossings, grows without bound towards the start of the noise.

    It does for a path that starts on the level with no speed relative to it. It does for a level held at the mean
    too, but only in the direction in which that is moving.
    """
    if p.stationary or noise_start(p) == math.inf:
        return False, False
    leaves, lead = (False, 0.0) if level == MOVING_MEAN else _outrun(p, level)
    return (bool(lead >= 0), bool(lead <= 0)) if level == MEAN else (not leaves, not leaves)


def infinite_counts(p: Process, level: Level, t0: Array, t1: Array) -> NDArray[np.bool_]:
    """(up and down, ...): in which intervals there are infinitely many crossings.

    Under coloured noise a singular intensity goes as 1/√t, which adds up to a finite count, unless the mean is moving.
    """
    up, down = singular_directions(p, level)
    if p.noise_time and up == down:
        up = down = False
    start = noise_start(p)
    holds = (t0 <= start) & (start < t1)
    if level == MEAN and start and mean_moves(p):  # all paths are on the level together
        return np.array([(t0 < start) | (holds & up), (t0 < start) | (holds & down)])
    return np.array([holds & up, holds & down])


def earliest(p: Process, level: Level, end: Array | float) -> Array:
    """A time before which no crossing matters, unless the count is infinite. Much earlier, σx² could underflow."""
    share = 1e-10 if changing(p) or callable(level) else 1e-4
    if p.noise_time and not callable(level) and any(singular_directions(p, level)):
        share = 1e-16  # which leaves out its root, of a count
    return share * np.minimum(max(onset(p, level), 1e-36 if p.noise_time else 1e-66), end)
