"""What the sidebar and the presenter mode both have: the process, its equation, and the slider of a level."""

from typing import Any

import panel as pn

from rice_dashboard.dashboard import controls
from rice_dashboard.dashboard.controls import WIDTH
from rice_dashboard.dashboard.store import Store
from rice_dashboard.processes.levels import Level
from rice_dashboard.scenario.scenario import Scenario

_DOTS = (
    "mover > mo { margin-bottom: 0.12em }"  # which would touch the X in a font without mathematics
)
_PROCESSES = {
    "acceleration": "Random acceleration",
    "brownian": "Brownian motion",
    "damped": "Damped oscillator",
    "undamped": "Undamped oscillator",
    "particle": "Particle in a fluid",
    "duffing": "Duffing oscillator",
}


def process_choice(store: Store) -> Any:
    return controls.choice(store, "process", "Process", _PROCESSES)


def _latex(s: Scenario) -> str:
    """In two parts, between which a line may break."""
    if s.process == "duffing":
        return r"$\ddot X + \beta\dot X + \alpha X + cX^3$<wbr>${}= k\,\xi(t)$"
    damping = rf"\beta{'(t)' * bool(s.value('ageing'))}\dot X"
    terms: dict[str, Any] = {r"\ddot X": True, damping: s.has("beta") or s.base.beta}
    terms |= {r"\omega_0^2 X": s.has("omega0") or s.base.omega0, r"\gamma": s.gamma}
    noise = rf"k{'(t)' * bool(s.value('burst'))}\," + (r"\zeta" if s.noise_time else r"\xi") + "(t)"
    left = " + ".join(term for term, present in terms.items() if present)
    return f"${left}$<wbr>${{}}= {noise}" + r" + F\sin\Omega t" * bool(s.value("drive")) + "$"


def equation(store: Store) -> Any:
    text, styles = (
        pn.bind(_latex, store.param.scenario),
        {"font-size": "calc(16px * var(--large, 1))"},
    )
    return pn.pane.LaTeX(
        text, renderer="katex", align="center", margin=(4, 0), styles=styles, stylesheets=[_DOTS]
    )


def level_slider(store: Store, label: str = "") -> Any:
    """For the last number in the list of levels."""

    def place(s: Scenario) -> int | None:
        return max((i for i, level in enumerate(s.u) if not isinstance(level, str)), default=None)

    def read(s: Scenario) -> float:
        return 0.0 if (i := place(s)) is None else float(s.u[i])

    def write(value: float) -> tuple[Level, ...]:
        u, i = store.scenario.u, place(store.scenario)
        return (*u, value) if i is None else (*u[:i], value, *u[i + 1 :])

    return controls.slider(
        store, "u", (-10, 10, 0.05) if label else (-5, 5, 0.05), read, write, WIDTH, label
    )
