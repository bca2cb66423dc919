"""The course of a simulation: a request, a plan, batches of trajectories, their sums, an estimate.

numba is slow to import, and the theory has no need of it. So the kernels are imported only by the
functions that run them.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from rice_dashboard.arguments import Array, Integers, one_of, require, shown, times, whole
from rice_dashboard.processes.duffing import Duffing
from rice_dashboard.processes.kinds import AnyProcess, require_kind
from rice_dashboard.processes.levels import (
    EXTREMA,
    MEANS,
    CheckedLevel,
    Crossings,
    Level,
    as_level,
    validate,
)
from rice_dashboard.processes.process import Process, prepared
from rice_dashboard.processes.resetting import Resetting
from rice_dashboard.processes.spectrum import Spectrum
from rice_dashboard.processes.thresholds import Threshold
from rice_dashboard.simulation import fingerprint
from rice_dashboard.simulation.auto_plan import AutoTables, auto_plan
from rice_dashboard.simulation.duffing_plan import duffing_plan
from rice_dashboard.simulation.gjf_bias import expected_counts
from rice_dashboard.simulation.gjf_plan import GjfTables, StepRule, gjf_plan
from rice_dashboard.simulation.path_plan import PathTables, path_plan, path_steps
from rice_dashboard.simulation.plan import LANES, Plan
from rice_dashboard.simulation.resetting_plan import ResettingTables, resetting_plan
from rice_dashboard.simulation.spectral_plan import (
    ExitTables,
    SpectralTables,
    exit_plan,
    spectral_plan,
)

METHODS = ("auto", "gjf")

# These are in the order in which they are likely to be needed.
KERNELS = ("auto", "path", "gjf", "auto coloured", "path coloured")
# A server compiles these only when they are asked for. The image has them all.
RARER_KERNELS = ("spectrum", "resetting", "resetting coloured")

BATCH_STEPS = 2e7  # This many take about 20 ms.
_BUNDLE_STEPS = 5e8  # This many take about half a second.
_BUNDLE_DIVISOR = 32  # A bundle of several batches is at most 1/32 of the trajectories before it.


@dataclass(frozen=True)
class Simulation:
    """The result of `simulate`: the rate of crossings in each time bin, with its error.

    Attributes
    ----------
    intensity : Crossings
        The mean number of crossings of one trajectory in a bin, over the width of the bin. Its
        `up`, `down` and `total` are each shaped (levels, bins). An infinite count gives NaN.
    error : Crossings
        The standard error of the intensity, in the same shape. Crossings cluster, so it comes from
        the scatter between trajectories. It is never less than one crossing would add.
    trajectories : int
        The number of trajectories that were simulated.

    Examples
    --------
    >>> import rice_dashboard as rd
    >>> process = rd.Process(beta=0.5, omega0=1, stationary=True)
    >>> result = rd.simulate(process, [0, 5, 10, 15], [0, 1], trajectories=10_000)
    >>> result.trajectories, result.intensity.up.shape
    (10000, (2, 3))

    This oscillator crosses 0 upwards at the rate ω₀/2π = 0.159.

    >>> print(f"{result.intensity.up[0, 0]:.2f} ± {result.error.up[0, 0]:.3f}")
    0.16 ± 0.001
    """

    intensity: Crossings
    error: Crossings
    trajectories: int


class _JointTables(NamedTuple):
    """The tables of a plan whose levels need different steps, and so have a plan for each group."""

    plans: list[Plan]
    order: Integers  # This takes the levels of those plans, in a row, to the order of the request.


def _checked_edges(given: ArrayLike) -> Array:
    edges = times("edges", given)
    if edges.ndim != 1 or edges.size < 2:
        raise ValueError(
            f"edges must list two or more times, but has shape {edges.shape}. "
            "Try np.linspace(0, 10, 51)."
        )
    require(np.isfinite(edges), edges, "edges must be finite", "End at a finite time.")
    rising = np.diff(edges) > 0
    require(rising, edges[1:], "Each of the edges must be above the one before", "Sort them.")
    return edges


def _listed_levels(levels: Level | Iterable[Level]) -> list[Level]:
    if isinstance(levels, str) or not np.iterable(levels):
        return [cast(Level, levels)]
    listed = list(levels)
    if not listed:
        raise ValueError(
            "levels must hold at least one level, but it is empty. Give one such as [0]."
        )
    return listed


def _joint_plan(plan_for: Callable[[list[CheckedLevel]], Plan], levels: list[CheckedLevel]) -> Plan:
    """Plan levels of the position and extrema apart, since a kernel follows only one of the two."""
    of_position = [place for place, level in enumerate(levels) if level != EXTREMA]
    of_velocity = [place for place, level in enumerate(levels) if level == EXTREMA]
    if not of_position or not of_velocity:
        return plan_for(levels)

    plans = [plan_for([levels[place] for place in places]) for places in (of_position, of_velocity)]
    order = np.argsort(of_position + of_velocity)
    return Plan(
        kernel=plans[0].kernel,
        edges=plans[0].edges,
        tables=_JointTables(plans, order),
        weight=np.concatenate([plan.weight for plan in plans])[order],
        cost=sum(plan.cost for plan in plans),
    )


def make_plan(
    process: AnyProcess,
    edges: ArrayLike,
    levels: Level | Iterable[Level],
    trajectories: int,
    method: str,
    dt: StepRule,
) -> Plan:
    """Check a request, whose arguments are those of `simulate`, and work out its plan."""
    require_kind(process, Process, Spectrum, Resetting, Duffing)
    edges = _checked_edges(edges)
    listed = _listed_levels(levels)
    method = one_of("method", method, METHODS)
    trajectories = whole("trajectories", trajectories, 1)
    if isinstance(process, Duffing):
        return duffing_plan(process, edges, listed, trajectories, dt)

    if method == "auto" and dt is not None:
        raise ValueError(
            f"The auto method chooses its own steps, but dt is {shown(dt)}. "
            "Leave dt out, or for a Process use 'gjf'."
        )
    if method == "gjf" and not isinstance(process, Process):
        raise ValueError(
            f"A {type(process).__name__} is simulated by the method 'auto', but got 'gjf'. "
            "Leave the method out."
        )
    if isinstance(process, Resetting):
        return resetting_plan(process, edges, listed)
    if isinstance(process, Spectrum):
        checked_levels = [as_level(level, edges, (*MEANS, EXTREMA)) for level in listed]
        return _joint_plan(partial(spectral_plan, process, edges), checked_levels)

    process = prepared(process, edges)
    checked_levels = [validate(process, level, edges)[1] for level in listed]
    if method == "gjf":
        return gjf_plan(process, edges, checked_levels, dt)
    return _joint_plan(
        partial(auto_plan, process, edges, trajectories=trajectories), checked_levels
    )


def free_paths_plan(threshold: Threshold, duration: float) -> Plan:
    """Plan whole paths that run free against a threshold, from t = 0 to the duration."""
    if threshold.spectrum is not None:
        return exit_plan(threshold.spectrum, duration, threshold.levels, forced=False)
    edges = np.array([0.0, duration])
    return path_plan(threshold, edges, path_steps(threshold, edges))


def bundles(plan: Plan, trajectories: int) -> Iterator[list[range]]:
    """Yield batches of whole blocks, in bundles that are worth sending to another machine.

    Both begin small, so that a rough estimate comes early and a short run is shared by all workers.
    """
    largest_batch = LANES * max(int(BATCH_STEPS / LANES / plan.cost_with_start), 1)
    largest_bundle = _BUNDLE_STEPS / plan.cost_with_start
    start = 0
    while start < trajectories:
        batch_size = min(max(start, LANES), largest_batch)
        batches = max(int(min(start / _BUNDLE_DIVISOR, largest_bundle) / batch_size), 1)
        end = min(start + batches * batch_size, trajectories)
        firsts = range(start, end, batch_size)
        yield [range(first, min(first + batch_size, end)) for first in firsts]
        start = end


def batch_sums(plan: Plan, seed: int, batch: range) -> Array:
    """Return the sums over one batch of trajectories. They depend on nothing but the arguments."""
    from rice_dashboard.simulation import (
        auto_kernel,
        gjf_kernel,
        path_kernel,
        resetting_kernel,
        spectral_kernel,
    )

    tables = plan.tables
    if isinstance(tables, _JointTables):
        by_group = [batch_sums(group_plan, seed, batch) for group_plan in tables.plans]
        return np.concatenate(by_group, axis=1)[:, tables.order]

    kernels: dict[type, Callable[..., None]] = {
        AutoTables: auto_kernel.run,
        GjfTables: gjf_kernel.run,
        PathTables: path_kernel.run,
        ResettingTables: resetting_kernel.run,
        SpectralTables: spectral_kernel.run,
        ExitTables: spectral_kernel.score_exits,
    }
    sums = np.zeros(plan.shape)
    kernels[type(tables)](_key_of(seed), batch.start, batch.stop, sums, tables)
    return sums


def batch_exit_times(plan: Plan, seed: int, batch: range) -> Array:
    """Return the time of first passage for each trajectory of a batch. The plan has free paths."""
    from rice_dashboard.simulation import path_kernel, spectral_kernel

    kernels: dict[type, Callable[..., Array]] = {
        PathTables: path_kernel.first_exits,
        ExitTables: spectral_kernel.first_exits,
    }
    return kernels[type(plan.tables)](_key_of(seed), batch.start, batch.stop, plan.tables)


def _key_of(seed: int) -> np.uint64:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]


def bundle_sums(plan: Plan, seed: int, bundle: list[range], planned_by: str) -> Array:
    """Return the sums over the batches of a bundle, added in their order.

    The plan comes from another machine, and `planned_by` is the fingerprint of the code there.
    """
    if planned_by != fingerprint.FINGERPRINT:
        raise RuntimeError(
            f"A plan needs the simulation code that made it, {planned_by}, but this worker has "
            f"{fingerprint.FINGERPRINT}. Install the same copy of rice-dashboard everywhere."
        )
    return sum((batch_sums(plan, seed, batch) for batch in bundle), start=np.zeros(()))


def estimate(plan: Plan, sums: Array, trajectories: int) -> Simulation:
    """Turn the sums over some trajectories into intensities and their errors.

    Crossings cluster, so the error comes from the scatter between trajectories, not from √count. It
    is never less than one crossing would add: a bin in which all trajectories agree is not exact.
    """
    averages = sums.T / trajectories  # (5, levels, bins)
    up, down = averages[:2]
    mean_squares = averages[2:]
    means = np.where(np.isnan(plan.weight), np.nan, [up, down, up + down])
    variances = np.maximum(mean_squares - means**2, 0.0)
    errors = np.sqrt(variances / max(trajectories - 1, 1))
    errors = np.maximum(errors, plan.weight / trajectories)
    widths = np.diff(plan.edges)
    return Simulation(Crossings(*(means / widths)), Crossings(*(errors / widths)), trajectories)


def _smallest_plan(kernel: str) -> Plan:
    """Return a plan that needs the named kernel, and takes no time to run."""
    method = kernel.removesuffix(" coloured")
    coloured = kernel.endswith(" coloured")
    process = Process(noise_time=1.0 if coloured else 0.0)
    edges = np.array([0.0, 1e-5])
    if method == "spectrum":
        return spectral_plan(Spectrum.band(low=0, high=1), edges, [1.0])
    if method == "resetting":
        return resetting_plan(Resetting(process, rate=1), edges, [1.0])
    if method == "path":
        return free_paths_plan(Threshold(process, level=1.0, two_sided=False), edges[-1])
    return make_plan(process, edges, levels=1, trajectories=1, method=method, dt=None)


def compile_kernels(*kernels: str) -> None:
    """Compile the named kernels or else `KERNELS`, or load them from the cache."""
    for kernel in kernels or KERNELS:
        plan = _smallest_plan(kernel)
        batch_sums(plan, seed=0, batch=range(1))
        if kernel == "gjf":
            expected_counts(plan)


def load_kernel(kernel: str) -> bool:
    """Load a kernel if it is in the cache, and tell whether it was."""
    from rice_dashboard.simulation.numba_internals import without_compiling

    return without_compiling(lambda: compile_kernels(kernel))
