"""The row above the plots, with the choices that belong to the open tab."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from rice_dashboard.charts.chart import SYMBOLS
from rice_dashboard.dashboard import controls
from rice_dashboard.dashboard.conditional import shown, when
from rice_dashboard.dashboard.markup import Buttons, button, laid
from rice_dashboard.dashboard.store import Store
from rice_dashboard.processes.process import has_stationary_state
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.views import kind

_TOPICS = {
    "rice": "Rice and Kac",
    "gaussian": "Gaussian formula",
    "moments": "Moments",
    "spread": "From t² to t",
    "long-time": "Long times",
    "means": "Two means",
    "corrections": "Corrections",
    "coloured": "Coloured",
    "extrema": "Extrema",
    "changing": "Changing",
    "duffing": "Duffing",
}
_CLOSE = {"& .MuiTab-root": {"minHeight": "38px", "minWidth": 0, "padding": "6px 10px"}}
_UNITS = {
    "auto": "automatic",
    "tau1": "τ₁ = (y₀/k)²",
    "tau2": "τ₂ = 1/β",
    "period": "T₀ = 2π/ω₀",
    "noise": "τ, of the noise",
}
_COMPENSATIONS = {"none": "μ", "t": "t μ", "sqrt-t": "√t μ"}
_DETAILS = {
    "overview": "Overview",
    "return": "Return period",
    "passage": "First passage",
    "counts": "Counts",
}
_PLOTS = {
    "all": "all",
    "intensity": "intensity",
    "paths": "paths",
    "extrema": "extrema",
    "count": "count",
}
_STRIPS = {"residuals": "residuals", "exponent": "local exponent"}


def _row(*items: Any) -> Any:
    return pn.Row(*items, sizing_mode="stretch_width", margin=0, **laid("tools"))


def directions(store: Store) -> list[Any]:
    return [
        controls.member(store, "show", name, f"{name} {symbol}") for name, symbol in SYMBOLS.items()
    ]


def _has_directions(s: Scenario) -> bool:
    return kind(s) in ("all", "intensity", "count")


def _crossings(store: Store) -> Any:
    def of_intensity(control: Any, also: Any = lambda s: True) -> Any:
        return shown(store, lambda s: kind(s) in ("all", "intensity") and also(s), control)

    def overlay(item: str, label: str, also: Any) -> Any:
        tick = controls.member(store, "overlay", item, label, switch=True)
        return of_intensity(
            tick,
            lambda s: (also(s.base) and not s.changes and s.present == "off") or item in s.overlay,
        )

    html = button(
        "Play", "plots=count", icon="play_arrow", hint="Play a few paths, and count their crossings"
    )
    play = Buttons(store.change, html=html, margin=(0, 4, 0, 0), align="center")
    return _row(
        controls.choice(store, "plots", "Plots", _PLOTS, width=112, margin=(8, 4, 2, 0)),
        shown(store, lambda s: s.plots != "count" and s.process != "duffing", play),
        controls.switch(store, "t_axis", "log t"),
        shown(
            store,
            lambda s: s.plots not in ("paths", "count"),
            controls.switch(store, "mu_axis", "log μ"),
        ),
        overlay("limit", "limit", lambda p: p.omega0),
        overlay("long-time", "long-time", lambda p: True),
        overlay("printed", "as printed", lambda p: p.beta and p.omega0 and not p.noise_time),
        pn.Spacer(styles={"flex-grow": "1"}),
        *(shown(store, _has_directions, tick) for tick in directions(store)),
    )


def _scaling(store: Store) -> Any:
    small: dict[str, Any] = {"width": 150, "margin": (8, 4, 2, 0)}
    return _row(
        controls.switch(store, "collapse", "Collapse", bold=True),
        pn.Spacer(styles={"flex-grow": "1"}),
        controls.switch(store, "s_axis", "linear axes"),
        controls.choice(store, "tau", "Unit of time", _UNITS, **small),
        controls.choice(store, "compensate", "Vertical axis", _COMPENSATIONS, **small),
        controls.choice(store, "strip", "Lower plot", _STRIPS, **small),
    )


def _risk(store: Store) -> Any:
    stationary = controls.switch(store, "start", "stationary start", on="stationary")
    return pn.Row(
        controls.tabs(store, "detail", _DETAILS),
        shown(store, lambda s: s.has("start") and has_stationary_state(s.model), stationary),
        controls.switch(store, "sides", "two-sided"),
        shown(
            store,
            lambda s: s.detail in ("overview", "passage"),
            controls.switch(store, "t_axis", "log t"),
        ),
        shown(store, lambda s: s.detail == "passage", controls.switch(store, "mu_axis", "log y")),
        sizing_mode="stretch_width",
        **laid("wrapping"),
    )


def toolbar(store: Store) -> Any:
    def of(view: str, build: Callable[[Store], Any]) -> Any:
        return when(
            store, lambda s: s.view == view, partial(build, store), sizing_mode="stretch_width"
        )

    topics = partial(controls.tabs, key="topic", names=_TOPICS, style=_CLOSE)
    rows = (
        of("crossings", _crossings),
        of("scaling", _scaling),
        of("risk", _risk),
        of("theory", topics),
    )
    bar = pn.Column(*rows, sizing_mode="stretch_width", margin=(0, 12))
    return shown(store, lambda s: s.view != "data" and not (s.lesson and s.present == "on"), bar)
