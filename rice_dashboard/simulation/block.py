"""What both kernels do to a block of trajectories: start it, and add up its counts when a bin ends.

A kernel follows the deviation from the mean path, so that weak noise is not lost beside a large position.
"""

import numpy as np
from numpy.typing import NDArray

from ..processes.arguments import Array
from .jit import compiled, reordered
from .normals import fill
from .plan import LANES


@compiled
def draw_start(random: NDArray[np.uint64], noise: NDArray[np.float32], spread: Array, state: Array) -> None:
    """Draw the deviations of position and velocity, (2, LANES), with the given Cholesky factors."""
    g, h = noise[0], noise[1]
    fill(random, g)
    fill(random, h)
    for i in range(LANES):
        state[0, i], state[1, i] = spread[0] * g[i], spread[1] * g[i] + spread[2] * h[i]


@reordered
def tally(up: Array, down: Array, used: int, sums: Array) -> None:
    """Move the counts of the first `used` lanes, each (levels, LANES), into one bin's sums (levels, 5).

    The sums are of up, down, up², down² and (up + down)². The squares give the scatter between trajectories.
    """
    for level in range(len(up)):
        s0 = s1 = s2 = s3 = s4 = 0.0
        for i in range(LANES):
            u, d = (up[level, i], down[level, i]) if i < used else (0.0, 0.0)
            s0, s1, s2, s3, s4 = s0 + u, s1 + d, s2 + u * u, s3 + d * d, s4 + (u + d) * (u + d)
            up[level, i] = down[level, i] = 0.0
        for column, value in enumerate((s0, s1, s2, s3, s4)):
            sums[level, column] += value
