"""The plan for a Duffing oscillator: the paper's integrator, at a step that suits the force.

A count between its samples misses a share β dt/4 of the crossings, and one between every second
sample misses 3β dt/8. So where the plan chooses the step, it takes steps in equal pairs and counts
3N(dt) − 2N(2dt), which leaves only a bias of the order dt².
"""

import math
from collections.abc import Iterable

import numpy as np

from rice_dashboard.arguments import Array, Integers, shown
from rice_dashboard.processes.duffing import (
    HOPS,
    Duffing,
    overshoot,
    potential,
    require_two_wells,
    temperature,
    well,
)
from rice_dashboard.processes.levels import CheckedLevel, Level, as_level
from rice_dashboard.processes.process import Process
from rice_dashboard.processes.start import onset
from rice_dashboard.simulation.gjf_plan import (
    FIXED,
    HOP,
    GjfTables,
    StepRule,
    level_positions,
    require_stable,
    steps_by_rule,
)
from rice_dashboard.simulation.gjf_step import gjf_step
from rice_dashboard.simulation.plan import MAX_STEPS, Mask, Plan, infinite_bins, require_affordable
from rice_dashboard.simulation.steps import Steps, whole_bins

_REMEDY = "Shorten the time range, or use fewer levels."
_MOST_ENERGY = 40  # No path gains this many times the usual energy: the chance is about e⁻⁴⁰.
_STEP_COST = 0.7  # A step, and each level in it, costs this share of an exact step.


def fastest_rate(process: Duffing, end: float, energy_factor: float = 1.0) -> float:
    """Return √V″ at the farthest point that a path can reach by the time `end`.

    The path has the energy of the start, and `energy_factor` times what the noise adds on average.
    """
    from_noise = min(temperature(process), process.k**2 * end / 2)
    energy = potential(process, process.x0) + process.y0**2 / 2 + energy_factor * from_noise
    farthest = well(process) + overshoot(process, float(energy))
    return math.sqrt(process.alpha + 3 * process.cubic * farthest * farthest)


def stepping_rate(process: Duffing, end: float, share: float) -> float:
    """Return the rate of the fastest time scale, for steps that are a given share of that scale."""
    # The last rate keeps a step within 1/2√V″, and so stable, on the farthest paths.
    return max(
        process.beta,
        fastest_rate(process, end),
        share * 2 * fastest_rate(process, end, energy_factor=_MOST_ENERGY),
    )


def _paired_steps(
    process: Duffing, edges: Array, first_time: float, trajectories: int, most: int
) -> tuple[Array, Integers]:
    """Return the lengths and the bins of steps that come in equal pairs.

    A step is a small share of the fastest time scale. Early on, it is also that share of the time
    so far, down to `first_time`.
    """
    # The bias is the square of this share, and so far below the error bar.
    share = min(0.7 * trajectories**-0.25, 0.1)
    rate = stepping_rate(process, edges[-1], share)
    pairs = whole_bins(np.union1d(0.0, edges))
    parts = np.ceil(pairs.length * rate / (2 * share))
    require_affordable(2 * parts.sum(), _REMEDY, most)
    pairs = pairs.cut(parts.astype(np.int64))

    def too_long_for_its_age(pairs: Steps) -> Mask:
        return pairs.length > 2 * share * np.maximum(pairs.start, first_time)

    pairs = pairs.halved(too_long_for_its_age, most // 2, _REMEDY)
    bins = pairs.bin - 1 if edges[0] > 0 else pairs.bin  # The time before the first edge is bin −1.
    return np.repeat(pairs.length / 2, 2), np.repeat(bins, 2)


def _checked_levels(process: Duffing, given: Iterable[Level], edges: Array) -> list[CheckedLevel]:
    levels = []
    for level in given:
        if isinstance(level, str) and level != HOPS:
            raise ValueError(
                "A Duffing oscillator takes numbers, functions and 'hops' as levels, "
                f"but got {shown(level)}. No formula gives its mean: use 0, where that settles."
            )
        levels.append(as_level(level, edges, [HOPS]))
    if HOPS in levels:
        require_two_wells(process)
    return levels


def _free_particle(process: Duffing) -> Process:
    """Return the linear process that it follows at first, under the force at its start."""
    gamma = process.x0 * (process.alpha + process.cubic * process.x0**2)
    return Process(beta=process.beta, k=process.k, gamma=gamma, x0=process.x0, y0=process.y0)


def duffing_plan(
    process: Duffing, edges: Array, given: Iterable[Level], trajectories: int, dt: StepRule
) -> Plan:
    """Plan a simulation of a Duffing oscillator. Without a `dt`, it chooses paired steps."""
    levels = _checked_levels(process, given, edges)
    is_hops = np.array([level == HOPS for level in levels])
    positions = [well(process) if level == HOPS else level for level in levels]

    free = _free_particle(process)
    infinite = infinite_bins(free, edges, positions)
    infinite[is_hops] = False

    if dt is None:
        first_edge = edges[edges > 0][0]
        first_time = min(first_edge, *(onset(free, position) for position in positions))
        most = MAX_STEPS // len(levels)
        lengths, bin_of_step = _paired_steps(process, edges, first_time, trajectories, most)
    else:
        lengths, bin_of_step = steps_by_rule(edges, dt, len(levels))
        require_stable(
            lengths,
            longest=1 / fastest_rate(process, edges[-1], energy_factor=_MOST_ENERGY),
            formula="1/√V″ on the farthest paths",
            otherwise="or leave it out",
        )

    tables = GjfTables(
        start_root=np.zeros((2, 2)),
        bin_of_step=bin_of_step,
        lengths=lengths,
        coefficients=np.array([[process.beta, process.alpha, process.k, 0.0]]),
        lane_x0=process.x0,
        lane_y0=process.y0,
        mean_y0=0.0,
        cubic=process.cubic,
        level_kinds=np.where(is_hops, HOP, FIXED),
        level_positions=level_positions(positions, lengths, origin=0.0),
        paired=dt is None,
    )
    return Plan(
        kernel="gjf",
        edges=edges,
        tables=tables,
        weight=np.where(infinite, np.nan, 1.0),
        cost=lengths.size * (1 + len(levels)) * _STEP_COST,
    )


def sample_path(process: Duffing, dt: float, normals: Array) -> Array:
    """Return X at the start and after each step, of which there is one for each normal.

    This is plain Python, so that it never waits for a compiler.
    """
    force = (0.0, process.alpha, process.cubic)
    kicks = process.k * math.sqrt(dt) * normals
    x, y = process.x0, process.y0
    path = [x]
    for kick in kicks.tolist():
        x, y = gjf_step(x, y, kick, dt, process.beta, force)
        path.append(x)
    return np.array(path)
