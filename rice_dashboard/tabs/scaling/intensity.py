"""The main chart of the Scaling tab: the intensity μₘ of mean crossings, for each member."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import Axis, Chart, Dots, Key, Line, Mark, line_key
from rice_dashboard.charts.ranges import Range, log_range, rounded_up
from rice_dashboard.notation.numbers import number
from rice_dashboard.processes.levels import MEAN
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.scaling import guides
from rice_dashboard.tabs.scaling.collapse import Member, ScaledFamily, scaled_family
from rice_dashboard.tabs.shared.content import Comparisons
from rice_dashboard.tabs.shared.curves import intensity_curves
from rice_dashboard.tabs.shared.intensity import TIME_AXIS
from rice_dashboard.tabs.shared.simulated import estimate_mark, upper_limit_key
from rice_dashboard.theory.rice import intensity
from rice_dashboard.theory.scaling import time_scales

# A log axis gets this share of its decades below the curves, for the symbols of the time scales,
# and twice as much above them, for the names of the regimes.
_ROOM_FOR_LABELS = 0.05


class _Curve(NamedTuple):
    """A member's exact intensity, as it is drawn."""

    x: Array
    y: Array


def _exact_curve(member: Member) -> _Curve:
    t, (rates,) = intensity_curves(member.scenario)
    return _Curve(t / member.unit, rates.total * member.factor(t))


def _drawn_span(member: Member) -> Range:
    start, end = member.scenario.span
    return start / member.unit, end / member.unit


def _time_axis(family: ScaledFamily, log: bool) -> Axis:
    """A log axis covers every member, and a linear one covers the middle member."""
    if log:
        starts, ends = zip(*(_drawn_span(member) for member in family.members), strict=True)
        span = min(starts), max(ends)
    else:
        span = _drawn_span(family.middle)
    if family.collapsed_axes:
        return Axis(f"s = t / {family.symbol}", span, log)
    return Axis.of(TIME_AXIS, "s", span, log)


def _intensity_span(family: ScaledFamily, curves: list[_Curve], x: Axis) -> Range:
    if x.log:
        low, high = log_range([curve.y for curve in curves])
        room = high**_ROOM_FOR_LABELS / low**_ROOM_FOR_LABELS
        return low / room, high * room**2
    # A linear axis fits the middle curve, without its first twentieth, where it diverges.
    middle = curves[family.middle_index]
    _, end = x.span
    return 0.0, rounded_up(1.25 * middle.y[middle.x > end / 20].max())


def _intensity_axis(family: ScaledFamily, span: Range, x: Axis) -> Axis:
    power = family.middle.power
    if power == 1:
        return Axis("t μₘ", span, x.log)
    if family.collapsed_axes:
        name = f"√(t {family.symbol}) μₘ" if power else f"{family.symbol} μₘ"
        return Axis(name, span, x.log)
    if power:
        return Axis("√t μₘ", span, x.log, unit=f"1/√{x.unit}", scale=x.scale**-0.5)
    return x.rate("mean-crossing intensity μₘ", span, x.log)


def _scaling_function_name(family: ScaledFamily) -> str:
    """Return the paper's name for the curve onto which the family collapses, if it has one.

    random acceleration          τ₁ μₘ = f(t/τ₁)           Eq. (63)
    Brownian motion from rest    τ₂ μₘ = g(t/τ₂)           Eq. (66)
    Brownian motion              τ₂ μₘ = h(t/τ₂, τ₂/τ₁)    Eqs. (68) and (69)
    """
    process = family.middle.process
    scale_in_paper = "tau2" if process.beta else "tau1"
    if process.omega0 or process.gamma or process.noise_time or family.scale_name != scale_in_paper:
        return "one curve"

    prefix = {0: "", 0.5: "√s ", 1: "s "}[family.middle.power]
    if not process.beta:
        return f"{prefix}f(s)"
    if not process.y0:
        return f"{prefix}g(s)"
    scales = time_scales(process)
    return f"{prefix}h(s, {number(scales.tau2 / scales.tau1, digits=4)})"


def _time_scale_dot(member: Member, colour: int) -> Dots:
    """Mark the point of a member's curve at which t is its time scale."""
    t = np.array([member.time_scale])
    height = intensity(member.process, t, MEAN).total * member.factor(t)
    return Dots(t / member.unit, height, colour, marker="diamond", size=15)


def _curve_marks(family: ScaledFamily, curves: list[_Curve]) -> list[Mark]:
    merged = family.merged
    marks: list[Mark] = []
    for colour, (member, curve) in enumerate(zip(family.members, curves, strict=True)):
        name = family.label(member)
        if merged:
            marks.append(Line(curve.x, curve.y, "ink", name, width=1.6))
        else:
            marks.append(Line(curve.x, curve.y, colour, name, width=2))
            if family.scale_name:
                marks.append(_time_scale_dot(member, colour))
    return marks


def _legend(family: ScaledFamily) -> Key:
    key: Key = {}
    for colour, member in enumerate(family.members):
        key[family.label(member)] = Dots([], [], colour)
    if family.merged:
        key[_scaling_function_name(family)] = line_key()
    else:
        key["exact"] = line_key()
        if family.scale_name:
            key[f"t = {family.symbol}"] = Dots([], [], colour="muted", marker="diamond")
    key["asymptotes"] = line_key(dash="dashed", width=1.1)
    return key


@lru_cache(maxsize=64)
def _exact_chart(scenario: Scenario) -> Chart:
    """Draw all that needs no simulation. It is kept, and reused as the results arrive."""
    family = scaled_family(scenario)
    curves = [_exact_curve(member) for member in family.members]
    x = _time_axis(family, log=scenario.s_axis == "log")
    y = _intensity_axis(family, _intensity_span(family, curves, x), x)
    marks = [
        *guides.shading(family.middle, x, y),
        *guides.asymptotes(family.middle, x),
        *_curve_marks(family, curves),
        *guides.regime_labels(family.middle, x, y),
        *guides.time_scale_labels(family.middle, x, y),
    ]
    return Chart("intensity", x, y, marks, _legend(family), height=78)


def intensity_chart(scenario: Scenario, comparisons: Comparisons) -> Chart:
    """Draw the simulated points of each member, with the exact curves over them."""
    family = scaled_family(scenario)
    exact = _exact_chart(scenario)
    points: list[Mark] = []
    for index, comparison in enumerate(comparisons):
        member = family.members[index]
        points.append(
            estimate_mark(
                comparison,
                level=0,  # The mean is the only level.
                direction="total",
                colour=index,
                name=family.label(member),
                unit=member.unit,
                factor=member.bin_factor(comparison.scenario.edges),
            )
        )
    key = exact.key | upper_limit_key(points, exact.y)
    return replace(exact, marks=points + exact.marks, key=key)
