"""The exact curves of a pinned process, drawn behind those of the present one."""

from dataclasses import replace

import numpy as np

from rice_dashboard.charts.chart import Chart, Line, line_key
from rice_dashboard.notation.numbers import quantity
from rice_dashboard.notation.units import QUANTITIES
from rice_dashboard.scenario.rules import PARAMETERS
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import TabContent
from rice_dashboard.tabs.shared.level_names import level_name

# The charts whose curves mean the same for any process.
_COMPARABLE = (
    "intensity count exceedance growth return survival passage position velocity correlation spread"
)
_COMPARABLE += " potential levels irregularity"
_NAMED = 3


def _name(s: Scenario, pin: Scenario) -> str:
    """By what tells it from the present one."""
    parts = [pin.process] * (pin.process != s.process)
    for key in (key for key in PARAMETERS if pin.has(key) and (key != "drive_omega" or pin.drive)):
        if pin.value(key) != s.value(key) and (
            s.has(key) or pin.process == s.process or key in ("beta", "omega0")
        ):
            parts.append(
                f"{QUANTITIES[key].symbol} = {quantity(pin.value(key), QUANTITIES[key].unit)}"
            )
    parts += [f"{pin.start} start"] * (pin.start != s.start and pin.has("start")) + [
        *map(level_name, pin.u)
    ] * (pin.u != s.u)
    return (
        f"pinned: {', '.join(parts[:_NAMED])}{', …' * (len(parts) > _NAMED)}" if parts else "pinned"
    )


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
