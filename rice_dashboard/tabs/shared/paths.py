"""Sample paths of a scenario, with their mean, its deviation, and the crossings that they show."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array, Indices, Mask
from rice_dashboard.processes.levels import Level
from rice_dashboard.processes.tabulation import largest, value_at
from rice_dashboard.processes.transition import GaussianState, gaussian_state
from rice_dashboard.scenario.processes import process_of, shortest_period
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.scenario.zoom import without_zoom
from rice_dashboard.simulation.paths import sample_fluctuations

_USUAL_POINTS = 600
_MOST_POINTS = 2400
_POINTS_PER_PERIOD = 16
_FEWEST_POINTS_IN_VIEW = 30


class _Sampling(NamedTuple):
    points: int
    end: float


def _sampling(scenario: Scenario) -> _Sampling:
    """Choose the points of a path. It stops where it could no longer be drawn without aliasing."""
    start, end = scenario.span
    longest_step = shortest_period(scenario) / _POINTS_PER_PERIOD
    # The last step is the longest, and is this length divided by the number of points.
    length = math.log(end / start) * end if scenario.t_axis == "log" else end - start
    for points in _USUAL_POINTS, _MOST_POINTS:
        if length <= points * longest_step:
            return _Sampling(points, end)
    return _Sampling(_MOST_POINTS, start + (end - start) * _MOST_POINTS * longest_step / length)


def _path_times(scenario: Scenario) -> Array:
    points, end = _sampling(scenario)
    return scenario.times(points, end)


def paths_end(scenario: Scenario) -> float:
    """Return the time up to which paths are drawn."""
    return _sampling(scenario).end


def _times_before_the_zoom(scenario: Scenario) -> Array | None:
    """Return the times of the paths from before a zoom, continued to the end of the view.

    There are none without a zoom, or if those paths cannot serve the view, which then gets others.
    """
    if not scenario.zoomed_from:
        return None
    whole = without_zoom(scenario)
    start, end = scenario.span
    if start < whole.span[0] or paths_end(whole) < whole.t_max or paths_end(scenario) < end:
        return None
    t = _path_times(whole)
    if end > t[-1]:
        last_step = t[-1] - t[-2]
        if end - t[-1] > _MOST_POINTS * last_step:
            return None
        t = np.append(t, np.union1d(np.arange(t[-1], end, last_step)[1:], [end]))
    points_in_view = np.count_nonzero((start <= t) & (t <= end))
    return t if points_in_view >= _FEWEST_POINTS_IN_VIEW else None


def paths_are_rough(scenario: Scenario) -> bool:
    """Tell whether the velocity is forgotten between the drawn points, where crossings may hide."""
    process = process_of(scenario)
    whole = _times_before_the_zoom(scenario)
    t = _path_times(scenario) if whole is None else whole[whole <= scenario.t_max]
    last_step = t[-1] - t[-2]
    return bool(largest(process.beta) * last_step > 1 and last_step > process.noise_time)


class SignChanges(NamedTuple):
    """Each array has an entry for each change of sign."""

    t: Array
    rising: Mask
    row: Indices


def sign_changes(t: Array, heights: Array) -> SignChanges:
    """Find where some rows of heights pass zero, by linear interpolation between the times."""
    row, step = np.nonzero(np.sign(heights[:, :-1]) * np.sign(heights[:, 1:]) < 0)
    before = heights[row, step]
    after = heights[row, step + 1]
    times = t[step] + (t[step + 1] - t[step]) * before / (before - after)
    return SignChanges(times, rising=before < 0, row=row)


def by_direction(rising: Mask) -> dict[str, Mask]:
    """Mark the upcrossings and the downcrossings, each under the name of its direction."""
    return {"up": rising, "down": ~rising}


def level_at(level: Level, t: Array) -> Array:
    """Return the position at each time of a level that is a number or a function."""
    return np.full(t.shape, value_at(level, t), dtype=float)


class PathCrossings(NamedTuple):
    """Each array has an entry for each crossing."""

    t: Array
    x: Array
    rising: Mask
    path: Indices


@dataclass(frozen=True)
class DrawnPaths:
    """Some paths of a Gaussian process, with its exact law at the same times."""

    t: Array
    state: GaussianState
    fluctuations: Array  # X − m_x, shaped (paths, times)

    @property
    def mean(self) -> Array:
        return self.state.height_above(0.0)

    @property
    def sigma(self) -> Array:
        return self.state.sigma

    @property
    def band(self) -> tuple[Array, Array]:
        """The curves m_x − σx and m_x + σx."""
        return self.mean - self.sigma, self.mean + self.sigma

    @property
    def x(self) -> Array:
        return self.mean + self.fluctuations

    def crossings(self, level: Level) -> PathCrossings:
        """Find the crossings of a level. On a path, either mean stands for the moving mean."""
        if isinstance(level, str):
            t, rising, path = sign_changes(self.t, self.fluctuations)
            return PathCrossings(t, np.interp(t, self.t, self.mean), rising, path)
        t, rising, path = sign_changes(self.t, self.fluctuations + self.state.height_above(level))
        return PathCrossings(t, level_at(level, t), rising, path)


def _zoomed_fluctuations(scenario: Scenario, times: Array, count: int) -> tuple[Array, Array]:
    """Draw the paths at the times from before the zoom, and cut out what is in view."""
    whole = without_zoom(scenario)
    process = process_of(scenario if scenario.t_max > whole.t_max else whole)
    added_times = times.size - _sampling(whole).points
    fluctuations = sample_fluctuations(process, times, count, scenario.seed, added_times)
    start, end = scenario.span
    t = np.union1d(times[(start < times) & (times < end)], [start, end])
    return t, np.array([np.interp(t, times, path) for path in fluctuations])


def drawn_paths(scenario: Scenario, count: int) -> DrawnPaths:
    """Draw paths over the time range. A zoom shows a part of the same ones, where it can."""
    process = process_of(scenario)
    times_before = _times_before_the_zoom(scenario)
    if times_before is None:
        t = _path_times(scenario)
        fluctuations = sample_fluctuations(process, t, count, scenario.seed)
    else:
        t, fluctuations = _zoomed_fluctuations(scenario, times_before, count)
    return DrawnPaths(t, gaussian_state(process, t), fluctuations)
