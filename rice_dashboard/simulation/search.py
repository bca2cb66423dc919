"""Finds the crossings in a piece of path whose ends do not tell the count.

The piece is halved, by drawing its midpoint from the Gaussian bridge, until each part is plain. Where that would be
too many parts, the plan has a random half stand for both. Pieces of one depth are halved side by side.
A piece draws from a hash of its own name, so all levels see the same path, whatever the order of the work.
"""

import numpy as np
from numpy import float64, uint64
from numpy.typing import NDArray

from ..processes.arguments import Array
from .bridge import DEPTH
from .jit import allocating, compiled, inlined
from .normals import normal_pair, split_mix
from .plan import LANES

Four = tuple[float, float, float, float]

# The pieces of one depth share a flat array, in columns at fixed offsets, which lets the compiler vectorise.
ROOM = 2 * LANES + 24
_X0, _Y0, _X1, _Y1, _WORTH, _FORCE, _NAME, _THINNING, _OWNER, _X, _Y, _LEFT, _RIGHT, _UP, _DOWN, _SIZE = range(
    0, 16 * ROOM, ROOM
)
_VECTOR = 16


@inlined
def hull_of(row: Array) -> Four:
    return row[0], row[1], row[2], row[3]


@inlined
def extent(ends: Four, hull: Four) -> tuple[float, float, float]:
    """The least and the greatest position that a piece of path can reach, and its least speed in one direction."""
    x0, y0, x1, y1 = ends
    lever, per_middle, reach_x, reach_y = hull
    c0, c1 = x0 + lever * y0, x1 - lever * y1
    y = (c1 - c0) * per_middle
    low, high = min(min(x0, x1), min(c0, c1) - reach_x), max(max(x0, x1), max(c0, c1) + reach_x)
    return low, high, max(min(y0, y, y1), -max(y0, y, y1)) - reach_y


@inlined
def plain(ends: Four, hull: Four) -> bool:
    """Whether a piece of path keeps clear of the level, or keeps its direction. Heights are from the level."""
    low, high, steady = extent(ends, hull)
    return max(max(low, -high), steady) > 0


@inlined
def midpoint(ends: Four, row: Array, force: float, g: float, h: float) -> tuple[float, float]:
    """Drawn from a row of `bridges`, with two standard normals."""
    x0, y0, x1, y1 = ends
    x = row[4] * x0 + row[5] * y0 + row[6] * x1 + row[7] * y1 + row[8] * force
    y = row[9] * x0 + row[10] * y0 + row[11] * x1 + row[12] * y1 + row[13] * force
    return x + row[14] * g, y + row[15] * g + row[16] * h


@allocating
def workspace() -> tuple[Array, NDArray[np.int64]]:
    """The pieces of each depth, and how many are waiting there."""
    return np.zeros((DEPTH + 1, _SIZE)), np.zeros(DEPTH + 1, np.int64)


@inlined
def put(p: Array, i: int, ends: Four, worth: float, force: float, name: uint64, thinning: float, owner: float) -> None:
    """`owner` is the place of the piece's level and lane in the flattened counts."""
    p[_X0 + i], p[_Y0 + i], p[_X1 + i], p[_Y1 + i] = ends
    p[_WORTH + i], p[_FORCE + i], p[_THINNING + i], p[_OWNER + i] = worth, force, thinning, owner
    p[_NAME + i] = uint64(name).view(float64)


@compiled
def _halve(p: Array, count: int, bridge: Array, depth: int) -> None:
    """Draw each midpoint. A plain half adds to its piece's crossings, and any other is given a worth to go on with."""
    r, hull, last = bridge[depth], hull_of(bridge[min(depth + 1, DEPTH - 1)]), depth + 1 == DEPTH
    row = 0.0, 0.0, 0.0, 0.0, r[4], r[5], r[6], r[7], r[8], r[9], r[10], r[11], r[12], r[13], r[14], r[15], r[16]
    for i in range(-(-count // _VECTOR) * _VECTOR):
        x0, y0, x1, y1, worth = p[_X0 + i], p[_Y0 + i], p[_X1 + i], p[_Y1 + i], p[_WORTH + i]
        bits = split_mix(float64(p[_NAME + i]).view(uint64), uint64(1))
        g, h = normal_pair(bits)
        x, y = midpoint((x0, y0, x1, y1), row, p[_FORCE + i], g, h)
        lean = (worth if bits >> uint64(32) & uint64(1) else -worth) if int(p[_THINNING + i]) >> depth & 1 else 0.0
        left = worth + lean if last | plain((x0, y0, x, y), hull) else 0.0
        right = worth - lean if last | plain((x, y, x1, y1), hull) else 0.0
        first, second = (
            (left if x > 0 else 0.0) - (left if x0 > 0 else 0.0),
            (right if x1 > 0 else 0.0) - (right if x > 0 else 0.0),
        )
        p[_UP + i], p[_DOWN + i] = max(first, 0.0) + max(second, 0.0), -min(first, 0.0) - min(second, 0.0)
        p[_X + i], p[_Y + i], p[_LEFT + i], p[_RIGHT + i] = x, y, worth + lean - left, worth - lean - right
        p[_NAME + i] = uint64(bits).view(float64)


@compiled
def _hand_down(p: Array, count: int, halves: Array, up: Array, down: Array) -> int:
    """Every half is written, and the next overwrites one that is done with: a branch on chance would cost more."""
    kept = 0
    for i in range(count):
        force, name, thinning, owner = (
            p[_FORCE + i],
            float64(p[_NAME + i]).view(uint64),
            p[_THINNING + i],
            p[_OWNER + i],
        )
        up[uint64(owner)] += p[_UP + i]
        down[uint64(owner)] += p[_DOWN + i]
        put(halves, kept, (p[_X0 + i], p[_Y0 + i], p[_X + i], p[_Y + i]), p[_LEFT + i], force, name, thinning, owner)
        kept += p[_LEFT + i] > 0
        put(halves, kept, (p[_X + i], p[_Y + i], p[_X1 + i], p[_Y1 + i]), p[_RIGHT + i], force, ~name, thinning, owner)
        kept += p[_RIGHT + i] > 0
    return kept


@compiled
def search(pieces: Array, waiting: NDArray[np.int64], bridge: Array, up: Array, down: Array) -> None:
    """Count all that is waiting at depth 0. The deepest pieces go first, which bounds how many can wait."""
    depth = 0
    while depth >= 0:
        count = min(waiting[depth], LANES // 4)
        if count:
            waiting[depth] -= count
            last = pieces[depth, waiting[depth] :]
            _halve(last, count, bridge, depth)
            waiting[depth + 1] = _hand_down(last, count, pieces[depth + 1], up, down)
        depth += 1 if count else -1
