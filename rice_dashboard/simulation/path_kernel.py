"""The kernel that follows whole paths against a threshold, one at a time.

Heights are from the upper level, and the lower level is at −gap. An *exit* is a crossing of either
level outwards. A path that is to cross the lower level is mirrored, so that its heights are precise
where it matters.

Crossings within a piece are found by halving, as in `search`. But here both levels are searched at
once, since they must see the same path, and from left to right, since the order matters.

A free path scores 1 if it is ever beyond the threshold. For a rare event, a path is instead made to
exit at a random time t and speed y. With N exits in all, it scores |y| p(u, y, t)/N over the
density of that draw. The mean score is then the chance of a start inside the threshold and N ≥ 1.
"""

import math
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array, Integers
from rice_dashboard.simulation.bridge import MAX_DEPTH
from rice_dashboard.simulation.jit import cached, inlined
from rice_dashboard.simulation.moves import ROOT
from rice_dashboard.simulation.normals import seed, uniform
from rice_dashboard.simulation.path_conditioning import carry_covariance, force_crossing
from rice_dashboard.simulation.path_drawing import (
    DEPTH,
    STEP,
    NormalSupply,
    draw_nodes,
    lay_out,
    next_normals,
    normal_supply,
)
from rice_dashboard.simulation.path_plan import (
    COUNT,
    COUNT_SQUARED,
    FIRST_PASSAGE,
    FORCE_IN_STEP,
    INTERVAL,
    INTERVALS,
    SCORE,
    TIME_DIGITS,
    TOTAL,
    TOTALS,
    PathTables,
)
from rice_dashboard.simulation.piece import (
    hull_of,
    is_lost_in_rounding,
    is_resolved,
    midpoint,
    midpoint_factors,
)
from rice_dashboard.simulation.plan import LANES, Colour

# A right half that waits for its turn is a row: the state at its end, its depth and its length.
_END_X, _END_Y, _END_Z, _HALF_DEPTH, _HALF_LENGTH = range(5)

_UNIFORMS = 4  # A forced crossing draws these: its step, its time in that, and two for its speed.
_TIME_PRECISION = 1e-9  # A first exit is timed to this share of its time.


class _Workspace(NamedTuple):
    """The arrays that are made once for a batch, and used by each of its paths."""

    nodes: Array  # See `path_drawing`.
    pieces: Integers
    supply: NormalSupply
    covariances: Array  # See `force_crossing`.
    right_halves: Array  # (MAX_DEPTH, 5)
    exit_times: Array  # These are for each path of the batch. If there are none, none is timed.


