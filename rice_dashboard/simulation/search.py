"""The search for the crossings in a piece of path whose ends do not tell the count.

The piece is halved, by drawing its midpoint from the Gaussian bridge, until each part is resolved.
Where that would make too many parts, the plan *thins* them: a random half stands for both.

Pieces wait in a stack for each depth, and those of one depth are halved side by side. A piece draws
its midpoint from a hash of its own *name*, 64 bits that follow from its place on its trajectory. So
all levels see the same path, whatever the order of the work.
"""

import numpy as np
from numpy import float64, uint64

from rice_dashboard.arguments import Array, Integers
from rice_dashboard.simulation.block import aligned_zeros
from rice_dashboard.simulation.bridge import MAX_DEPTH
from rice_dashboard.simulation.jit import compiled, inlined
from rice_dashboard.simulation.normals import normal_pair, split_mix
from rice_dashboard.simulation.numba_internals import reinterpret
from rice_dashboard.simulation.piece import Ends, hull_of, is_resolved, midpoint, midpoint_factors
from rice_dashboard.simulation.plan import LANES, Colour

_HALVED_AT_ONCE = LANES // 4
_VECTOR = 16  # Pieces are halved in multiples of this, which leaves no remainder for a scalar loop.

# Up to LANES pieces may be waiting when a level adds as many again. The last vector may overhang.
_CAPACITY = uint64(2 * LANES + 24)

# A stack is one flat array of floats, in which field F of piece i is at F + i. With offsets that
# are constants, the compiler can see that the fields do not overlap, and can vectorise. They
# are unsigned, since numba checks at each use of a signed index whether it counts from the end.
_X0 = 0 * _CAPACITY  # The height and the velocity at the start.
_Y0 = 1 * _CAPACITY
_X1 = 2 * _CAPACITY  # The same at the end.
_Y1 = 3 * _CAPACITY
_WEIGHT = 4 * _CAPACITY  # What a crossing in the piece counts for.
_FORCE = 5 * _CAPACITY  # The downward force on a path that is at the level.
_NAME = 6 * _CAPACITY  # Its 64 bits, viewed as a float.
_THINNING = 7 * _CAPACITY  # A whole number, whose bit d is set if the depth d is thinned.
_OWNER = 8 * _CAPACITY  # The place of its bin, level and lane in the flattened counts.
# `_halve` fills in these six.
_X_MIDDLE = 9 * _CAPACITY
_Y_MIDDLE = 10 * _CAPACITY
_LEFT_WEIGHT = 11 * _CAPACITY  # The weight with which each half goes on, or 0 if it is done with.
_RIGHT_WEIGHT = 12 * _CAPACITY
_UP = 13 * _CAPACITY  # The weighted crossings in the halves that are resolved.
_DOWN = 14 * _CAPACITY
# Only coloured noise uses these three.
_Z0 = 15 * _CAPACITY
_Z1 = 16 * _CAPACITY
_Z_MIDDLE = 17 * _CAPACITY
_STACK_SIZE = 18 * int(_CAPACITY)


def empty_stacks() -> tuple[Array, Integers]:
    """Return a stack for each depth, and the number of pieces that are waiting in each."""
    return aligned_zeros((MAX_DEPTH + 1, _STACK_SIZE), float64), np.zeros(MAX_DEPTH + 1, np.int64)


@inlined
def put(
    stack: Array,
    i: uint64,
    ends: Ends,
    weight: float,
    force: float,
    name: uint64,
    thinning: float,
    owner: float,
) -> None:
    """Write piece i of a stack, all but its z."""
    stack[_X0 + i], stack[_Y0 + i], stack[_X1 + i], stack[_Y1 + i] = ends
    stack[_WEIGHT + i] = weight
    stack[_FORCE + i] = force
    stack[_THINNING + i] = thinning
    stack[_OWNER + i] = owner
    stack[_NAME + i] = reinterpret(name, float64)


@inlined
def put_z(colour: Colour, stack: Array, i: uint64, z0: float, z1: float) -> None:
    """Write the coloured noise at the ends of piece i, if there is any."""
    if colour is not None:
        stack[_Z0 + i] = z0
        stack[_Z1 + i] = z1


