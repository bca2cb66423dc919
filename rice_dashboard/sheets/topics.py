"""The topics of the Theory tab that are the intensity chart under another setting."""

import math
from dataclasses import replace

import numpy as np

from ..processes.levels import MEANS
from ..processes.process import drifts
from ..results.wording import number, quantity
from ..scenario.scenario import Scenario
from ..theory.long_time import has_long_time_formula
from ..theory.printed import is_printed, printed_intensity
from ..theory.rice import intensity
from . import crossings
from .family import series_names
from .intensity import intensity_chart, shown_directions, time_axis
from .sheet import Found, Obstacle, Sheet, derived
from .simulated import residual_chart

TOPICS = ("long-time", "means", "corrections")
_OSCILLATOR = {"process": "damped", "omega0": 1.0, "k": 1.0, "gamma": 0.0, "start": "fixed", "x0": 0.0, "y0": 0.0}
_CHECK = _OSCILLATOR | {"beta": 0.5, "u": (1.0,), "t_min": 0.0, "t_max": 20.0, "method": "gjf", "dt": 0.005}
_CHECK |= {"t_axis": "linear", "mu_axis": "linear", "show": ("total", "up", "down")}
_CHECK_LABEL = "Check β = 0.5, u = 1 with the paper’s integrator"


def _setting(s: Scenario) -> Scenario:
    one = replace(s.alone(), show=s.show, mu_axis=s.mu_axis, overlay=("long-time",))
    if s.topic == "means":
        start = s.t_min or s.t_max * 1e-5
        return derived(one, u=MEANS, show=("total",), t_axis="log", mu_axis="log", t_min=start, overlay=())
    if s.topic == "long-time":
        if not has_long_time_formula(s.model):
            raise Obstacle("There is no long-time formula under a constant force.", {"Remove it": {"gamma": 0.0}})
        return replace(one, show=("total",))
    if not is_printed(s.model):
        raise Obstacle("The printed formula is for the damped oscillator with 0 < β < 2ω₀.", {_CHECK_LABEL: _CHECK})
    return replace(one, overlay=("printed",))


def experiments(s: Scenario) -> tuple[Scenario, ...]:
    return crossings.experiments(_setting(s))


def _remark(s: Scenario, shown: Scenario) -> str:
    p = s.model
    if s.topic == "long-time":
        return "The dash-dotted line joins the exact curve once t is well past every time scale below."
    if s.topic == "means":
        if not drifts(p):
            return "Here the mean stands still, so the two are the same."
        held, moving = (float(intensity(p, shown.t_min, level).total) for level in MEANS)
        return f"At t = {quantity(shown.t_min, 's', 3)} the ratio of the two intensities is {number(held / moving, 3)}."
    printed = printed_intensity(replace(p, stationary=True), np.array(0.0), s.u[0])
    up, down, right = (number(float(x)) for x in (printed.up, printed.down, intensity(p, math.inf, s.u[0]).up))
    return (
        f"In the stationary state, {series_names(shown)[0]}: printed {up} up and {down} down; corrected {right} each."
    )


def sheet(s: Scenario, found: Found) -> Sheet:
    shown = _setting(s)
    chart = intensity_chart(shown, found, 84)
    residuals = residual_chart(found, series_names(shown), shown_directions(shown), time_axis(shown), 16)
    checked = all(getattr(s, key) == value for key, value in _CHECK.items())
    offers = {_CHECK_LABEL: _CHECK} if s.topic == "corrections" and not checked else {}
    return Sheet([chart, residuals], [_remark(s, shown)], offers)
