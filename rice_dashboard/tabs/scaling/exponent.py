"""The strip of the local exponent d ln μ / d ln t, which is flat where a power law holds."""

import math
from functools import lru_cache

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import Axis, Chart, Colour, Estimate, Line
from rice_dashboard.processes.levels import MEAN
from rice_dashboard.processes.process import Process, as_number, constants
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.scaling import guides
from rice_dashboard.tabs.scaling.collapse import scaled_family
from rice_dashboard.tabs.shared.comparison import ROW_DIRECTIONS, Comparison
from rice_dashboard.tabs.shared.content import Comparisons
from rice_dashboard.tabs.shared.curves import averaged_from, intensity_curves
from rice_dashboard.theory.rice import intensity
from rice_dashboard.theory.scaling import time_scales

_LOG_STEP = 1e-4
# After so many periods the step shrinks no further, or it would be lost in rounding.
_MOST_PERIODS = 1e4
# A simulated exponent is taken between bins that are one of so many parts of the axis apart.
_PARTS_OF_AXIS = 20

# The axis always shows the ballistic exponent −3/2, and follows a steeper one only so far.
_ALWAYS_SHOWN = -1.6
_STEEPEST_SHOWN = -8
_TOP_OF_AXIS = 0.45


def local_exponent(process: Process, t: Array) -> Array:
    """Return d ln μₘ / d ln t, as the central difference

        ln[μₘ(t eʰ) / μₘ(t e⁻ʰ)] / 2h.

    The step h·t is short against both t and the period.
    """
    phase = as_number(process.omega0) * np.minimum(t, _MOST_PERIODS * time_scales(process).period)
    step = _LOG_STEP / (1 + phase)
    before, after = intensity(process, t * np.exp([-step, step]), MEAN).total
    return np.log(after / before) / (2 * step)


def _oscillating_from(process: Process) -> float:
    """Return the time from which the intensity oscillates, or `inf` if it is too damped to."""
    beta, omega0, _, _ = constants(process)
    return 1 / omega0 if beta < omega0 else math.inf


@lru_cache(maxsize=64)
def _exact_exponents(scenario: Scenario) -> list[Line]:
    """Draw two lines for each member.

    Once the intensity oscillates its exponent swings widely, so that part is faint and has no name.
    """
    family = scaled_family(scenario)
    lines = []
    for index, member in enumerate(family.members):
        t, _ = intensity_curves(member.scenario)
        t = t[t <= averaged_from(member.scenario)]
        x = t / member.unit
        exponent = local_exponent(member.process, t)
        steady = t <= _oscillating_from(member.process)
        colour: Colour = "ink" if family.merged else index
        lines.append(Line(x[steady], exponent[steady], colour, family.label(member)))
        lines.append(Line(x[~steady], exponent[~steady], colour, alpha=0.2))
    return lines


def _simulated_exponent(comparison: Comparison, colour: int, name: str, unit: float) -> Estimate:
    """Return ln(μ₂/μ₁) / ln(t₂/t₁) for pairs of bins, each at the time √(t₁t₂).

    The errors of the pairs are not independent, so these points have no error bars.
    """
    (rate,) = comparison.simulated[ROW_DIRECTIONS.index("total")]  # The mean is the only level.
    (judged,) = comparison.judged[ROW_DIRECTIONS.index("total")]
    log_rate = np.log(np.where(judged & (rate > 0), rate, np.nan))

    t = comparison.scenario.centres
    lag = max(t.size // _PARTS_OF_AXIS, 1)
    earlier, later = slice(None, -lag), slice(lag, None)
    slope = (log_rate[later] - log_rate[earlier]) / np.log(t[later] / t[earlier])
    absent = np.full(slope.size, np.nan)
    return Estimate(
        x=np.sqrt(t[later] * t[earlier]) / unit,
        y=slope,
        error=absent,
        upper_limit=absent,
        colour=colour,
        name=name,
        joined=False,
    )


def _exponent_axis(lines: list[Line]) -> Axis:
    """Reach down to a multiple of ½ below the lines, leaving the faint ones out of account."""
    lowest = min(np.asarray(line.y).min(initial=0) for line in lines if line.name)
    bottom = math.floor(2 * np.clip(lowest, _STEEPEST_SHOWN, _ALWAYS_SHOWN)) / 2
    return Axis("d ln μ / d ln t", (bottom - 0.1, _TOP_OF_AXIS))


def exponent_chart(scenario: Scenario, comparisons: Comparisons, x: Axis) -> Chart:
    family = scaled_family(scenario)
    exact = _exact_exponents(scenario)
    y = _exponent_axis(exact)
    marks = guides.shading(family.middle, x, y)
    for index, comparison in enumerate(comparisons):
        member = family.members[index]
        marks.append(_simulated_exponent(comparison, index, family.label(member), member.unit))
    return Chart("exponent", x, y, [*marks, *exact], height=33)
