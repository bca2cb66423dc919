"""The moments of the present process against time, and its mean squared displacement."""

import math

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import Axis, Chart, Key, Label, Line, Mark, line_key
from rice_dashboard.charts.ranges import log_range, position_range
from rice_dashboard.notation.numbers import quantity
from rice_dashboard.processes.process import initial_acceleration, period
from rice_dashboard.processes.transition import gaussian_state, transition
from rice_dashboard.scenario.processes import linear_model_of, process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import (
    Comparisons,
    Suggestions,
    TabContent,
    derived,
    require_still,
)
from rice_dashboard.tabs.shared.curves import sample_times
from rice_dashboard.tabs.shared.intensity import time_axis
from rice_dashboard.tabs.shared.regimes import covering_span
from rice_dashboard.theory.counts import ringing_time
from rice_dashboard.theory.moments import moments
from rice_dashboard.theory.scaling import time_scales

_PERIODS = 100


def _resolved(s: Scenario) -> tuple[Scenario, Array, list[str]]:
    """The scenario up to where its oscillations can be drawn, times for it, and a remark if that is short."""
    end, remarks = s.span[0] + _PERIODS * period(process_of(s)), []
    if not s.model.depends_on_time and end * (1 + 1e-6) < min(s.t_max, ringing_time(process_of(s))):
        s = derived(s, t_min=s.span[0], t_max=max(end, s.span[0] * (1 + 1e-8)))
        remarks = [f"Only {_PERIODS} periods are drawn, up to t = {quantity(end, 's', 3)}."]
    return s, sample_times(s.replace(u=("mean",)), s.t_max), remarks


def sheet(s: Scenario, _: Comparisons) -> TabContent:
    s, t, remarks = _resolved(s.simulation_spec())
    m, x, charts = moments(process_of(s), t), time_axis(s), []
    for i, (name, unit, mean, variance) in enumerate(
        [("position", "m", m.mean_x, m.var_x), ("velocity", "m/s", m.mean_y, m.var_y)]
    ):
        sigma, of = np.sqrt(variance), "XY"[i]
        lines = [
            Line(t, mean, i, f"mean of {of}", "dashed", 1.8),
            Line(t, sigma, i, f"deviation of {of}", width=2.2),
        ]
        y = Axis.of(name, unit, position_range([mean, sigma]))
        charts.append(Chart(name, x, y, [*lines], {line.name: line for line in lines}, 34))
    line = Line(
        t,
        m.cov_xy / np.sqrt(m.var_x + 1e-300) / np.sqrt(m.var_y + 1e-300),
        2,
        "covariance, over both deviations",
        width=2.2,
    )
    charts.append(
        Chart(
            "correlation",
            x,
            Axis("correlation", (-1.0 if np.min(line.y) < -0.05 else -0.05, 1.0)),
            [line],
            {line.name: line},
            32,
        )
    )
    return TabContent(
        charts,
        ["These five moments are all that Rice’s formula needs to know of the process.", *remarks],
    )


def _laws(s: Scenario) -> list[tuple[str, float, float, float, float]]:
    """The power laws that the mean squared displacement follows: a name, factor · t^power, and from when to when."""
    p, scales = process_of(s), time_scales(process_of(s))
    speed, tau = math.sqrt(moments(p, 0).var_y) if p.stationary else p.y0, p.noise_time
    free = min(scales.tau2, scales.period / (2 * math.pi))
    noisy, slow = (
        max(3 * (speed / p.k) ** 2, math.sqrt(8 * tau) * abs(speed) / p.k),
        max(scales.tau2, tau),
    )
    held = p.beta / p.omega0**2 if p.omega0 else math.inf
    laws = [("ballistic, t²", speed**2, 2.0, 0.0, min(noisy, free))] if speed else []
    if min(tau, free) > 10 * noisy and not p.stationary:
        laws += [
            (
                "steady push, t⁴",
                p.k**2 / (8 * tau) + initial_acceleration(p) ** 2 / 4,
                4.0,
                noisy,
                min(tau, free),
            )
        ]
    if free > 10 * max(noisy, tau):
        laws += [("random acceleration, t³", p.k**2 / 3, 3.0, max(noisy, tau), free)]
    laws += [("diffusive, t", (p.k / p.beta) ** 2, 1.0, slow, held)] if held > 10 * slow else []
    if p.omega0 and p.beta < p.omega0 / 20:
        growth, start = (
            (p.k / p.omega0) ** 2 / 2 / (1 + (p.omega0 * tau) ** 2),
            max(scales.period, tau),
        )
        laws += [("growing swing, t", growth, 1.0, start, scales.tau2)] * (
            not p.stationary and tau < scales.tau2
        )
    if p.omega0 and p.beta:
        plateau = (1 + p.stationary) * float(moments(p, math.inf).var_x) + (
            initial_acceleration(p) / p.omega0**2
        ) ** 2 * (not p.stationary)
        laws += [("confined", plateau, 0.0, max(held, slow), math.inf)]
    return laws


def spread_sheet(s: Scenario, _: Comparisons) -> TabContent:
    require_still(s, "Power laws need constant coefficients")
    p, (start, end) = process_of(s), covering_span([process_of(s)])
    if ringing_time(p) > _PERIODS * period(p):
        end = min(end, 2 * _PERIODS * period(p))
    shown, t, remarks = _resolved(
        derived(s.simulation_spec(), t_axis="log", t_min=start, t_max=end)
    )
    state = gaussian_state(p, t)
    squared = state.covariance[0, 0] + state.height_above(p.x0) ** 2
    if p.stationary:  # 2σx² times what is lost of a displacement
        step = transition(p, t)
        squared = 2 * state.covariance[0, 0] * p.omega0**2 * step.response[0]
        if p.noise_time:  # less what the noise, which leans the same way, makes up for
            squared = np.abs(squared - 2 * step.flow[0, 2] * state.root[2, 0] * state.sigma)
    x, length = time_axis(shown), Axis.of("", "m", (0, float(np.sqrt(squared.max()))))
    y = Axis(
        "mean squared displacement", log_range([squared]), True, f"{length.unit}²", length.scale**2
    )
    marks: list[Mark] = [Line(t, squared, 0, "⟨(X − X(0))²⟩", width=2.4)]
    for name, factor, power, first, last in _laws(s):
        ends = np.clip([first / 10, last * 10], *x.span)
        middle = x.at(x.share(np.clip([first, last], *x.span)).mean())
        marks += [Line(ends, factor * ends**power, "ink", dash="dashed", width=1)]
        marks += [
            Label(middle, y.at(y.share(factor * middle**power) - 0.03), name, "ink", "left", "top")
        ]
    key: Key = {"exact": line_key(0), "power laws": line_key(dash="dashed", width=1)}
    suggestions: Suggestions = {}
    if not {"ballistic, t²", "diffusive, t"} <= {name for name, *_ in _laws(s)}:
        suggestions = {"Show t² to t": linear_model_of(s).for_free_diffusion()}
    story = "The time range follows the time scales of the process."
    return TabContent([Chart("spread", x, y, marks, key)], [story, *remarks], suggestions)
