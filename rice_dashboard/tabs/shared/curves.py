"""The exact intensity curves of a scenario, sampled where they need it."""

import math
from functools import lru_cache

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.levels import MEANS, Crossings
from rice_dashboard.processes.process import period
from rice_dashboard.processes.transition import gaussian_state
from rice_dashboard.scenario.processes import levels_of, process_of, shortest_period
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.theory.counts import expected_crossings, ringing_time
from rice_dashboard.theory.rice import crossings, rates, rice_terms

_POINTS, _MOST_POINTS = 400, 3000
_PER_PERIOD = 20


def averaged_from(s: Scenario) -> float:
    """The time from which oscillations are too dense to draw, and the curve is their average. Often `inf`."""
    start, end = s.span
    length, ringing = period(process_of(s)), min(end, ringing_time(process_of(s)))
    resolved = _MOST_POINTS / _PER_PERIOD * length
    if s.model.depends_on_time or ringing - start <= resolved:
        return math.inf
    return start + resolved / 3 if (ringing - start) / resolved < 20 or s.t_axis == "log" else start


def sample_times(s: Scenario, end: float) -> Array:
    """Times up to `end`: even along the axis, then enough for each period, then for each spike."""
    p, t = process_of(s), s.times(_POINTS)
    if t[0] == 0:  # where the formula is 0/0, and may change at any scale
        t = np.append(np.geomspace(t[1] / 1000, t[1], 20), t[2:]) if not p.stationary else t
    ringing = s.t_max if s.model.depends_on_time else min(end, s.t_max, ringing_time(p))
    if ringing > t[0] and t[-1] - t[-2] > shortest_period(s) / _PER_PERIOD:
        t = np.union1d(t, np.arange(t[0], ringing, shortest_period(s) / _PER_PERIOD))
    t = t[t <= end]
    fixed = [level for level in levels_of(s) if level not in MEANS]
    for _ in range(12 if fixed and t.size else 0):
        state = gaussian_state(p, t)
        heights = np.clip([rice_terms(state, level).height for level in fixed], -4, 4)
        steep = np.flatnonzero((np.abs(np.diff(heights)) > 0.4).any(axis=0))
        if not 0 < 7 * steep.size < 2 * _MOST_POINTS - t.size:
            break
        t = np.union1d(t, t[steep, None] + np.diff(t)[steep, None] * np.arange(1, 8) / 8)
    return t


@lru_cache(maxsize=64)
def intensity_curves(s: Scenario) -> tuple[Array, list[Crossings]]:
    """Times, and the intensity of each level at them."""
    p, switch = process_of(s), averaged_from(s)
    t = sample_times(s, switch)
    state = gaussian_state(p, t)
    found = [np.array(rates(rice_terms(state, level))) for level in levels_of(s)]
    if switch < math.inf:
        later, length = s.times(_POINTS // 4), period(p)
        later = later[later > switch + length]
        ringing, settled = np.split(later, [np.searchsorted(later, ringing_time(p))])
        for i, level in enumerate(s.u):
            count = expected_crossings(p, ringing - length / 2, ringing + length / 2, level)
            averages = np.array([count.up, count.down]) / length
            found[i] = np.hstack(
                [found[i], averages, rates(rice_terms(gaussian_state(p, settled), level))]
            )
        t = np.append(t, later)
    return t, [crossings(*pair) for pair in found]
