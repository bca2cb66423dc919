"""Exact Gaussian steps, with every crossing between two samples found.

Most steps plainly stay clear of a level, or plainly run one way, and then their ends tell the count. The few
others are handed to `search`.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array
from rice_dashboard.simulation.block import WORD, above, draw_start, lanes, lowest, tally
from rice_dashboard.simulation.jit import cached, compiled
from rice_dashboard.simulation.normals import STATE_SIZE, fill, seed, split_mix
from rice_dashboard.simulation.plan import LANES
from rice_dashboard.simulation.search import (
    Colour,
    extent,
    hull_of,
    put,
    put_thirds,
    search,
    workspace,
)


@compiled
def _advance(
    colour: Colour,
    random: NDArray[np.uint64],
    noise: NDArray[np.float32],
    move: Array,
    old: Array,
    new: Array,
) -> None:
    for n in range(len(old)):
        fill(random, noise[n])
    xx, xy, xz, a, _, _ = move[0]
    yx, yy, yz, b, c, _ = move[1]
    for i in range(LANES):
        x, y, g, h = old[0, i], old[1, i], noise[0, i], noise[1, i]
        new[0, i], new[1, i] = xx * x + xy * y + a * g, yx * x + yy * y + b * g + c * h
    if colour is not None:
        zx, zy, zz, d, e, f = move[2]
        for i in range(LANES):
            new[0, i] += xz * old[2, i]
            new[1, i] += yz * old[2, i]
        for i in range(LANES):
            kick = d * noise[0, i] + e * noise[1, i] + f * noise[2, i]
            new[2, i] = zx * old[0, i] + zy * old[1, i] + zz * old[2, i] + kick


@compiled
def _bound(old: Array, new: Array, track: Array, bridge: Array, low: Array, high: Array) -> None:
    """The heights, from where the mean began, at which a lane is doubtful. None if it keeps its direction."""
    _, dy0, _, dy1, _, motion = track
    hull = hull_of(bridge[0])
    for i in range(LANES):
        least, high[i], steady = extent(
            (old[0, i], old[1, i] + dy0, new[0, i] + motion, new[1, i] + dy1), hull
        )
        low[i] = np.inf if steady > 0 else least


@compiled
def _count_ends(
    before: Array, after: Array, track: Array, weight: float, up: Array, down: Array
) -> None:
    was, now = -track[0], -track[2]
    for i in range(LANES):
        up[i] += weight if (before[i] <= was) & (after[i] > now) else 0.0
        down[i] += weight if (before[i] > was) & (after[i] <= now) else 0.0


@compiled
def _doubtful(
    low: Array, high: Array, level: float, words: NDArray[np.uint64], found: NDArray[np.uint64]
) -> int:
    """List the lanes that are doubtful at a level. One loop over all words has fewer surprises than one for each."""
    count, filled = 0, np.uint64(0)
    for n in range(LANES // WORD):
        words[n] = above(high, n * WORD, level) & ~above(low, n * WORD, level)
        filled |= np.uint64(words[n] != 0) << np.uint64(n)
    while filled:
        word, rest = lowest(filled, 0)
        found[count], words[word] = lowest(words[word], word * np.uint64(WORD))
        count, filled = count + 1, rest | np.uint64(words[word] != 0) << word
    return count


@compiled
def _follow(
    colour: Colour, tables: Any, room: Any, key: np.uint64, start: int, used: int, sums: Array
) -> None:
    """One block from its start to the end, of which `used` lanes count."""
    root, bins, kinds, moves, shapes, bridges, tracks, weights, thinning = tables
    (
        random,
        noise,
        old,
        new,
        (low, high),
        up,
        down,
        (ups, downs),
        words,
        found,
        (pieces, waiting),
    ) = room
    (steps, levels), size, unsearched = weights.shape, len(old), pieces[0]
    draw_start(random, noise, root, old)
    for step in range(steps):
        _advance(colour, random, noise, moves[kinds[step]], old, new)
        bridge, bounded, name = (
            bridges[shapes[step]],
            (np.nan, 0.0, 0.0),
            split_mix(~key, np.uint64(step)),
        )
        for j in range(levels):
            track, weight = tracks[step, j], weights[step, j]
            if not weight:
                continue
            dx0, dy0, dx1, dy1, force, motion = track
            if bounded != (dy0, dy1, motion):  # all fixed levels share their bounds
                _bound(old, new, track, bridge, low, high)
                bounded = dy0, dy1, motion
            _count_ends(old[0], new[0], track, weight, up[j], down[j])
            for n in range(_doubtful(low, high, -dx0, words, found)):
                i = found[n]
                ends = old[0, i] + dx0, old[1, i] + dy0, new[0, i] + dx1, new[1, i] + dy1
                up[j, i] -= weight * (
                    (ends[0] <= 0) & (ends[2] > 0)
                )  # the search counts the whole step
                down[j, i] -= weight * ((ends[0] > 0) & (ends[2] <= 0))
                own = split_mix(name, np.uint64(start) + i)
                put(
                    unsearched,
                    waiting[0],
                    ends,
                    weight,
                    force,
                    own,
                    thinning[step, j],
                    j * LANES + float(i),
                )
                put_thirds(colour, unsearched, waiting[0], old[size - 1, i], new[size - 1, i])
                waiting[0] += 1
            if waiting[0] > LANES:
                search(colour, pieces, waiting, bridge, ups, downs)
        search(colour, pieces, waiting, bridge, ups, downs)
        old, new = new, old
        if step + 1 == steps or bins[step + 1] != bins[step]:
            tally(up, down, used, sums[bins[step]])


@cached
def run(key: np.uint64, first: int, last: int, sums: Array, colour: Colour, *tables: Any) -> None:
    """Add trajectories `first` up to `last` to the sums, shaped (bins, levels, 5)."""
    size, random = 2 if colour is None else 3, np.empty(STATE_SIZE, np.uint64)
    bounds, up, down = (lanes(1)[0], lanes(1)[0]), lanes(sums.shape[1]), lanes(sums.shape[1])
    room = (
        random,
        np.empty((size, LANES), np.float32),
        lanes(size),
        lanes(size),
        bounds,
        up,
        down,
        (up.ravel(), down.ravel()),
        np.empty(WORD, np.uint64),
        np.empty(LANES, np.uint64),
        workspace(),
    )
    for start in range(first, last, LANES):
        seed(random, key, start // LANES)
        _follow(colour, tables, room, key, start, last - start, sums)
