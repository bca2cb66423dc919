"""Sample paths of a scenario, with the mean, its spread, the levels and every crossing that the paths show."""

import math

import numpy as np

from ..processes.process import period
from ..processes.transition import law
from ..scenario.scenario import Scenario
from ..simulation.paths import deviations
from .tables import Range, Table

PATHS = 3  # the last is drawn in front
_POINTS, _MOST_POINTS = 600, 2400
_PER_PERIOD = 16


def _sampling(s: Scenario) -> tuple[int, float]:
    """How many points, up to which time. Paths stop where they could no longer be drawn without aliasing."""
    (start, end), step = s.span, period(s.model) / _PER_PERIOD
    stretch = math.log(end / start) * end if s.t_axis == "log" else end - start  # the last step, times the points
    if stretch <= _MOST_POINTS * step:
        return (_POINTS if stretch <= _POINTS * step else _MOST_POINTS), end
    return _MOST_POINTS, start + (end - start) * _MOST_POINTS * step / stretch


def paths_end(s: Scenario) -> float:
    return _sampling(s)[1]


def paths_are_rough(s: Scenario) -> bool:
    """Whether the velocity is forgotten between the drawn points, so that crossings hide there."""
    return bool(s.model.beta * np.diff(s.times(*_sampling(s))[-2:])[0] > 1)


def path_tables(s: Scenario) -> tuple[Table, Table, Table]:
    """The paths with their mean and spread, the levels as curves, and the crossings."""
    p, t = s.model, s.times(*_sampling(s))
    state, away = law(p, t), deviations(p, t, PATHS, s.seed)
    mean, sigma = state.height_above(0.0), np.sqrt(state.covariance[0, 0])
    paths = {"t": t, "mean": mean, "low": mean - sigma, "high": mean + sigma, "sigma": sigma}
    paths |= {f"x{n}": mean + path for n, path in enumerate(away)}

    levels, marks = [], []
    for i, level in enumerate(s.u):
        levels.append(mean if isinstance(level, str) else np.full(t.size, level))
        height = away if isinstance(level, str) else away + state.height_above(level)
        path, n = np.nonzero(np.sign(height[:, :-1]) * np.sign(height[:, 1:]) < 0)
        when = t[n] + (t[n + 1] - t[n]) * height[path, n] / (height[path, n] - height[path, n + 1])
        marks.append((when, np.interp(when, t, levels[-1]), np.full(n.size, i), height[path, n] < 0, path))
    when, where, owner, rising, path = map(np.concatenate, zip(*marks, strict=True))
    crossings = {"t": when, "rise": np.where(rising, where, np.nan), "fall": np.where(rising, np.nan, where)}
    crossings |= {"level": owner, "size": np.where(path == PATHS - 1, 10.0, 6.0)}
    return paths, {"t": np.tile(t, (len(s.u), 1)), "x": np.array(levels)}, crossings


def position_range(paths: Table, levels: Table) -> Range:
    """All of the paths and the band, and the levels unless they are so far off as to flatten those."""
    drawn = [paths["low"], paths["high"], *(paths[f"x{n}"] for n in range(PATHS))]
    low, high = np.min(drawn), np.max(drawn)
    size = max(high - low, 1e-12 * abs(high))
    near = [u for u in levels["x"][:, 0] if low - 2 * size < u < high + 2 * size]
    low, high = min([low, *near]), max([high, *near])
    step = 2.0 ** math.floor(math.log2(max(high - low, size) / 8))
    return step * math.floor(low / step - 0.4), step * math.ceil(high / step + 0.4)
