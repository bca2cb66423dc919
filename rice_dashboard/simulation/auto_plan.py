"""The steps of `method="auto"`.

Steps are exact, and the kernel finds every crossing within one, so they can be long: they only have to be
short enough for the hull in `bridge` to hold. The exception is the level held still at a moving mean.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..processes.arguments import Array
from ..processes.levels import MEAN, MOVING_MEAN, Level, onset
from ..processes.process import Process, decay_rates, frequency
from ..processes.transition import law, transition
from .bridge import bridges
from .plan import MAX_STEPS, Plan, cholesky, infinite_bins, require_affordable

_REMEDY = "Shorten the time range, or use fewer levels."
_MAX_STEPS = MAX_STEPS // 4  # an exact step costs as much as four of gjf
_SEARCH_COST = 100.0  # in steps per time σx/σy, of finding crossings in steps longer than 1/β


@dataclass(frozen=True)
class _Steps:
    start: Array
    length: Array
    bin: NDArray[np.int64]

    def cut(self, parts: NDArray[np.int64]) -> "_Steps":
        """Each step as a number of equal parts."""
        parent = np.repeat(np.arange(parts.size), parts)
        length = (self.length / parts)[parent]
        place = np.arange(parent.size) - (np.cumsum(parts) - parts)[parent]
        return _Steps(self.start[parent] + place * length, length, self.bin[parent])


def _base_steps(p: Process, edges: Array, levels: list[Level]) -> _Steps:
    """A quarter of the slowest time scale each, and within reach of the fastest ones by halving."""
    slowest = p.omega0 if frequency(p) else decay_rates(p)[0]
    parts = np.maximum(np.ceil(np.diff(edges) * max(4 * slowest, p.beta / 2**30)), 1)
    require_affordable(parts.sum() * len(levels), _REMEDY, _MAX_STEPS)
    steps = _Steps(edges[:-1], np.diff(edges), np.arange(parts.size)).cut(parts.astype(np.int64))
    first = min(onset(p, level) for level in levels)
    while (long := steps.length > 2**24 * np.where(steps.start > 0, steps.start, first)).any():
        steps = steps.cut(1 + long)
    return steps


def _held_steps(p: Process, steps: _Steps, tolerance: Array, levels: int) -> tuple[_Steps, Array]:
    """Steps over which the level "mean" may be held at the midpoint, and the weight of a crossing in each.

    Holding it biases the count by about motion · (motion + 2 · change)/24, where `motion` is how far the mean
    goes in units of σx and `change` is the relative change of everything else. Steps are halved until that is
    of the order of the bin's tolerance squared. Where the mean is too fast for halving, only a window in the
    middle of a step is counted, and stands for all of it.
    """
    fresh, motion = np.ones(steps.start.size, bool), np.zeros(steps.start.size)
    while fresh.any():
        length, allowed = steps.length[fresh], tolerance[steps.bin[fresh]]
        t = steps.start[fresh] + length * np.array([[0.0], [0.5], [1.0]])
        state = law(p, t)
        speed, (sigma_x, sigma_y) = np.abs(state.velocity), np.sqrt(np.diagonal(state.covariance[:, :, 1]).T)
        moved = motion[fresh] = speed.max(axis=0) * length / sigma_x / allowed
        turning = np.ptp(state.velocity, axis=0) / (speed.min(axis=0) + sigma_y)
        change = (length * (1 / t[1] + frequency(p)) + turning) / allowed
        too_long = ((change > 1) & (moved * change > 1)) | ((moved > 1) & (moved <= 4))
        fresh[fresh.copy()] = too_long & (length > 1e-10 * t[1])
        parts = 1 + fresh
        require_affordable(parts.sum() * levels, _REMEDY, _MAX_STEPS)
        steps, fresh, motion = steps.cut(parts), np.repeat(fresh, parts), np.repeat(motion, parts)

    weight = np.exp2(np.ceil(np.log2(np.maximum(motion, 1))))
    window = steps.length / weight
    gap, zeros = (steps.length - window) / 2, np.zeros_like(window)
    length = np.column_stack([gap, window, gap])
    start = steps.start[:, None] + np.column_stack([zeros, gap, gap + window])
    kept = length > 0
    windowed = _Steps(start[kept], length[kept], np.repeat(steps.bin, kept.sum(axis=1)))
    return windowed, np.column_stack([zeros, weight, zeros])[kept]


def _tracks(p: Process, steps: _Steps, end: float, levels: list[Level]) -> Array:
    """(steps, levels, 5): the mean's height above the level and its velocity at both ends of a step, and
    the downward force on a path that is at the level. All are 0 for the moving mean."""
    state = law(p, np.append(steps.start, end))
    before, after = state.velocity[:-1], state.velocity[1:]
    tracks = np.zeros((steps.start.size, len(levels), 5))
    for track, level in zip(tracks.transpose(1, 2, 0), levels, strict=True):
        if level == MEAN:
            force = p.gamma + p.omega0**2 * state.height_above(0.0)[:-1]
            area, g = transition(p, steps.length * np.array([[0.5], [1.0]])).response
            middle, last = g * before - area * force  # as differences of m_x, a short step would lose these
            track[:] = -middle, before, last - middle, after, force + p.omega0**2 * middle
        elif level != MOVING_MEAN:
            height = state.height_above(float(level))
            if steps.start[0] == 0 and height[0] == 0:  # leaving the level at the start is not a crossing
                height[0] = np.copysign(np.finfo(float).tiny, p.y0)
            track[:4], track[4] = (height[:-1], before, height[1:], after), p.gamma + p.omega0**2 * float(level)
    return tracks


def auto_plan(p: Process, edges: Array, levels: list[Level], trajectories: int) -> Plan:
    steps = _base_steps(p, edges, levels)
    (var_x, _), (_, var_y) = law(p, steps.start + steps.length).covariance
    pace = steps.length * np.sqrt(var_y / var_x)
    swings = np.bincount(steps.bin, pace)  # about three times the crossings of the mean in a bin
    search = _SEARCH_COST * float(pace @ np.minimum(p.beta * steps.length, 1)) * len(levels)
    require_affordable(search, _REMEDY)

    infinite = infinite_bins(p, edges, levels)
    held_weight: Array | float = 1.0
    if MEAN in levels:  # A bin's relative error is about 1/√crossings, and the bias goes as tolerance²/10.
        tolerance = np.minimum((trajectories * (1 + swings)) ** -0.25, 0.1)
        tolerance[infinite[levels.index(MEAN)]] = np.inf
        steps, held_weight = _held_steps(p, steps, tolerance, len(levels))
        require_affordable(steps.start.size * len(levels), _REMEDY, _MAX_STEPS)
    weights = np.where([[level == MEAN] for level in levels], held_weight, 1.0) * ~infinite[:, steps.bin]
    largest = np.maximum.reduceat(weights, np.searchsorted(steps.bin, np.arange(swings.size)), axis=1)

    lengths, kind = np.unique(steps.length, return_inverse=True)
    step = transition(p, lengths)
    moves = np.concatenate([step.flow.reshape(4, -1), cholesky(step.covariance)]).T.copy()
    spread = cholesky(law(p, edges[0]).covariance)  # one exact jump to the first edge
    tracks = _tracks(p, steps, edges[-1], levels)
    tables = (spread, steps.bin, kind, moves, bridges(p, lengths), tracks, weights.T.copy())
    return Plan("auto", edges, tables, np.where(infinite, np.nan, largest), kind.size * (1 + len(levels)) + search)
