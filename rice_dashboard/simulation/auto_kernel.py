"""Exact Gaussian steps, with every crossing between two samples found.

Most steps plainly stay clear of a level, or plainly run one way, and then their ends tell the count. The few
others are halved, by drawing the midpoint from the Gaussian bridge, until each piece is plain. Where
that would be too many pieces, the plan has a random half stand for both.
"""

import numpy as np
from numpy.typing import NDArray

from ..processes.arguments import Array
from .block import draw_start, tally
from .bridge import DEPTH
from .jit import cached, compiled, inlined
from .normals import STATE_SIZE, fill, seed
from .plan import LANES

Four = tuple[float, float, float, float]


@inlined
def plain(ends: Four, hull: Four) -> bool:
    """Whether a piece of path keeps clear of the level, or keeps its direction. Heights are from the level."""
    x0, y0, x1, y1 = ends
    lever, per_middle, reach_x, reach_y = hull
    c0, c1 = x0 + lever * y0, x1 - lever * y1
    y = (c1 - c0) * per_middle
    above = min(min(x0, x1), min(c0, c1) - reach_x)
    below = max(max(x0, x1), max(c0, c1) + reach_x)
    rising, falling = min(y0, y, y1) - reach_y, max(y0, y, y1) + reach_y
    return max(max(above, rising), -min(below, falling)) > 0


@inlined
def midpoint(ends: Four, row: Array, force: float, g: float, h: float) -> tuple[float, float]:
    """Drawn from a row of `bridges`, with two standard normals."""
    x0, y0, x1, y1 = ends
    x = row[4] * x0 + row[5] * y0 + row[6] * x1 + row[7] * y1 + row[8] * force
    y = row[9] * x0 + row[10] * y0 + row[11] * x1 + row[12] * y1 + row[13] * force
    return x + row[14] * g, y + row[15] * g + row[16] * h


@compiled
def _advance(random: NDArray[np.uint64], noise: NDArray[np.float32], move: Array, old: Array, new: Array) -> None:
    fill(random, noise[0])
    fill(random, noise[1])
    xx, xy, yx, yy, a, b, c = move
    for i in range(LANES):
        x, y, g, h = old[0, i], old[1, i], noise[0, i], noise[1, i]
        new[0, i], new[1, i] = xx * x + xy * y + a * g, yx * x + yy * y + b * g + c * h


@compiled
def _count_plain(
    old: Array,
    new: Array,
    track: Array,
    bridge: Array,
    weight: float,
    up: Array,
    down: Array,
    doubtful: NDArray[np.bool_],
) -> None:
    dx0, dy0, dx1, dy1, _ = track
    hull = bridge[0, 0], bridge[0, 1], bridge[0, 2], bridge[0, 3]
    for i in range(LANES):
        x0, x1 = old[0, i] + dx0, new[0, i] + dx1
        clear = plain((x0, old[1, i] + dy0, x1, new[1, i] + dy1), hull)
        change = (weight if x1 > 0 else 0.0) - (weight if x0 > 0 else 0.0) if clear else 0.0
        up[i] += max(change, 0.0)
        down[i] -= min(change, 0.0)
        doubtful[i] = not clear


@compiled
def _count_doubtful(
    old: Array, new: Array, track: Array, bridge: Array, weight: float, up: Array, down: Array,
    doubtful: NDArray[np.bool_], random: NDArray[np.uint64], normals: NDArray[np.float32], drawn: int, later: Array,
    thinning: int,
) -> int:  # fmt: skip
    """Walk through each doubtful step from left to right, keeping the right halves still to come in `later`.

    `drawn` of the `normals` are used up; returns how many are afterwards.
    """
    dx0, dy0, dx1, dy1, force = track
    eights = doubtful.view(np.uint64)
    for eight in range(LANES // 8):
        if not eights[eight]:
            continue
        for i in range(8 * eight, 8 * eight + 8):
            if not doubtful[i]:
                continue
            x0, y0, x1, y1 = old[0, i] + dx0, old[1, i] + dy0, new[0, i] + dx1, new[1, i] + dy1
            depth, waiting, worth = 0, 0, weight
            while True:
                row = bridge[min(depth, DEPTH - 1)]
                if depth < DEPTH and not plain((x0, y0, x1, y1), (row[0], row[1], row[2], row[3])):
                    if drawn > LANES - 3:
                        fill(random, normals)
                        drawn = 0
                    x, y = midpoint((x0, y0, x1, y1), row, force, normals[drawn], normals[drawn + 1])
                    if thinning >> depth & 1:
                        x0, y0, x1, y1 = (x0, y0, x, y) if normals[drawn + 2] > 0 else (x, y, x1, y1)
                        drawn, worth = drawn + 1, 2 * worth
                    else:
                        later[waiting, 0], later[waiting, 1] = x1, y1
                        later[waiting, 2], later[waiting, 3] = x, y
                        later[waiting, 4], later[waiting, 5] = depth + 1, worth
                        x1, y1, waiting = x, y, waiting + 1
                    drawn, depth = drawn + 2, depth + 1
                    continue
                up[i] += worth * ((x0 <= 0) & (x1 > 0))
                down[i] += worth * ((x0 > 0) & (x1 <= 0))
                if not waiting:
                    break
                waiting -= 1
                x1, y1, x0, y0 = later[waiting, 0], later[waiting, 1], later[waiting, 2], later[waiting, 3]
                depth, worth = int(later[waiting, 4]), later[waiting, 5]
    return drawn


@cached
def run(
    key: np.uint64, first: int, last: int, sums: Array,
    spread: Array, bins: NDArray[np.int64], kinds: NDArray[np.int64], moves: Array, bridges: Array,
    tracks: Array, weights: Array, thinning: NDArray[np.int64],
) -> None:  # fmt: skip
    """Add trajectories `first` up to `last` to the sums, shaped (bins, levels, 5)."""
    steps, levels = weights.shape
    old, new, noise = np.empty((2, LANES)), np.empty((2, LANES)), np.empty((2, LANES), np.float32)
    up, down, doubtful = np.zeros((levels, LANES)), np.zeros((levels, LANES)), np.empty(LANES, np.bool_)
    normals, drawn, later = np.empty((levels, LANES), np.float32), np.empty(levels, np.int64), np.empty((DEPTH, 6))
    random, searches = np.empty(STATE_SIZE, np.uint64), np.empty((levels, STATE_SIZE), np.uint64)
    for start in range(first, last, LANES):
        seed(random, key, 2 * (start // LANES))
        # Each level has its own copy of one generator, so that its midpoints do not depend on the other levels.
        for j in range(levels):
            seed(searches[j], key, 2 * (start // LANES) + 1)
        drawn[:] = LANES
        draw_start(random, noise, spread, old)
        for step in range(steps):
            _advance(random, noise, moves[kinds[step]], old, new)
            for j in range(levels):
                if weights[step, j]:
                    level = old, new, tracks[step, j], bridges[kinds[step]], weights[step, j], up[j], down[j], doubtful
                    _count_plain(*level)
                    drawn[j] = _count_doubtful(*level, searches[j], normals[j], drawn[j], later, thinning[step, j])
            old, new = new, old
            if step + 1 == steps or bins[step + 1] != bins[step]:
                tally(up, down, last - start, sums[bins[step]])
