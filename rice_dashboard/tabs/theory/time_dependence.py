"""The strip that shows how the coefficients and the level change with time."""

from rice_dashboard.charts.chart import Axis, Chart, Key, Line
from rice_dashboard.processes.tabulation import TabulatedFunction
from rice_dashboard.scenario.processes import levels_of, process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.curves import intensity_curves
from rice_dashboard.tabs.shared.intensity import time_axis

_END_OF_AXIS = 1.1
# The axis has a negative half only for a curve that falls below this.
_SLIGHTLY_NEGATIVE = -0.01


def _functions_of_time(scenario: Scenario) -> dict[str, TabulatedFunction]:
    """Return whatever depends on time, under its name in the legend."""
    process = process_of(scenario)
    gamma = process.gamma
    quantities = {
        "damping β": process.beta,
        "noise strength k": process.k,
        "force −γ": -gamma if isinstance(gamma, TabulatedFunction) else None,
        "level u": levels_of(scenario)[-1],
    }
    return {
        name: quantity
        for name, quantity in quantities.items()
        if isinstance(quantity, TabulatedFunction)
    }


def time_dependence_chart(scenario: Scenario) -> Chart:
    """Draw each function of time as a share of its largest value, so that one axis serves all."""
    t, _ = intensity_curves(scenario.simulation_spec())
    first_colour = len(scenario.u)  # The earlier colours are those of the levels' intensities.
    lines = []
    bottom = 0.0
    for colour, (name, function) in enumerate(_functions_of_time(scenario).items(), first_colour):
        shares = function(t) / (function.largest or 1)
        lines.append(Line(t, shares, colour, name, width=2))
        if shares.min() < _SLIGHTLY_NEGATIVE:
            bottom = -_END_OF_AXIS

    y = Axis("share of\nits largest", (bottom, _END_OF_AXIS))
    key: Key = {line.name: line for line in lines}
    return Chart("courses", time_axis(scenario), y, [*lines], key, height=26)
