"""The plan for a Duffing oscillator: the paper's integrator, at a step that suits the force.

Counted between its samples, a share β dt/4 of the crossings is missed, and 3β dt/8 between every second sample.
So at a step of our own choosing the count is 3N(dt) − 2N(2dt), which leaves only a bias of the order dt².
"""

import math
from collections.abc import Iterable

import numpy as np

from rice_dashboard.arguments import Array, shown
from rice_dashboard.processes.duffing import (
    HOPS,
    Duffing,
    overshoot,
    potential,
    require_two_wells,
    temperature,
    well,
)
from rice_dashboard.processes.levels import Level, as_level
from rice_dashboard.processes.process import Process
from rice_dashboard.processes.start import onset
from rice_dashboard.simulation.gjf_plan import (
    FIXED,
    HOP,
    GjfTables,
    StepRule,
    level_table,
    require_stable,
    ruled_steps,
)
from rice_dashboard.simulation.gjf_step import step
from rice_dashboard.simulation.plan import MAX_STEPS, Plan, infinite_bins, require_affordable
from rice_dashboard.simulation.steps import whole_bins

_REMEDY = "Shorten the time range, or use fewer levels."


def fastest_rate(p: Duffing, end: float, heat: float = 1.0) -> float:
    """√V″ at the farthest point of a path with the energy of the start, and `heat` times what the noise adds."""
    energy = potential(p, p.x0) + p.y0**2 / 2 + heat * min(temperature(p), p.k**2 * end / 2)
    reach = well(p) + overshoot(p, float(energy))
    return math.sqrt(p.alpha + 3 * p.cubic * reach * reach)


def _paired_steps(
    p: Duffing, edges: Array, first: float, trajectories: int, most: int
) -> tuple[Array, Array]:
    """Lengths and bins of pairs of equal steps. Early on they are short against the time so far, down to `first`."""
    share = min(0.7 * trajectories**-0.25, 0.1)  # its square, the bias, is far below the error bar
    rate = max(p.beta, fastest_rate(p, edges[-1]), share * 2 * fastest_rate(p, edges[-1], 40))
    pairs = whole_bins(np.union1d(0.0, edges))
    parts = np.ceil(pairs.length * rate / (2 * share))
    require_affordable(2 * parts.sum(), _REMEDY, most)
    pairs = pairs.cut(parts.astype(np.int64))
    pairs = pairs.halved(
        lambda own: own.length > 2 * share * np.maximum(own.start, first), most // 2, _REMEDY
    )
    return np.repeat(pairs.length / 2, 2), np.repeat(pairs.bin - (edges[0] > 0), 2)


def duffing_plan(
    p: Duffing, edges: Array, given: Iterable[Level], trajectories: int, dt: StepRule
) -> Plan:
    levels = []
    for level in given:
        if isinstance(level, str) and level != HOPS:
            raise ValueError(
                f"A Duffing oscillator takes numbers, functions and 'hops' as levels, but got {shown(level)}. "
                "No formula gives its mean: use 0, where that settles."
            )
        levels.append(as_level(level, edges, [HOPS]))
    if HOPS in levels:
        require_two_wells(p)
    marks = [well(p) if level == HOPS else level for level in levels]
    # At first it moves as a free particle under the force at its start.
    free = Process(beta=p.beta, k=p.k, x0=p.x0, y0=p.y0, gamma=p.x0 * (p.alpha + p.cubic * p.x0**2))
    infinite = infinite_bins(free, edges, marks) & np.array([[level != HOPS] for level in levels])
    if dt is None:
        first = min(edges[edges > 0][0], *(onset(free, level) for level in marks))
        lengths, bins = _paired_steps(p, edges, first, trajectories, MAX_STEPS // len(levels))
    else:
        lengths, bins = ruled_steps(edges, dt, len(levels))
        require_stable(
            lengths,
            1 / fastest_rate(p, edges[-1], 40),
            "1/√V″ on the farthest paths",
            "or leave it out",
        )
    tables = GjfTables(
        np.zeros((2, 2)),
        bins,
        lengths,
        np.array([[p.beta, p.alpha, p.k, 0.0]]),
        np.array([p.x0, p.y0, 0.0]),
        p.cubic,
        np.where([level == HOPS for level in levels], HOP, FIXED),
        level_table(marks, lengths, 0.0),
        dt is None,
    )
    return Plan(
        "gjf",
        edges,
        tuple(tables),
        np.where(infinite, np.nan, 1.0),
        lengths.size * (1 + len(levels)) * 0.7,
    )


def sample_path(p: Duffing, dt: float, normals: Array) -> Array:
    """X at the start and after each step. Plain Python, so that it never waits for a compiler."""
    x, y, force, path = p.x0, p.y0, (0.0, p.alpha, p.cubic), [p.x0]
    for kick in (p.k * math.sqrt(dt) * normals).tolist():
        x, y = step(x, y, kick, dt, p.beta, force)
        path.append(x)
    return np.array(path)
