"""The paper's integrator, counting changes of side between its samples.

It uses nothing of the exact transition, so it checks the theory independently.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array
from rice_dashboard.simulation.block import WORD, above, draw_start, lanes, lowest, tally
from rice_dashboard.simulation.gjf_plan import FIXED, HELD, HOP, GjfTables
from rice_dashboard.simulation.gjf_step import step as plain_step
from rice_dashboard.simulation.jit import cached, compiled, inlined
from rice_dashboard.simulation.normals import STATE_SIZE, fill, seed
from rice_dashboard.simulation.plan import LANES

_step = inlined(plain_step)
Words = NDArray[np.uint64]
Room = tuple[Words, NDArray[np.float32], Array, Array, Array, Array, Words]


@compiled
def _advance(
    state: Array, before: Array, g: NDArray[np.float32], dt: float, row: Array, cubic: float
) -> None:
    beta, spring, size = row[0], row[1], row[2] * np.sqrt(dt)
    if cubic:
        for i in range(LANES):
            before[i] = state[0, i]
            state[0, i], state[1, i] = _step(
                state[0, i], state[1, i], size * g[i], dt, beta, (0.0, spring, cubic)
            )
    else:  # a loop of its own, in which the cube is compiled away
        for i in range(LANES):
            before[i] = state[0, i]
            state[0, i], state[1, i] = _step(
                state[0, i], state[1, i], size * g[i], dt, beta, (0.0, spring, 0.0)
            )


@inlined
def _count(
    before: Array, after: Array, was: float, now: float, weight: float, up: Array, down: Array
) -> None:
    """The level goes from `was` to `now`. Few lanes change sides in a step, so only those are visited."""
    for first in range(0, LANES, WORD):
        changed = above(before, first, was) ^ above(after, first, now)
        while changed:
            i, changed = lowest(changed, first)
            up[i] += weight * (before[i] < was)
            down[i] += weight * (after[i] < now)


@compiled
def _hop(
    x: Array, low: float, high: float, sides: Words, weight: float, up: Array, down: Array
) -> None:
    """`sides` has a bit for each lane that was last beyond the low mark, and one for the high mark."""
    for n in range(LANES // WORD):
        left, right = ~above(x, n * WORD, low), above(x, n * WORD, high)
        hopped = (sides[0, n] & right) | (sides[1, n] & left)
        sides[0, n], sides[1, n] = left | (sides[0, n] & ~right), right | (sides[1, n] & ~left)
        while hopped:
            i, hopped = lowest(hopped, n * WORD)
            up[i] += weight * (x[i] > high)
            down[i] += weight * (x[i] <= low)


@compiled
def _follow(tables: GjfTables, room: Room, used: int, sums: Array) -> None:
    """One block from its start to the end, of which `used` lanes count."""
    root, bins, lengths, rows, starts, cubic, kinds, heights, paired = tables
    random, noise, state, before, up, down, sides = room
    draw_start(random, noise, root, state)
    for i in range(LANES):
        state[0, i], state[1, i] = state[0, i] + starts[0], state[1, i] + starts[1]
    mean, velocity = 0.0, starts[2]  # the same steps without noise
    for j, kind in enumerate(kinds):
        if kind == HOP:
            _hop(
                state[0], -heights[0, j], heights[0, j] * (1 - 1e-15), sides[j], 0.0, up[j], down[j]
            )
    for n, dt in enumerate(lengths):
        fill(random, noise[0])
        row, second, earlier = rows[min(n, len(rows) - 1)], n % 2 if paired else 0, mean
        _advance(state, before[second], noise[0], dt, row, cubic)
        mean, velocity = _step(mean, velocity, 0.0, dt, row[0], (row[3], row[1], 0.0))
        for j, kind in enumerate(kinds):
            was, now = (
                heights[min(n, len(heights) - 1), j],
                heights[min(n + 1, len(heights) - 1), j],
            )
            if kind == HOP:
                _hop(state[0], -now, now, sides[j], 1.0 * (bins[n] >= 0), up[j], down[j])
            elif bins[n] >= 0:
                half = (mean - earlier) / 2 if kind == HELD else 0.0
                was, now = (was - earlier, now - mean) if kind == FIXED else (half, -half)
                _count(before[second], state[0], was, now, 3.0 if paired else 1.0, up[j], down[j])
                if second:
                    _count(
                        before[0],
                        state[0],
                        heights[min(n, len(heights)) - 1, j],
                        now,
                        -2.0,
                        up[j],
                        down[j],
                    )
        if bins[n] >= 0 and (n + 1 == bins.size or bins[n + 1] != bins[n]):
            tally(up, down, used, sums[bins[n]])


@cached
def run(key: np.uint64, first: int, last: int, sums: Array, *tables: Any) -> None:
    """Add trajectories `first` up to `last` to the sums, shaped (bins, levels, 5)."""
    random, noise, levels = (
        np.empty(STATE_SIZE, np.uint64),
        np.empty((2, LANES), np.float32),
        sums.shape[1],
    )
    sides = np.empty((levels, 2, LANES // WORD), np.uint64)
    room = random, noise, lanes(2), lanes(2), lanes(levels), lanes(levels), sides
    for start in range(first, last, LANES):
        seed(random, key, start // LANES)
        sides[:] = 0
        _follow(tables, room, last - start, sums)


@cached
def sample_moments(root: Array, lengths: Array, rows: Array, velocity: float) -> Array:
    """At the start and after each step: the mean of X − X₀, its variance, and its covariance with the X before."""
    found = np.zeros((3, lengths.size + 1))
    mean, xx, xy, yy = (
        0.0,
        root[0, 0] ** 2,
        root[0, 0] * root[1, 0],
        root[1, 0] ** 2 + root[1, 1] ** 2,
    )
    found[1, 0] = xx
    for n, dt in enumerate(lengths):
        beta, spring, k, push = rows[min(n, len(rows) - 1)]
        mean, velocity = _step(mean, velocity, 0.0, dt, beta, (push, spring, 0.0))
        a, c = _step(
            1.0, 0.0, 0.0, dt, beta, (0.0, spring, 0.0)
        )  # X′ = aX + bY + e·g and Y′ = cX + dY + f·g
        b, d = _step(0.0, 1.0, 0.0, dt, beta, (0.0, spring, 0.0))
        e, f = _step(0.0, 0.0, k * np.sqrt(dt), dt, beta, (0.0, spring, 0.0))
        with_x, with_y = a * xx + b * xy, a * xy + b * yy
        yy = c * c * xx + 2 * c * d * xy + d * d * yy + f * f
        xx, xy = a * with_x + b * with_y + e * e, c * with_x + d * with_y + e * f
        found[0, n + 1], found[1, n + 1], found[2, n + 1] = mean, xx, with_x
    return found
