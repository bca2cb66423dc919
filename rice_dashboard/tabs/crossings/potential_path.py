"""One path of a Duffing oscillator, with its crossings and its hops between the wells."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import (
    MARKERS,
    Axis,
    Chart,
    Dots,
    Key,
    Line,
    Mark,
    line_key,
)
from rice_dashboard.charts.ranges import position_range
from rice_dashboard.processes.duffing import HOPS, well
from rice_dashboard.processes.process import as_number
from rice_dashboard.scenario.processes import nonlinear_process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.scenario.zoom import without_zoom
from rice_dashboard.simulation.duffing_plan import fastest_rate, sample_path
from rice_dashboard.tabs.shared.intensity import time_axis
from rice_dashboard.tabs.shared.paths import by_direction, sign_changes

_DUFFING_STEPS = 3000
# A step covers at most this phase, in radians, of the fastest swing that a path may reach. That is
# a swing with this multiple of the energy that the noise usually adds.
_LARGEST_PHASE_STEP = 0.5
_MOST_HEAT = 40


class DuffingPath(NamedTuple):
    t: Array
    x: Array


@lru_cache(maxsize=64)
def duffing_path(scenario: Scenario) -> DuffingPath:
    """Return one path, which always has the same number of steps and, for a seed, the same noise.

    It ends early if those steps would otherwise be too long.
    """
    process = nonlinear_process_of(scenario)
    end = max(scenario.t_max, without_zoom(scenario).t_max)  # A zoom shows the same path.
    longest_step = _LARGEST_PHASE_STEP / fastest_rate(process, end, _MOST_HEAT)
    dt = min(end / _DUFFING_STEPS, longest_step)
    normals = np.random.default_rng(scenario.seed).standard_normal(_DUFFING_STEPS)
    t = np.linspace(0, dt * _DUFFING_STEPS, _DUFFING_STEPS + 1)
    return DuffingPath(t, sample_path(process, dt, normals))


def _hop_marks(scenario: Scenario, path: DuffingPath, colour: int) -> list[Mark]:
    """Mark the bottoms of the wells, and where the path reaches one after it was at the other."""
    bottom = well(nonlinear_process_of(scenario))
    at_a_well = np.abs(path.x) >= bottom
    t = path.t[at_a_well]
    side = np.sign(path.x[at_a_well])
    hops = np.flatnonzero(np.diff(side)) + 1
    return [
        Line(scenario.span, [-bottom, -bottom], colour, dash="dotted", width=1),
        Line(scenario.span, [bottom, bottom], colour, dash="dotted", width=1),
        Dots(t[hops], side[hops] * bottom, colour, "diamond", size=14),
    ]


def _level_marks(scenario: Scenario, path: DuffingPath, level: float, colour: int) -> list[Mark]:
    """Mark a level, and where the path crosses it."""
    crossings = sign_changes(path.t, np.atleast_2d(path.x - level))
    marks: list[Mark] = [Line(scenario.span, [level, level], colour, width=1.2)]
    for direction, chosen in by_direction(crossings.rising).items():
        marks.append(Dots(crossings.t[chosen], level, colour, MARKERS[direction]))
    return marks


@lru_cache(maxsize=64)
def path_chart(scenario: Scenario) -> Chart:
    """Draw one path with its crossings. Each level of the scenario is a number or `HOPS`."""
    path = duffing_path(scenario)
    marks: list[Mark] = [Line(path.t, path.x, "ink", "path", width=1.2)]
    key: Key = {"a path": line_key(width=1.2)}
    for colour, level in enumerate(scenario.u):
        if level == HOPS:
            marks += _hop_marks(scenario, path, colour)
            key["a hop is complete"] = Dots([], [], colour, "diamond")
        else:
            marks += _level_marks(scenario, path, as_number(level), colour)
    fixed_levels = [as_number(level) for level in scenario.u if level != HOPS]
    y = Axis.of("position X", "m", position_range([path.x], fixed_levels))
    return Chart("paths", time_axis(scenario), y, marks, key)
