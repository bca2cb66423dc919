"""The topics of the Theory tab that are the intensity chart under another setting."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from rice_dashboard.charts.chart import Axis, Chart, Line
from rice_dashboard.models.time_dependence import HELD_CONSTANT
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.processes.levels import MEANS
from rice_dashboard.processes.process import mean_moves
from rice_dashboard.scenario.processes import levels_of, process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import (
    Comparisons,
    NotApplicable,
    TabContent,
    derived,
    example_suggestions,
    require_still,
)
from rice_dashboard.tabs.shared.curves import intensity_curves
from rice_dashboard.tabs.shared.family import family_experiments, series_names
from rice_dashboard.tabs.shared.intensity import intensity_chart, shown_directions, time_axis
from rice_dashboard.tabs.shared.simulated import residual_chart
from rice_dashboard.tabs.shared.summary import sentences, typical_noise_time
from rice_dashboard.theory.long_time import has_long_time_formula
from rice_dashboard.theory.printed import is_printed, printed_intensity
from rice_dashboard.theory.rice import intensity

TOPICS = ("long-time", "means", "corrections", "coloured", "changing")
_OSCILLATOR: dict[str, Any] = {
    "process": "damped",
    "omega0": 1.0,
    "k": 1.0,
    "gamma": 0.0,
    "start": "fixed",
    "x0": 0.0,
    "y0": 0.0,
}
_OSCILLATOR |= HELD_CONSTANT | {"noise_time": 0.0, "vary": "auto"}
_CHECK = _OSCILLATOR | {
    "beta": 0.5,
    "u": (1.0,),
    "t_min": 0.0,
    "t_max": 20.0,
    "method": "gjf",
    "dt": 0.005,
}
_CHECK |= {"t_axis": "linear", "mu_axis": "linear", "show": ("total", "up", "down")}
_CHECK_LABEL = "Check β = 0.5, u = 1 with the paper’s integrator"


def _setting(s: Scenario) -> Scenario:
    one = s.simulation_spec().replace(show=s.show, mu_axis=s.mu_axis, overlay=("long-time",))
    if s.topic == "means":
        start = s.t_min or s.t_max * 1e-5
        return derived(
            one, u=MEANS, show=("total",), t_axis="log", mu_axis="log", t_min=start, overlay=()
        )
    if s.topic == "coloured":
        tau = s["noise_time"] or typical_noise_time(s)
        return derived(
            one,
            u=s.u[:1],
            show=("total",),
            overlay=(),
            method="auto",
            vary="noise_time",
            values=(0.0, tau),
        )
    if s.topic == "changing":
        if not s.model.depends_on_time:
            suggestions = example_suggestions(
                "Resonance", "Ageing damping", "Earthquake", "Drifting level"
            )
            raise NotApplicable("Nothing in this process depends on time.", suggestions)
        return one.replace(overlay=())
    require_still(s, "These formulas need constant coefficients and levels")
    if s.topic == "long-time":
        if not has_long_time_formula(process_of(s)):
            raise NotApplicable(
                "There is no long-time formula under a constant force.",
                {"Remove it": {"gamma": 0.0}},
            )
        return one.replace(show=("total",))
    if not is_printed(process_of(s)):
        raise NotApplicable(
            "The printed formula is for the damped oscillator with 0 < β < 2ω₀, under white noise.",
            {_CHECK_LABEL: _CHECK},
        )
    return one.replace(overlay=("printed",))


def experiments(s: Scenario) -> tuple[Scenario, ...]:
    return family_experiments(_setting(s))


def _remark(s: Scenario, shown: Scenario) -> str:
    p = process_of(s)
    if s.topic == "coloured":
        return "The same process under white noise, τ = 0, and under coloured noise of the same strength k."
    if s.topic == "changing":
        return sentences(s)[0]
    if s.topic == "long-time":
        return (
            "The dash-dotted line joins the exact curve once t is well past every time scale below."
        )
    if s.topic == "means":
        if not mean_moves(p):
            return "Here the mean stands still, so the two are the same."
        held, moving = (float(intensity(p, shown.t_min, level).total) for level in MEANS)
        return f"At t = {quantity(shown.t_min, 's', 3)} the ratio of the two intensities is {number(held / moving, 3)}."
    printed = printed_intensity(replace(p, stationary=True), np.array(0.0), s.u[0])
    up, down, right = (
        number(float(x)) for x in (printed.up, printed.down, intensity(p, math.inf, s.u[0]).up)
    )
    return f"In the stationary state, {series_names(shown)[0]}: printed {up} up and {down} down; corrected {right} each."


def _courses(s: Scenario) -> Chart:
    t, p = intensity_curves(s.simulation_spec())[0], process_of(s)
    named = {
        "damping β": p.beta,
        "noise strength k": p.k,
        "force −γ": -p.gamma,
        "level u": levels_of(s)[-1],
    }
    moving = [
        (name, course(t) / (course.largest or 1))
        for name, course in named.items()
        if callable(course)
    ]
    lines = {
        name: Line(t, values, i + len(s.u), name, width=2)
        for i, (name, values) in enumerate(moving)
    }
    y = Axis(
        "share of\nits largest",
        (-1.1 if any(values.min() < -0.01 for _, values in moving) else 0.0, 1.1),
    )
    return Chart("courses", time_axis(s), y, [*lines.values()], {**lines}, 26)


def sheet(s: Scenario, found: Comparisons) -> TabContent:
    shown = _setting(s)
    chart = intensity_chart(shown, found, 84)
    residuals = residual_chart(
        found, series_names(shown), shown_directions(shown), time_axis(shown), 16
    )
    checked = all(s[key] == value for key, value in _CHECK.items())
    suggestions = {_CHECK_LABEL: _CHECK} if s.topic == "corrections" and not checked else {}
    charts = [_courses(s), replace(chart, height=58)] if s.topic == "changing" else [chart]
    return TabContent([*charts, residuals], [_remark(s, shown)], suggestions)
