"""The exact curves of a pinned process, drawn behind those of the present one."""

from dataclasses import replace

import numpy as np

from rice_dashboard.charts.chart import Chart, Line, line_key
from rice_dashboard.notation.numbers import quantity
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import TabContent
from rice_dashboard.tabs.shared.level_names import level_name

# The curves of these charts mean the same for any process.
_COMPARABLE_CHARTS = (
    "correlation",
    "count",
    "exceedance",
    "growth",
    "intensity",
    "irregularity",
    "levels",
    "passage",
    "position",
    "potential",
    "resetting",
    "return",
    "spectrum",
    "spread",
    "survival",
    "velocity",
)
_MOST_DIFFERENCES_NAMED = 3
# A model without damping or without a spring can be compared with one that has them.
_ZERO_IF_LACKING = ("beta", "omega0")


def _value(scenario: Scenario, key: str) -> float:
    return scenario[key] if scenario.has(key) else 0.0


def _differences(scenario: Scenario, pin: Scenario) -> list[str]:
    """Describe what tells the pinned process from the present one."""
    differences: list[str] = []
    same_model = pin.process == scenario.process
    if not same_model:
        differences.append(pin.process)
    for key, declaration in pin.model.numbers().items():
        comparable = same_model or scenario.has(key) or key in _ZERO_IF_LACKING
        if pin.model.has_effect(key) and comparable and pin[key] != _value(scenario, key):
            differences.append(f"{declaration.symbol} = {quantity(pin[key], pin.unit_of(key))}")
    if pin.has("start") and pin["start"] != scenario["start"]:
        differences.append(f"{pin['start']} start")
    if pin.u != scenario.u:
        differences += [level_name(level, pin.unit_of("u")) for level in pin.u]
    return differences


def _name(scenario: Scenario, pin: Scenario) -> str:
    differences = _differences(scenario, pin)
    if not differences:
        return "pinned"
    if len(differences) > _MOST_DIFFERENCES_NAMED:
        differences = [*differences[:_MOST_DIFFERENCES_NAMED], "…"]
    return f"pinned: {', '.join(differences)}"


def _is_main_curve(line: Line) -> bool:
    """Leave out straight lines, thin ones, and guides, which have no name and no series."""
    is_straight = np.size(line.x) <= 2
    is_thin = line.width <= 1
    is_guide = not line.name and not isinstance(line.colour, int)
    return not (is_straight or is_thin or is_guide)


def _muted(line: Line) -> Line:
    return replace(line, colour="muted", name=f"pinned {line.name}" if line.name else "")


def _with_curves(chart: Chart, pinned: Chart, name: str) -> Chart:
    """Put the pinned curves behind a chart with the same axes, and widen it to hold them."""
    curves = [
        _muted(mark) for mark in pinned.marks if isinstance(mark, Line) and _is_main_curve(mark)
    ]
    same_axes = pinned.x.name == chart.x.name and pinned.y.name == chart.y.name
    if not curves or not same_axes:
        return chart
    low, high = chart.y.span
    pinned_low, pinned_high = pinned.y.span
    return replace(
        chart,
        y=replace(chart.y, span=(min(low, pinned_low), max(high, pinned_high))),
        marks=[*curves, *chart.marks],
        key={name: line_key("muted", curves[0].dash), **chart.key},
    )


def with_pin(content: TabContent, scenario: Scenario, pinned: TabContent | None) -> TabContent:
    """Add the curves of `pinned`, which is what the same section draws for the pinned process."""
    name = _name(scenario, scenario.pin or scenario)
    pinned_charts = {} if pinned is None else {chart.name: chart for chart in pinned.charts}
    charts = []
    for chart in content.charts:
        if chart.name in _COMPARABLE_CHARTS and chart.name in pinned_charts:
            charts.append(_with_curves(chart, pinned_charts[chart.name], name))
        else:
            charts.append(chart)
    remarks = list(content.remarks)
    if not any(name in chart.key for chart in charts):
        remarks.append("The pinned process has no curve here.")
    return replace(content, charts=charts, remarks=remarks)
