"""Rice's argument in one picture: a path of the present process as it crosses a level upwards."""

import math
from dataclasses import replace

import numpy as np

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
from rice_dashboard.processes.process import coefficients_at
from rice_dashboard.processes.tabulation import value_at
from rice_dashboard.processes.transition import gaussian_state
from rice_dashboard.scenario.processes import constant_process_of, levels_of, process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.simulation.paths import sample_fluctuations
from rice_dashboard.tabs.shared.content import Comparisons, TabContent, chosen_time

_BEFORE, _AFTER = 120, 260  # points, of which Δt takes 100


def sheet(s: Scenario, _: Comparisons) -> TabContent:
    """The path starts below the level at a typical speed. Of a few dozen, the one that shows it best is drawn."""
    state, now = gaussian_state(process_of(s), chosen_time(s)), coefficients_at(process_of(s), s.t)
    level = float(
        state.height_above(0.0) if isinstance(s.u[0], str) else value_at(levels_of(s)[0], s.t)
    )
    speed = math.hypot(state.velocity, math.sqrt(state.covariance[1, 1]))
    speed, pull, k = max(speed, 1e-60), now.gamma + now.omega0**2 * level, max(now.k, 1e-60)
    p = replace(
        constant_process_of(s), beta=now.beta, k=k, gamma=pull, x0=0.0, y0=speed, stationary=False
    )  # heights from the level
    step = 0.12 / max((p.k / speed) ** 2, 2 * p.beta, p.omega0, abs(pull) / speed)
    t = np.arange(-_BEFORE, _AFTER + 1) * step / 100
    p = replace(p, x0=-1.7 * speed * step)
    paths = gaussian_state(p, t - t[0]).height_above(0.0) + sample_fluctuations(
        p, t - t[0], 60, s.seed
    )
    slopes = (paths[:, _BEFORE + 1] - paths[:, _BEFORE - 1]) / (t[2] - t[0])
    best = np.argmin(np.abs(paths[:, _BEFORE] / (speed * step) + 0.55) + np.abs(slopes / speed - 1))
    path, reach = paths[best], slopes[best] * step
    start, crossing = path[_BEFORE], np.interp(0, np.maximum.accumulate(path), t)

    x = Axis.of("time from t", "s", (t[0], t[-1]))
    y = Axis.of("height above the level, X − u", "m", (-2 * reach, 1.9 * reach))
    marks: list[Mark] = [
        Patch.between([0, step], *y.span, "muted", 0.1),
        Patch.between(x.span, -reach, 0, 0, 0.12),
        Line(x.span, [0, 0], 0, width=2),
        Line(x.span, [-reach] * 2, 0, dash="dotted", width=1),
        Line(t, start + slopes[best] * t, 1, "tangent", "dashed", 1.8),
        Line(t, path, "ink", "path", width=2.2),
        Dots([0], [start], 1, size=9),
        Dots([crossing], [0], 0, MARKERS["up"], 13),
        Label(x.at(0.02), 0.03 * reach, "level u", 0, "left"),
        Label(x.at(0.98), -1.04 * reach, "u − YΔt", 0, "right", "top"),
        Label(
            x.at(0.98),
            -0.5 * reach,
            "from this strip, a path\ncrosses within Δt",
            0,
            "right",
            "middle",
        ),
        Label(-0.07 * step, start, "X(t)", 1, "right"),
        Label(step / 2, y.at(0.97), "Δt", "ink", "center", "top"),
    ]
    key: Key = {"a path": line_key(), "its tangent at t, of slope Y": line_key(1, "dashed")}
    rising = quantity(slopes[best], "m/s", 2, always=True)
    remark = f"A path of the present process, rising at Y = {rising}. Change the seed for another."
    said = f"A path rises through the level at {rising}, within Δt, since it started less than YΔt below it."
    return TabContent(
        [Chart("upcrossing", x, y, marks, key, summary=said)],
        [remark, *["What changes with time is held at its value at t."] * s.model.depends_on_time],
    )
