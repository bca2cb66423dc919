"""The kernel of `method="auto"`: exact Gaussian steps, with every crossing between samples found.

Most steps surely stay clear of a level, or surely run one way, and then their ends tell the count.
The few others are unresolved, and are handed to `search`. That is quickest with many pieces at
once, so it waits for those of several steps, as long as they have the same bridge. Meanwhile their
bins stay *open*: their counts are kept for each lane, and are not yet added to the sums.

A state is shaped (variables, LANES), and is the departure from the mean path. Adding the height of
the mean above a level, from that level's track, gives the height of each lane above it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array, Integers
from rice_dashboard.simulation.auto_plan import AutoTables
from rice_dashboard.simulation.block import (
    WORDS,
    Words,
    aligned_zeros,
    draw_start,
    pop_lowest,
    tally,
)
from rice_dashboard.simulation.jit import cached, compiled, inlined
from rice_dashboard.simulation.normals import (
    STATE_SIZE,
    GeneratorState,
    Normals,
    fill,
    seed,
    split_mix,
)
from rice_dashboard.simulation.numba_internals import WORD, above
from rice_dashboard.simulation.piece import extent, hull_of
from rice_dashboard.simulation.plan import LANES, Colour
from rice_dashboard.simulation.search import empty_stacks, put, put_z, search
from rice_dashboard.simulation.tracks import END_HEIGHT, START_HEIGHT

_OPEN_COUNTS = 32  # Open bins times levels is at most this, so that the counts stay in the cache.


class _Workspace(NamedTuple):
    """The arrays that are made once for a batch, and used by each of its blocks."""

    generator: GeneratorState
    normals: Normals  # (variables, LANES)
    before: Array  # (variables, LANES): the state at the start of a step
    after: Array  # (variables, LANES): the state at its end
    low: Array  # (LANES,): see `_bound`
    high: Array
    up: Array  # (open bins, levels, LANES): the counts that are not yet in the sums
    down: Array
    flat_up: Array  # the same memory in one row, as the search sees it
    flat_down: Array
    words: Words  # (WORDS,): the unresolved lanes, as bits
    unresolved: NDArray[np.uint64]  # (LANES,): the same, as a list
    stacks: Array  # See `empty_stacks`.
    waiting: Integers


@compiled
def _advance(
    colour: Colour,
    generator: GeneratorState,
    normals: Normals,
    move: Array,
    before: Array,
    after: Array,
) -> None:
    """Take one exact step: after = flow · before + root · normals.

    A factor such as `x_y` is what the new x gets for each unit of the old y.
    """
    for variable in range(len(before)):
        fill(generator, normals[variable])

    x_x, x_y, x_z, x_g0, _, _ = move[0]
    y_x, y_y, y_z, y_g0, y_g1, _ = move[1]
    for lane in range(LANES):
        x = before[0, lane]
        y = before[1, lane]
        g0 = normals[0, lane]
        g1 = normals[1, lane]
        after[0, lane] = x_x * x + x_y * y + x_g0 * g0
        after[1, lane] = y_x * x + y_y * y + y_g0 * g0 + y_g1 * g1

    if colour is not None:
        z_x, z_y, z_z, z_g0, z_g1, z_g2 = move[2]
        for lane in range(LANES):
            after[0, lane] += x_z * before[2, lane]
            after[1, lane] += y_z * before[2, lane]
        for lane in range(LANES):
            kick = z_g0 * normals[0, lane] + z_g1 * normals[1, lane] + z_g2 * normals[2, lane]
            after[2, lane] = (
                z_x * before[0, lane] + z_y * before[1, lane] + z_z * before[2, lane] + kick
            )


@compiled
def _bound(
    before: Array, after: Array, track: Array, bridge: Array, low: Array, high: Array
) -> None:
    """Find for each lane the range of levels, from `low` to `high`, at which it is unresolved.

    The range is measured from where the mean began the step, so that it serves all fixed levels. It
    is empty for a lane that keeps its direction.
    """
    _, mean_y0, _, mean_y1, _, travel = track
    hull = hull_of(bridge[0])
    for lane in range(LANES):
        ends = (
            before[0, lane],
            before[1, lane] + mean_y0,
            after[0, lane] + travel,
            after[1, lane] + mean_y1,
        )
        lowest, highest, least_speed = extent(ends, hull)
        high[lane] = highest
        low[lane] = np.inf if least_speed > 0 else lowest


@compiled
def _count_ends(x0: Array, x1: Array, track: Array, weight: float, up: Array, down: Array) -> None:
    """Count a crossing in each lane that ends the step on the other side of the level."""
    level0 = -track[START_HEIGHT]
    level1 = -track[END_HEIGHT]
    for lane in range(LANES):
        up[lane] += weight if (x0[lane] <= level0) & (x1[lane] > level1) else 0.0
        down[lane] += weight if (x0[lane] > level0) & (x1[lane] <= level1) else 0.0


@compiled
def _list_unresolved(
    low: Array, high: Array, level: float, words: Words, unresolved: NDArray[np.uint64]
) -> int:
    """List the lanes with low ≤ level < high, and return their number.

    Bit n of `occupied` is set while word n has a lane left. That makes one loop for all the words,
    in which the processor mispredicts fewer branches than in a loop for each.
    """
    occupied = np.uint64(0)
    for n in range(WORDS):
        words[n] = above(high, n * WORD, level) & ~above(low, n * WORD, level)
        occupied |= np.uint64(words[n] != 0) << np.uint64(n)

    count = 0
    while occupied:
        word, others = pop_lowest(occupied, np.uint64(0))
        unresolved[count], words[word] = pop_lowest(words[word], word * np.uint64(WORD))
        count += 1
        occupied = others | np.uint64(words[word] != 0) << word
    return count


@inlined
def _count_step(
    colour: Colour,
    tables: AutoTables,
    work: _Workspace,
    before: Array,
    after: Array,
    step: int,
    open_bin: int,
    step_name: np.uint64,
    first: int,
) -> None:
    """Count the resolved lanes of a step at each level, and stack the others for the search.

    The block begins at trajectory `first`.
    """
    levels = tables.weights.shape[1]
    bridge = tables.bridges[tables.bridge_of_step[step]]
    waiting = work.waiting
    whole_steps = work.stacks[0]
    z_row = len(before) - 1  # Under white noise this row is read, but not used.
    bounded_for = (np.nan, 0.0, 0.0)  # This equals nothing, so the first level finds bounds.

    for level in range(levels):
        track = tables.tracks[step, level]
        weight = tables.weights[step, level]
        if not weight:
            continue
        mean_x0, mean_y0, mean_x1, mean_y1, force, travel = track
        if bounded_for != (mean_y0, mean_y1, travel):  # All fixed levels share their bounds.
            _bound(before, after, track, bridge, work.low, work.high)
            bounded_for = mean_y0, mean_y1, travel

        # All lanes are counted by their ends, in vectors. The search counts the whole step of an
        # unresolved lane, so what its ends gave is taken back.
        up = work.up[open_bin, level]
        down = work.down[open_bin, level]
        _count_ends(before[0], after[0], track, weight, up, down)
        count = _list_unresolved(work.low, work.high, -mean_x0, work.words, work.unresolved)
        thinning = float(tables.thinning[step, level])
        for n in range(count):
            lane = work.unresolved[n]
            x0 = before[0, lane] + mean_x0
            y0 = before[1, lane] + mean_y0
            x1 = after[0, lane] + mean_x1
            y1 = after[1, lane] + mean_y1
            up[lane] -= weight * ((x0 <= 0) & (x1 > 0))
            down[lane] -= weight * ((x0 > 0) & (x1 <= 0))

            piece = np.uint64(waiting[0] + n)
            name = split_mix(step_name, np.uint64(first) + lane)
            owner = (open_bin * levels + level) * LANES + float(lane)
            put(whole_steps, piece, (x0, y0, x1, y1), weight, force, name, thinning, owner)
            put_z(colour, whole_steps, piece, before[z_row, lane], after[z_row, lane])
        waiting[0] += count
        if waiting[0] > LANES:  # The pieces of another level might not fit.
            search(colour, work.stacks, waiting, bridge, work.flat_up, work.flat_down)


@cached
def _follow_blocks(
    colour: Colour,
    tables: AutoTables,
    work: _Workspace,
    key: np.uint64,
    first: int,
    last: int,
    sums: Array,
) -> None:
    """Take the blocks of the trajectories `first` up to `last` through every step."""
    bins = tables.bin_of_step
    bridges = tables.bridge_of_step
    before, after = work.before, work.after

    for block_start in range(first, last, LANES):
        seed(work.generator, key, block_start // LANES)
        draw_start(work.generator, work.normals, tables.start_root, before)
        first_open_bin = bins[0]

        for step in range(bins.size):
            move = tables.moves[tables.move_of_step[step]]
            _advance(colour, work.generator, work.normals, move, before, after)
            open_bin = bins[step] - first_open_bin
            step_name = split_mix(~key, np.uint64(step))
            _count_step(colour, tables, work, before, after, step, open_bin, step_name, block_start)
            before, after = after, before

            is_last = step + 1 == bins.size
            if not is_last and bridges[step + 1] == bridges[step]:
                has_room = bins[step + 1] - first_open_bin < len(work.up)
                if has_room:
                    continue  # The search waits for the pieces of the next step.
            bridge = tables.bridges[bridges[step]]
            search(colour, work.stacks, work.waiting, bridge, work.flat_up, work.flat_down)
            if is_last or bins[step + 1] != bins[step]:
                for n in range(open_bin + 1):
                    tally(work.up[n], work.down[n], last - block_start, sums[first_open_bin + n])
                first_open_bin = bins[step] + 1


def run(key: np.uint64, first: int, last: int, sums: Array, tables: AutoTables) -> None:
    """Add trajectories `first` up to `last` to the sums, which are shaped (bins, levels, 5)."""
    variables = 2 if tables.colour is None else 3
    levels = sums.shape[1]
    open_bins = max(_OPEN_COUNTS // levels, 1)
    up = aligned_zeros((open_bins, levels, LANES), np.float64)
    down = aligned_zeros((open_bins, levels, LANES), np.float64)
    stacks, waiting = empty_stacks()
    work = _Workspace(
        generator=aligned_zeros((STATE_SIZE,), np.uint64),
        normals=aligned_zeros((variables, LANES), np.float32),
        before=aligned_zeros((variables, LANES), np.float64),
        after=aligned_zeros((variables, LANES), np.float64),
        low=aligned_zeros((LANES,), np.float64),
        high=aligned_zeros((LANES,), np.float64),
        up=up,
        down=down,
        flat_up=up.ravel(),
        flat_down=down.ravel(),
        words=np.empty(WORDS, np.uint64),
        unresolved=np.empty(LANES, np.uint64),
        stacks=stacks,
        waiting=waiting,
    )
    # The colour is passed by itself, since numba drops a branch only for an argument that is None.
    _follow_blocks(tables.colour, tables, work, key, first, last, sums)
