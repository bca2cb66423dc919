"""The kernel of `method="gjf"`: the paper's integrator, counting changes of side between samples.

It uses nothing of the exact transition, so it checks the theory independently. `GjfTables` says how
the motion is split between the lanes and their mean.
"""

from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.simulation.block import (
    WORDS,
    Words,
    aligned_zeros,
    draw_start,
    pop_lowest,
    tally,
)
from rice_dashboard.simulation.gjf_plan import (
    BETA,
    FIXED,
    HELD,
    HOP,
    NOISE,
    PUSH,
    SPRING,
    GjfTables,
)
from rice_dashboard.simulation.gjf_step import gjf_step
from rice_dashboard.simulation.jit import cached, compiled, inlined
from rice_dashboard.simulation.normals import STATE_SIZE, GeneratorState, Normals, fill, seed
from rice_dashboard.simulation.numba_internals import WORD, above
from rice_dashboard.simulation.plan import LANES

_step = inlined(gjf_step)

# Paired steps count 3N(dt) − 2N(2dt); see `duffing_plan`.
_SINGLE_STEP_WEIGHT = 3.0
_DOUBLE_STEP_WEIGHT = -2.0


class _Workspace(NamedTuple):
    """The arrays that are made once for a batch, and used by each of its blocks."""

    generator: GeneratorState
    normals: Normals  # (2, LANES)
    state: Array  # (2, LANES): x and y
    x_before: Array  # (2, LANES): x before the first step of a pair, and before the second
    up: Array  # (levels, LANES): the counts in the present bin
    down: Array
    last_well: Words  # (levels, 2, WORDS): see `_hop`


@compiled
def _advance(
    state: Array, x_before: Array, normals: Normals, dt: float, coefficients: Array, cubic: float
) -> None:
    """Take one step in every lane, and keep the position from before it."""
    beta = coefficients[BETA]
    spring = coefficients[SPRING]
    kick_sigma = coefficients[NOISE] * np.sqrt(dt)
    if cubic:
        for lane in range(LANES):
            x_before[lane] = state[0, lane]
            x, y = state[0, lane], state[1, lane]
            kick = kick_sigma * normals[lane]
            state[0, lane], state[1, lane] = _step(x, y, kick, dt, beta, (0.0, spring, cubic))
    else:  # A linear force has a loop of its own, in which the cube is compiled away.
        for lane in range(LANES):
            x_before[lane] = state[0, lane]
            x, y = state[0, lane], state[1, lane]
            kick = kick_sigma * normals[lane]
            state[0, lane], state[1, lane] = _step(x, y, kick, dt, beta, (0.0, spring, 0.0))


@inlined
def _count(
    x0: Array, x1: Array, level0: float, level1: float, weight: float, up: Array, down: Array
) -> None:
    """Count the lanes that change sides in going from x0 to x1, as the level goes to `level1`.

    Few lanes change sides in a step, so only those are visited.
    """
    for first in range(0, LANES, WORD):
        changed = above(x0, first, level0) ^ above(x1, first, level1)
        while changed:
            lane, changed = pop_lowest(changed, first)
            up[lane] += weight * (x0[lane] < level0)
            down[lane] += weight * (x1[lane] < level1)


@compiled
def _hop(
    x: Array, left: float, right: float, last_well: Words, weight: float, up: Array, down: Array
) -> None:
    """Count the lanes that have passed the bottom of one well, having last been in the other.

    The bottoms are at `left` and `right`. Row 0 of `last_well` has a bit for each lane that was
    last beyond the left one, and row 1 for the right one. A lane that has passed neither has none.
    """
    for n in range(WORDS):
        is_left = ~above(x, n * WORD, left)
        is_right = above(x, n * WORD, right)
        was_left = last_well[0, n]
        was_right = last_well[1, n]
        hopped = (was_left & is_right) | (was_right & is_left)
        last_well[0, n] = is_left | (was_left & ~is_right)
        last_well[1, n] = is_right | (was_right & ~is_left)
        while hopped:
            lane, hopped = pop_lowest(hopped, n * WORD)
            up[lane] += weight * (x[lane] > right)
            down[lane] += weight * (x[lane] <= left)


