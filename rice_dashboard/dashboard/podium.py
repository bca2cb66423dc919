"""The sidebar of the presenter mode: only the controls of the lesson's step, or else the main ones."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from rice_dashboard.dashboard import controls
from rice_dashboard.dashboard.process_controls import equation, level_slider, process_choice
from rice_dashboard.dashboard.store import Store
from rice_dashboard.dashboard.toolbar import directions
from rice_dashboard.notation.units import QUANTITIES
from rice_dashboard.scenario.lesson_file import CONTROLS
from rice_dashboard.scenario.lessons import step_of
from rice_dashboard.scenario.rules import PARTICLE
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.views import kind

_MAIN = ("process", "beta", "omega0", "k", "y0", "alpha", "cubic", *PARTICLE)
_IF_IN_USE = ("gamma", "x0", "noise_time", "drive", "ageing", "burst", "drift")
_NAMES = {
    "t_max": "t  time range",
    "y0": "y₀  start velocity",
    "noise_time": "τ  noise time",
    "burst": "tₚ  burst peak",
}
_SPECIAL: dict[str, Callable[[Store], Any]] = {
    "process": process_choice,
    "u": lambda store: pn.Column(
        level_slider(store, "u  level"), controls.field(store, "u", "Levels", margin=(14, 0, 0, 0))
    ),
    "show": lambda store: pn.Column(*(pn.Row(tick) for tick in directions(store))),
    "collapse": partial(controls.switch, key="collapse", label="Collapse", bold=True),
    "sides": partial(controls.switch, key="sides", label="two-sided"),
    "t_axis": partial(controls.switch, key="t_axis", label="log t"),
    "mu_axis": partial(controls.switch, key="mu_axis", label="log μ"),
}


def _usual(s: Scenario) -> list[str]:
    keys = [*_MAIN, *filter(s.value, _IF_IN_USE), *["drive_omega"] * bool(s.value("drive"))]
    return keys + ["u", "t" if kind(s) in ("rice", "gaussian") else "t_max"] * (s.view != "scaling")


def podium(store: Store) -> Any:
    built: dict[str, Any] = {}

    def control(key: str) -> Any:
        if key in _SPECIAL:
            return _SPECIAL[key](store)
        return controls.number(store, key, _NAMES.get(key, "{}  {}".format(*QUANTITIES[key])))

    def redraw(*_: Any) -> None:
        s, step = store.scenario, step_of(store.scenario)
        if s.present == "off":
            return
        keys = step.controls if step and step.controls is not None else _usual(s)
        if s.lesson == "":  # a control stays while its slider passes 0
            keys = [
                *keys,
                *(key for key in _IF_IN_USE if key in built and built[key] in box.objects),
            ]
        wanted = [key for key in CONTROLS if key in keys and s.has(key)]
        built.update(
            {key: pn.Column(control(key), margin=(7, 0)) for key in wanted if key not in built}
        )
        if box.objects != (objects := [built[key] for key in wanted]):
            box.objects = objects

    box = pn.Column()
    store.param.watch(redraw, "scenario", precedence=3)
    redraw()
    return pn.Column(equation(store), box, margin=(14, 14))
