"""Finds the crossings in a piece of path whose ends do not tell the count.

The piece is halved, by drawing its midpoint from the Gaussian bridge, until each part is plain. Where that would be
too many parts, the plan has a random half stand for both. Pieces of one depth are halved side by side.
A piece draws from a hash of its own name, so all levels see the same path, whatever the order of the work.
"""

import numpy as np
from numpy import float64, uint64
from numpy.typing import NDArray

from rice_dashboard.arguments import Array
from rice_dashboard.simulation.bridge import DEPTH, HULL, TERMS
from rice_dashboard.simulation.jit import allocating, compiled, inlined
from rice_dashboard.simulation.normals import normal_pair, split_mix
from rice_dashboard.simulation.plan import LANES

Four = tuple[float, float, float, float]
Terms = tuple[float, ...]
Colour = float | None  # see `colour_of`

# The pieces of one depth share a flat array, in columns at fixed offsets, which lets the compiler vectorise.
ROOM = 2 * LANES + 24
_X0, _Y0, _X1, _Y1, _WORTH, _FORCE, _NAME, _THINNING, _OWNER = range(0, 9 * ROOM, ROOM)
_X, _Y, _LEFT, _RIGHT, _UP, _DOWN, _Z0, _Z1, _Z, _SIZE = range(9 * ROOM, 19 * ROOM, ROOM)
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
def terms_of(row: Array) -> tuple[Terms, Terms, Terms]:
    """As numbers, which unlike an array are known not to change in a loop."""

    def ten(i: int) -> Terms:
        return (
            row[i],
            row[i + 1],
            row[i + 2],
            row[i + 3],
            row[i + 4],
            row[i + 5],
            row[i + 6],
            row[i + 7],
            row[i + 8],
            row[i + 9],
        )

    return ten(HULL), ten(HULL + TERMS), ten(HULL + 2 * TERMS)


@inlined
def midpoint(
    colour: Colour,
    terms: tuple[Terms, Terms, Terms],
    ends: Four,
    z0: float,
    z1: float,
    force: float,
    g: float,
    h: float,
    j: float,
) -> tuple[float, float, float]:
    """Drawn from a row of `bridges`, with standard normals. Under white noise, `z` and `j` play no part."""
    (x0, y0, x1, y1), (a, b, c) = ends, terms
    x = a[0] * x0 + a[1] * y0 + a[3] * x1 + a[4] * y1 + a[6] * force
    y = b[0] * x0 + b[1] * y0 + b[3] * x1 + b[4] * y1 + b[6] * force
    z = 0.0
    if colour is not None:
        x, y = x + a[2] * z0 + a[5] * z1, y + b[2] * z0 + b[5] * z1
        z = c[0] * x0 + c[1] * y0 + c[2] * z0 + c[3] * x1 + c[4] * y1 + c[5] * z1 + c[6] * force
        z += c[7] * g + c[8] * h + c[9] * j
    return x + a[7] * g, y + b[7] * g + b[8] * h, z


@allocating
def workspace() -> tuple[Array, NDArray[np.int64]]:
    """The pieces of each depth, and how many are waiting there."""
    return np.zeros((DEPTH + 1, _SIZE)), np.zeros(DEPTH + 1, np.int64)


@inlined
def put(
    p: Array,
    i: int,
    ends: Four,
    worth: float,
    force: float,
    name: uint64,
    thinning: float,
    owner: float,
) -> None:
    """`owner` is the place of the piece's level and lane in the flattened counts."""
    p[_X0 + i], p[_Y0 + i], p[_X1 + i], p[_Y1 + i] = ends
    p[_WORTH + i], p[_FORCE + i], p[_THINNING + i], p[_OWNER + i] = worth, force, thinning, owner
    p[_NAME + i] = uint64(name).view(float64)


@inlined
def put_thirds(colour: Colour, p: Array, i: int, z0: float, z1: float) -> None:
    if colour is not None:
        p[_Z0 + i], p[_Z1 + i] = z0, z1


@compiled
def _halve(colour: Colour, p: Array, count: int, bridge: Array, depth: int) -> None:
    """Draw each midpoint. A plain half adds to its piece's crossings, and any other is given a worth to go on with."""
    terms, hull, last = (
        terms_of(bridge[depth]),
        hull_of(bridge[min(depth + 1, DEPTH - 1)]),
        depth + 1 == DEPTH,
    )
    for i in range(-(-count // _VECTOR) * _VECTOR):
        x0, y0, x1, y1, worth = p[_X0 + i], p[_Y0 + i], p[_X1 + i], p[_Y1 + i], p[_WORTH + i]
        bits = split_mix(float64(p[_NAME + i]).view(uint64), uint64(1))
        (g, h), (j, _) = normal_pair(bits), normal_pair(split_mix(bits, uint64(2)))
        x, y, z = midpoint(
            colour, terms, (x0, y0, x1, y1), p[_Z0 + i], p[_Z1 + i], p[_FORCE + i], g, h, j
        )
        if colour is not None:
            p[_Z + i] = z
        lean = (
            (worth if bits >> uint64(32) & uint64(1) else -worth)
            if int(p[_THINNING + i]) >> depth & 1
            else 0.0
        )
        left = worth + lean if last | plain((x0, y0, x, y), hull) else 0.0
        right = worth - lean if last | plain((x, y, x1, y1), hull) else 0.0
        first, second = (
            (left if x > 0 else 0.0) - (left if x0 > 0 else 0.0),
            (right if x1 > 0 else 0.0) - (right if x > 0 else 0.0),
        )
        p[_UP + i], p[_DOWN + i] = (
            max(first, 0.0) + max(second, 0.0),
            -min(first, 0.0) - min(second, 0.0),
        )
        p[_X + i], p[_Y + i], p[_LEFT + i], p[_RIGHT + i] = (
            x,
            y,
            worth + lean - left,
            worth - lean - right,
        )
        p[_NAME + i] = uint64(bits).view(float64)


@compiled
def _hand_down(colour: Colour, p: Array, count: int, halves: Array, up: Array, down: Array) -> int:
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
        put(
            halves,
            kept,
            (p[_X0 + i], p[_Y0 + i], p[_X + i], p[_Y + i]),
            p[_LEFT + i],
            force,
            name,
            thinning,
            owner,
        )
        put_thirds(colour, halves, kept, p[_Z0 + i], p[_Z + i])
        kept += p[_LEFT + i] > 0
        put(
            halves,
            kept,
            (p[_X + i], p[_Y + i], p[_X1 + i], p[_Y1 + i]),
            p[_RIGHT + i],
            force,
            ~name,
            thinning,
            owner,
        )
        put_thirds(colour, halves, kept, p[_Z + i], p[_Z1 + i])
        kept += p[_RIGHT + i] > 0
    return kept


@compiled
def search(
    colour: Colour, pieces: Array, waiting: NDArray[np.int64], bridge: Array, up: Array, down: Array
) -> None:
    """Count all that is waiting at depth 0. The deepest pieces go first, which bounds how many can wait."""
    depth = 0
    while depth >= 0:
        count = min(waiting[depth], LANES // 4)
        if count:
            waiting[depth] -= count
            last = pieces[depth, waiting[depth] :]
            _halve(colour, last, count, bridge, depth)
            waiting[depth + 1] = _hand_down(colour, last, count, pieces[depth + 1], up, down)
        depth += 1 if count else -1
