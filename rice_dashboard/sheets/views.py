"""The sheet for any scenario, and the experiments that it draws."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from ..results.particle import caveat
from ..scenario.scenario import Scenario
from . import crossings, density, gallery, moments, risk, scaling, topics, upcrossing
from .sheet import Obstacle, Sheet


class _View(NamedTuple):
    draw: Callable[[Scenario, Any], Sheet]
    experiments: Callable[[Scenario], tuple[Scenario, ...]] = lambda _: ()


_VIEWS = {
    "all": _View(crossings.sheet, crossings.experiments),
    "intensity": _View(crossings.sheet, crossings.experiments),
    "paths": _View(gallery.sheet),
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
    return {"crossings": s.plots, "theory": s.topic}.get(s.view, s.view)


@lru_cache(maxsize=64)
def experiments(s: Scenario) -> tuple[Scenario, ...]:
    """The simulations that a sheet is waiting for. Scenarios that differ only in how they are drawn share them."""
    try:
        return _VIEWS[kind(s)].experiments(s)
    except Obstacle:
        return ()


def sheet(s: Scenario, found: Sequence[Any] = ()) -> Sheet:
    """Without charts if a choice has no meaning. The remark then says why, and the offers mend it."""
    try:
        drawn = _VIEWS[kind(s)].draw(s, found)
    except Obstacle as obstacle:
        return Sheet([], [str(obstacle)], obstacle.offers)
    return replace(drawn, remarks=[*drawn.remarks, caveat(s)]) if s.has("radius") else drawn
