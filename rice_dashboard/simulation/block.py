"""What the kernels do to a block of trajectories: start it, pick out lanes, and add up crossings.

The last axis of an array runs over the LANES trajectories of the block. A kernel follows their
departure from the mean path, so that weak noise is not lost beside a large position.
"""

import math
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array
from rice_dashboard.simulation.jit import compiled, inlined, reordered
from rice_dashboard.simulation.normals import GeneratorState, Normals, fill
from rice_dashboard.simulation.numba_internals import WORD, trailing_zeros
from rice_dashboard.simulation.plan import LANES

# A set of lanes is held in this many words, with a bit for each lane.
WORDS = LANES // WORD
Words = NDArray[np.uint64]

_CACHE_LINE_BYTES = 64

_Element = TypeVar("_Element", bound=np.generic)


def aligned_zeros(shape: tuple[int, ...], dtype: type[_Element]) -> NDArray[_Element]:
    """Return zeros that begin on a cache line.

    In NumPy's own arrays, many vectors would be split between two lines.
    """
    size = math.prod(shape) * np.dtype(dtype).itemsize
    padded = np.zeros(size + _CACHE_LINE_BYTES, np.uint8)
    first = -padded.ctypes.data % _CACHE_LINE_BYTES
    return padded[first : first + size].view(dtype).reshape(shape)


@compiled
def draw_start(generator: GeneratorState, normals: Normals, root: Array, state: Array) -> None:
    """Set the state, shaped (variables, LANES), to root · normals."""
    for variable in range(len(state)):
        fill(generator, normals[variable])
        for lane in range(LANES):
            state[variable, lane] = 0.0
        for column in range(variable + 1):
            factor = root[variable, column]
            for lane in range(LANES):
                state[variable, lane] += factor * normals[column, lane]


@inlined
def pop_lowest(word: np.uint64, first: np.uint64) -> tuple[np.uint64, np.uint64]:
    """Return the lane of the lowest set bit, and the word without it. Bit 0 is lane `first`."""
    return first + trailing_zeros(word), word & (word - np.uint64(1))


@reordered
def tally(up: Array, down: Array, used: int, sums: Array) -> None:
    """Add the counts of the first `used` lanes to the sums of one bin, and clear all the counts.

    The counts are shaped (levels, LANES) and the sums (levels, 5). The sums are of up, down, up²,
    down² and (up + down)². The squares give the scatter between trajectories.
    """
    for level in range(len(up)):
        for lane in range(used, LANES):
            up[level, lane] = down[level, lane] = 0.0

        up_sum = down_sum = up_squares = down_squares = products = 0.0
        for lane in range(LANES):
            ups = up[level, lane]
            downs = down[level, lane]
            up_sum += ups
            down_sum += downs
            up_squares += ups * ups
            down_squares += downs * downs
            products += ups * downs
            up[level, lane] = down[level, lane] = 0.0

        sums[level, 0] += up_sum
        sums[level, 1] += down_sum
        sums[level, 2] += up_squares
        sums[level, 3] += down_squares
        sums[level, 4] += up_squares + down_squares + 2 * products
