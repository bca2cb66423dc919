"""Rice's argument in one picture: a path of the present process as it crosses a level upwards.

For a short time Δt a path keeps to its tangent, of slope Y. So it crosses the level u within Δt if

    u − YΔt < X(t) < u,

and the chance of that, summed over all Y > 0 and divided by Δt, is the intensity μ⁺ of Eq. (6).
In this file heights are measured from the level, and times from the chosen time t.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import (
    MARKERS,
    Axis,
    Chart,
    Dots,
    Key,
    Label,
    Line,
    Mark,
    Patch,
    line_key,
)
from rice_dashboard.notation.numbers import quantity
from rice_dashboard.processes.process import Process, coefficients_at, constants
from rice_dashboard.processes.tabulation import value_at
from rice_dashboard.processes.transition import gaussian_state
from rice_dashboard.scenario.processes import constant_process_of, levels_of, process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.simulation.paths import sample_fluctuations
from rice_dashboard.tabs.shared.content import Comparisons, TabContent, chosen_time

_POINTS_BEFORE = 120
_POINTS_AFTER = 260
_POINTS_IN_INTERVAL = 100
_CANDIDATE_PATHS = 60

# Δt is this fraction of the shortest time in which the velocity changes much.
_INTERVAL_FRACTION = 0.12
# These depths below the level are in multiples of the height YΔt of the strip.
_DEPTH_AT_START = 1.7
_BEST_DEPTH_AT_T = 0.55
# The speed and the strength of the noise are kept above this, since neither may be 0.
_TINY = 1e-60

_LEVEL_COLOUR = 0
_TANGENT_COLOUR = 1


class _Upcrossing(NamedTuple):
    """A path that rises through the level."""

    times: Array
    heights: Array
    slope: float  # This is its velocity Y at the chosen time.
    interval: float  # This is Δt.

    @property
    def strip_height(self) -> float:
        return self.slope * self.interval


def _process_at_level(scenario: Scenario) -> Process:
    """Return a process that starts on the level at a typical speed, √(m_y² + σy²).

    Its coefficients are held at their values at the chosen time. Its heights are measured from the
    level, so the spring's force at the level joins the constant force.
    """
    process = process_of(scenario)
    state = gaussian_state(process, chosen_time(scenario))
    level = levels_of(scenario)[0]
    if isinstance(level, str):
        u = float(state.height_above(0.0))
    else:
        u = float(value_at(level, scenario.t))

    _, (_, var_y) = state.covariance
    speed = math.hypot(state.velocity, math.sqrt(var_y))
    now = coefficients_at(process, scenario.t)
    return replace(
        constant_process_of(scenario),
        beta=float(now.beta),
        k=max(float(now.k), _TINY),
        gamma=float(now.gamma + now.omega0**2 * u),
        x0=0.0,
        y0=max(speed, _TINY),
        stationary=False,
    )


def _short_interval(process: Process) -> float:
    """Return a Δt in which the noise, the damping, the spring and the force bend a path little."""
    beta, omega0, k, gamma = constants(process)
    speed = process.y0
    fastest_rate = max((k / speed) ** 2, 2 * beta, omega0, abs(gamma) / speed)
    return _INTERVAL_FRACTION / fastest_rate


def _clearest_upcrossing(process: Process, seed: int) -> _Upcrossing:
    """Start some paths below the level, and choose the one that shows the argument best.

    At the chosen time that path is near the middle of the strip, and has about the typical speed.
    """
    speed = process.y0
    interval = _short_interval(process)
    times = np.arange(-_POINTS_BEFORE, _POINTS_AFTER + 1) * interval / _POINTS_IN_INTERVAL
    elapsed = times - times[0]
    from_below = replace(process, x0=-_DEPTH_AT_START * speed * interval)
    mean = gaussian_state(from_below, elapsed).height_above(0.0)
    paths = mean + sample_fluctuations(from_below, elapsed, _CANDIDATE_PATHS, seed)

    now = _POINTS_BEFORE
    slopes = (paths[:, now + 1] - paths[:, now - 1]) / (times[2] - times[0])
    depths = -paths[:, now] / (speed * interval)
    best = np.argmin(np.abs(depths - _BEST_DEPTH_AT_T) + np.abs(slopes / speed - 1))
    return _Upcrossing(times, paths[best], slopes[best], interval)


def _background(upcrossing: _Upcrossing, x: Axis, y: Axis) -> list[Mark]:
    """Draw the interval Δt, and the strip between u − YΔt and the level."""
    bottom = -upcrossing.strip_height
    return [
        Patch.between([0, upcrossing.interval], *y.span, colour="muted", alpha=0.1),
        Patch.between(x.span, low=bottom, high=0, colour=_LEVEL_COLOUR, alpha=0.12),
        Line(x.span, [0, 0], _LEVEL_COLOUR, width=2),
        Line(x.span, [bottom, bottom], _LEVEL_COLOUR, dash="dotted", width=1),
    ]


def _path_marks(upcrossing: _Upcrossing) -> list[Mark]:
    """Draw the path and its tangent, with a dot at the chosen time and one at the crossing."""
    times, heights, slope, _ = upcrossing
    height_now = heights[_POINTS_BEFORE]
    tangent = height_now + slope * times
    crossing_time = np.interp(0, np.maximum.accumulate(heights), times)
    return [
        Line(times, tangent, _TANGENT_COLOUR, "tangent", dash="dashed", width=1.8),
        Line(times, heights, "ink", "path", width=2.2),
        Dots([0], [height_now], _TANGENT_COLOUR, size=9),
        Dots([crossing_time], [0], _LEVEL_COLOUR, MARKERS["up"], size=13),
    ]


def _labels(upcrossing: _Upcrossing, x: Axis, y: Axis) -> list[Mark]:
    strip = upcrossing.strip_height
    left, right = x.at(0.02), x.at(0.98)
    height_now = upcrossing.heights[_POINTS_BEFORE]
    explanation = "from this strip, a path\ncrosses within Δt"
    return [
        Label(left, 0.03 * strip, "level u", _LEVEL_COLOUR, align="left"),
        Label(right, -1.04 * strip, "u − YΔt", _LEVEL_COLOUR, align="right", baseline="top"),
        Label(right, -0.5 * strip, explanation, _LEVEL_COLOUR, align="right", baseline="middle"),
        Label(-0.07 * upcrossing.interval, height_now, "X(t)", _TANGENT_COLOUR, align="right"),
        Label(upcrossing.interval / 2, y.at(0.97), "Δt", baseline="top"),
    ]


def draw(scenario: Scenario, _: Comparisons) -> TabContent:
    upcrossing = _clearest_upcrossing(_process_at_level(scenario), scenario.seed)
    strip = upcrossing.strip_height
    x = Axis.of("time from t", "s", (upcrossing.times[0], upcrossing.times[-1]))
    y = Axis.of("height above the level, X − u", "m", (-2 * strip, 1.9 * strip))
    marks = [*_background(upcrossing, x, y), *_path_marks(upcrossing), *_labels(upcrossing, x, y)]
    key: Key = {
        "a path": line_key(),
        "its tangent at t, of slope Y": line_key(_TANGENT_COLOUR, dash="dashed"),
    }

    velocity = quantity(upcrossing.slope, "m/s", digits=2, always=True)
    summary = (
        f"A path rises through the level at {velocity}, within Δt, "
        "since it started less than YΔt below it."
    )
    remarks = [
        f"A path of the present process, rising at Y = {velocity}. The seed, under More settings, "
        "gives another."
    ]
    if scenario.model.depends_on_time:
        remarks.append("What changes with time is held at its value at t.")
    return TabContent([Chart("upcrossing", x, y, marks, key, summary=summary)], remarks)
