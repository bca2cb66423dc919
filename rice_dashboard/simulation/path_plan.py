"""The plan for following whole paths against a limit: exact steps as in `auto`, with every crossing counted."""

import math
from dataclasses import dataclass

import numpy as np

from ..processes.arguments import Array
from ..processes.limits import Limit
from ..processes.transition import law, transition
from .auto_plan import SEARCH_COST
from .auto_steps import Steps, short_steps, whole_bins
from .bridge import bridges
from .plan import Plan, cholesky, require_affordable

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


def path_steps(limit: Limit, edges: Array) -> Steps:
    return short_steps(
        limit.process, whole_bins(edges), [limit.level, -limit.level][: len(limit.sides)], MOST_STEPS, REMEDY
    )


def path_plan(limit: Limit, edges: Array, steps: Steps, shares: Array | None = None, most_count: float = 0) -> PathPlan:
    """`edges` start at 0. With `shares`, shaped (sides, steps), each path is made to cross outwards, in a step
    drawn in proportion to them, and scores in multiples of their sum.
    Without, paths run free, and counts up to `most_count` are told apart."""
    p, u = limit.process, limit.level
    (var_x, _), (_, var_y) = law(p, steps.start + steps.length).covariance
    search = SEARCH_COST * float(steps.length * np.sqrt(var_y / var_x) @ np.minimum(p.beta * steps.length, 1))
    require_affordable(search, REMEDY)

    lengths, kind = np.unique(steps.length, return_inverse=True)
    step = transition(p, lengths[:, None] * 0.5 ** np.arange(DIGITS + 1))
    columns = [*step.flow.reshape(4, lengths.size, -1), *cholesky(step.covariance), *step.response]
    forces = np.array([side.gamma + p.omega0**2 * u for side in limit.sides])
    states = [law(side, np.array(0.0)) for side in limit.sides]
    starts = np.array([[state.height_above(u), state.velocity, *cholesky(state.covariance)] for state in states])
    chances, unit = (np.empty(0), 1.0) if shares is None else (np.cumsum(shares) / shares.sum(), float(shares.sum()))

    width = max(math.ceil(most_count / TOTALS), 1)
    shortest = min(edges[-1], 1 / max(p.beta, p.omega0, 10 / edges[-1])) / 100
    intervals = np.geomspace(shortest, edges[-1], INTERVALS + 1)
    tables = (
        starts, forces, 2 * u if limit.two_sided else math.inf, steps.bin, kind, lengths, np.stack(columns, axis=-1),
        bridges(p, lengths), chances, unit, width, intervals,
    )  # fmt: skip
    return PathPlan("path", edges, tables, np.empty((0, 0)), _SCALAR * kind.size + search, width, intervals)
