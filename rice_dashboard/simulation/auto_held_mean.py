"""The steps that `method="auto"` needs for the level "mean", which it holds still in each step.

Holding the level where the mean is in the middle of a step biases the count by about

    motion · (motion + 2 · change)/24.

Here the *motion* is how far the mean goes in units of σx, and the *change* is the relative change
of everything else. Steps are halved until the bias is of the order of the bin's tolerance squared.
Where the mean is too fast for that, only a window in the middle of a step is counted, and stands
for all of it.
"""

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.process import Process, changing, frequency
from rice_dashboard.processes.transition import gaussian_state
from rice_dashboard.simulation.auto_steps import MAX_EXACT_STEPS, REMEDY
from rice_dashboard.simulation.plan import Mask
from rice_dashboard.simulation.steps import Steps

_MOST_MOTION_TO_HALVE = 4  # Beyond this many tolerances, a window takes fewer steps than halving.
_LEAST_SIGMA = 1e-130  # This is added to the deviations, which are 0 until the noise begins.
_SHORTEST_STEP = 1e-10  # A step below this share of t is too near its rounding to be halved.


def _motion_and_change(process: Process, steps: Steps, tolerance: Array) -> tuple[Array, Array]:
    """Return the motion and the change in each step, in units of the tolerance of its bin."""
    t = steps.start_middle_end
    state = gaussian_state(process, t)
    speed = np.abs(state.velocity)
    middle_covariance = state.covariance[:, :, 1]
    sigma_x = np.sqrt(middle_covariance[0, 0]) + _LEAST_SIGMA
    sigma_y = np.sqrt(middle_covariance[1, 1]) + _LEAST_SIGMA

    motion = speed.max(axis=0) * steps.length / sigma_x
    change = steps.length * (1 / t[1] + frequency(process))
    change += np.ptp(state.velocity, axis=0) / (speed.min(axis=0) + sigma_y)
    if changing(process) or process.noise_time:  # Only then may σx change faster than t does.
        change += np.ptp(state.sigma, axis=0) / sigma_x
    return motion / tolerance[steps.bin], change / tolerance[steps.bin]


def held_mean_steps(
    process: Process, steps: Steps, tolerance: Array, level_count: int
) -> tuple[Steps, Array]:
    """Return steps over which the level may be held, and a further weight for its crossings.

    There is a tolerance for each time bin.
    """

    def too_long(steps: Steps) -> Mask:
        motion, change = _motion_and_change(process, steps, tolerance)
        changes_too_much = (change > 1) & (motion * change > 1)
        moves_too_far = (motion > 1) & (motion <= _MOST_MOTION_TO_HALVE)
        above_rounding = steps.length > _SHORTEST_STEP * steps.start_middle_end[1]
        return (changes_too_much | moves_too_far) & above_rounding

    steps = steps.halved(too_long, MAX_EXACT_STEPS // level_count, REMEDY)
    motion, _ = _motion_and_change(process, steps, tolerance)
    shortening = np.where(steps.counted, np.maximum(motion, 1), 1)
    # With powers of two, the windows have few lengths, and share their moves and bridges.
    return steps.windowed(np.exp2(np.ceil(np.log2(shortening))))
