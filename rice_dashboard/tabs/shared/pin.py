"""The exact curves of a pinned process, drawn behind those of the present one."""

from dataclasses import replace

import numpy as np

from rice_dashboard.charts.chart import Chart, Line, line_key
from rice_dashboard.notation.numbers import quantity
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import TabContent
from rice_dashboard.tabs.shared.level_names import level_name

# The charts whose curves mean the same for any process.
_COMPARABLE = (
    "intensity count exceedance growth return survival passage position velocity correlation spread"
)
_COMPARABLE += " potential levels irregularity"
_NAMED = 3
# A model without damping or without a spring can be compared with one that has them.
_ZERO_IF_LACKING = ("beta", "omega0")


def _value(scenario: Scenario, key: str) -> float:
    return scenario[key] if scenario.has(key) else 0.0


def _differences(scenario: Scenario, pin: Scenario) -> list[str]:
    """Describe what tells the pinned process from the present one."""
    differences = []
    same_model = pin.process == scenario.process
    if not same_model:
        differences.append(pin.process)
    for key, declaration in pin.model.numbers().items():
        has_effect = not declaration.goes_with or pin.model.uses(key)
        comparable = same_model or scenario.has(key) or key in _ZERO_IF_LACKING
        if has_effect and comparable and pin[key] != _value(scenario, key):
            differences.append(f"{declaration.symbol} = {quantity(pin[key], declaration.unit)}")
    if pin.has("start") and pin["start"] != scenario["start"]:
        differences.append(f"{pin['start']} start")
    if pin.u != scenario.u:
        differences += [level_name(level) for level in pin.u]
    return differences


def _name(scenario: Scenario, pin: Scenario) -> str:
    differences = _differences(scenario, pin)
    if not differences:
        return "pinned"
    if len(differences) > _NAMED:
        differences = [*differences[:_NAMED], "…"]
    return f"pinned: {', '.join(differences)}"


def _with_curves(chart: Chart, old: Chart, name: str) -> Chart:
    curves = [
        replace(mark, colour="muted", name=mark.name and f"pinned {mark.name}")
        for mark in old.marks
        if isinstance(mark, Line)
        and np.size(mark.x) > 2
        and mark.width > 1
        and (mark.name or isinstance(mark.colour, int))
    ]
    if not curves or (old.x.name, old.y.name) != (chart.x.name, chart.y.name):
        return chart
    y = replace(
        chart.y, span=(min(chart.y.span[0], old.y.span[0]), max(chart.y.span[1], old.y.span[1]))
    )
    return replace(
        chart, y=y, marks=[*curves, *chart.marks], key={name: line_key("muted")} | chart.key
    )


def with_pin(shown: TabContent, s: Scenario, pinned: TabContent | None) -> TabContent:
    """`pinned` is the same sheet for the pinned process, if it has one."""
    old = {
        chart.name: chart
        for chart in (pinned.charts if pinned else ())
        if chart.name in _COMPARABLE.split()
    }
    name = _name(s, s.pin or s)
    charts = [
        _with_curves(chart, old[chart.name], name) if chart.name in old else chart
        for chart in shown.charts
    ]
    missing = not any(name in chart.key for chart in charts)
    return replace(
        shown,
        charts=charts,
        remarks=shown.remarks + ["The pinned process has no curve here."] * missing,
    )
