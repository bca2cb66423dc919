"""The chart of the chance of passing against the level."""

import math
from functools import lru_cache

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import Axis, Chart, Dots, Estimate, Label, Line, Mark
from rice_dashboard.charts.ranges import Range
from rice_dashboard.notation.numbers import number
from rice_dashboard.scenario.processes import process_at_one_time
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.risk.approximations import approximation_lines
from rice_dashboard.tabs.risk.assessment import Assessment
from rice_dashboard.tabs.risk.curve import curve_levels, exact_curve, rough_exits
from rice_dashboard.tabs.risk.question import level_of, watched_quantity
from rice_dashboard.theory.exceedance import Exceedance

LEVEL_AXIS = "level u"

# The axis always reaches down to the first of these chances, and follows the curve to the second.
_ALWAYS_SHOWN = 1e-6
_SMALLEST_SHOWN = 1e-280
_MARGIN = 0.05  # beyond a threshold at the end of its axis


@lru_cache(maxsize=64)
def _quick_curve(experiment: Scenario) -> Exceedance:
    """Return a curve that can follow a slider. It is exact only after a stationary start."""
    if process_at_one_time(experiment).stationary:
        return exact_curve(experiment)
    absent = np.full(curve_levels(experiment).size, np.nan)
    exits = rough_exits(experiment)
    if exits is None:
        return Exceedance(bound=absent, poisson=absent, vanmarcke=absent)
    return Exceedance(bound=np.minimum(exits, 1), poisson=-np.expm1(-exits), vanmarcke=absent)


def level_axis(experiment: Scenario, span: Range) -> Axis:
    """Make an axis of levels, widened if the threshold would not be on it."""
    threshold = level_of(experiment)
    low, high = span
    margin = _MARGIN * (max(high, threshold) - min(low, threshold))
    if threshold < low:
        low = threshold - margin
    elif threshold > high:
        high = threshold + margin
    return Axis.of(LEVEL_AXIS, experiment.unit_of("u"), (low, high))


def threshold_marks(level: float, x: Axis, y: Axis) -> list[Mark]:
    """Mark the threshold on a chart whose horizontal axis is the level."""
    return [
        Line([level, level], y.span, colour="muted", dash="dotted"),
        Label(x.at(x.share(level) + 0.01), y.at(0.07), "u", align="left"),
    ]


def _chance_axis(experiment: Scenario, curve: Exceedance) -> Axis:
    """Reach from a power of ten below the curve to a little above 1."""
    least = np.nanmin(curve.bound, initial=_ALWAYS_SHOWN)
    exponent = math.log10(np.clip(least, _SMALLEST_SHOWN, _ALWAYS_SHOWN))
    bottom = 10.0 ** math.floor(exponent - 0.3)  # This leaves at least a factor of 2 below it.
    top = bottom**-0.03  # This adds 3% of the decades.
    return Axis(f"chance that {watched_quantity(experiment)} exceeds u", (bottom, top), log=True)


def _excess_labels(assessment: Assessment, levels: Array, bounds: Array, x: Axis) -> list[Mark]:
    """Write beside each simulated point the factor by which Rice's bound is too high."""
    labels: list[Mark] = []
    for level, point in assessment.points.items():
        bound = np.interp(level, levels, bounds)
        if not (point.probability and bound < 1):
            continue
        factor = number(max(bound / point.probability, 1), digits=2)
        if factor != "1":
            left = x.at(x.share(level) - 0.025)
            text = f"×{factor}"
            labels.append(
                Label(left, point.probability, text, colour=0, align="right", baseline="top")
            )
    return labels


def _simulated_marks(assessment: Assessment, threshold_level: float) -> list[Mark]:
    """Draw the simulated chances, with a larger dot for the answer."""
    answer = assessment.answer
    points = dict(assessment.points)
    if answer:
        points[threshold_level] = answer
    if not points:
        return []

    levels = sorted(points)
    marks: list[Mark] = [
        Estimate(
            x=np.array(levels),
            y=np.array([points[level].probability for level in levels]),
            error=np.array([points[level].error for level in levels]),
            upper_limit=np.full(len(levels), np.nan),
            colour=0,
            name="simulation",
            joined=False,
        )
    ]
    if answer:
        marks.append(Dots([threshold_level], [answer.probability], colour=0, size=12))
    return marks


def exceedance_chart(experiment: Scenario, assessment: Assessment) -> Chart:
    levels = curve_levels(experiment)
    curve = assessment.curve or _quick_curve(experiment)
    exact = assessment.curve is not None or process_at_one_time(experiment).stationary

    one_step_below = 2 * levels[0] - levels[1]
    x = level_axis(experiment, (one_step_below, levels[-1]))
    y = _chance_axis(experiment, curve)
    lines, key = approximation_lines(levels, curve, exact)
    marks = threshold_marks(level_of(experiment), x, y) + lines
    if exact:
        marks += _excess_labels(assessment, levels, curve.bound, x)
    marks += _simulated_marks(assessment, level_of(experiment))
    key["simulation"] = Dots([], [], colour=0)
    return Chart("exceedance", x, y, marks, key)
