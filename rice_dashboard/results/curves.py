"""The exact intensity curves of a scenario, sampled where they need it, and an axis that fits them."""

import math

import numpy as np

from ..processes.arguments import Array
from ..processes.levels import Crossings
from ..processes.process import period
from ..processes.transition import law
from ..scenario.scenario import Scenario
from ..theory.counts import expected_crossings, ringing_time
from ..theory.rice import approach, crossings, rates
from .tables import Range, Table, curves

_POINTS, _MOST_POINTS = 400, 3000
_PER_PERIOD = 20


def averaged_from(s: Scenario) -> float:
    """The time from which oscillations are too dense to draw, and the curve is their average. Often `inf`."""
    start, end = s.span
    length, ringing = period(s.model), min(end, ringing_time(s.model))
    resolved = _MOST_POINTS / _PER_PERIOD * length
    if ringing - start <= resolved:
        return math.inf
    return start + resolved / 3 if (ringing - start) / resolved < 20 or s.t_axis == "log" else start


def _times(s: Scenario, end: float) -> Array:
    """Times up to `end`: even along the axis, then enough for each period, then for each spike."""
    p, t = s.model, s.times(_POINTS)
    if t[0] == 0:  # where the formula is 0/0, and may change at any scale
        t = np.append(np.geomspace(t[1] / 1000, t[1], 20), t[2:]) if not p.stationary else t
    if (ringing := min(end, s.t_max, ringing_time(p))) > t[0] and t[-1] - t[-2] > period(p) / _PER_PERIOD:
        t = np.union1d(t, np.arange(t[0], ringing, period(p) / _PER_PERIOD))
    t = t[t <= end]
    fixed = [level for level in s.u if not isinstance(level, str)]
    for _ in range(12 if fixed and t.size else 0):
        heights = np.clip(approach(law(p, t), np.array(fixed)[:, None]).height, -4, 4)
        steep = np.flatnonzero((np.abs(np.diff(heights)) > 0.4).any(axis=0))
        if not 0 < 7 * steep.size < 2 * _MOST_POINTS - t.size:
            break
        t = np.union1d(t, t[steep, None] + np.diff(t)[steep, None] * np.arange(1, 8) / 8)
    return t


def intensity_table(s: Scenario) -> Table:
    p, switch = s.model, averaged_from(s)
    t = _times(s, switch)
    state = law(p, t)
    table = curves(t, (crossings(*rates(approach(state, level))) for level in s.u))
    if switch == math.inf:
        return table
    t, length = s.times(_POINTS // 4), period(p)
    t = t[t > switch + length]
    counts = (expected_crossings(p, t - length / 2, t + length / 2, level) for level in s.u)
    averages = curves(t, (Crossings(n.up / length, n.down / length, n.total / length) for n in counts))
    return {name: np.hstack([table[name], averages[name]]) for name in table}


def _rounded_up(value: float) -> float:
    """The next of ten steps to a decade, so that the axis holds still while a slider moves a little."""
    return 10 ** (math.ceil(10 * math.log10(value)) / 10)


def intensity_range(s: Scenario, table: Table) -> Range:
    """An axis that a peak or a divergence near the start does not take over."""
    t, shown = table["t"][0], np.vstack([table[direction] for direction in s.show])
    highest = shown.max(axis=0)
    if highest.max() < 1e-290:
        return (1e-6, 1.0) if s.mu_axis == "log" else (0.0, 1.0)
    peak, later = highest.max(), highest[t >= s.times(26)[1]].max()  # later: without the first 4% of the axis
    diverges = s.span[0] == 0 and highest[0] == peak
    if s.mu_axis == "log":
        top = min(peak, 30 * later) if diverges and later else peak
        # Down to each curve's peak, middle and end, but not into the abyss before a first crossing.
        marks = np.concatenate([shown.max(axis=1), np.median(shown, axis=1), shown[:, -1]])
        bottom = marks[marks > top * 1e-12].min(initial=top)
        return 1 / _rounded_up(10 / bottom), _rounded_up(2 * top)
    if later > peak / 200 or (diverges and later):
        peak = min(peak, (1.3 if diverges else 2) * later)
    return 0.0, _rounded_up(1.08 * peak)
