"""A simulation against the theory averaged over the same bins."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import maximum_filter1d

from rice_dashboard.arguments import Array, Mask
from rice_dashboard.processes.duffing import HOPS, Duffing
from rice_dashboard.processes.levels import Crossings
from rice_dashboard.scenario.processes import any_process_of, levels_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.simulation.ensemble import Simulation, make_plan
from rice_dashboard.simulation.gjf_bias import expected_counts
from rice_dashboard.simulation.plan import Plan
from rice_dashboard.theory.counts import expected_crossings
from rice_dashboard.theory.duffing import duffing_rate

# The arrays in this module are shaped (directions, levels, bins), with these directions.
ROW_DIRECTIONS = ("up", "down", "total")
UP, DOWN, TOTAL = range(len(ROW_DIRECTIONS))

# An error bar means something only if its bin expects more than so many independent crossings.
_ENOUGH_CROSSINGS = 10
# With a mean of three independent crossings, the chance to see none is e⁻³, or 5%.
_CROSSINGS_AT_UPPER_LIMIT = 3
# The size of a clump is read from a window of so many bins.
_CLUMP_WINDOW = 9
# A Duffing oscillator is taken to be stationary after this fraction of the time.
_SETTLED_FROM = 0.66


@dataclass(frozen=True)
class Comparison:
    """The simulated and the exact intensities of one experiment.

    Attributes
    ----------
    scenario
        The experiment.
    trajectories
        How many have been simulated so far.
    simulated, error
        The estimate in each bin, and its error bar. Like the two arrays below, they are shaped
        (directions, levels, bins). The directions are up, down and total, as in `ROW_DIRECTIONS`.
    exact
        The theory, averaged over each bin.
    bias
        How far the method overshoots the theory on average, which is known beforehand.
    """

    scenario: Scenario
    trajectories: int
    simulated: Array
    error: Array
    exact: Array
    bias: Array

    @cached_property
    def _clump(self) -> Array:
        """The intensity that one independent crossing adds, or one clump of them.

        If n clumps add c each, the estimate is nc and its error √n c, so c = error²/estimate. The
        largest value in the bins around is taken, because a bin's own low count would make it look
        more precise than it is.
        """
        widths = np.diff(self.scenario.edges)
        in_each_bin = np.nan_to_num(self.error**2 / np.maximum(self.simulated, self.error))
        return maximum_filter1d(in_each_bin * widths, size=_CLUMP_WINDOW, axis=-1) / widths

    @cached_property
    def judged(self) -> Mask:
        """Marks the bins that expect enough crossings for their error bars to mean something."""
        expected = np.maximum(self.exact, self.exact + self.bias)
        return np.isfinite(self.error) & (expected > _ENOUGH_CROSSINGS * self._clump)

    @cached_property
    def fair_error(self) -> Array:
        """The error bar, or what it would be at the expected count if that is more."""
        shortfall = (self.exact + self.bias) / np.maximum(self.simulated, self.error)
        return self.error * np.sqrt(np.maximum(shortfall, 1))

    @cached_property
    def residual(self) -> Array:
        """(simulated − exact)/error in the bins that are judged, and NaN in the others."""
        return np.where(self.judged, (self.simulated - self.exact) / self.error, np.nan)

    @cached_property
    def upper_limit(self) -> Array:
        """A 95% upper limit in the bins with no crossing, and NaN in the others."""
        return np.where(self.simulated == 0, _CROSSINGS_AT_UPPER_LIMIT * self._clump, np.nan)


def _rows(crossings: Crossings) -> Array:
    return np.array([crossings.up, crossings.down, crossings.total])


def settled_bins(scenario: Scenario) -> Mask:
    """Mark the bins in the last third of the time, and at least the last bin."""
    starts = scenario.edges[:-1]
    return starts >= min(_SETTLED_FROM * scenario.t_max, starts[-1])


def _stationary_counts(scenario: Scenario, process: Duffing) -> Array:
    """Only the stationary rates of a Duffing oscillator are known, and not that of its hops."""
    rates = [
        np.nan if level == HOPS else float(duffing_rate(process, level)) for level in scenario.u
    ]
    widths = np.where(settled_bins(scenario), np.diff(scenario.edges), np.nan)
    each_way = np.outer(rates, widths)
    return _rows(Crossings(up=each_way, down=each_way, total=2 * each_way))


def exact_counts(scenario: Scenario) -> Array:
    """Return the expected crossings in each bin, or NaN where no formula gives them."""
    process = any_process_of(scenario)
    if isinstance(process, Duffing):
        return _stationary_counts(scenario, process)
    edges = scenario.edges
    by_level = [
        _rows(expected_crossings(process, edges[:-1], edges[1:], level))
        for level in levels_of(scenario)
    ]
    return np.stack(by_level, axis=1)


def plan_for(scenario: Scenario) -> Plan:
    return make_plan(
        any_process_of(scenario),
        scenario.edges,
        levels_of(scenario),
        scenario.trajectories,
        scenario.method,
        dt=scenario.dt if scenario.has("dt") else None,
    )


def step_bias(scenario: Scenario, plan: Plan, counts: Array) -> Array:
    """Return by how many crossings the method overcounts each bin on average."""
    if not scenario.has("dt"):
        return np.zeros_like(counts)
    finite_counts = np.where(np.isinf(counts), 0, counts)
    return expected_counts(plan) - finite_counts


def compare(scenario: Scenario, simulation: Simulation, counts: Array, bias: Array) -> Comparison:
    """Set a simulation beside the results of `exact_counts` and `step_bias`."""
    widths = np.diff(scenario.edges)
    return Comparison(
        scenario,
        simulation.trajectories,
        simulated=_rows(simulation.intensity),
        error=_rows(simulation.error),
        exact=counts / widths,
        bias=bias / widths,
    )
