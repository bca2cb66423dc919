"""What the kernels do to a block of trajectories: start it, pick out lanes, and add up their crossings.

A kernel follows the deviation from the mean path, so that weak noise is not lost beside a large position.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic
from numpy.typing import NDArray

from rice_dashboard.arguments import Array
from rice_dashboard.simulation.jit import allocating, compiled, inlined, reordered
from rice_dashboard.simulation.normals import fill
from rice_dashboard.simulation.plan import LANES

WORD = 64  # lanes in one set of bits


@allocating
def lanes(rows: int) -> Array:
    """Zeros, (rows, LANES), that begin on a cache line. numba's own arrays would split every other vector."""
    spare = np.zeros(rows * LANES + 8)
    first = -(np.int64(spare.ctypes.data) // 8) % 8
    return spare[first : first + rows * LANES].reshape(rows, LANES)


@compiled
def draw_start(
    random: NDArray[np.uint64], noise: NDArray[np.float32], root: Array, state: Array
) -> None:
    """Draw the deviations of the state, (variables, LANES), from the root of their covariance."""
    for n in range(len(state)):
        fill(random, noise[n])
        for i in range(LANES):
            state[n, i] = 0.0
        for m in range(n + 1):
            factor = root[n, m]
            for i in range(LANES):
                state[n, i] += factor * noise[m, i]


@intrinsic
def above(_: Any, values: Any, first: Any, threshold: Any) -> Any:
    """Bit i tells whether values[first + i] > threshold. numba does not find this vector instruction by itself."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, zeros = (
            ir.VectorType(ir.DoubleType(), WORD),
            ir.VectorType(ir.IntType(32), WORD)(None),
        )
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        loaded = builder.load(
            builder.bitcast(builder.gep(data, [arguments[1]]), vector.as_pointer()), align=8
        )
        one = builder.insert_element(vector(None), arguments[2], ir.IntType(32)(0))
        compared = builder.fcmp_ordered(">", loaded, builder.shuffle_vector(one, one, zeros))
        return builder.bitcast(compared, ir.IntType(WORD))

    return types.uint64(types.float64[::1], types.intp, types.float64), build


@inlined
def lowest(bits: np.uint64, first: int) -> tuple[np.uint64, np.uint64]:
    """The lane of the lowest bit, and the other bits."""
    return np.uint64(first) + trailing_zeros(bits), bits & (bits - np.uint64(1))


@reordered
def tally(up: Array, down: Array, used: int, sums: Array) -> None:
    """Move the counts of the first `used` lanes, each (levels, LANES), into one bin's sums (levels, 5).

    The sums are of up, down, up², down² and (up + down)². The squares give the scatter between trajectories.
    """
    for level in range(len(up)):
        for i in range(used, LANES):
            up[level, i] = down[level, i] = 0.0
        s0 = s1 = s2 = s3 = s4 = 0.0
        for i in range(LANES):
            u, d = up[level, i], down[level, i]
            s0, s1, s2, s3, s4 = s0 + u, s1 + d, s2 + u * u, s3 + d * d, s4 + u * d
            up[level, i] = down[level, i] = 0.0
        for column, value in enumerate((s0, s1, s2, s3, s2 + s3 + 2 * s4)):
            sums[level, column] += value
