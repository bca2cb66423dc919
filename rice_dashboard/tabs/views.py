"""The sheet for any scenario, and the experiments that it draws."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from rice_dashboard.charts.chart import Chart
from rice_dashboard.scenario.rules import PINNED
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.crossings import counting, extrema, gallery
from rice_dashboard.tabs.crossings import overview as crossings
from rice_dashboard.tabs.crossings import potential as duffing
from rice_dashboard.tabs.risk import content as risk
from rice_dashboard.tabs.scaling import content as scaling
from rice_dashboard.tabs.shared.content import NotApplicable, TabContent, examples
from rice_dashboard.tabs.shared.intensity import exact_chart
from rice_dashboard.tabs.shared.particle import caveat
from rice_dashboard.tabs.shared.pin import with_pin
from rice_dashboard.tabs.theory import density, moments, topics, upcrossing


class _View(NamedTuple):
    draw: Callable[[Scenario, Any], TabContent]
    experiments: Callable[[Scenario], tuple[Scenario, ...]] = lambda _: ()


_VIEWS = {
    "all": _View(crossings.sheet, crossings.experiments),
    "intensity": _View(crossings.sheet, crossings.experiments),
    "count": _View(counting.sheet),
    "paths": _View(gallery.sheet),
    "extrema": _View(extrema.sheet, extrema.experiments),
    "duffing": _View(duffing.sheet, duffing.experiments),
    "scaling": _View(scaling.sheet, scaling.experiments),
    "risk": _View(risk.sheet, risk.experiments),
    "rice": _View(upcrossing.sheet),
    "gaussian": _View(density.sheet),
    "moments": _View(moments.sheet),
    "spread": _View(moments.spread_sheet),
    **{topic: _View(topics.sheet, topics.experiments) for topic in topics.TOPICS},
}


def kind(s: Scenario) -> str:
    """Which sheet a scenario shows."""
    if (s.view, s.process) == ("crossings", "duffing") and s.plots != "extrema":
        return "duffing"
    return {"crossings": s.plots, "theory": s.topic}.get(s.view, s.view)


def _view(s: Scenario) -> _View:
    """A Duffing oscillator has one sheet, and that sheet no other process."""
    if s.process == "duffing" != kind(s):
        note = (
            {"Read about the Duffing oscillator": {"topic": "duffing"}}
            if s.view == "theory"
            else {}
        )
        raise NotApplicable(
            "This does not apply to a Duffing oscillator: it needs a linear force, under which the motion is Gaussian.",
            note
            | {
                "Back to its crossings": {"view": "crossings", "plots": "all"},
                "Use a linear force": {"process": "damped"},
            },
        )
    if kind(s) == "duffing" != s.process:
        raise NotApplicable(
            "This process has a linear force.", examples("Double well", "Stiffening spring")
        )
    return _VIEWS[kind(s)]


@lru_cache(maxsize=64)
def experiments(s: Scenario) -> tuple[Scenario, ...]:
    """The simulations that a sheet is waiting for. Scenarios that differ only in how they are drawn share them."""
    try:
        return () if s.view == "data" else _view(s).experiments(s)
    except NotApplicable:
        return ()


@lru_cache(maxsize=16)
def _pinned_sheet(s: Scenario) -> TabContent:
    return sheet(s)


def _pinned(s: Scenario, pin: Scenario) -> TabContent | None:
    """The same sheet for the pinned process, without a simulation."""
    try:
        return _pinned_sheet(replace(s, **pin.taken(PINNED), pin=None))
    except ValueError:  # it does not go with this time range
        return None


def sheet(s: Scenario, found: Sequence[Any] = ()) -> TabContent:
    """Without charts if a choice has no meaning. The remark then says why, and the offers mend it."""
    try:
        drawn = _view(s).draw(s, found)
    except NotApplicable as obstacle:
        return TabContent([], [str(obstacle)], obstacle.suggestions)
    drawn = with_pin(drawn, s, _pinned(s, s.pin)) if s.pin else drawn
    return replace(drawn, remarks=[*drawn.remarks, caveat(s)]) if s.has("radius") else drawn


def stand_in(s: Scenario) -> Chart:
    """A chart that any process has, for when its sheet has none."""
    one = s.simulation_spec()
    return (
        duffing.path_chart(replace(one, u=(0.0,))) if s.process == "duffing" else exact_chart(one)
    )
