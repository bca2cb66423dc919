"""From a request to a plan, from a plan to batches of trajectories, and from their sums to an estimate."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rice_dashboard.arguments import Array, one_of, require, shown, times, whole
from rice_dashboard.processes.duffing import Duffing
from rice_dashboard.processes.levels import EXTREMA, Crossings, Level, validate
from rice_dashboard.processes.process import Process, prepared
from rice_dashboard.processes.thresholds import Threshold
from rice_dashboard.simulation.auto_plan import auto_plan
from rice_dashboard.simulation.duffing_plan import duffing_plan
from rice_dashboard.simulation.gjf_bias import expected_counts
from rice_dashboard.simulation.gjf_plan import StepRule, gjf_plan
from rice_dashboard.simulation.path_plan import path_plan, path_steps
from rice_dashboard.simulation.plan import LANES, JointPlan, Plan

METHODS = ("auto", "gjf")
KERNELS = (
    "auto",
    "path",
    "gjf",
    "auto coloured",
    "path coloured",
)  # in the order of their likely need
BATCH_STEPS, _BUNDLE_STEPS = 2e7, 5e8  # about 20 ms, and half a second


@dataclass(frozen=True)
class Simulation:
    """The mean intensity in each time bin and its standard error, each shaped (levels, bins)."""

    intensity: Crossings
    error: Crossings
    trajectories: int


def make_plan(
    p: Process | Duffing,
    edges: ArrayLike,
    levels: Level,
    trajectories: int,
    method: str,
    dt: StepRule,
) -> Plan:
    edges = times("edges", edges)
    if edges.ndim != 1 or edges.size < 2:
        raise ValueError(
            f"edges must list two or more times, but has shape {edges.shape}. Try np.linspace(0, 10, 51)."
        )
    require(np.isfinite(edges), edges, "edges must be finite", "End at a finite time.")
    require(
        np.diff(edges) > 0,
        edges[1:],
        "Each of the edges must be above the one before",
        "Sort them.",
    )
    several = np.iterable(levels) and not isinstance(levels, str)
    listed = list(levels) if several else [levels]
    if not listed:
        raise ValueError(
            "levels must hold at least one level, but it is empty. Give one such as [0]."
        )
    method, trajectories = one_of("method", method, METHODS), whole("trajectories", trajectories, 1)
    if isinstance(p, Duffing):
        return duffing_plan(p, edges, listed, trajectories, dt)
    p = prepared(p, edges)
    listed = [validate(p, level, edges)[1] for level in listed]
    if method == "gjf":
        return gjf_plan(p, edges, listed, dt)
    if dt is not None:
        raise ValueError(
            f"The auto method chooses its own steps, but dt is {shown(dt)}. Leave dt out, or use 'gjf'."
        )
    turning = np.array([level == EXTREMA for level in listed])
    groups = [np.flatnonzero(own) for own in (~turning, turning) if own.any()]
    plans = [auto_plan(p, edges, [listed[i] for i in group], trajectories) for group in groups]
    if len(plans) == 1:
        return plans[0]
    order = np.argsort(np.concatenate(groups))
    weight = np.concatenate([plan.weight for plan in plans])[order]
    return JointPlan(
        plans[0].kernel, edges, (plans, order), weight, sum(plan.cost for plan in plans)
    )


def bundles(plan: Plan, trajectories: int) -> Iterator[list[range]]:
    """Batches of whole blocks, in bundles that are worth sending to another machine.

    Both begin small, so that a rough estimate comes early and a short run is spread over all workers.
    """
    largest, start = LANES * max(int(BATCH_STEPS / LANES / plan.price), 1), 0
    while start < trajectories:
        size = min(max(start, LANES), largest)
        count = max(int(min(start / 32, _BUNDLE_STEPS / plan.price) / size), 1)
        end = min(start + count * size, trajectories)
        yield [range(first, min(first + size, end)) for first in range(start, end, size)]
        start = end


def batch_sums(plan: Plan, seed: int, batch: range) -> Array:
    """Sums over one batch, which depend on nothing but the arguments."""
    from rice_dashboard.simulation import (  # numba is slow to import, and the theory has no need of it
        auto_kernel,
        gjf_kernel,
        path_kernel,
    )

    if isinstance(plan, JointPlan):
        parts, order = plan.tables
        return np.concatenate([batch_sums(part, seed, batch) for part in parts], axis=1)[:, order]
    sums = np.zeros(plan.shape)
    key = np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]
    kernel = {"auto": auto_kernel, "gjf": gjf_kernel, "path": path_kernel}[plan.kernel.split()[0]]
    kernel.run(key, batch.start, batch.stop, sums, *plan.tables)
    return sums


def bundle_sums(plan: Plan, seed: int, bundle: list[range]) -> Array:
    return sum((batch_sums(plan, seed, batch) for batch in bundle), np.zeros(()))


def estimate(plan: Plan, sums: Array, trajectories: int) -> Simulation:
    """Crossings cluster, so the error comes from the scatter between trajectories, not from √count.

    It is never less than one crossing would add: a bin in which all trajectories agree is not exact.
    """
    up, down, *squares = sums.T / trajectories
    means = np.array([up, down, up + down]) + 0 * plan.weight  # NaN where the count is infinite
    scatter = np.sqrt(np.maximum(np.array(squares) - means**2, 0.0) / max(trajectories - 1, 1))
    errors, widths = np.maximum(scatter, plan.weight / trajectories), np.diff(plan.edges)
    return Simulation(Crossings(*means / widths), Crossings(*errors / widths), trajectories)


def compile_kernels(*kernels: str) -> None:
    """Compile the named kernels or all of them, or load them from the cache."""
    for kernel in kernels or KERNELS:
        (method, *coloured), edges = kernel.split(), np.array([0.0, 1e-5])
        limit = Threshold(Process(noise_time=len(coloured)), 1.0, False)
        if method == "path":
            plan: Plan = path_plan(limit, edges, path_steps(limit, edges))
        else:
            plan = make_plan(limit.process, edges, 1, 1, method, None)
        batch_sums(plan, 0, range(1))
        if kernel == "gjf":
            expected_counts(plan)


def load_kernel(kernel: str) -> bool:
    """Load a kernel if it is in the cache, and tell whether it was."""
    from rice_dashboard.simulation.jit import without_compiling

    return without_compiling(lambda: compile_kernels(kernel))
