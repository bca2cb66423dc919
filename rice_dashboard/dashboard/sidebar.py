"""The sidebar: the process and its equation, the levels, the time range and the simulation."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from ..processes.levels import MEAN, MOVING_MEAN, Level
from ..scenario.scenario import Scenario
from . import controls
from .controls import WIDTH
from .markup import Markup
from .simulator import Simulator
from .store import Store

_PROCESSES = {
    "acceleration": "Random acceleration",
    "brownian": "Brownian motion",
    "damped": "Damped oscillator",
    "undamped": "Undamped oscillator",
}
_METHODS = {"auto": "auto: exact steps", "gjf": "gjf: the paper’s integrator"}
_STARTS = {"fixed": "Fixed, at x₀ and y₀", "stationary": "Stationary"}
_PHASES = {"waiting": "Starting…", "compiling": "Preparing the simulator…", "refused": "Not simulated"}


def equation(s: Scenario) -> str:
    terms = {r"\ddot X": True, r"\beta\dot X": s.has("beta"), r"\omega_0^2 X": s.has("omega0"), r"\gamma": s.gamma}
    return "$" + " + ".join(term for term, present in terms.items() if present) + r" = k\,\xi(t)$"


def _levels(store: Store) -> list[Any]:
    """A list to type, a slider for the last number in it, and a tick box for each kind of mean."""

    def place(s: Scenario) -> int | None:
        return max((i for i, level in enumerate(s.u) if not isinstance(level, str)), default=None)

    def read(s: Scenario) -> float:
        return 0.0 if (i := place(s)) is None else float(s.u[i])

    def write(value: float) -> tuple[Level, ...]:
        u, i = store.scenario.u, place(store.scenario)
        return (*u, value) if i is None else (*u[:i], value, *u[i + 1 :])

    dragged = controls.slider(store, "u", "u  last numeric level (m)", (-5, 5, 0.05), read, write, WIDTH)
    means = controls.member(store, "u", MEAN, "mean"), controls.member(store, "u", MOVING_MEAN, "moving mean")
    typed = controls.field(store, "u", "Levels, separated by commas", margin=(12, 0, 6, 0))
    return [typed, dragged, pn.Row(*means, margin=(-2, 0, 4, 4))]


def _progress(store: Store, simulator: Simulator) -> Any:
    bar = Markup(width=WIDTH - 94, margin=(0, 10, 0, 0), align="center")
    button = pmui.Button(width=84, margin=0, size="small", variant="outlined", align="center")

    def busy() -> bool:
        return simulator.phase in ("waiting", "compiling", "running")

    def redraw(*_: Any) -> None:
        done, wanted = simulator.comparison.trajectories if simulator.comparison else 0, store.scenario.trajectories
        counts = {"done": f"{done:,} trajectories", "stopped": f"Stopped at {done:,}"}
        status = (_PHASES | counts).get(simulator.phase, f"{done:,} of {wanted:,}")
        bar.html = f'<progress aria-label="Simulation" value="{done / wanted}"></progress><small>{status}</small>'
        label, icon = ("Stop", "stop") if busy() else ("Run", "play_arrow")
        button.param.update(label=label, icon=icon)

    redraw()
    simulator.param.watch(redraw, ["comparison", "phase"])
    button.on_click(lambda _: simulator.stop() if busy() else simulator.start())
    return pn.Row(bar, button, margin=(4, 0, 6, 0))


def _heading(text: str) -> Any:
    return Markup(html=f"<h2>{text}</h2>", width=WIDTH, margin=(10, 0, 4, 0))


def _folded(title: str, contents: list[Any], opened: bool) -> Any:
    box = pn.Column(*contents, visible=opened)
    icon = box.param.visible.rx.where("expand_less", "expand_more")
    button = pmui.Button(label=title, icon=icon, variant="text", size="small", margin=(4, 0))
    button.on_click(lambda _: setattr(box, "visible", not box.visible))
    return pn.Column(button, box)


def sidebar(store: Store, simulator: Simulator) -> Any:
    typeset = pn.pane.LaTeX(
        pn.bind(equation, store.param.scenario),
        renderer="katex",
        align="center",
        margin=(4, 0),
        styles={"font-size": "16px"},
    )
    half = {"width": WIDTH // 2 - 5}
    rare = [
        controls.number(store, "gamma", "γ  constant force (m/s²)", (-2, 2, 0.02)),
        controls.choice(store, "start", "Start", _STARTS),
        controls.field(store, "t_min", "Start of the time range (s)"),
        controls.field(store, "bins", "Time bins"),
    ]
    s = store.scenario
    more = _folded("More settings", rare, opened=bool(s.gamma or s.t_min or s.model.stationary))
    return pn.Column(
        controls.choice(store, "process", "Process", _PROCESSES),
        typeset,
        controls.number(store, "beta", "β  damping (1/s)", (0, 3, 0.01)),
        controls.number(store, "omega0", "ω₀  frequency (rad/s)", (0, 3, 0.01)),
        controls.number(store, "k", "k  noise strength (m/s³ᐟ²)", (0.02, 3, 0.02)),
        controls.number(store, "y0", "y₀  initial velocity (m/s)", (-5, 5, 0.05)),
        controls.number(store, "x0", "x₀  initial position (m)", (-5, 5, 0.05)),
        *_levels(store),
        controls.number(store, "t_max", "t  end of the time range (s)", (1, 100, 1)),
        _heading("Simulation"),
        _progress(store, simulator),
        pn.Row(
            controls.field(store, "trajectories", "Trajectories", margin=(8, 10, 4, 0), **half),
            controls.field(store, "seed", "Seed", **half),
        ),
        controls.choice(store, "method", "Method", _METHODS),
        controls.field(store, "dt", "dt  step (s); empty for α√t"),
        more,
        margin=(6, 14),
    )
