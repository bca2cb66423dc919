"""The risk charts whose horizontal axis is the level."""

import math
from dataclasses import astuple
from functools import lru_cache

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import (
    Axis,
    Chart,
    Dots,
    Estimate,
    Key,
    Label,
    Line,
    Mark,
    line_key,
)
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.processes.process import has_stationary_state
from rice_dashboard.scenario.processes import linear_model_of, process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.risk.assessment import Assessment, curve_levels, exact_curve, rough_exits
from rice_dashboard.tabs.shared.content import NotApplicable, require_still
from rice_dashboard.theory.exceedance import Exceedance, level_for_return_period, return_period

METHODS = {"Rice’s bound": (1, "solid"), "Poisson": (2, "dashed"), "Vanmarcke": (3, "dashdot")}


def method_lines(x: Array, values: Exceedance, named: bool = True) -> tuple[list[Mark], Key]:
    """One for each approximation that applies."""
    drawn = {
        name: y for name, y in zip(METHODS, astuple(values), strict=True) if np.isfinite(y).any()
    }
    lines: list[Mark] = [
        Line(x, y, METHODS[name][0], name * named, METHODS[name][1], 2) for name, y in drawn.items()
    ]
    return lines, {name: line_key(*METHODS[name]) for name in drawn}


@lru_cache(maxsize=64)
def _at_once(s: Scenario) -> tuple[Exceedance, bool]:
    """The curves that can follow a slider, and whether they are exact."""
    if process_of(s).stationary:
        return exact_curve(s), True
    exits = rough_exits(s)
    exits = np.full(curve_levels(s).size, np.nan) if exits is None else exits
    return Exceedance(np.minimum(exits, 1), -np.expm1(-exits), exits * np.nan), False


def _marker(x: Axis, y: Axis, level: float) -> list[Mark]:
    return [
        Line([level] * 2, y.span, "muted", dash="dotted"),
        Label(x.at(x.share(level) + 0.01), y.at(0.02), "u", "ink", "left"),
    ]


def exceedance_chart(s: Scenario, found: Assessment) -> Chart:
    level, levels = float(s.u[0]), curve_levels(s)
    curve, exact = (found.curve, True) if found.curve else _at_once(s)
    least = np.nanmin(curve.bound, initial=1e-6)
    x = Axis.of("level u", "m", (2 * levels[0] - levels[1], levels[-1]))
    floor = 10.0 ** math.floor(math.log10(np.clip(least, 1e-280, 1e-6)) - 0.3)
    y = Axis(
        f"chance that {'|X|' if s.sides == 'two' else 'X'} exceeds u", (floor, floor**-0.03), True
    )
    marks, key = method_lines(levels, curve, exact)
    for u, point in found.points.items():
        if exact and point.probability and (bound := np.interp(u, levels, curve.bound)) < 1:
            factor = f"×{number(max(bound / point.probability, 1), 2)}"
            marks += [
                Label(x.at(x.share(u) - 0.025), point.probability, factor, 0, "right", "top")
            ] * (factor != "×1")
    if points := found.points | ({level: found.answer} if found.answer else {}):
        at, values, errors = np.array(
            [(u, one.probability, one.error) for u, one in sorted(points.items())]
        ).T
        marks += [Estimate(at, values, errors, at * np.nan, 0, "simulation", joined=False)]
        marks += [Dots([level], [found.answer.probability], 0, size=12)] if found.answer else []
    return Chart(
        "exceedance", x, y, _marker(x, y, level) + marks, key | {"simulation": Dots([], [], 0)}
    )


def require_stationary_state(scenario: Scenario) -> None:
    require_still(scenario, "A return period needs a stationary state")
    if not has_stationary_state(process_of(scenario)):
        raise NotApplicable(
            "A return period needs a stationary state, so both damping and a spring.",
            {
                "Show the overview": {"detail": "overview"},
                "Add what is missing": linear_model_of(scenario).for_a_stationary_state(),
            },
        )


def return_chart(s: Scenario, _: Assessment) -> Chart:
    p, level = process_of(s), float(s.u[0])
    shortest = return_period(p, "moving-mean")
    times = shortest * np.exp(np.linspace(1e-6, 6.5, 200) ** 2 / 2)
    levels = level_for_return_period(p, times)
    x = Axis.of("level u", "m", (levels[0], max(levels[-1], levels[0] + 1e-9 * abs(levels[0]))))
    y = Axis.of("return period", "s", (min(shortest, s.t_max) / 3, times[-1]), True)
    marks = [
        *_marker(x, y, level),
        Line(levels, times, 0, "return period", width=2.4),
        Dots([level], [return_period(p, level)], 0, size=11),
    ]
    marks += [Line(x.span, [s.t_max] * 2, 1, dash="dashed")]
    if s.t_max > times[0]:
        once = quantity(float(level_for_return_period(p, s.t_max)), "m", always=True)
        marks += [
            Label(
                x.at(0.99),
                y.at(y.share(s.t_max) + 0.01),
                f"once in the duration: u = {once}",
                1,
                "right",
            )
        ]
    return Chart(
        "return",
        x,
        y,
        marks,
        {"return period, 1/μ⁺": line_key(0), "duration": line_key(1, "dashed")},
    )
