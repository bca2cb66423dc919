"""Ready-made particles, and a time range and level to suit one."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from rice_dashboard.processes.process import decay_rates, frequency, period
from rice_dashboard.processes.transition import gaussian_state
from rice_dashboard.scenario.forms import STILL
from rice_dashboard.scenario.rules import BEYOND, PARTICLE
from rice_dashboard.scenario.scenario import Scenario

_GLASS, _GOLD, _AIR, _WATER, _ROOM = 2200.0, 19300.0, 1.8e-5, 1e-3, 293.0
PRESETS = {
    name: dict(zip(PARTICLE, values, strict=True))
    for name, values in {
        "Glass bead in air": (1.5e-6, _GLASS, _AIR, _ROOM, 0.0),
        "Glass bead in air, trapped": (1.5e-6, _GLASS, _AIR, _ROOM, 1e-4),
        "Glass bead in water": (1.5e-6, _GLASS, _WATER, _ROOM, 0.0),
        "Glass bead in water, trapped": (1.5e-6, _GLASS, _WATER, _ROOM, 1e-4),
        "Gold nanoparticle in water": (5e-8, _GOLD, _WATER, _ROOM, 0.0),
    }.items()
}
# The keys whose values are only of use at one scale.
_SCALED = (
    "figure",
    "u",
    "t_min",
    "t_max",
    "t",
    "dt",
    "x0",
    "y0",
    "gamma",
    "start",
    "vary",
    "values",
    *BEYOND,
)


def preset_of(s: Scenario) -> str | None:
    return next(
        (
            name
            for name, keys in PRESETS.items()
            if all(getattr(s, key) == keys[key] for key in keys)
        ),
        None,
    )


def fitting(s: Scenario) -> dict[str, Any]:
    """A time range that holds the transient of a particle, and a level half a deviation out."""
    p = s.base
    end = min(8 / p.beta, 10 * period(p)) if frequency(p) else 4 / (decay_rates(p)[0] or p.beta / 4)
    level = math.sqrt(gaussian_state(p, np.array(end)).covariance[0, 0]) / 2
    end, level, moment = (float(f"{value:.1g}") for value in (end, level, end / 4))
    return {"t_min": 0.0, "t_max": end, "t": moment, "u": (p.x0 + level,)}


def with_process(s: Scenario, process: str) -> Scenario:
    """Another process. Between a particle and the others, lengths and times start afresh."""
    if (process == "particle") == (s.process == "particle"):
        return replace(s, process=process)
    fresh = {key: getattr(Scenario, key) for key in _SCALED}
    if process != "particle":
        return replace(s, process=process, **fresh)
    fresh |= {"start": "thermal", "y0": 0.0, "t_max": 1e-9}
    s = replace(s, process=process, **fresh)
    return replace(s, **fitting(s))


def with_preset(s: Scenario, name: str) -> Scenario:
    start = "thermal" if s.start == "stationary" and not PRESETS[name]["stiffness"] else s.start
    s = replace(s, **PRESETS[name], **STILL, start=start, x0=0.0, t_min=0.0, t_max=1e-9)  # type: ignore[arg-type]
    return replace(s, **fitting(s))
