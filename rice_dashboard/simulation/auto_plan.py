"""The plan of `method="auto"`: its steps, each level as seen from the mean path, and how much is counted."""

import numpy as np
from numpy.typing import NDArray

from ..processes.arguments import Array
from ..processes.levels import MEAN, MOVING_MEAN, Level
from ..processes.process import Process
from ..processes.transition import law, transition
from .auto_steps import MAX_EXACT_STEPS, REMEDY, Steps, base_steps, held_steps
from .bridge import bridges
from .plan import Plan, cholesky, infinite_bins, require_affordable

SEARCH_COST = 100.0  # in steps per time σx/σy, of finding crossings in steps longer than 1/β


def _cycles(trajectories: int, bins: int) -> float:
    """How many cycles of a long bin are counted at least: more when few trajectories or bins make that cheap."""
    return max(min(max(1e6 / trajectories, 150), 1000) / bins, 3)


def _thinning(p: Process, steps: Steps, excess: Array, drift: Array) -> NDArray[np.int64]:
    """(steps, levels): bit d is set if, at the depth d of halving, one half is chosen at random and counted twice.

    A diffusing path has √2 times as many pieces near a level after each halving. So a choice at every second
    depth holds the cost level, and has no bias. The search is to be cut by the factor `excess`. Pieces are left
    alone until the noise in them outweighs the `drift`, in deviations a step: before that there is only one.
    """
    last = np.floor(np.log2(np.maximum(p.beta * steps.length / 8, 0.5)))[:, None]
    first = np.maximum(np.ceil(2 * np.log2(np.maximum(drift, 1))), 0)
    choices = np.clip(np.minimum(np.ceil(np.log2(excess))[:, None], (last - first) // 2 + 1), 0, 24).astype(np.int64)
    alternate = (4**choices - 1) // 3
    return alternate << np.clip(last - 2 * choices + 2, 0, 48).astype(np.int64)


def _tracks(p: Process, steps: Steps, end: float, levels: list[Level]) -> Array:
    """(steps, levels, 6): the mean's height above the level and its velocity at both ends of a step, the
    downward force on a path that is at the level, and how far the mean goes. All are 0 for the moving mean."""
    state = law(p, np.append(steps.start, end))
    before, after = state.velocity[:-1], state.velocity[1:]
    tracks = np.zeros((steps.start.size, len(levels), 6))
    for track, level in zip(tracks.transpose(1, 2, 0), levels, strict=True):
        if level == MEAN:
            force = p.gamma + p.omega0**2 * state.height_above(0.0)[:-1]
            area, g = transition(p, steps.length * np.array([[0.5], [1.0]])).response
            middle, last = g * before - area * force  # as differences of m_x, a short step would lose these
            track[:] = -middle, before, last - middle, after, force + p.omega0**2 * middle, last
        elif level != MOVING_MEAN:
            height = state.height_above(float(level))
            if steps.start[0] == 0 and height[0] == 0:  # leaving the level at the start is not a crossing
                height[0] = np.copysign(np.finfo(float).tiny, p.y0)
            track[:4], track[4] = (height[:-1], before, height[1:], after), p.gamma + p.omega0**2 * float(level)
            track[5] = np.diff(state.anchor) + np.diff(state.shift)
    return tracks


def auto_plan(p: Process, edges: Array, levels: list[Level], trajectories: int) -> Plan:
    cycles = _cycles(trajectories, edges.size - 1)
    steps = base_steps(p, edges, levels, cycles, trajectories)

    def pace(steps: Steps) -> Array:
        """About three times the crossings of the mean that are counted in each step."""
        (var_x, _), (_, var_y) = law(p, steps.start + steps.length).covariance
        return steps.length * np.sqrt(var_y / var_x) * (steps.weight > 0)

    swings, infinite = np.bincount(steps.bin, pace(steps)), infinite_bins(p, edges, levels)
    held_weight: Array | float = 1.0
    if MEAN in levels:  # A bin's relative error is about 1/√crossings, and the bias goes as tolerance²/10.
        tolerance = np.minimum((trajectories * (1 + swings)) ** -0.25, 0.1)
        tolerance[infinite[levels.index(MEAN)]] = np.inf
        steps, held_weight = held_steps(p, steps, tolerance, len(levels))
        require_affordable(steps.start.size * len(levels), REMEDY, MAX_EXACT_STEPS)
    weights = (np.where([[level == MEAN] for level in levels], held_weight, 1.0) * ~infinite[:, steps.bin]).T.copy()
    weights *= steps.weight[:, None]

    lengths, kind = np.unique(steps.length, return_inverse=True)
    step = transition(p, lengths)
    moves = np.concatenate([step.flow.reshape(4, -1), cholesky(step.covariance)]).T.copy()
    tracks = _tracks(p, steps, edges[-1], levels)
    drift = np.abs(tracks[..., 5]) / moves[kind, 4, None]
    thinning = _thinning(p, steps, np.maximum(swings * 3 / cycles, 1)[steps.bin], drift)
    choices = np.bitwise_count(thinning)
    searched = (pace(steps) * np.minimum(p.beta * steps.length, 1)) @ ((weights > 0) * (1 + choices) / 2.0**choices)
    search = SEARCH_COST * float(searched.sum())
    require_affordable(search, REMEDY)

    largest = np.maximum.reduceat(weights * 2.0**choices, np.searchsorted(steps.bin, np.arange(swings.size))).T
    spread = cholesky(law(p, edges[0]).covariance)  # one exact jump to the first edge
    tables = (spread, steps.bin, kind, moves, bridges(p, lengths), tracks, weights, thinning)
    return Plan("auto", edges, tables, np.where(infinite, np.nan, largest), kind.size * (1 + len(levels)) + search)
