"""Sample paths of a scenario, with the mean, its spread, and every crossing that the paths show."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array
from rice_dashboard.processes.levels import Level
from rice_dashboard.processes.tabulation import largest, value_at
from rice_dashboard.processes.transition import GaussianState, gaussian_state
from rice_dashboard.scenario.processes import nonlinear_process_of, process_of, shortest_period
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.simulation.duffing_plan import fastest_rate, sample_path
from rice_dashboard.simulation.paths import sample_fluctuations

_POINTS, _MOST_POINTS = 600, 2400
_PER_PERIOD = 16
_DUFFING_STEPS = 3000


def _sampling(s: Scenario) -> tuple[int, float]:
    """How many points, up to which time. Paths stop where they could no longer be drawn without aliasing."""
    (start, end), step = s.span, shortest_period(s) / _PER_PERIOD
    stretch = (
        math.log(end / start) * end if s.t_axis == "log" else end - start
    )  # the last step, times the points
    if stretch <= _MOST_POINTS * step:
        return (_POINTS if stretch <= _POINTS * step else _MOST_POINTS), end
    return _MOST_POINTS, start + (end - start) * _MOST_POINTS * step / stretch


def paths_end(s: Scenario) -> float:
    return _sampling(s)[1]


def paths_are_rough(s: Scenario) -> bool:
    """Whether the velocity is forgotten between the drawn points, so that crossings hide there."""
    step = np.diff(s.times(*_sampling(s))[-2:])[0]
    return bool(largest(process_of(s).beta) * step > 1 and step > process_of(s).noise_time)


def sign_changes(t: Array, heights: Array) -> tuple[Array, NDArray[np.bool_], NDArray[np.intp]]:
    """For each in some rows of heights: when, whether it is upwards, and in which row."""
    row, n = np.nonzero(np.sign(heights[:, :-1]) * np.sign(heights[:, 1:]) < 0)
    before, after = heights[row, n], heights[row, n + 1]
    return t[n] + (t[n + 1] - t[n]) * before / (before - after), before < 0, row


@dataclass(frozen=True)
class Paths:
    t: Array
    state: GaussianState
    away: Array  # (paths, times): from the mean

    @property
    def mean(self) -> Array:
        return self.state.height_above(0.0)

    @property
    def sigma(self) -> Array:
        return self.state.sigma

    @property
    def x(self) -> Array:
        return self.mean + self.away

    def crossings(self, level: Level) -> tuple[NDArray[Any], ...]:
        """For each crossing: when, where, whether it is upwards, and on which path. Both means count as moving."""
        moving = isinstance(level, str)
        when, rising, path = sign_changes(
            self.t, self.away if moving else self.away + self.state.height_above(level)
        )
        return (
            when,
            np.interp(when, self.t, self.mean) if moving else 0 * when + value_at(level, when),
            rising,
            path,
        )


def sample_paths(s: Scenario, count: int) -> Paths:
    t = s.times(*_sampling(s))
    return Paths(
        t, gaussian_state(process_of(s), t), sample_fluctuations(process_of(s), t, count, s.seed)
    )


@lru_cache(maxsize=64)
def duffing_path(s: Scenario) -> tuple[Array, Array]:
    """Times and positions. It always takes the same steps and noise, and ends early if those would be too long."""
    p = nonlinear_process_of(s)
    dt = min(s.t_max / _DUFFING_STEPS, 0.5 / fastest_rate(p, s.t_max, 40))
    normals = np.random.default_rng(s.seed).standard_normal(_DUFFING_STEPS)
    return np.linspace(0, dt * _DUFFING_STEPS, _DUFFING_STEPS + 1), sample_path(p, dt, normals)
