"""The sidebar: the process and its equation, the levels, the time range and the simulation."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from rice_dashboard.dashboard import controls
from rice_dashboard.dashboard.conditional import lazy, shown, when
from rice_dashboard.dashboard.controls import HALF, WIDTH
from rice_dashboard.dashboard.look import CREDIT
from rice_dashboard.dashboard.markup import Markup, heading
from rice_dashboard.dashboard.particle import particle_controls
from rice_dashboard.dashboard.process_controls import equation, level_slider, process_choice
from rice_dashboard.dashboard.simulator import Simulator
from rice_dashboard.dashboard.store import Store
from rice_dashboard.notation.units import QUANTITIES
from rice_dashboard.processes.levels import MEAN, MOVING_MEAN
from rice_dashboard.scenario.capacity import capacity
from rice_dashboard.scenario.examples import EXAMPLES, example_of
from rice_dashboard.scenario.rules import PARAMETERS
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.views import experiments, kind

_METHODS = {"auto": "auto: exact steps", "gjf": "gjf: the paper’s integrator"}
_STARTS = {
    "fixed": "Fixed, at x₀ and y₀",
    "thermal": "Thermal: y₀ = √(k²/2β)",
    "stationary": "Stationary",
}
_OVER_TIME = "all intensity paths count extrema duffing moments long-time means corrections coloured changing"
_PHASES = {
    "waiting": "Starting…",
    "compiling": "Preparing the simulator…",
    "refused": "Not simulated",
}


def _levels(store: Store) -> Any:
    """A list to type, a slider, and a tick box for each kind of mean."""
    means = (
        controls.member(store, "u", MEAN, "mean"),
        controls.member(store, "u", MOVING_MEAN, "moving mean"),
    )
    typed = controls.field(store, "u", "Levels, separated by commas", margin=(12, 0, 6, 0))
    ticks = shown(store, lambda s: s.process != "duffing", pn.Row(*means, margin=(-2, 0, 4, 4)))
    return pn.Column(typed, level_slider(store), ticks)


def _question(store: Store) -> Any:
    duration = controls.number(store, "t_max", "t  duration (s)")
    limit = controls.field(store, "u", "Level u", margin=(12, 0, 6, 0))
    return pn.Column(
        heading("The limit", WIDTH), limit, level_slider(store, "u  level (m)"), duration
    )


def _progress(store: Store, simulator: Simulator) -> Any:
    bar = Markup(width=WIDTH - 94, margin=(0, 10, 0, 0), align="center")
    button = pmui.Button(width=84, margin=0, size="small", variant="outlined", align="center")

    def busy() -> bool:
        return simulator.phase in ("waiting", "compiling", "running")

    def redraw(*_: Any) -> None:
        done, wanted = (
            min((c.trajectories for c in simulator.found), default=0),
            store.scenario.trajectories,
        )
        counts = {"done": f"{done:,} trajectories", "stopped": f"Stopped at {done:,}"}
        status = (_PHASES | counts).get(simulator.phase, f"{done:,} of {wanted:,}")
        bar.html = f'<progress aria-label="Simulation" value="{done / wanted}"></progress><small>{status}</small>'
        label, icon = ("Stop", "stop") if busy() else ("Run", "play_arrow")
        if label != button.label:
            button.param.update(label=label, icon=icon)

    redraw()
    simulator.param.watch(redraw, ["found", "phase"])
    button.on_click(lambda _: simulator.stop() if busy() else simulator.start(replay=True))
    return pn.Row(bar, button, margin=(4, 0, 6, 0))


def _family(store: Store) -> Any:
    def offer(*_: Any) -> None:
        s = store.scenario
        names = {"One process": "none", "All time scales together": "time"}
        names |= {"{}  {}".format(*QUANTITIES[key]): key for key in PARAMETERS if s.has(key)}
        vary.param.update(options=names, value=s.varied)

    every = {key: key for key in ("none", "time", *PARAMETERS)}
    vary = controls.choice(store, "vary", "Family: what varies", every, lambda s: s.varied)
    offer()
    store.param.watch(offer, "scenario", precedence=2)
    values = controls.field(
        store, "values", "Values, separated by commas", placeholder="a tenth, once, ten times"
    )
    return pn.Column(vary, shown(store, lambda s: s.varied != "none", values))


def _scaling_range(store: Store) -> Any:
    start = controls.field(store, "t_min", "From t (0: auto)", margin=(8, 10, 4, 0), width=HALF)
    log = pn.Row(start, controls.field(store, "t_max", "To t", width=HALF))
    linear = controls.field(store, "s_max", "End of the range, in τ")
    return pn.Column(
        shown(store, lambda s: s.s_axis == "log", log),
        shown(store, lambda s: s.s_axis == "linear", linear),
    )


def _has_method(s: Scenario) -> bool:
    return kind(s) not in ("risk", "extrema", "coloured", "duffing")


def _simulation(store: Store, simulator: Simulator) -> Any:
    trajectories = controls.field(
        store, "trajectories", "Trajectories", margin=(8, 10, 4, 0), width=HALF
    )
    return pn.Column(
        heading("Simulation", WIDTH),
        _progress(store, simulator),
        pn.Row(trajectories, controls.field(store, "seed", "Seed", width=HALF)),
        shown(store, _has_method, controls.choice(store, "method", "Method", _METHODS)),
        when(
            store,
            lambda s: s.has("dt") and _has_method(s),
            lambda: controls.field(store, "dt", "dt  step (s); empty for α√t"),
        ),
    )


def _has_family(s: Scenario) -> bool:
    return (s.view == "scaling" and s.process != "duffing") or (
        s.view == "crossings" and s.varied != "none"
    )


def _rare(store: Store) -> Any:
    return pn.Column(
        controls.number(store, "gamma"),
        when(store, lambda s: s.process == "damped", partial(_start, store)),
        when(
            store,
            lambda s: kind(s) in ("all", "intensity", "paths") and not _has_family(s),
            partial(_family, store),
        ),
        shown(
            store,
            lambda s: s.view != "scaling",
            controls.field(store, "t_min", "Start of the time range (s)"),
        ),
        controls.field(store, "bins", "Time bins"),
        Markup(html=f"<small>{capacity()}<p>{CREDIT}</p></small>", width=WIDTH, margin=(4, 0)),
    )


def _force(store: Store) -> Any:
    return pn.Column(controls.number(store, "alpha"), controls.number(store, "cubic"))


def _start(store: Store) -> Any:
    return controls.choice(store, "start", "Start", _STARTS)


def _beyond(store: Store) -> Any:
    names = {"": "Choose one"} | {name: name for name in EXAMPLES}
    return pn.Column(
        controls.choice(store, "example", "Example", names, example_of),
        controls.number(store, "noise_time"),
        controls.number(store, "drive"),
        when(store, lambda s: s.value("drive"), lambda: controls.number(store, "drive_omega")),
        controls.number(store, "ageing"),
        controls.number(store, "burst"),
        controls.number(store, "drift"),
    )


def _folded(
    store: Store, title: str, build: Callable[[Store], Any], in_use: Callable[[Scenario], Any]
) -> Any:
    """It opens by itself when something in it comes into use."""

    def unfold(event: Any) -> None:
        box.visible = box.visible or bool(in_use(event.new) and not in_use(event.old))

    box = lazy(partial(build, store), visible=bool(in_use(store.scenario)))
    store.param.watch(unfold, "scenario", precedence=3)
    icon = box.param.visible.rx.where("expand_less", "expand_more")
    button = pmui.Button(label=title, icon=icon, variant="text", size="small", margin=(4, 0))
    button.on_click(lambda _: setattr(box, "visible", not box.visible))
    return pn.Column(button, box)


def sidebar(store: Store, simulator: Simulator) -> Any:
    def on(sheets: str, build: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        return when(
            store, lambda s: kind(s) in sheets.split(), partial(build, store, *arguments, **options)
        )

    return pn.Column(
        process_choice(store),
        equation(store),
        when(
            store,
            lambda s: s.has("radius"),
            lambda: pn.Column(particle_controls(store), _start(store)),
        ),
        controls.number(store, "beta"),
        controls.number(store, "omega0"),
        when(store, lambda s: s.has("cubic"), partial(_force, store)),
        controls.number(store, "k"),
        controls.number(store, "y0"),
        controls.number(store, "x0"),
        _folded(
            store,
            "Beyond the paper",
            _beyond,
            lambda s: s.changes or s.value("noise_time") or s.has("cubic"),
        ),
        when(store, _has_family, partial(_family, store)),
        on(
            "all intensity count rice gaussian long-time corrections coloured changing duffing",
            _levels,
        ),
        on(_OVER_TIME, controls.number, "t_max"),
        on("risk", _question),
        on("rice gaussian", controls.number, "t"),
        on("scaling", _scaling_range),
        on("paths count rice", controls.field, "seed", "Seed"),
        when(store, experiments, partial(_simulation, store, simulator)),
        _folded(
            store,
            "More settings",
            _rare,
            lambda s: s.value("gamma") or (s.process == "damped" and s.start != "fixed"),
        ),
        margin=(6, 14),
    )