@compiled
def _follow_block(tables: GjfTables, work: _Workspace, used: int, sums: Array) -> None:
    """Take one block through every step. Only its first `used` lanes count."""
    generator, normals, state, x_before, up, down, last_well = work
    x = state[0]
    bins = tables.bin_of_step
    positions = tables.level_positions
    last_position = len(positions) - 1
    last_coefficients = len(tables.coefficients) - 1

    draw_start(generator, normals, tables.start_root, state)
    for lane in range(LANES):
        state[0, lane] += tables.lane_x0
        state[1, lane] += tables.lane_y0
    mean_x = 0.0
    mean_y = tables.mean_y0

    # A start at the bottom of a well is in that well. A weight of 0 notes it and counts nothing.
    for level, kind in enumerate(tables.level_kinds):
        if kind == HOP:
            well = positions[0, level]
            _hop(x, -well, well * (1 - 1e-15), last_well[level], 0.0, up[level], down[level])

    for step, dt in enumerate(tables.lengths):
        row = tables.coefficients[min(step, last_coefficients)]
        place_in_pair = step % 2 if tables.paired else 0
        counted = bins[step] >= 0

        fill(generator, normals[0])
        _advance(state, x_before[place_in_pair], normals[0], dt, row, tables.cubic)
        mean_before = mean_x
        mean_x, mean_y = _step(mean_x, mean_y, 0.0, dt, row[BETA], (row[PUSH], row[SPRING], 0.0))

        for level, kind in enumerate(tables.level_kinds):
            if kind == HOP:
                well = positions[min(step + 1, last_position), level]
                weight = 1.0 if counted else 0.0
                _hop(x, -well, well, last_well[level], weight, up[level], down[level])
            elif counted:
                # The lanes leave out the mean, so the level is taken as seen from the mean.
                if kind == FIXED:
                    level0 = positions[min(step, last_position), level] - mean_before
                    level1 = positions[min(step + 1, last_position), level] - mean_x
                else:
                    level0 = (mean_x - mean_before) / 2 if kind == HELD else 0.0
                    level1 = -level0
                weight = _SINGLE_STEP_WEIGHT if tables.paired else 1.0
                _count(x_before[place_in_pair], x, level0, level1, weight, up[level], down[level])
                if place_in_pair == 1:  # Only Duffing has pairs, and there the mean stays at 0.
                    level0 = positions[min(step - 1, last_position), level]
                    weight = _DOUBLE_STEP_WEIGHT
                    _count(x_before[0], x, level0, level1, weight, up[level], down[level])

        if counted and (step + 1 == bins.size or bins[step + 1] != bins[step]):
            tally(up, down, used, sums[bins[step]])


@cached
def run(key: np.uint64, first: int, last: int, sums: Array, tables: GjfTables) -> None:
    """Add trajectories `first` up to `last` to the sums, which are shaped (bins, levels, 5)."""
    levels = sums.shape[1]
    work = _Workspace(
        generator=np.empty(STATE_SIZE, np.uint64),
        normals=np.empty((2, LANES), np.float32),
        state=aligned_zeros(2),
        x_before=aligned_zeros(2),
        up=aligned_zeros(levels),
        down=aligned_zeros(levels),
        last_well=np.empty((levels, 2, WORDS), np.uint64),
    )
    for block_start in range(first, last, LANES):
        seed(work.generator, key, block_start // LANES)
        work.last_well[:] = 0
        _follow_block(tables, work, last - block_start, sums)


@cached
def sample_moments(root: Array, lengths: Array, coefficients: Array, mean_y: float) -> Array:
    """Return the exact moments of the integrator's samples, under a linear force.

    They are shaped (3, steps + 1), for the start and the end of each step. The rows are the mean of
    X − X₀, its variance, and its covariance with the sample before.
    """
    moments = np.zeros((3, lengths.size + 1))
    mean_x = 0.0
    xx = root[0, 0] ** 2  # These are the covariances of X and Y.
    xy = root[0, 0] * root[1, 0]
    yy = root[1, 0] ** 2 + root[1, 1] ** 2
    moments[1, 0] = xx
    for step, dt in enumerate(lengths):
        beta, spring, k, push = coefficients[min(step, len(coefficients) - 1)]
        mean_x, mean_y = _step(mean_x, mean_y, 0.0, dt, beta, (push, spring, 0.0))

        # A step is linear: X′ = aX + bY + e·g and Y′ = cX + dY + f·g. Unit inputs give the factors.
        spring_alone = (0.0, spring, 0.0)
        a, c = _step(1.0, 0.0, 0.0, dt, beta, spring_alone)
        b, d = _step(0.0, 1.0, 0.0, dt, beta, spring_alone)
        e, f = _step(0.0, 0.0, k * np.sqrt(dt), dt, beta, spring_alone)

        with_old_x = a * xx + b * xy  # These are the covariances of X′ with X and with Y.
        with_old_y = a * xy + b * yy
        yy = c * c * xx + 2 * c * d * xy + d * d * yy + f * f
        xx = a * with_old_x + b * with_old_y + e * e
        xy = c * with_old_x + d * with_old_y + e * f

        moments[0, step + 1] = mean_x
        moments[1, step + 1] = xx
        moments[2, step + 1] = with_old_x
    return moments
