"""The plan for a process that is reset.

Every path has resets at times of its own. Its steps are counted from the latest reset, and all have
one length, so a single move and a single bridge serve them all.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array, Integers, finite, shown
from rice_dashboard.processes.constant import constant_transition
from rice_dashboard.processes.levels import Level
from rice_dashboard.processes.matrices import cholesky
from rice_dashboard.processes.process import (
    Process,
    coefficients_at,
    constants,
    initial_acceleration,
)
from rice_dashboard.processes.resetting import Resetting, require_numeric
from rice_dashboard.simulation.auto_steps import (
    MAX_EXACT_STEPS,
    SEARCH_COST,
    radians,
    relaxations,
    short_steps,
)
from rice_dashboard.simulation.bridge import MAX_DEPTH, bridge_table
from rice_dashboard.simulation.moves import side_by_side
from rice_dashboard.simulation.plan import (
    Colour,
    Plan,
    colour_of,
    infinite_bins,
    kernel_name,
    require_affordable,
)
from rice_dashboard.simulation.steps import whole_bins

_REMEDY = "Shorten the time range, or lower the rate of resetting."
_SCALAR_COST = 8  # A step of a single path costs this many steps of a lane in a vector.
_STEPS_PER_RESET = 6  # Leaving the start, and finding the end, take about so many more steps.
_SPARE_HALVINGS = 4  # A few crossings come this much sooner than most.


class ResettingTables(NamedTuple):
    """What `resetting_kernel` reads. Heights are measured from the start."""

    colour: Colour
    rate: float
    edges: Array
    y0: float
    k: float
    noise_deviation: float  # of coloured noise, when it is drawn afresh
    force: float  # downwards, on a path at the start
    step: float
    move: Array  # (3, 9), with the response to a force
    bridge: Array  # (depths, columns): see `bridge`
    heights: Array  # of the levels whose count is finite
    places: Integers  # of those among all the levels


def _require_resolvable_start(process: Process, level: float, step: float) -> None:
    """Refuse a level that paths begin to cross sooner than the halving of a step can show.

    They begin once the noise has covered the distance, undone the first velocity, and become rough.
    """
    k = constants(process).k
    distance = abs(level - process.x0)
    tau1 = (process.y0 / k) * (process.y0 / k)  # A power would raise an error on overflow.
    first_crossings = max((distance / k) ** (2 / 3), tau1, process.noise_time)
    shortest = step * 2.0 ** (_SPARE_HALVINGS - MAX_DEPTH)
    if first_crossings < shortest:
        raise ValueError(
            f"The simulation resolves crossings from {shortest:.1e} after a reset, but those of "
            f"the level {shown(level)} begin after {first_crossings:.1e}. "
            "Move the level away from x0, or raise y0."
        )


def resetting_plan(resetting: Resetting, edges: Array, given: Iterable[Level]) -> Plan:
    """Plan paths that are reset. A count that diverges at the start does so in every bin."""
    process, rate = resetting.process, resetting.rate
    levels = []
    for level in given:
        require_numeric(level)
        levels.append(finite("level", level))
    end = edges[-1]
    require_affordable(_STEPS_PER_RESET * rate * end, _REMEDY)

    # The step is one that would serve without resetting, for the usual time between two resets.
    usual_run = np.array([0.0, min(1 / rate, end)])
    steps = short_steps(process, whole_bins(usual_run), levels, MAX_EXACT_STEPS, _REMEDY)
    step = float(steps.length.max())
    roughness = np.minimum(relaxations(process, steps, extrema=False), 1)
    search_per_run = SEARCH_COST * float(radians(process, steps, extrema=False) @ roughness)
    work = end / step + end / usual_run[1] * (_STEPS_PER_RESET + search_per_run)
    require_affordable(work * len(levels), _REMEDY)

    coefficients = coefficients_at(process, 0.0)
    move = constant_transition(coefficients, np.array([step]))
    infinite = infinite_bins(process, usual_run, levels)
    places = np.flatnonzero(~infinite[:, 0])
    for place in places:
        _require_resolvable_start(process, levels[place], step)
    tables = ResettingTables(
        colour=colour_of(process),
        rate=rate,
        edges=edges,
        y0=process.y0,
        k=constants(process).k,
        noise_deviation=1 / math.sqrt(2 * process.noise_time) if process.noise_time else 0.0,
        force=-initial_acceleration(process),
        step=step,
        move=side_by_side(move.flow, cholesky(move.covariance), move.response[:, None])[0],
        bridge=bridge_table(coefficients, np.array([step]), extrema=False)[0],
        heights=np.array(levels)[places] - process.x0,
        places=places,
    )
    return Plan(
        kernel=kernel_name("resetting", process),
        edges=edges,
        tables=tables,
        weight=np.where(infinite, np.nan, np.ones(edges.size - 1)),
        cost=(_SCALAR_COST * work + edges.size) * len(levels),
    )
