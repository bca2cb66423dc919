"""The topics of the Theory tab that show the intensity chart under a setting of their own.

Each has two functions. One turns the visitor's scenario into the scenario that is shown, and the
other writes the remark on it.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rice_dashboard.models.model import Changes
from rice_dashboard.models.time_dependence import HELD_CONSTANT
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.processes.levels import MEAN, MEANS, MOVING_MEAN
from rice_dashboard.processes.process import mean_moves
from rice_dashboard.scenario.processes import process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import (
    Comparisons,
    Experiments,
    NotApplicable,
    Suggestions,
    TabContent,
    example_suggestions,
    require_time_independent,
    with_time_range,
)
from rice_dashboard.tabs.shared.directions import shown_directions
from rice_dashboard.tabs.shared.family import family_experiments, series_names
from rice_dashboard.tabs.shared.intensity import intensity_chart, time_axis
from rice_dashboard.tabs.shared.simulated import residual_chart
from rice_dashboard.tabs.shared.summary import story_and_remarks, typical_noise_time
from rice_dashboard.tabs.theory.time_dependence import time_dependence_chart
from rice_dashboard.theory.long_time import has_long_time_formula
from rice_dashboard.theory.printed import is_printed, printed_intensity
from rice_dashboard.theory.rice import intensity

# The two means differ most at early times, so their log axis starts at this fraction of its end.
_EARLY_FRACTION = 1e-5
_NEEDS_CONSTANTS = "These formulas need constant coefficients and levels"

# Under this setting the paper's own integrator tells the printed formula from the corrected one.
_CHECK_LABEL = "Check β = 0.5, u = 1 with Masoliver and Palassini’s integrator"
_CHECK: Changes = {
    "process": "damped",
    "omega0": 1.0,
    "k": 1.0,
    "gamma": 0.0,
    "start": "fixed",
    "x0": 0.0,
    "y0": 0.0,
    **HELD_CONSTANT,
    "noise_time": 0.0,
    "vary": "auto",
    "beta": 0.5,
    "u": (1.0,),
    "t_min": 0.0,
    "t_max": 20.0,
    "method": "gjf",
    "dt": 0.005,
    "t_axis": "linear",
    "mu_axis": "linear",
    "show": ("total", "up", "down"),
}


def _one_process(scenario: Scenario, overlay: tuple[str, ...] = ()) -> Scenario:
    """Leave out the family and the visitor's overlays, but keep the directions and the axes."""
    spec = scenario.simulation_spec()
    return spec.replace(show=scenario.show, mu_axis=scenario.mu_axis, overlay=overlay)


def _long_time_setting(scenario: Scenario) -> Scenario:
    require_time_independent(scenario, _NEEDS_CONSTANTS)
    if not has_long_time_formula(process_of(scenario)):
        raise NotApplicable(
            "There is no long-time formula under a constant force.", {"Remove it": {"gamma": 0.0}}
        )
    return _one_process(scenario, overlay=("long-time",)).replace(show=("total",))


def _long_time_remark(scenario: Scenario, shown: Scenario) -> str:
    return "The dash-dotted line joins the exact curve once t is well past every time scale below."


def _means_setting(scenario: Scenario) -> Scenario:
    return with_time_range(
        _one_process(scenario),
        u=MEANS,
        show=("total",),
        t_axis="log",
        mu_axis="log",
        t_min=scenario.t_min or scenario.t_max * _EARLY_FRACTION,
    )


def _means_remark(scenario: Scenario, shown: Scenario) -> str:
    process = process_of(scenario)
    if not mean_moves(process):
        return "Here the mean stands still, so the two are the same."
    held = float(intensity(process, shown.t_min, MEAN).total)
    moving = float(intensity(process, shown.t_min, MOVING_MEAN).total)
    time = quantity(shown.t_min, "s", digits=3)
    return f"At t = {time} the ratio of the two intensities is {number(held / moving, digits=3)}."


def _corrections_setting(scenario: Scenario) -> Scenario:
    require_time_independent(scenario, _NEEDS_CONSTANTS)
    if not is_printed(process_of(scenario)):
        raise NotApplicable(
            "The printed formula is for the damped oscillator with 0 < β < 2ω₀, under white noise.",
            {_CHECK_LABEL: _CHECK},
        )
    return _one_process(scenario, overlay=("printed",))


def _corrections_remark(scenario: Scenario, shown: Scenario) -> str:
    """Compare the stationary rates of Eqs. (91) to (93), as printed, with the correct

    μ⁺ = μ⁻ = (ω₀/2π) exp(−βω₀²u²/k²).
    """
    process = process_of(scenario)
    level = scenario.u[0]
    printed = printed_intensity(replace(process, stationary=True), np.array(0.0), level)
    corrected = intensity(process, np.inf, level)
    return (
        f"In the stationary state, {series_names(shown)[0]}: "
        f"printed {number(float(printed.up))} up and {number(float(printed.down))} down; "
        f"corrected {number(float(corrected.up))} each."
    )


def _coloured_setting(scenario: Scenario) -> Scenario:
    noise_time = scenario["noise_time"] or typical_noise_time(scenario)
    return with_time_range(
        _one_process(scenario),
        u=scenario.u[:1],
        show=("total",),
        method="auto",
        vary="noise_time",
        values=(0.0, noise_time),
    )


def _coloured_remark(scenario: Scenario, shown: Scenario) -> str:
    return (
        "The same process under white noise, τ = 0, "
        "and under coloured noise of the same strength k."
    )


def _changing_setting(scenario: Scenario) -> Scenario:
    if not scenario.model.depends_on_time:
        raise NotApplicable(
            "Nothing in this process depends on time.",
            example_suggestions("Resonance", "Ageing damping", "Earthquake", "Drifting level"),
        )
    return _one_process(scenario)


def _changing_remark(scenario: Scenario, shown: Scenario) -> str:
    return story_and_remarks(scenario)[0]


class _Topic(NamedTuple):
    setting: Callable[[Scenario], Scenario]
    remark: Callable[[Scenario, Scenario], str]


_TOPICS = {
    "long-time": _Topic(_long_time_setting, _long_time_remark),
    "means": _Topic(_means_setting, _means_remark),
    "corrections": _Topic(_corrections_setting, _corrections_remark),
    "coloured": _Topic(_coloured_setting, _coloured_remark),
    "changing": _Topic(_changing_setting, _changing_remark),
}


def experiments(scenario: Scenario) -> Experiments:
    return family_experiments(_TOPICS[scenario.topic].setting(scenario))


def _suggestions(scenario: Scenario) -> Suggestions:
    """Offer the check of the corrections, unless that is what is shown already."""
    if scenario.topic != "corrections":
        return {}
    if all(scenario[key] == value for key, value in _CHECK.items()):
        return {}
    return {_CHECK_LABEL: _CHECK}


def draw(scenario: Scenario, comparisons: Comparisons) -> TabContent:
    topic = _TOPICS[scenario.topic]
    shown = topic.setting(scenario)
    if scenario.topic == "changing":
        charts = [time_dependence_chart(scenario), intensity_chart(shown, comparisons, height=58)]
    else:
        charts = [intensity_chart(shown, comparisons, height=84)]
    residuals = residual_chart(
        comparisons, series_names(shown), shown_directions(shown), time_axis(shown), height=16
    )
    remarks = [topic.remark(scenario, shown)]
    return TabContent([*charts, residuals], remarks, _suggestions(scenario), zoomable=True)
