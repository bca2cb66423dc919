"""The plan of `method="auto"`: its steps, its tables, and what each crossing counts for.

A late bin may hold millions of crossings of one path, so only a sample of them is counted, each
with a weight. `auto_cycles` samples the cycles of an oscillator, and the thinning here samples the
pieces of a diffusing path.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array, Integers
from rice_dashboard.processes.levels import EXTREMA, MEAN, CheckedLevel
from rice_dashboard.processes.process import Process
from rice_dashboard.processes.start import noise_start, resting
from rice_dashboard.simulation.auto_cycles import cycles_to_count, times_to_count
from rice_dashboard.simulation.auto_held_mean import held_mean_steps
from rice_dashboard.simulation.auto_steps import (
    MAX_EXACT_STEPS,
    REMEDY,
    SEARCH_COST,
    radians,
    relaxations,
    short_steps,
)
from rice_dashboard.simulation.bridge import MAX_DEPTH, bridge_table
from rice_dashboard.simulation.moves import ROOT, exact_moves, group_steps, start_root
from rice_dashboard.simulation.plan import (
    Colour,
    Mask,
    Plan,
    colour_of,
    infinite_bins,
    kernel_name,
    require_affordable,
)
from rice_dashboard.simulation.steps import Steps
from rice_dashboard.simulation.tracks import TRAVEL, level_tracks

_FEWEST_RELAXATIONS = 8  # A piece is thinned only if it forgets its velocity this many times.


class AutoTables(NamedTuple):
    """What `auto_kernel` reads."""

    colour: Colour
    start_root: Array  # (3, 3): the root of the covariance at the first step
    bin_of_step: Integers
    move_of_step: Integers
    moves: Array  # (moves, 3, 6): see `moves`
    bridge_of_step: Integers
    bridges: Array  # (bridges, depths, columns): see `bridge`
    tracks: Array  # (steps, levels, 6): see `tracks`
    weights: Array  # (steps, levels): what a crossing counts for, or 0 if none is counted
    thinning: Integers  # (steps, levels): see `_thinning`


def _thinning(relaxation_count: Array, excess: Array, travel: Array) -> Integers:
    """Return bits, shaped (steps, levels). Bit d is set if the depth d of halving is thinned.

    At such a depth, one half of a piece is chosen at random and counted twice, which has no bias. A
    diffusing path has √2 times as many pieces near a level after each halving, so thinning at every
    second depth keeps the cost from growing.

    The search is to be cut by the factor `excess`. Thinning begins only where the noise in a piece
    outweighs the `travel` of the mean, given in deviations for each step: until then, just one
    piece is near the level. It ends where a piece no longer diffuses, which follows from how often
    the whole step forgets its velocity, its `relaxation_count`.
    """
    last_depth = np.floor(np.log2(np.maximum(relaxation_count / _FEWEST_RELAXATIONS, 0.5)))[:, None]
    first_depth = np.maximum(np.ceil(2 * np.log2(np.maximum(travel, 1))), 0)
    wanted = np.ceil(np.log2(excess))[:, None]
    possible = (last_depth - first_depth) // 2 + 1
    thinned_depths = np.clip(np.minimum(wanted, possible), 0, MAX_DEPTH // 2).astype(np.int64)

    # This is binary 10101…, with a 1 for each thinned depth. Its top bit goes to the last depth.
    every_second = (4**thinned_depths - 1) // 3
    shift = np.clip(last_depth - 2 * thinned_depths + 2, 0, MAX_DEPTH).astype(np.int64)
    return every_second << shift


def _weights(
    process: Process,
    steps: Steps,
    levels: Sequence[CheckedLevel],
    held_weight: Array,
    infinite: Mask,
) -> Array:
    """Return what a crossing counts for, shaped (steps, levels)."""
    weights = np.empty((steps.start.size, len(levels)))
    for place, level in enumerate(levels):
        weights[:, place] = held_weight * steps.weight if level == MEAN else steps.weight
        weights[infinite[place, steps.bin], place] = 0.0
        if resting(process, level):  # Leaving the level from rest is not a crossing.
            weights[steps.start <= noise_start(process), place] = 0.0
    return weights


def _search_cost(rough_radians: Array, weights: Array, thinning: Integers) -> float:
    """Return the cost of the search for one trajectory, in steps.

    It grows with the radians over which the path is rough. Each thinned depth halves the pieces
    below it.
    """
    thinned_depths = np.bitwise_count(thinning)
    searched_share = np.where(weights > 0, (1 + thinned_depths) / 2.0**thinned_depths, 0.0)
    return SEARCH_COST * float((rough_radians @ searched_share).sum())


def _largest_weights(steps: Steps, bins: int, weights: Array, thinning: Integers) -> Array:
    """Return the most that a crossing counts for, shaped (levels, bins). It is at least 1.

    Each thinned depth doubles what a crossing below it counts for.
    """
    thinned_weights = weights * 2.0 ** np.bitwise_count(thinning)
    first_steps = np.searchsorted(steps.bin, np.arange(bins))
    return np.maximum(np.maximum.reduceat(thinned_weights, first_steps).T, 1)


def auto_plan(
    process: Process, edges: Array, levels: Sequence[CheckedLevel], trajectories: int
) -> Plan:
    """Plan a simulation for levels of the position, or for extrema alone."""
    extrema = EXTREMA in levels
    bins = edges.size - 1
    cycles = cycles_to_count(trajectories, bins)
    steps = times_to_count(process, edges, levels, cycles, trajectories)
    steps = short_steps(process, steps, levels, MAX_EXACT_STEPS // len(levels), REMEDY)
    radians_in_bin = np.bincount(steps.bin, radians(process, steps, extrema))
    infinite = infinite_bins(process, edges, levels)

    held_weight = np.ones(steps.start.size)
    if MEAN in levels:
        # A bin's relative error is about 1/√crossings, and the bias goes as tolerance²/10.
        tolerance = np.minimum((trajectories * (1 + radians_in_bin)) ** -0.25, 0.1)
        tolerance[infinite[levels.index(MEAN)]] = np.inf
        steps, held_weight = held_mean_steps(process, steps, tolerance, len(levels))
        require_affordable(steps.start.size * len(levels), REMEDY, MAX_EXACT_STEPS)
    weights = _weights(process, steps, levels, held_weight, infinite)

    move_of_step, moves = exact_moves(process, steps, extrema)
    groups = group_steps(process, steps, REMEDY)
    tracks = level_tracks(process, steps, levels)

    relaxation_count = relaxations(process, steps, extrema)
    excess = np.maximum(radians_in_bin * 3 / cycles, 1)[steps.bin]
    step_sigma = np.maximum(moves[move_of_step, 0, ROOT], 1e-200)
    travel = np.abs(tracks[..., TRAVEL]) / step_sigma[:, None]
    thinning = _thinning(relaxation_count, excess, travel)

    rough_radians = radians(process, steps, extrema) * np.minimum(relaxation_count, 1)
    search_cost = _search_cost(rough_radians, weights, thinning)
    require_affordable(search_cost, REMEDY)

    tables = AutoTables(
        colour=colour_of(process),
        start_root=start_root(process, steps, extrema),
        bin_of_step=steps.bin,
        move_of_step=move_of_step,
        moves=moves,
        bridge_of_step=groups.group_of_step,
        bridges=bridge_table(groups.coefficients, groups.lengths, extrema),
        tracks=tracks,
        weights=weights,
        thinning=thinning,
    )
    move_cost = 1.5 if process.noise_time else 1.0  # Each level adds 1 to this.
    return Plan(
        kernel=kernel_name("auto", process),
        edges=edges,
        tables=tables,
        weight=np.where(infinite, np.nan, _largest_weights(steps, bins, weights, thinning)),
        cost=steps.start.size * (move_cost + len(levels)) + search_cost,
    )
