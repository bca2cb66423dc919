"""The exact intensity curves of a scenario, sampled where they need it."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.levels import MEANS, Crossings, Level
from rice_dashboard.processes.process import Process, period
from rice_dashboard.processes.transition import gaussian_state
from rice_dashboard.scenario.processes import levels_of, process_of, shortest_period
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.theory.counts import expected_crossings, ringing_time
from rice_dashboard.theory.rice import rates, rice_terms, with_total

_EVEN_POINTS = 400
_AVERAGED_POINTS = 100
_POINTS_PER_PERIOD = 20
# Up to so many periods, a curve is drawn in full.
_MOST_PERIODS = 150
# If there are more, a third as many are drawn. On a linear axis even those are left out of a very
# long ringing, where they would be a blot at the start.
_VERY_MANY_PERIODS = 3000

# The first step from t = 0 is filled with points that are evenly spaced in log t.
_START_POINTS = 20
_START_DECADES = 3

# The intensity has a spike where the mean passes a level quickly. A step is cut into parts if in
# it the height of the mean above a level changes much. Heights are in units of σx.
_LARGEST_CHANGE_OF_HEIGHT = 0.4
_FARTHEST_HEIGHT = 4  # Farther from the level, there is no spike to resolve.
_PARTS_OF_A_STEP = 8
_MOST_REFINEMENTS = 12
_MOST_POINTS = 6000


class IntensityCurves(NamedTuple):
    t: Array
    by_level: list[Crossings]


def averaged_from(scenario: Scenario) -> float:
    """Return the time from which oscillations are too dense to draw, or `inf` if they never are.

    From then on, a curve is its average over a period.
    """
    if scenario.model.depends_on_time:
        return math.inf
    process = process_of(scenario)
    start, end = scenario.span
    ringing = min(end, ringing_time(process)) - start
    one_period = period(process)
    if ringing <= _MOST_PERIODS * one_period:
        return math.inf
    if ringing < _VERY_MANY_PERIODS * one_period or scenario.t_axis == "log":
        return start + _MOST_PERIODS * one_period / 3
    return start


def _resolve_start(t: Array) -> Array:
    """Replace t = 0, where Rice's formula is 0/0, and near which it may change at any scale."""
    early = np.geomspace(t[1] / 10**_START_DECADES, t[1], _START_POINTS)
    return np.append(early, t[2:])


def _resolve_periods(scenario: Scenario, t: Array, end: float) -> Array:
    """Add enough times for each period, for as long as the intensity oscillates."""
    ringing_end: float = scenario.t_max
    if not scenario.model.depends_on_time:
        ringing_end = min(end, ringing_end, ringing_time(process_of(scenario)))
    step = shortest_period(scenario) / _POINTS_PER_PERIOD
    if ringing_end > t[0] and t[-1] - t[-2] > step:
        return np.union1d(t, np.arange(t[0], ringing_end, step))
    return t


def _resolve_spikes(scenario: Scenario, t: Array) -> Array:
    """Cut the steps in which the mean passes a level quickly, until none is left or too many."""
    levels = [level for level in levels_of(scenario) if level not in MEANS]
    if not levels or not t.size:
        return t
    cuts = np.arange(1, _PARTS_OF_A_STEP) / _PARTS_OF_A_STEP
    for _ in range(_MOST_REFINEMENTS):
        state = gaussian_state(process_of(scenario), t)
        heights = [rice_terms(state, level).height for level in levels]
        changes = np.abs(np.diff(np.clip(heights, -_FARTHEST_HEIGHT, _FARTHEST_HEIGHT)))
        steep = np.flatnonzero((changes > _LARGEST_CHANGE_OF_HEIGHT).any(axis=0))
        if not steep.size or t.size + steep.size * cuts.size >= _MOST_POINTS:
            break
        t = np.union1d(t, t[steep, None] + np.diff(t)[steep, None] * cuts)
    return t


def sample_times(scenario: Scenario, end: float) -> Array:
    """Return times up to `end`: even along the axis, with more for each period and each spike."""
    t = scenario.times(_EVEN_POINTS)
    if t[0] == 0 and not process_of(scenario).stationary:
        t = _resolve_start(t)
    t = _resolve_periods(scenario, t, end)
    return _resolve_spikes(scenario, t[t <= end])


def _averaged_rates(process: Process, t: Array, level: Level) -> Array:
    """Return μ⁺ and μ⁻ as two rows, averaged over a period for as long as the process rings."""
    ringing, settled = np.split(t, [np.searchsorted(t, ringing_time(process))])
    one_period = period(process)
    count = expected_crossings(process, ringing - one_period / 2, ringing + one_period / 2, level)
    averages = np.array([count.up, count.down]) / one_period
    return np.hstack([averages, rates(rice_terms(gaussian_state(process, settled), level))])


@lru_cache(maxsize=64)
def intensity_curves(scenario: Scenario) -> IntensityCurves:
    """Return times, and the intensity of each level at them."""
    process = process_of(scenario)
    averaging_start = averaged_from(scenario)
    t = sample_times(scenario, end=averaging_start)
    later = scenario.times(_AVERAGED_POINTS)
    later = later[later > averaging_start + period(process)]

    state = gaussian_state(process, t)
    by_level = []
    for level in levels_of(scenario):
        up_and_down = np.array(rates(rice_terms(state, level)))
        if later.size:
            up_and_down = np.hstack([up_and_down, _averaged_rates(process, later, level)])
        by_level.append(with_total(*up_and_down))
    return IntensityCurves(np.append(t, later), by_level)
