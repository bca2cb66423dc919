"""The slow results of the Risk tab, which arrive one after another."""

import math
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from scipy.special import ndtr

from rice_dashboard.arguments import Array
from rice_dashboard.charts.ranges import Range
from rice_dashboard.processes.process import Process, period
from rice_dashboard.processes.thresholds import Threshold
from rice_dashboard.processes.transition import gaussian_state
from rice_dashboard.risk import SimulatedExceedance
from rice_dashboard.scenario.processes import process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.simulation import path_plan as paths
from rice_dashboard.theory.counts import expected_crossings
from rice_dashboard.theory.exceedance import Exceedance, estimates, lowest_level, reach
from rice_dashboard.theory.rice import rates, rice_terms
from rice_dashboard.theory.variance import variances

_LEVELS, _SIMULATED_LEVELS, _BAND = 60, 9, 30
_BAND_PANELS = 150_000  # a few seconds


def threshold_of(s: Scenario) -> Threshold:
    return Threshold(process_of(s), float(s.u[0]), s.sides == "two")


def tally_edges(s: Scenario) -> Array:
    """The scenario's bins, after one from t = 0 if they start later."""
    return np.union1d([0.0], s.edges)


@dataclass(frozen=True)
class Tally:
    """What free paths did, as shares or means over them."""

    plan: paths.PathPlan
    sums: Array
    trajectories: int

    def _row(self, row: int, size: int) -> Array:
        return self.sums[row, :size] / self.trajectories

    @property
    def count(self) -> tuple[Array, Array]:
        """The mean and the variance of the upcrossings from t = 0 to each edge after the first."""
        mean, square = (
            self._row(row, self.plan.edges.size - 1) for row in (paths.COUNT, paths.COUNT_SQUARED)
        )
        return mean, np.maximum(square - mean**2, 0)

    @property
    def passages(self) -> Array:
        """The share of paths that start beyond the limit, then of those that first pass it in each bin."""
        return self._row(paths.FIRST_PASSAGE, self.plan.edges.size)

    @property
    def totals(self) -> Array:
        return self._row(paths.TOTAL, paths.TOTALS)

    @property
    def intervals(self) -> Array:
        """How many intervals between upcrossings fell in each bin."""
        return self.sums[paths.INTERVAL, : paths.INTERVALS]


@dataclass(frozen=True)
class Assessment:
    answer: SimulatedExceedance | None = None
    tally: Tally | None = None
    curve: Exceedance | None = None  # at `curve_levels`
    band: tuple[Array, Array] | None = None  # times, and the variance of the count up to them
    points: dict[float, SimulatedExceedance] = field(default_factory=dict)  # by level
    refusals: tuple[str, ...] = ()

    @property
    def trajectories(self) -> int:
        return self.tally.trajectories if self.tally else 0


def tally_plan(s: Scenario, answer: SimulatedExceedance | None) -> paths.PathPlan:
    limit, edges = threshold_of(s), tally_edges(s)
    mean = float(expected_crossings(process_of(s), 0, s.t_max, limit.level).up)
    if mean == math.inf:
        raise ValueError(
            "Paths that start on the level at rest cross it infinitely often, so none are counted."
        )
    most = 8 * mean / (answer.probability if answer and answer.probability else 1)
    return paths.path_plan(limit, edges, paths.path_steps(limit, edges), most_count=most)


def count_band(s: Scenario) -> tuple[Array, Array]:
    t = s.times(_BAND + 1)
    try:
        return t, variances(process_of(s), 0, t, s.u[0], _BAND_PANELS)
    except ValueError as error:
        raise ValueError(
            "The exact deviation would take too long here, so only the simulated one is shown."
        ) from error


@lru_cache(maxsize=64)
def level_span(p: Process, duration: float, two_sided: bool, deviations: float) -> Range:
    """From where passing is nearly certain, to so many deviations out."""
    low = max(lowest_level(p, two_sided), reach(p, duration, two_sided, -2.0 * (not p.stationary)))
    least = 1e-9 * max(abs(low), math.sqrt(gaussian_state(p, np.array(duration)).covariance[0, 0]))
    return low, max(reach(p, duration, two_sided, deviations), low + least)


def curve_levels(s: Scenario) -> Array:
    """To a chance of about 1e-6, or as much further as the limit needs."""
    for deviations in 5.4, 7.6, 11, 20, 35:
        low, high = level_span(process_of(s), s.t_max, s.sides == "two", deviations)
        if float(s.u[0]) < high - (high - low) / 20:
            break
    return np.linspace(low, high, _LEVELS + 1)[1:]


def simulated_levels(s: Scenario) -> list[float]:
    return curve_levels(s)[3 :: _LEVELS // _SIMULATED_LEVELS].tolist()


def exact_curve(s: Scenario) -> Exceedance:
    found = [
        estimates(Threshold(process_of(s), u, s.sides == "two"), np.array(s.t_max))
        for u in curve_levels(s)
    ]
    return Exceedance(*np.array([(one.bound, one.poisson, one.vanmarcke) for one in found]).T)


def rough_exits(s: Scenario) -> Array | None:
    """At `curve_levels`, to a few percent, and as fast as a slider moves. None where that cannot be had.

    Upcrossings are the rises of P(X > u), which catch any spike, plus the rarer of the two directions.
    """
    if (periods := s.t_max / period(process_of(s))) > 60:
        return None
    t = (
        np.union1d(np.linspace(0, 1, 200 + int(24 * periods))[1:], np.geomspace(1e-6, 0.01, 30))
        * s.t_max
    )
    exits = np.zeros(_LEVELS)
    for p in threshold_of(s).sides:
        state = gaussian_state(p, t)
        late = state.height_above(0.0)[t > s.t_max / 100]
        if np.abs(np.diff(late, 2)).max() > np.sqrt(state.covariance[0, 0, -1]) / 8:
            return None
        near = rice_terms(state, curve_levels(s)[:, None])
        exits += np.maximum(np.diff(ndtr(near.height), prepend=0), 0).sum(axis=1) + np.trapezoid(
            np.minimum(*rates(near)), t
        )
    return exits
