"""A simulation against the theory averaged over the same bins."""

from dataclasses import astuple, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d

from rice_dashboard.arguments import Array
from rice_dashboard.processes.duffing import HOPS, Duffing
from rice_dashboard.scenario.processes import any_process_of, levels_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.simulation.ensemble import Simulation, make_plan
from rice_dashboard.simulation.gjf_bias import expected_counts
from rice_dashboard.simulation.plan import Plan
from rice_dashboard.theory.counts import expected_crossings
from rice_dashboard.theory.duffing import duffing_rate

ROWS = ("up", "down", "total")
_ENOUGH = 10  # independent crossings in a bin, for its error bar to mean something


def settled_bins(s: Scenario) -> NDArray[np.bool_]:
    """Those in the last third of the time, and at least the last."""
    return s.edges[:-1] >= min(0.66 * s.t_max, s.edges[-2])


def exact_counts(s: Scenario) -> Array:
    """The expected crossings in each bin, shaped (up/down/total, levels, bins). NaN where no formula gives them."""
    edges = s.edges
    process = any_process_of(s)
    if isinstance(process, Duffing):
        rates = [np.nan if level == HOPS else float(duffing_rate(process, level)) for level in s.u]
        return np.multiply.outer(
            [1, 1, 2], np.outer(rates, np.where(settled_bins(s), np.diff(edges), np.nan))
        )
    return np.stack(
        [astuple(expected_crossings(process, edges[:-1], edges[1:], u)) for u in levels_of(s)],
        axis=1,
    )


@dataclass(frozen=True)
class Comparison:
    """Intensities shaped (up/down/total, levels, bins)."""

    scenario: Scenario
    trajectories: int
    simulated: Array
    error: Array
    exact: Array
    bias: Array  # of the method, known beforehand

    @cached_property
    def _clump(self) -> Array:
        """The intensity that one independent crossing adds, or one cluster of them.

        It is read from the bins around, too: a bin's own low count would make it look more precise than it is.
        """
        own, widths = (
            np.nan_to_num(self.error**2 / np.maximum(self.simulated, self.error)),
            np.diff(self.scenario.edges),
        )
        return maximum_filter1d(own * widths, 9, axis=-1) / widths

    @cached_property
    def judged(self) -> NDArray[np.bool_]:
        return (
            np.maximum(self.exact, self.exact + self.bias) + 0 * self.error > _ENOUGH * self._clump
        )

    @cached_property
    def fair_error(self) -> Array:
        """The error bar, or what it would be at the expected count if that is more."""
        return self.error * np.sqrt(
            np.maximum((self.exact + self.bias) / np.maximum(self.simulated, self.error), 1)
        )

    @cached_property
    def residual(self) -> Array:
        """(simulated − exact)/error, or NaN where there are too few crossings for that to mean much."""
        return np.where(self.judged, (self.simulated - self.exact) / self.error, np.nan)

    @cached_property
    def upper_limit(self) -> Array:
        """For a bin with no crossing, a 95% upper limit: three independent ones. NaN for any other bin."""
        return np.where(self.simulated == 0, 3 * self._clump, np.nan)


def plan_for(s: Scenario) -> Plan:
    return make_plan(
        any_process_of(s),
        s.edges,
        levels_of(s),
        s.trajectories,
        s.method,
        s.dt if s.has("dt") else None,
    )


def step_bias(s: Scenario, plan: Plan, counts: Array) -> Array:
    """By how many crossings the method overcounts each bin on average."""
    return (
        expected_counts(plan) - np.where(np.isinf(counts), 0, counts)
        if s.has("dt")
        else np.zeros_like(counts)
    )


def compare(s: Scenario, simulation: Simulation, counts: Array, bias: Array) -> Comparison:
    simulated, error = np.array(astuple(simulation.intensity)), np.array(astuple(simulation.error))
    widths = np.diff(s.edges)
    return Comparison(s, simulation.trajectories, simulated, error, counts / widths, bias / widths)
