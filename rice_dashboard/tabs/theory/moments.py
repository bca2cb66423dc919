"""The five moments of the present process against time."""

from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import Axis, Chart, Key, Line
from rice_dashboard.charts.ranges import position_range
from rice_dashboard.scenario.processes import process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import Comparisons, TabContent
from rice_dashboard.tabs.shared.intensity import time_axis
from rice_dashboard.tabs.theory.drawable_range import drawable_range
from rice_dashboard.theory.moments import Moments, moments

# This is added to a variance, so that the correlation is 0 and not 0/0 before any noise.
_LEAST_VARIANCE = 1e-300
# The axis of the correlation goes down to −1 only for a curve that falls below this.
_SLIGHTLY_NEGATIVE = -0.05


class _Variable(NamedTuple):
    name: str
    symbol: str
    unit: str
    colour: int


_POSITION = _Variable("position", "X", unit="m", colour=0)
_VELOCITY = _Variable("velocity", "Y", unit="m/s", colour=1)


def _variable_chart(variable: _Variable, x: Axis, t: Array, mean: Array, variance: Array) -> Chart:
    """Draw the mean and the standard deviation of the position or of the velocity."""
    deviation = np.sqrt(variance)
    lines = [
        Line(t, mean, variable.colour, f"mean of {variable.symbol}", dash="dashed", width=1.8),
        Line(t, deviation, variable.colour, f"deviation of {variable.symbol}", width=2.2),
    ]
    key: Key = {line.name: line for line in lines}
    y = Axis.of(variable.name, variable.unit, position_range([mean, deviation]))
    return Chart(variable.name, x, y, [*lines], key, height=34)


def _correlation_chart(x: Axis, t: Array, exact: Moments) -> Chart:
    """Draw σxy/σxσy."""
    sigma_x = np.sqrt(exact.var_x + _LEAST_VARIANCE)
    sigma_y = np.sqrt(exact.var_y + _LEAST_VARIANCE)
    correlation = exact.cov_xy / sigma_x / sigma_y
    line = Line(t, correlation, colour=2, name="covariance, over both deviations", width=2.2)
    bottom = -1.0 if correlation.min() < _SLIGHTLY_NEGATIVE else _SLIGHTLY_NEGATIVE
    y = Axis("correlation", (bottom, 1.0))
    return Chart("correlation", x, y, [line], {line.name: line}, height=32)


def draw(scenario: Scenario, _: Comparisons) -> TabContent:
    shown, t, range_remarks = drawable_range(scenario.simulation_spec())
    exact = moments(process_of(shown), t)
    x = time_axis(shown)
    charts = [
        _variable_chart(_POSITION, x, t, exact.mean_x, exact.var_x),
        _variable_chart(_VELOCITY, x, t, exact.mean_y, exact.var_y),
        _correlation_chart(x, t, exact),
    ]
    remark = "These five moments are all that Rice’s formula needs to know of the process."
    return TabContent(charts, [remark, *range_remarks], zoomable=True)