@inlined
def _count_below(rising: Array, value: float) -> int:
    """Return `np.searchsorted(rising, value)`, which numba would take far longer to compile."""
    low, high = 0, rising.size
    while low < high:
        middle = (low + high) // 2
        if rising[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


# This is inlined, as is the next, since passing the tables takes as long as a short path.
@inlined
def _draw_path(
    colour: Colour, tables: PathTables, work: _Workspace, key: np.uint64, path: int
) -> tuple[int, int, float]:
    """Draw the nodes of one path. Return its side, its number of pieces, and its weight.

    The weight of a path that is made to exit is |y| p(u, y, t) over the density of t and y as they
    were drawn. A free path has no use for one.
    """
    nodes, pieces, supply, covariances, _, _ = work
    moves = tables.moves
    chances = tables.cumulative_chances
    conditioned = chances.size > 0
    steps = tables.bin_of_step.size

    # A cell is a side and a step, in which a conditioned path is to exit.
    draw = _UNIFORMS * path
    cell = 0
    if conditioned:
        cell = min(_count_below(chances, uniform(key, draw)), chances.size - 1)
    side, cut_step = divmod(cell, steps)
    start = tables.starts[side]
    forcing = tables.forcing[side]

    g0, g1, g2 = next_normals(colour, supply)
    for variable in range(3):
        nodes[0, variable] = (
            start[variable, 0]
            + start[variable, ROOT] * g0
            + start[variable, ROOT + 1] * g1
            + start[variable, ROOT + 2] * g2
        )

    first_node = np.int64(0)  # For a literal 0, numba would compile `draw_nodes` a second time.
    cut_node = first_node
    piece_count = steps
    weight = 0.0
    if conditioned:
        digits = int(uniform(key, draw + 1) * (1 << TIME_DIGITS)) | 1
        piece_count, cut_node = lay_out(pieces, steps, cut_step, digits)
        draw_nodes(colour, nodes, first_node, cut_node, pieces, moves, forcing, supply)
        g = float(next_normals(colour, supply)[0])
        speed_draws = uniform(key, draw + 2), uniform(key, draw + 3), g
        weight = force_crossing(
            colour, nodes, covariances, cut_node, pieces, moves, forcing, start, speed_draws
        )
        # The density of the time is the chance of its cell over the length of that.
        chance = chances[cell] - (chances[cell - 1] if cell else 0.0)
        weight *= tables.bridge_lengths[moves.bridge_of_step[cut_step]] / chance
    draw_nodes(colour, nodes, cut_node, piece_count, pieces, moves, forcing, supply)
    return side, piece_count, weight


@inlined
def _count_path(
    colour: Colour, tables: PathTables, work: _Workspace, side: int, piece_count: int, sums: Array
) -> tuple[int, int, int, float]:
    """Find the crossings of one path in order, and add to the rows of counts and of intervals.

    Returns its exits, its upcrossings of the upper level, and the time bin of its first exit or −1.
    If exits are timed, the path ends at its first one, and the last result is the time of that.
    """
    nodes, pieces, supply, _, right_halves, exit_times = work
    timed = exit_times.size > 0
    forcing = tables.forcing[side]
    gap = tables.gap
    bins = tables.bin_of_step
    interval_edges = tables.interval_edges
    exits = upcrossings = 0
    first_exit_bin = -1
    t = 0.0
    last_upcrossing = -1.0

    for n in range(piece_count):
        # numba checks at each use of a signed index whether it counts from the end.
        step = np.uint64(pieces[n, STEP])
        depth = pieces[n, DEPTH]
        bridge = np.uint64(tables.moves.bridge_of_step[step])
        length = tables.bridge_lengths[bridge] / (1 << depth)
        x0, y0, z0 = nodes[n, 0], nodes[n, 1], nodes[n, 2]
        x1, y1, z1 = nodes[n + 1, 0], nodes[n + 1, 1], nodes[n + 1, 2]
        waiting = 0

        while True:
            row = tables.bridges[bridge, np.uint64(min(depth, MAX_DEPTH - 1))]
            hull = hull_of(row)
            resolved = is_resolved((x0, y0, x1, y1), hull) and (
                gap == math.inf or is_resolved((x0 + gap, y0, x1 + gap, y1), hull)
            )
            is_timed_exit = timed and (x0 <= 0 < x1 or x1 < -gap <= x0)
            if is_timed_exit and length > _TIME_PRECISION * t:
                resolved = False
            lost_in_rounding = is_lost_in_rounding((x0, y0, x1, y1), hull)

            if depth < MAX_DEPTH and not resolved and not lost_in_rounding and math.isfinite(x1):
                # The piece is halved. Its right half waits, and its left half is taken next.
                depth += 1
                length /= 2
                right_halves[waiting, _END_X] = x1
                right_halves[waiting, _END_Y] = y1
                right_halves[waiting, _END_Z] = z1
                right_halves[waiting, _HALF_DEPTH] = depth
                right_halves[waiting, _HALF_LENGTH] = length
                waiting += 1
                g0, g1, g2 = next_normals(colour, supply)
                factors = midpoint_factors(row)
                force = forcing[step, FORCE_IN_STEP]
                x1, y1, z1 = midpoint(colour, factors, (x0, y0, x1, y1), z0, z1, force, g0, g1, g2)
                continue

            if is_timed_exit:
                return 1, upcrossings, bins[step], t + length / 2

            # The piece is counted by its ends, and the time of an upcrossing is interpolated.
            if x0 <= 0 < x1:
                upcrossing = t + length * x0 / (x0 - x1)
                interval = upcrossing - last_upcrossing
                if last_upcrossing >= 0 and interval > interval_edges[0]:
                    column = min(_count_below(interval_edges, interval), INTERVALS) - 1
                    sums[INTERVAL, column] += 1
                exits += 1
                upcrossings += 1
                last_upcrossing = upcrossing
            if x1 < -gap <= x0:
                exits += 1
            t += length

            if not waiting:
                break
            waiting -= 1
            x0, y0, z0 = x1, y1, z1
            x1 = right_halves[waiting, _END_X]
            y1 = right_halves[waiting, _END_Y]
            z1 = right_halves[waiting, _END_Z]
            depth = int(right_halves[waiting, _HALF_DEPTH])
            length = right_halves[waiting, _HALF_LENGTH]

        time_bin = bins[step]
        if exits and first_exit_bin < 0:
            first_exit_bin = time_bin
        if n + 1 == piece_count or bins[pieces[n + 1, STEP]] != time_bin:
            sums[COUNT, time_bin] += upcrossings
            sums[COUNT_SQUARED, time_bin] += upcrossings * upcrossings
    return exits, upcrossings, first_exit_bin, math.inf


@cached
def _follow_paths(
    colour: Colour,
    tables: PathTables,
    work: _Workspace,
    key: np.uint64,
    first: int,
    last: int,
    sums: Array,
) -> None:
    """Draw and score the paths `first` up to `last`."""
    nodes, _, supply, covariances, _, exit_times = work
    moves = tables.moves
    conditioned = tables.cumulative_chances.size > 0

    # These are the covariances of a free path at the start of each step. The first is carried from
    # the spare one at the end, which is zero.
    variables = np.int64(3)
    carry_covariance(variables, tables.starts[0], covariances[-1], covariances[0])
    for step in range(tables.bin_of_step.size):
        move = moves.whole[moves.move_of_step[step]]
        carry_covariance(variables, move, covariances[step], covariances[step + 1])

    for path in range(first, last):
        if path % LANES == 0:  # As in the other kernels, each block has a generator of its own.
            seed(supply.generator, key, path // LANES)
            supply.used[0] = LANES
        side, piece_count, weight = _draw_path(colour, tables, work, key, path)
        exits, upcrossings, first_exit_bin, exit_time = _count_path(
            colour, tables, work, side, piece_count, sums
        )

        starts_inside = -tables.gap <= nodes[0, 0] <= 0
        ever_beyond = exits > 0 or not starts_inside
        if exit_times.size:
            exit_times[path - first] = exit_time if starts_inside else 0.0
        if conditioned:
            score = weight * starts_inside / max(exits, 1) / tables.score_unit
        else:
            score = 1.0 if ever_beyond else 0.0
        sums[SCORE, 0] += score
        sums[SCORE, 1] += score * score
        sums[TOTAL, min(upcrossings // tables.count_width, TOTALS - 1)] += 1
        if ever_beyond:
            sums[FIRST_PASSAGE, first_exit_bin + 1 if starts_inside else 0] += 1


def run(key: np.uint64, first: int, last: int, sums: Array, tables: PathTables) -> None:
    """Add paths `first` up to `last` to the sums, whose rows `path_plan` describes."""
    # The colour is passed by itself, since numba drops a branch only for an argument that is None.
    _follow_paths(tables.colour, tables, _workspace(tables, timed_paths=0), key, first, last, sums)


def first_exits(key: np.uint64, first: int, last: int, tables: PathTables) -> Array:
    """Return the time at which each free path is first beyond the threshold, or `inf`."""
    work = _workspace(tables, timed_paths=last - first)
    unused_sums = np.zeros((INTERVAL + 1, TOTALS))  # The plan has a single time bin.
    _follow_paths(tables.colour, tables, work, key, first, last, unused_sums)
    return work.exit_times


def _workspace(tables: PathTables, timed_paths: int) -> _Workspace:
    steps = tables.bin_of_step.size

    # A step that is cut becomes TIME_DIGITS + 1 pieces. Those of a free path are the whole steps.
    pieces = np.zeros((steps + TIME_DIGITS + 1, 2), np.int64)
    pieces[:steps, STEP] = np.arange(steps)
    return _Workspace(
        nodes=np.zeros((steps + TIME_DIGITS + 2, 3)),
        pieces=pieces,
        supply=normal_supply(),
        covariances=np.zeros((steps + TIME_DIGITS + 4, 3, 3)),
        right_halves=np.empty((MAX_DEPTH, 5)),
        exit_times=np.empty(timed_paths),
    )
