"""The plan for following whole paths against a limit: exact steps as in `auto`, with every crossing counted."""

import math
from dataclasses import dataclass

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.constant import constant_transition
from rice_dashboard.processes.levels import Level
from rice_dashboard.processes.matrices import cholesky
from rice_dashboard.processes.process import Process, changing
from rice_dashboard.processes.start import earliest, resting
from rice_dashboard.processes.tabulation import largest
from rice_dashboard.processes.thresholds import Threshold
from rice_dashboard.processes.transition import gaussian_state
from rice_dashboard.simulation.auto_plan import SEARCH_COST, tracks_of
from rice_dashboard.simulation.auto_steps import forgetting, pace, short_steps
from rice_dashboard.simulation.bridge import bridges
from rice_dashboard.simulation.moves import exact_moves, padded, shapes
from rice_dashboard.simulation.plan import Plan, colour_of, kernel_name, require_affordable
from rice_dashboard.simulation.steps import Steps, whole_bins

DIGITS = 16  # binary digits of a time within its step
TOTALS, INTERVALS = 2048, 200  # bins of the two histograms
# The rows of the sums. Each but the first runs over time bins or over the bins of a histogram.
SCORE, COUNT, COUNT_SQUARED, FIRST_PASSAGE, TOTAL, INTERVAL = range(6)
MOST_STEPS = 400_000
REMEDY = "Shorten the duration."
_SCALAR = 8  # times the cost of a step in a vector


@dataclass(frozen=True)
class PathPlan(Plan):
    count_width: int  # of a bin in the histogram of the total count
    interval_edges: Array

    @property
    def shape(self) -> tuple[int, ...]:
        return INTERVAL + 1, max(self.edges.size, TOTALS)


def path_steps(limit: Threshold, edges: Array) -> Steps:
    levels = [limit.level, -limit.level] if limit.two_sided else [limit.level]
    return short_steps(limit.process, whole_bins(edges), levels, MOST_STEPS, REMEDY)


def _start(limit: Threshold, side: int, end: float) -> Array:
    """The mean of the state beside its root. A start at rest on a level is taken from just after, to know its side."""
    p, u = limit.sides[side], limit.level
    instant = earliest(p, u, end) * any(resting(one, u) for one in limit.sides)
    height, velocity, root = gaussian_state(p, instant).against(u)
    return padded(np.array([[height], [velocity]]), root)


def _pushes(p: Process, level: Level, steps: Steps, flow: Array, response: Array) -> Array:
    """(steps, 3): what the forces add to the height and the velocity over a whole step, and the force inside it."""
    if not (changing(p) or callable(level)):
        return (p.gamma + p.omega0**2 * level) * np.column_stack(
            [-response, np.ones(len(response))]
        )
    track = tracks_of(p, steps, [level])[:, 0]
    return np.column_stack([track[:, 2:4] - (flow @ track[:, :2, None])[..., 0], track[:, 4]])


def path_plan(
    limit: Threshold, edges: Array, steps: Steps, shares: Array | None = None, most_count: float = 0
) -> PathPlan:
    """`edges` start at 0. With `shares`, shaped (sides, steps), each path is made to cross outwards, in a step
    drawn in proportion to them, and scores in multiples of their sum.
    Without, paths run free, and counts up to `most_count` are told apart."""
    p, u = limit.process, limit.level
    search = SEARCH_COST * float(pace(p, steps, False) @ np.minimum(forgetting(p, steps, False), 1))
    require_affordable(search, REMEDY)

    (kind, moves), (shape, frozen, lengths) = exact_moves(p, steps, False), shapes(p, steps, REMEDY)
    halved = constant_transition(frozen, lengths * 0.5 ** np.arange(DIGITS + 1)[:, None])
    parts = (
        padded(halved.flow, cholesky(halved.covariance), halved.response[:, None])
        .swapaxes(0, 1)
        .copy()
    )
    starts = np.array([_start(limit, side, steps.nodes[-1]) for side in range(len(limit.sides))])
    pushes = np.array(
        [
            _pushes(side, u, steps, moves[kind, :2, :2], parts[shape, 0, :2, 6])
            for side in limit.sides
        ]
    )
    chances, unit = (
        (np.empty(0), 1.0)
        if shares is None
        else (np.cumsum(shares) / shares.sum(), float(shares.sum()))
    )

    width = max(math.ceil(most_count / TOTALS), 1)
    shortest = min(edges[-1], 1 / max(largest(p.beta), largest(p.omega0), 10 / edges[-1])) / 100
    intervals = np.geomspace(shortest, edges[-1], INTERVALS + 1)
    kernel = kernel_name("path", p)
    tables = (
        colour_of(p),
        starts,
        pushes,
        2 * u if limit.two_sided else math.inf,
        steps.bin,
        (kind, moves, shape, parts),
        lengths,
        bridges(frozen, lengths),
        chances,
        unit,
        width,
        intervals,
    )
    return PathPlan(
        kernel, edges, tables, np.empty((0, 0)), _SCALAR * kind.size + search, width, intervals
    )
