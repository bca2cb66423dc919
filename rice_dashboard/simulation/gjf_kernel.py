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
    start: Array  # (2, LANES): x and y, which the steps then overwrite
    spare_x: Array  # (2, LANES): these and start[0] take turns to hold the last three x
    up: Array  # (levels, LANES): the counts in the present bin
    down: Array
    # These have a row for single steps, and one for double steps. See `_count`.
    sides: Words  # (levels, 2, WORDS)
    sides_of: Array  # (levels, 2, 1)
    last_well: Words  # (levels, 2, WORDS): see `_hop`


@inlined
def _linear_factors(dt: float, coefficients: Array) -> tuple[float, ...]:
    """Return a to f, where a step is X′ = aX + bY + e·g and Y′ = cX + dY + f·g.

    That holds under a linear force without a push. Unit inputs give the factors.
    """
    beta = coefficients[BETA]
    spring_alone = (0.0, coefficients[SPRING], 0.0)
    a, c = _step(1.0, 0.0, 0.0, dt, beta, spring_alone)
    b, d = _step(0.0, 1.0, 0.0, dt, beta, spring_alone)
    e, f = _step(0.0, 0.0, coefficients[NOISE] * np.sqrt(dt), dt, beta, spring_alone)
    return a, b, c, d, e, f


@compiled
def _advance(
    x0: Array, x1: Array, y: Array, normals: Normals, dt: float, coefficients: Array, cubic: float
) -> None:
    """Take one step in every lane, from the positions x0 to x1. The velocities are replaced."""
    if cubic:
        beta = coefficients[BETA]
        force = (0.0, coefficients[SPRING], cubic)
        kick_sigma = coefficients[NOISE] * np.sqrt(dt)
        for lane in range(LANES):
            kick = kick_sigma * normals[lane]
            x1[lane], y[lane] = _step(x0[lane], y[lane], kick, dt, beta, force)
    else:  # A linear step takes fewer operations when it is written as a matrix.
        a, b, c, d, e, f = _linear_factors(dt, coefficients)
        for lane in range(LANES):
            old_x, old_y, g = x0[lane], y[lane], normals[lane]
            x1[lane] = a * old_x + b * old_y + e * g
            y[lane] = c * old_x + d * old_y + f * g


@inlined
def _count(
    x0: Array,
    x1: Array,
    level0: float,
    level1: float,
    weight: float,
    sides: Words,
    sides_of: Array,
    up: Array,
    down: Array,
) -> None:
    """Count the lanes that change sides in going from x0 to x1, as the level goes to `level1`.

    Few lanes change sides in a step, so only those are visited. `sides` has a bit for each lane
    that ended the step before above the level `sides_of[0]`. Most steps begin with that same level.
    """
    if sides_of[0] != level0:
        for n in range(WORDS):
            sides[n] = above(x0, n * WORD, level0)
    sides_of[0] = level1

    for n in range(WORDS):
        is_above = above(x1, n * WORD, level1)
        changed = sides[n] ^ is_above
        sides[n] = is_above
        while changed:
            lane, changed = pop_lowest(changed, np.uint64(n * WORD))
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
            lane, hopped = pop_lowest(hopped, np.uint64(n * WORD))
            up[lane] += weight * (x[lane] > right)
            down[lane] += weight * (x[lane] <= left)


