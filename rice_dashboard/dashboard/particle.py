"""The sidebar's part for a particle in a fluid: its properties, and the coefficients that follow."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from rice_dashboard.dashboard import controls
from rice_dashboard.dashboard.controls import WIDTH
from rice_dashboard.dashboard.markup import Markup
from rice_dashboard.dashboard.store import Store
from rice_dashboard.scenario.particles import PRESETS, fitting, preset_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.particle import coefficients


def _derived(s: Scenario) -> str:
    if not s.has("radius"):
        return ""
    cells = "".join(
        f"<span><small>{name} =</small> {value}</span>" for name, value in coefficients(s).items()
    )
    return f'<div class="card derived">{cells}</div>'


def particle_controls(store: Store) -> Any:
    names = {name: name for name in PRESETS} | {"": "Your own"}
    fit = pmui.Button(label="Fit the time range and level", size="small", variant="text", margin=0)
    fit.on_click(lambda _: store.update(fitting(store.scenario)))
    return pn.Column(
        controls.choice(store, "preset", "Particle", names, lambda s: preset_of(s) or ""),
        controls.number(store, "radius"),
        controls.number(store, "density"),
        controls.number(store, "viscosity"),
        controls.number(store, "temperature"),
        controls.number(store, "stiffness"),
        Markup(html=pn.bind(_derived, store.param.scenario), width=WIDTH, margin=(6, 0, 0, 0)),
        fit,
    )
