"""The simulation of free paths, which unlike those of a rare event are not made to cross."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.risk import DIRECT, SimulatedExceedance
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.simulation import path_plan as paths
from rice_dashboard.tabs.risk.question import threshold_of
from rice_dashboard.theory.counts import expected_crossings

# The histogram of the count reaches this multiple of the mean count of the paths that cross at all.
_HISTOGRAM_REACH = 8


class CountMoments(NamedTuple):
    """The mean and the variance of the upcrossings from t = 0 to each edge after the first."""

    mean: Array
    variance: Array


@dataclass(frozen=True)
class Tally:
    """What the free paths did, as shares or means over them."""

    plan: paths.PathPlan
    sums: Array
    trajectories: int

    def _per_path(self, row: int, size: int) -> Array:
        return self.sums[row, :size] / self.trajectories

    @property
    def count(self) -> CountMoments:
        bins = self.plan.edges.size - 1
        mean = self._per_path(paths.COUNT, bins)
        mean_square = self._per_path(paths.COUNT_SQUARED, bins)
        return CountMoments(mean, variance=np.maximum(mean_square - mean**2, 0))

    @property
    def fano_factor(self) -> float | None:
        """The variance of the count in the duration over its mean, or None if no path crossed."""
        mean, variance = self.count
        return variance[-1] / mean[-1] if mean[-1] else None

    @property
    def passages(self) -> Array:
        """The share of paths that start beyond the threshold, followed by `first_exits`."""
        return self._per_path(paths.FIRST_PASSAGE, self.plan.edges.size)

    @property
    def chance(self) -> SimulatedExceedance:
        """The share of paths that passed. Its error is at least what one path would change."""
        share = min(float(self.passages.sum()), 1.0)
        error = max(math.sqrt(share * (1 - share) / self.trajectories), 1 / self.trajectories)
        return SimulatedExceedance(share, error, DIRECT)

    @property
    def first_exits(self) -> Array:
        """The share of paths that first pass the threshold in each bin."""
        return self.passages[1:]

    @property
    def totals(self) -> Array:
        """The share of paths in each bin of the histogram of the count in the duration."""
        return self._per_path(paths.TOTAL, paths.TOTALS)

    @property
    def intervals(self) -> Array:
        """How many intervals between upcrossings fell in each bin of their histogram."""
        return self.sums[paths.INTERVAL, : paths.INTERVALS]


def tally_edges(experiment: Scenario) -> Array:
    """Return the edges of the scenario's bins, after a bin from t = 0 if those start later."""
    return np.union1d([0.0], experiment.edges)


def tally_plan(experiment: Scenario, answer: SimulatedExceedance | None) -> paths.PathPlan:
    """Plan the free paths. The chance of passing, if known, tells how large a count to expect."""
    threshold = threshold_of(experiment)
    mean = float(expected_crossings(threshold.process, 0, experiment.t_max, threshold.level).up)
    if mean == math.inf:
        raise ValueError(
            "Paths that start on the level at rest cross it infinitely often, so none are counted."
        )
    most_count = _HISTOGRAM_REACH * mean
    if answer and answer.probability:
        most_count /= answer.probability
    edges = tally_edges(experiment)
    try:
        steps = paths.path_steps(threshold, edges)
    except ValueError as error:
        raise ValueError(
            "The duration is too long for whole paths, so none are counted."
        ) from error
    return paths.path_plan(threshold, edges, steps, most_count=most_count)
