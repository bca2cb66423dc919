"""The mean squared displacement of the present process, with the power laws that it follows."""

import textwrap
from dataclasses import replace

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import Axis, Chart, Key, Label, Line, Mark, line_key
from rice_dashboard.charts.ranges import log_range
from rice_dashboard.processes.process import Process, as_number, period
from rice_dashboard.processes.transition import gaussian_state, transition
from rice_dashboard.scenario.processes import linear_model_of, process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import (
    Comparisons,
    Suggestions,
    TabContent,
    require_time_independent,
    with_time_range,
)
from rice_dashboard.tabs.shared.intensity import time_axis
from rice_dashboard.tabs.shared.regimes import covering_span
from rice_dashboard.tabs.theory.displacement_laws import BALLISTIC, DIFFUSIVE, PowerLaw, power_laws
from rice_dashboard.tabs.theory.drawable_range import MOST_PERIODS, DrawableRange, drawable_range
from rice_dashboard.theory.counts import ringing_time

# These are the places of X and of the coloured noise ζ in the state (X, Y, ζ).
_POSITION = 0
_NOISE = 2
# A law is drawn for this factor in time beyond each end of the range in which it holds.
_OVERHANG = 10
# A name that started beyond this fraction of the axis could run off it.
_LAST_START_OF_A_NAME = 0.65
_LONGEST_LINE = 14  # letters of a name


def _mean_squared_displacement(process: Process, t: Array) -> Array:
    """Return ⟨(X(t) − X(0))²⟩. From a fixed start that is

        σx² + (m_x − x₀)².

    From a stationary start it is 2σx² − 2⟨X(t)X(0)⟩, which cancels at short times. With the impulse
    response G, a fraction ω₀²∫G of a displacement is lost by the time t, so it is computed as

        2σx² ω₀²∫G − 2Φ⟨ζX⟩.

    The last term is for coloured noise ζ, which leans the same way as X and makes up for some of
    the loss. Φ is the response of X(t) to ζ(0).
    """
    state = gaussian_state(process, t)
    variance = state.sigma**2
    if not process.stationary:
        return variance + state.height_above(process.x0) ** 2

    step = transition(process, t)
    white_part = 2 * variance * as_number(process.omega0) ** 2 * step.response[_POSITION]
    if not process.noise_time:
        return white_part
    made_up = 2 * step.flow[_POSITION, _NOISE] * state.root[_NOISE, _POSITION] * state.sigma
    return np.abs(white_part - made_up)  # Rounding may leave the difference below 0.


def _time_range(scenario: Scenario) -> DrawableRange:
    """Cover all the time scales of the process on a log axis, as far as that can be drawn."""
    process = process_of(scenario)
    start, end = covering_span([process])
    if ringing_time(process) > MOST_PERIODS * period(process):
        # This is still too long on purpose, so that `drawable_range` cuts it and says so.
        end = min(end, 2 * MOST_PERIODS * period(process))
    return drawable_range(
        with_time_range(scenario.simulation_spec(), t_axis="log", t_min=start, t_max=end)
    )


def _displacement_axis(squared: Array) -> Axis:
    """Make an axis in the square of the unit that suits the largest displacement."""
    length = Axis.of("", "m", (0, float(np.sqrt(squared.max()))))
    return Axis(
        "mean squared displacement",
        log_range([squared]),
        log=True,
        unit=f"{length.unit}²",
        scale=length.scale**2,
    )


def _law_marks(law: PowerLaw, x: Axis, y: Axis) -> list[Mark]:
    """Draw a law as a dashed line, with its name below its middle."""
    ends = np.clip([law.start / _OVERHANG, law.end * _OVERHANG], *x.span)
    middle = x.at(x.share(np.clip([law.start, law.end], *x.span)).mean())
    below_middle = y.at(y.share(law.factor * middle**law.power) - 0.03)
    name = textwrap.fill(law.name, _LONGEST_LINE)
    label = Label(middle, below_middle, name, align="left", baseline="top")
    if x.share(middle) > _LAST_START_OF_A_NAME:
        label = replace(label, x=x.at(0.99), align="right")
    return [
        Line(ends, law.factor * ends**law.power, dash="dashed", width=1),
        label,
    ]


def draw(scenario: Scenario, _: Comparisons) -> TabContent:
    require_time_independent(scenario, "Power laws need constant coefficients")
    process = process_of(scenario)
    shown, t, range_remarks = _time_range(scenario)
    squared = _mean_squared_displacement(process, t)
    laws = power_laws(process)

    x = time_axis(shown)
    y = _displacement_axis(squared)
    marks: list[Mark] = [Line(t, squared, colour=0, name="⟨(X − X(0))²⟩", width=2.4)]
    for law in laws:
        marks += _law_marks(law, x, y)
    key: Key = {"exact": line_key(colour=0), "power laws": line_key(dash="dashed", width=1)}

    suggestions: Suggestions = {}
    names = [law.name for law in laws]
    if BALLISTIC not in names or DIFFUSIVE not in names:
        suggestions["Show t² to t"] = linear_model_of(scenario).for_free_diffusion()
    remarks = ["The time range follows the time scales of the process.", *range_remarks]
    return TabContent([Chart("spread", x, y, marks, key)], remarks, suggestions)
