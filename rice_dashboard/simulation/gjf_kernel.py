"""The paper's integrator (Grønbech-Jensen and Farago), counting changes of side between its samples.

It uses nothing of the exact transition, so it checks the theory independently.
"""

import numpy as np
from numpy.typing import NDArray

from ..processes.arguments import Array
from .block import WORD, above, draw_start, lanes, lowest, tally
from .gjf_plan import FIXED, HELD
from .jit import cached, compiled, inlined
from .normals import STATE_SIZE, fill, seed
from .plan import LANES


@inlined
def _step(x: float, y: float, kick: float, dt: float, beta: float, spring: float, push: float) -> tuple[float, float]:
    """X′ = X + b dt (Y + F dt/2 + kick/2) and Y′ = Y + (F + F′) dt/2 − β(X′ − X) + kick, with kick = k√dt g.

    Here b = 1/(1 + β dt/2). The paper prints b without its dt, and a further factor b before F + F′.
    """
    force = push - spring * x
    move = dt / (1 + beta * dt / 2) * (y + force * (dt / 2) + kick / 2)
    return x + move, y + force * dt - (spring * dt / 2 + beta) * move + kick


@compiled
def _advance(
    state: Array, before: Array, g: NDArray[np.float32], dt: float, beta: float, spring: float, k: float
) -> None:
    size = k * np.sqrt(dt)
    for i in range(LANES):
        before[i] = state[0, i]
        state[0, i], state[1, i] = _step(state[0, i], state[1, i], size * g[i], dt, beta, spring, 0.0)


@inlined
def _count(before: Array, after: Array, level_before: float, level_after: float, up: Array, down: Array) -> None:
    """Few lanes change sides in a step, so only those are visited."""
    for first in range(0, LANES, WORD):
        changed = above(before, first, level_before) ^ above(after, first, level_after)
        while changed:
            i, changed = lowest(changed, first)
            up[i] += before[i] < level_before
            down[i] += after[i] < level_after


@cached
def run(
    key: np.uint64, first: int, last: int, sums: Array,
    spread: Array, bins: NDArray[np.int64], lengths: Array, process: tuple[float, float, float, float, float],
    kinds: NDArray[np.int64], heights: Array,
) -> None:  # fmt: skip
    """Add trajectories `first` up to `last` to the sums, shaped (bins, levels, 5). Heights are from the start."""
    beta, spring, k, y0, push = process
    random, noise = np.empty(STATE_SIZE, np.uint64), np.empty((2, LANES), np.float32)
    state, before, up, down = lanes(2), lanes(1)[0], lanes(kinds.size), lanes(kinds.size)
    for start in range(first, last, LANES):
        seed(random, key, start // LANES)
        draw_start(random, noise, spread, state)
        mean, velocity = 0.0, y0  # the same steps without noise
        for step, dt in enumerate(lengths):
            fill(random, noise[0])
            _advance(state, before, noise[0], dt, beta, spring, k)
            earlier = mean
            mean, velocity = _step(mean, velocity, 0.0, dt, beta, spring, push)
            if bins[step] < 0:
                continue
            for j, kind in enumerate(kinds):
                half = (mean - earlier) / 2 if kind == HELD else 0.0
                was, now = (heights[j] - earlier, heights[j] - mean) if kind == FIXED else (half, -half)
                _count(before, state[0], was, now, up[j], down[j])
            if step + 1 == bins.size or bins[step + 1] != bins[step]:
                tally(up, down, last - start, sums[bins[step]])


@cached
def sample_moments(spread: Array, lengths: Array, process: tuple[float, float, float, float, float]) -> Array:
    """At the start and after each step: the mean of X − X₀, its variance, and its covariance with the X before."""
    beta, spring, k, velocity, push = process
    found = np.zeros((3, lengths.size + 1))
    mean, xx, xy, yy = 0.0, spread[0] ** 2, spread[0] * spread[1], spread[1] ** 2 + spread[2] ** 2
    found[1, 0] = xx
    for step, dt in enumerate(lengths):
        mean, velocity = _step(mean, velocity, 0.0, dt, beta, spring, push)
        a, c = _step(1.0, 0.0, 0.0, dt, beta, spring, 0.0)  # X′ = aX + bY + e·g and Y′ = cX + dY + f·g
        b, d = _step(0.0, 1.0, 0.0, dt, beta, spring, 0.0)
        e, f = _step(0.0, 0.0, k * np.sqrt(dt), dt, beta, spring, 0.0)
        with_x, with_y = a * xx + b * xy, a * xy + b * yy
        yy = c * c * xx + 2 * c * d * xy + d * d * yy + f * f
        xx, xy = a * with_x + b * with_y + e * e, c * with_x + d * with_y + e * f
        found[0, step + 1], found[1, step + 1], found[2, step + 1] = mean, xx, with_x
    return found
