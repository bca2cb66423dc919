"""The plan for following whole paths against a threshold.

It takes exact steps as `auto` does, but counts every crossing. `path_kernel` describes the method.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array, Integers
from rice_dashboard.processes.constant import constant_transition
from rice_dashboard.processes.levels import CheckedLevel
from rice_dashboard.processes.matrices import cholesky
from rice_dashboard.processes.process import Process, as_number, changing, constants
from rice_dashboard.processes.start import earliest, resting
from rice_dashboard.processes.tabulation import largest
from rice_dashboard.processes.thresholds import Threshold
from rice_dashboard.processes.transition import gaussian_state
from rice_dashboard.simulation.auto_steps import SEARCH_COST, radians, relaxations, short_steps
from rice_dashboard.simulation.bridge import bridge_table
from rice_dashboard.simulation.moves import (
    RESPONSE,
    StepGroups,
    exact_moves,
    group_steps,
    side_by_side,
)
from rice_dashboard.simulation.plan import Colour, Plan, colour_of, kernel_name, require_affordable
from rice_dashboard.simulation.steps import Steps, whole_bins
from rice_dashboard.simulation.tracks import AT_END, AT_START, FORCE, level_tracks

# These are the rows of the sums over paths.
SCORE = 0  # Column 0 has the scores, and column 1 their squares.
COUNT = 1  # For each time bin, this has the upcrossings from t = 0 to its end.
COUNT_SQUARED = 2  # This has the squares of those.
FIRST_PASSAGE = 3  # Column 0 counts starts beyond the threshold, column n + 1 first exits in bin n.
TOTAL = 4  # This is a histogram of the upcrossings of a whole path.
INTERVAL = 5  # This is a histogram of the times between successive upcrossings.

# The two histograms have this many bins.
TOTALS = 2048
INTERVALS = 200

# These are the columns of the forcing: what the forces add to the height and to the velocity over a
# whole step, and the constant downward force that stands for them inside it.
HEIGHT_GAIN, VELOCITY_GAIN, FORCE_IN_STEP = range(3)

TIME_DIGITS = 16  # The time of a forced crossing has this many binary digits within its step.
MAX_PATH_STEPS = 400_000
REMEDY = "Shorten the duration."
_SCALAR_COST = 8  # A step of a single path costs this many steps of a lane in a vector.


class PathMoves(NamedTuple):
    """The moves across whole steps and across their pieces. `moves` describes their columns."""

    move_of_step: Integers
    whole: Array  # (moves, 3, 6)
    bridge_of_step: Integers
    halved: Array  # (bridges, depths, 3, 9), with the response to a force


class PathTables(NamedTuple):
    """What `path_kernel` reads. A two-sided threshold has two sides, the second one mirrored."""

    colour: Colour
    starts: Array  # (sides, 3, 6): the mean of the state in column 0, and its root as in a move
    forcing: Array  # (sides, steps, 3)
    gap: float  # from the upper level down to the lower, or infinity if there is none
    bin_of_step: Integers
    moves: PathMoves
    bridge_lengths: Array  # (bridges,): the length of the steps that share each bridge
    bridges: Array  # (bridges, depths, columns): see `bridge`
    cumulative_chances: Array  # (sides · steps,): of the forced crossing; empty for free paths
    score_unit: float  # Scores are in multiples of this, so that their squares do not underflow.
    count_width: int
    interval_edges: Array


@dataclass(frozen=True)
class PathPlan(Plan):
    """A plan for whole paths, with what is needed to read its histograms.

    Attributes
    ----------
    count_width
        The width of a bin in the histogram of the total count.
    interval_edges
        The edges of the bins in the histogram of intervals.
    """

    count_width: int
    interval_edges: Array

    @property
    def shape(self) -> tuple[int, ...]:
        """The sums have the rows named above, each as long as the longest needs to be."""
        return INTERVAL + 1, max(self.edges.size, TOTALS)


def path_steps(threshold: Threshold, edges: Array) -> Steps:
    """Return the steps that a path takes through the time bins."""
    if threshold.spectrum is not None:
        raise TypeError("A spectrum takes no exact steps. Its paths are planned by `exit_plan`.")
    bins = whole_bins(edges)
    return short_steps(threshold.process, bins, threshold.levels, MAX_PATH_STEPS, REMEDY)


def _start(threshold: Threshold, side: Process, end: float) -> Array:
    """Return the mean of the state beside its root.

    A start at rest on a level is taken from just after, to know which side of it a path is on.
    """
    level = threshold.level
    at_rest = any(resting(process, level) for process in threshold.sides)
    t = earliest(side, level, end) if at_rest else np.zeros(())
    height, velocity, root = gaussian_state(side, t).against(level)
    return side_by_side(np.array([[height], [velocity]]), root)


def _forcing(process: Process, level: CheckedLevel, steps: Steps, moves: PathMoves) -> Array:
    """Return the forcing of one side, shaped (steps, 3)."""
    if changing(process) or callable(level):
        # The forces add whatever takes the mean from where the flow leaves it to where it ends.
        track = level_tracks(process, steps, [level])[:, 0]
        flow = moves.whole[moves.move_of_step, :2, :2]
        unforced_end = (flow @ track[:, AT_START, None])[..., 0]
        return np.column_stack([track[:, AT_END] - unforced_end, track[:, FORCE]])
    _, omega0, _, gamma = constants(process)
    force = gamma + omega0**2 * as_number(level)
    response = moves.halved[moves.bridge_of_step, 0, :2, RESPONSE]
    return force * np.column_stack([-response, np.ones(len(response))])


def _halved_moves(groups: StepGroups) -> Array:
    """Return the moves across the pieces of each group of steps, down to the last binary digit."""
    lengths = groups.lengths * 0.5 ** np.arange(TIME_DIGITS + 1)[:, None]
    pieces = constant_transition(groups.coefficients, lengths)
    by_depth = side_by_side(pieces.flow, cholesky(pieces.covariance), pieces.response[:, None])
    return by_depth.swapaxes(0, 1).copy()


def _interval_edges(process: Process, duration: float) -> Array:
    """Return logarithmic bins, from a hundredth of the fastest time scale up to the duration."""
    fastest_rate = max(largest(process.beta), largest(process.omega0), 10 / duration)
    shortest = min(duration, 1 / fastest_rate) / 100
    return np.geomspace(shortest, duration, INTERVALS + 1)


def path_plan(
    threshold: Threshold,
    edges: Array,
    steps: Steps,
    shares: Array | None = None,
    most_count: float = 0,
) -> PathPlan:
    """Plan whole paths against a threshold, through time bins whose `edges` start at 0.

    With `shares`, shaped (sides, steps), each path is made to cross outwards, in a step drawn in
    proportion to them, and scores in multiples of their sum. Without them, paths run free, and
    counts up to `most_count` are told apart.
    """
    process = threshold.process
    roughness = np.minimum(relaxations(process, steps, extrema=False), 1)
    search_cost = SEARCH_COST * float(radians(process, steps, extrema=False) @ roughness)
    require_affordable(search_cost, REMEDY)

    move_of_step, whole_moves = exact_moves(process, steps, extrema=False)
    groups = group_steps(process, steps, REMEDY)
    moves = PathMoves(move_of_step, whole_moves, groups.group_of_step, _halved_moves(groups))

    if shares is None:
        cumulative_chances = np.empty(0)
        score_unit = 1.0
    else:
        cumulative_chances = np.cumsum(shares) / shares.sum()
        score_unit = float(shares.sum())

    tables = PathTables(
        colour=colour_of(process),
        starts=np.array([_start(threshold, side, steps.nodes[-1]) for side in threshold.sides]),
        forcing=np.array(
            [_forcing(side, threshold.level, steps, moves) for side in threshold.sides]
        ),
        gap=2 * as_number(threshold.level) if threshold.two_sided else math.inf,
        bin_of_step=steps.bin,
        moves=moves,
        bridge_lengths=groups.lengths,
        bridges=bridge_table(groups.coefficients, groups.lengths, extrema=False),
        cumulative_chances=cumulative_chances,
        score_unit=score_unit,
        count_width=max(math.ceil(most_count / TOTALS), 1),
        interval_edges=_interval_edges(process, edges[-1]),
    )
    return PathPlan(
        kernel=kernel_name("path", process),
        edges=edges,
        tables=tables,
        weight=np.empty((0, 0)),
        cost=_SCALAR_COST * steps.start.size + search_cost,
        count_width=tables.count_width,
        interval_edges=tables.interval_edges,
    )