@inlined
def _follow_block(tables: GjfTables, work: _Workspace, used: int, sums: Array) -> None:
    """Take one block through every step. Only its first `used` lanes count."""
    generator, normals, start, spare_x, up, down, sides, sides_of, last_well = work
    x, y = start[0], start[1]
    x_before, x_before_last = spare_x[0], spare_x[1]
    bins = tables.bin_of_step
    positions = tables.level_positions
    last_position = len(positions) - 1
    last_coefficients = len(tables.coefficients) - 1

    draw_start(generator, normals, tables.start_root, start)
    for lane in range(LANES):
        x[lane] += tables.lane_x0
        y[lane] += tables.lane_y0
    mean_x = 0.0
    mean_y = tables.mean_y0

    for level, kind in enumerate(tables.level_kinds):
        sides_of[level, 0, 0] = sides_of[level, 1, 0] = np.nan  # No side is known yet.
        if kind == HOP:
            # A start at the bottom of a well is in that well. A weight of 0 only notes that.
            for n in range(WORDS):
                last_well[level, 0, n] = last_well[level, 1, n] = 0
            well = positions[0, level]
            _hop(x, -well, well * (1 - 1e-15), last_well[level], 0.0, up[level], down[level])

    for step, dt in enumerate(tables.lengths):
        row = tables.coefficients[min(step, last_coefficients)]
        ends_pair = tables.paired and step % 2 == 1
        counted = bins[step] >= 0

        fill(generator, normals[0])
        x_before_last, x_before, x = x_before, x, x_before_last
        _advance(x_before, x, y, normals[0], dt, row, tables.cubic)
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
                _count(
                    x_before,
                    x,
                    level0,
                    level1,
                    weight,
                    sides[level, 0],
                    sides_of[level, 0],
                    up[level],
                    down[level],
                )
                if ends_pair:  # Only Duffing has pairs, and there the mean stays at 0.
                    level0 = positions[min(step - 1, last_position), level]
                    weight = _DOUBLE_STEP_WEIGHT
                    _count(
                        x_before_last,
                        x,
                        level0,
                        level1,
                        weight,
                        sides[level, 1],
                        sides_of[level, 1],
                        up[level],
                        down[level],
                    )

        if counted and (step + 1 == bins.size or bins[step + 1] != bins[step]):
            tally(up, down, used, sums[bins[step]])


@cached
def _follow_blocks(
    tables: GjfTables, work: _Workspace, key: np.uint64, first: int, last: int, sums: Array
) -> None:
    """Take the blocks of the trajectories `first` up to `last` through every step."""
    for block_start in range(first, last, LANES):
        seed(work.generator, key, block_start // LANES)
        _follow_block(tables, work, last - block_start, sums)


def run(key: np.uint64, first: int, last: int, sums: Array, tables: GjfTables) -> None:
    """Add trajectories `first` up to `last` to the sums, which are shaped (bins, levels, 5)."""
    levels = sums.shape[1]
    work = _Workspace(
        generator=aligned_zeros((STATE_SIZE,), np.uint64),
        normals=aligned_zeros((2, LANES), np.float32),
        start=aligned_zeros((2, LANES), np.float64),
        spare_x=aligned_zeros((2, LANES), np.float64),
        up=aligned_zeros((levels, LANES), np.float64),
        down=aligned_zeros((levels, LANES), np.float64),
        sides=np.empty((levels, 2, WORDS), np.uint64),
        sides_of=np.empty((levels, 2, 1)),
        last_well=np.empty((levels, 2, WORDS), np.uint64),
    )
    _follow_blocks(tables, work, key, first, last, sums)


def sample_moments(root: Array, lengths: Array, coefficients: Array, mean_y: float) -> Array:
    """Return the exact moments of the integrator's samples, under a linear force.

    They are shaped (3, steps + 1), for the start and the end of each step. The rows are the mean of
    X − X₀, its variance, and its covariance with the sample before.
    """
    moments = np.zeros((3, lengths.size + 1))
    _fill_moments(root, lengths, coefficients, mean_y, moments)
    return moments


@cached
def _fill_moments(
    root: Array, lengths: Array, coefficients: Array, mean_y: float, moments: Array
) -> None:
    """Carry the moments through the steps, and write them down for `sample_moments`."""
    mean_x = 0.0
    xx = root[0, 0] ** 2  # These are the covariances of X and Y.
    xy = root[0, 0] * root[1, 0]
    yy = root[1, 0] ** 2 + root[1, 1] ** 2
    moments[1, 0] = xx
    for step, dt in enumerate(lengths):
        row = coefficients[min(step, len(coefficients) - 1)]
        mean_x, mean_y = _step(mean_x, mean_y, 0.0, dt, row[BETA], (row[PUSH], row[SPRING], 0.0))

        a, b, c, d, e, f = _linear_factors(dt, row)
        with_old_x = a * xx + b * xy  # These are the covariances of X′ with X and with Y.
        with_old_y = a * xy + b * yy
        yy = c * c * xx + 2 * c * d * xy + d * d * yy + f * f
        xx = a * with_old_x + b * with_old_y + e * e
        xy = c * with_old_x + d * with_old_y + e * f

        moments[0, step + 1] = mean_x
        moments[1, step + 1] = xx
        moments[2, step + 1] = with_old_x