@compiled
def _halve(colour: Colour, stack: Array, count: int, bridge: Array, depth: int) -> None:
    """Draw the midpoints of the first `count` pieces, and count the halves that are resolved.

    Every choice in the loop is between two values, and not between two actions, so it vectorises.
    """
    factors = midpoint_factors(bridge[depth])
    half_hull = hull_of(bridge[min(depth + 1, MAX_DEPTH - 1)])
    deepest = depth + 1 == MAX_DEPTH
    vectors = (count + _VECTOR - 1) // _VECTOR  # This rounds up.
    for i in range(uint64(vectors * _VECTOR)):
        x0 = stack[_X0 + i]
        y0 = stack[_Y0 + i]
        x1 = stack[_X1 + i]
        y1 = stack[_Y1 + i]
        weight = stack[_WEIGHT + i]

        bits = split_mix(reinterpret(stack[_NAME + i], uint64), uint64(1))
        g0, g1 = normal_pair(bits)
        g2, _ = normal_pair(split_mix(bits, uint64(2)))
        z0 = stack[_Z0 + i]
        z1 = stack[_Z1 + i]
        force = stack[_FORCE + i]
        x, y, z = midpoint(colour, factors, (x0, y0, x1, y1), z0, z1, force, g0, g1, g2)
        if colour is not None:
            stack[_Z_MIDDLE + i] = z

        # At a depth that is thinned, a coin moves the whole weight of one half to the other.
        if np.int64(stack[_THINNING + i]) >> depth & 1:
            to_left = weight if bits >> uint64(32) & uint64(1) else -weight
        else:
            to_left = 0.0

        # A half that is resolved is counted with its weight, from the sides that its ends are on.
        left_resolved = deepest | is_resolved((x0, y0, x, y), half_hull)
        left_counted = weight + to_left if left_resolved else 0.0
        right_resolved = deepest | is_resolved((x, y, x1, y1), half_hull)
        right_counted = weight - to_left if right_resolved else 0.0
        left_rise = (left_counted if x > 0 else 0.0) - (left_counted if x0 > 0 else 0.0)
        right_rise = (right_counted if x1 > 0 else 0.0) - (right_counted if x > 0 else 0.0)
        stack[_UP + i] = max(left_rise, 0.0) + max(right_rise, 0.0)
        stack[_DOWN + i] = -min(left_rise, 0.0) - min(right_rise, 0.0)

        stack[_X_MIDDLE + i] = x
        stack[_Y_MIDDLE + i] = y
        stack[_LEFT_WEIGHT + i] = weight + to_left - left_counted
        stack[_RIGHT_WEIGHT + i] = weight - to_left - right_counted
        stack[_NAME + i] = reinterpret(bits, float64)  # The halves are named after these bits.


@compiled
def _hand_down(
    colour: Colour, stack: Array, count: int, halves: Array, up: Array, down: Array
) -> uint64:
    """Add what `_halve` counted to the counts, and put the unresolved halves on the next stack.

    Every half is written, and the next overwrites one that is done with: a branch on chance would
    cost more. Returns the number that are kept.
    """
    kept = uint64(0)
    for i in range(uint64(count)):
        force = stack[_FORCE + i]
        name = reinterpret(stack[_NAME + i], uint64)
        thinning = stack[_THINNING + i]
        owner = stack[_OWNER + i]
        place = uint64(np.int64(owner))  # Without AVX-512, only a signed conversion is quick.
        up[place] += stack[_UP + i]
        down[place] += stack[_DOWN + i]

        left = stack[_X0 + i], stack[_Y0 + i], stack[_X_MIDDLE + i], stack[_Y_MIDDLE + i]
        put(halves, kept, left, stack[_LEFT_WEIGHT + i], force, name, thinning, owner)
        put_z(colour, halves, kept, stack[_Z0 + i], stack[_Z_MIDDLE + i])
        kept += uint64(stack[_LEFT_WEIGHT + i] > 0)

        right = stack[_X_MIDDLE + i], stack[_Y_MIDDLE + i], stack[_X1 + i], stack[_Y1 + i]
        put(halves, kept, right, stack[_RIGHT_WEIGHT + i], force, ~name, thinning, owner)
        put_z(colour, halves, kept, stack[_Z_MIDDLE + i], stack[_Z1 + i])
        kept += uint64(stack[_RIGHT_WEIGHT + i] > 0)
    return kept


@compiled
def search(
    colour: Colour, stacks: Array, waiting: Integers, bridge: Array, up: Array, down: Array
) -> None:
    """Count the crossings in all the pieces that are waiting at depth 0.

    `bridge` has a row for each depth, and the counts `up` and `down` are flat. The deepest pieces
    go first, which bounds how many can wait.
    """
    depth = np.int64(0)
    while depth >= 0:
        count = min(waiting[depth], _HALVED_AT_ONCE)
        if count:
            waiting[depth] -= count
            top = stacks[depth, waiting[depth] :]
            _halve(colour, top, count, bridge, depth)
            waiting[depth + 1] = _hand_down(colour, top, count, stacks[depth + 1], up, down)
            depth += 1
        else:
            depth -= 1
