"""Sample paths of a scenario, with the mean, its spread, and every crossing that the paths show."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..processes.arguments import Array
from ..processes.levels import Level
from ..processes.process import period
from ..processes.transition import Law, law
from ..scenario.scenario import Scenario
from ..simulation.paths import deviations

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


@dataclass(frozen=True)
class Paths:
    t: Array
    state: Law
    away: Array  # (paths, times): from the mean

    @property
    def mean(self) -> Array:
        return self.state.height_above(0.0)

    @property
    def sigma(self) -> Array:
        return np.sqrt(self.state.covariance[0, 0])

    @property
    def x(self) -> Array:
        return self.mean + self.away

    def crossings(self, level: Level) -> tuple[NDArray[Any], ...]:
        """For each crossing: when, where, whether it is upwards, and on which path. Both means count as moving."""
        t, height = self.t, self.away if isinstance(level, str) else self.away + self.state.height_above(level)
        path, n = np.nonzero(np.sign(height[:, :-1]) * np.sign(height[:, 1:]) < 0)
        when = t[n] + (t[n + 1] - t[n]) * height[path, n] / (height[path, n] - height[path, n + 1])
        where = np.interp(when, t, self.mean) if isinstance(level, str) else np.full(n.size, level)
        return when, where, height[path, n] < 0, path


def sample_paths(s: Scenario, count: int) -> Paths:
    t = s.times(*_sampling(s))
    return Paths(t, law(s.model, t), deviations(s.model, t, count, s.seed))
