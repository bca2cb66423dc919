"""The plan of `method="auto"`: its steps, each level as seen from the mean path, and how much is counted."""

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array
from rice_dashboard.processes.levels import EXTREMA, MEAN, MOVING_MEAN, Level
from rice_dashboard.processes.process import Process, changing
from rice_dashboard.processes.start import noise_start, resting
from rice_dashboard.processes.transition import gaussian_state, propagate_mean, transition
from rice_dashboard.simulation.auto_steps import (
    MAX_EXACT_STEPS,
    REMEDY,
    base_steps,
    forgetting,
    held_steps,
    pace,
)
from rice_dashboard.simulation.bridge import bridges
from rice_dashboard.simulation.moves import (
    exact_moves,
    fitted_force,
    frozen_at_middles,
    frozen_transition,
    rough_twin,
    shapes,
    start_root,
)
from rice_dashboard.simulation.plan import (
    Plan,
    colour_of,
    infinite_bins,
    kernel_name,
    require_affordable,
)
from rice_dashboard.simulation.steps import Steps

SEARCH_COST = 100.0  # in steps per time σx/σy, of finding crossings in steps longer than 1/β


def _cycles(trajectories: int, bins: int) -> float:
    """How many cycles of a long bin are counted at least: more when few trajectories or bins make that cheap."""
    return max(min(max(1e6 / trajectories, 150), 1000) / bins, 3)


def _thinning(forgotten: Array, excess: Array, drift: Array) -> NDArray[np.int64]:
    """(steps, levels): bit d is set if, at the depth d of halving, one half is chosen at random and counted twice.

    A diffusing path has √2 times as many pieces near a level after each halving. So a choice at every second
    depth holds the cost level, and has no bias. The search is to be cut by the factor `excess`. Pieces are left
    alone until the noise in them outweighs the `drift`, in deviations a step: before that there is only one.
    """
    last = np.floor(np.log2(np.maximum(forgotten / 8, 0.5)))[:, None]
    first = np.maximum(np.ceil(2 * np.log2(np.maximum(drift, 1))), 0)
    choices = np.clip(
        np.minimum(np.ceil(np.log2(excess))[:, None], (last - first) // 2 + 1), 0, 24
    ).astype(np.int64)
    alternate = (4**choices - 1) // 3
    return alternate << np.clip(last - 2 * choices + 2, 0, 48).astype(np.int64)


def tracks_of(p: Process, steps: Steps, levels: list[Level]) -> Array:
    """(steps, levels, 6): the mean's height above the level and its velocity at both ends of a step, the
    downward force on a path that is at the level, and how far the mean goes. All are 0 for the moving mean."""
    state, turning = gaussian_state(p, steps.nodes), EXTREMA in levels
    position, (before, after) = (
        state.height_above(0.0)[:-1],
        (state.velocity[:-1], state.velocity[1:]),
    )
    tracks = np.zeros((steps.start.size, len(levels), 6))
    for track, level in zip(tracks.transpose(1, 2, 0), levels, strict=True):
        if level == MOVING_MEAN:
            continue
        if level == MEAN:  # as differences of m_x, a short step would lose these
            halves = transition(p, steps.length * np.array([[0.5], [1.0]]), steps.start)
            middle, last = propagate_mean(p, halves, position, before)[0]
            track[:4], track[5], where = (
                (-middle, before, last - middle, after),
                last,
                position + middle,
            )
        else:
            height, velocity, _ = (np.array(part) for part in state.against(level))
            if (
                steps.start[0] == 0 and height[0] == 0
            ):  # leaving the level at the start is not a crossing
                height[0] = np.copysign(np.finfo(float).tiny, velocity[0])
            track[:4], where = (
                (height[:-1], velocity[:-1], height[1:], velocity[1:]),
                position if turning else level,
            )
            track[5] = (
                np.diff(height)
                if turning or callable(level)
                else np.diff(state.anchor) + np.diff(state.shift)
            )
        if changing(p) or callable(level):
            c = frozen_at_middles(p, steps)
            step, damped = (
                frozen_transition(c, steps.length, turning),
                rough_twin(c, turning).beta * steps.length > 1,
            )
            track[4] = fitted_force(step, damped, track[:2], track[2:4])
        else:
            track[4] = p.gamma + p.omega0**2 * where
    return tracks


def auto_plan(p: Process, edges: Array, levels: list[Level], trajectories: int) -> Plan:
    """For levels of the position, or for extrema alone."""
    cycles, turning = _cycles(trajectories, edges.size - 1), EXTREMA in levels
    steps = base_steps(p, edges, levels, cycles, trajectories)
    swings, infinite = (
        np.bincount(steps.bin, pace(p, steps, turning)),
        infinite_bins(p, edges, levels),
    )
    held_weight: Array | float = 1.0
    if (
        MEAN in levels
    ):  # A bin's relative error is about 1/√crossings, and the bias goes as tolerance²/10.
        tolerance = np.minimum((trajectories * (1 + swings)) ** -0.25, 0.1)
        tolerance[infinite[levels.index(MEAN)]] = np.inf
        steps, held_weight = held_steps(p, steps, tolerance, len(levels))
        require_affordable(steps.start.size * len(levels), REMEDY, MAX_EXACT_STEPS)
    weights = (
        np.where([[level == MEAN] for level in levels], held_weight, 1.0) * ~infinite[:, steps.bin]
    ).T.copy()
    weights *= steps.weight[:, None] * ~np.outer(
        steps.start <= noise_start(p), [resting(p, u) for u in levels]
    )

    (kind, moves), (shape, frozen, lengths) = (
        exact_moves(p, steps, turning),
        shapes(p, steps, REMEDY),
    )
    tracks, forgotten = tracks_of(p, steps, levels), forgetting(p, steps, turning)
    drift = np.abs(tracks[..., 5]) / np.maximum(moves[kind, 0, 3, None], 1e-200)
    thinning = _thinning(forgotten, np.maximum(swings * 3 / cycles, 1)[steps.bin], drift)
    choices = np.bitwise_count(thinning)
    searched = (pace(p, steps, turning) * np.minimum(forgotten, 1)) @ (
        (weights > 0) * (1 + choices) / 2.0**choices
    )
    search = SEARCH_COST * float(searched.sum())
    require_affordable(search, REMEDY)

    largest = np.maximum.reduceat(
        weights * 2.0**choices, np.searchsorted(steps.bin, np.arange(swings.size))
    ).T
    tables = (
        colour_of(p),
        start_root(p, steps, turning),
        steps.bin,
        kind,
        moves,
        shape,
        bridges(frozen, lengths, turning),
        tracks,
        weights,
        thinning,
    )
    cost = kind.size * (1 + bool(p.noise_time) / 2 + len(levels)) + search
    return Plan(
        kernel_name("auto", p),
        edges,
        tables,
        np.where(infinite, np.nan, np.maximum(largest, 1)),
        cost,
    )
