"""The kernel that follows paths which are reset, one at a time.

The times of the resets are drawn first. From each, a *run* starts afresh and takes exact steps. Its
last step goes past the next reset, and what lies beyond that is thrown away.

Crossings are found by halving, from left to right, as in `path_kernel`. A piece that holds one is
also halved while it spans an edge of a bin or the reset, until it is clear on which side it lies.
"""

import math
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array, Integers
from rice_dashboard.simulation.bridge import MAX_DEPTH
from rice_dashboard.simulation.jit import cached, compiled, inlined
from rice_dashboard.simulation.moves import RESPONSE, ROOT
from rice_dashboard.simulation.normals import seed, split_mix, uniform
from rice_dashboard.simulation.path_drawing import NormalSupply, next_normals, normal_supply
from rice_dashboard.simulation.piece import (
    Ends,
    hull_of,
    is_lost_in_rounding,
    is_resolved,
    midpoint,
    midpoint_factors,
)
from rice_dashboard.simulation.plan import LANES, Colour
from rice_dashboard.simulation.resetting_plan import ResettingTables

State = tuple[float, float, float]

_DEPTH = 3  # A right half that waits is a row: the state at its end, and then its depth.
_UP, _DOWN = range(2)
_JUST_OFF = 1e-300  # A run starts so far on its way, since leaving a level is no crossing.


class _Workspace(NamedTuple):
    """The arrays that are made once for a batch, and used by each of its paths."""

    supply: NormalSupply
    right_halves: Array  # (MAX_DEPTH, 4)
    counts: Integers  # (levels, up and down), of the present path in the present bin
    time_bin: Integers  # Its one element is the present bin, or −1 before the first.


@compiled
def _close_bin(tables: ResettingTables, work: _Workspace, sums: Array) -> None:
    """Add the counts of the present bin to the sums, as `block.tally` does, and clear them."""
    for level in range(tables.heights.size):
        ups, downs = work.counts[level, _UP], work.counts[level, _DOWN]
        work.counts[level, _UP] = work.counts[level, _DOWN] = 0
        if work.time_bin[0] >= 0:
            row = sums[work.time_bin[0], tables.places[level]]
            row[0] += ups
            row[1] += downs
            row[2] += ups * ups
            row[3] += downs * downs
            row[4] += (ups + downs) * (ups + downs)


@inlined
def _inspect(heights: Array, ends: Ends, row: Array) -> tuple[bool, bool]:
    """Tell whether the ends of a piece give its crossings of all levels, and whether it has any."""
    x0, y0, x1, y1 = ends
    hull = hull_of(row)
    resolved = True
    crosses = False
    for level in range(heights.size):
        height = heights[level]
        resolved &= is_resolved((x0 - height, y0, x1 - height, y1), hull)
        crosses |= (x0 > height) != (x1 > height)
    return resolved or is_lost_in_rounding(ends, hull), crosses


@inlined
def _count_step(
    colour: Colour,
    tables: ResettingTables,
    work: _Workspace,
    states: tuple[State, State],
    t: float,
    run_end: float,
    sums: Array,
) -> None:
    """Count the crossings of the step from the time t, as far as it lies before the run's end."""
    (x0, y0, z0), (x1, y1, z1) = states
    right_halves, edges, heights = work.right_halves, tables.edges, tables.heights
    depth = waiting = 0
    while t < run_end:
        while t >= edges[work.time_bin[0] + 1]:
            _close_bin(tables, work, sums)
            work.time_bin[0] += 1
        length = tables.step / (1 << depth)
        row = tables.bridge[min(depth, MAX_DEPTH - 1)]
        resolved, crosses = _inspect(heights, (x0, y0, x1, y1), row)
        spans_a_boundary = t + length > min(run_end, edges[work.time_bin[0] + 1])
        is_counted = t + length > edges[0]

        if is_counted and depth < MAX_DEPTH and (not resolved or (crosses and spans_a_boundary)):
            depth += 1
            half = right_halves[waiting]
            half[0], half[1], half[2], half[_DEPTH] = x1, y1, z1, depth
            waiting += 1
            g0, g1, g2 = next_normals(colour, work.supply)
            ends = x0, y0, x1, y1
            factors = midpoint_factors(row)
            x1, y1, z1 = midpoint(colour, factors, ends, z0, z1, tables.force, g0, g1, g2)
            continue

        if crosses and is_counted:
            for level in range(heights.size):
                work.counts[level, _UP] += x0 <= heights[level] < x1
                work.counts[level, _DOWN] += x1 <= heights[level] < x0
        if not waiting:
            return
        t += length
        waiting -= 1
        half = right_halves[waiting]
        x0, y0, z0 = x1, y1, z1
        x1, y1, z1, depth = half[0], half[1], half[2], int(half[_DEPTH])


@inlined
def _moved(move: Array, row: int, state: State, force: float, normals: State) -> float:
    """Return one variable after a step: flow · state − response · force + root · normals."""
    total = -move[row, RESPONSE] * force
    for column in range(3):
        total += move[row, column] * state[column] + move[row, ROOT + column] * normals[column]
    return total


@inlined
def _follow_run(
    colour: Colour, tables: ResettingTables, work: _Workspace, start: float, end: float, sums: Array
) -> None:
    """Follow a path from one reset to the next."""
    z = 0.0
    if colour is not None:
        z = tables.noise_deviation * next_normals(colour, work.supply)[0]
    first_motion = tables.y0 if tables.y0 else tables.k * z - tables.force
    state = math.copysign(_JUST_OFF, first_motion), tables.y0, z

    for n in range(math.ceil((end - start) / tables.step)):
        g0, g1, g2 = next_normals(colour, work.supply)
        normals = np.float64(g0), np.float64(g1), np.float64(g2)
        following = (
            _moved(tables.move, 0, state, tables.force, normals),
            _moved(tables.move, 1, state, tables.force, normals),
            _moved(tables.move, 2, state, tables.force, normals),
        )
        _count_step(colour, tables, work, (state, following), start + n * tables.step, end, sums)
        state = following


@cached
def _follow_paths(
    colour: Colour,
    tables: ResettingTables,
    work: _Workspace,
    key: np.uint64,
    first: int,
    last: int,
    sums: Array,
) -> None:
    edges = tables.edges
    for path in range(first, last):
        if path % LANES == 0:  # As in the other kernels, each block has a generator of its own.
            seed(work.supply.generator, key, path // LANES)
            work.supply.used[0] = LANES
        key_of_resets = split_mix(key, ~np.uint64(path))
        work.time_bin[0] = -1
        resets = np.int64(0)
        t = 0.0
        while t < edges[-1]:
            next_reset = t - math.log(uniform(key_of_resets, resets)) / tables.rate
            if next_reset > edges[0]:  # An earlier run leaves no trace.
                _follow_run(colour, tables, work, t, min(next_reset, edges[-1]), sums)
            t = next_reset
            resets += 1
        _close_bin(tables, work, sums)


def run(key: np.uint64, first: int, last: int, sums: Array, tables: ResettingTables) -> None:
    """Add the crossings of paths `first` up to `last` to the sums, shaped (bins, levels, 5)."""
    work = _Workspace(
        supply=normal_supply(),
        right_halves=np.empty((MAX_DEPTH, _DEPTH + 1)),
        counts=np.zeros((tables.heights.size, 2), np.int64),
        time_bin=np.zeros(1, np.int64),
    )
    _follow_paths(tables.colour, tables, work, key, first, last, sums)
