"""The sixteen figures of the paper, as scenarios.

The paper gives no time ranges or levels, so those are ours. Where it used a fixed step, `dt` holds
that step for the `gjf` method.
"""

import math
from dataclasses import dataclass

from rice_dashboard.models.model import Changes
from rice_dashboard.scenario.scenario import Scenario

PAPER = "Masoliver and Palassini, Phys. Rev. E 107, 024111 (2023)"
CREDIT = f"After {PAPER}."
PAPER_TRAJECTORIES = 10**6


@dataclass(frozen=True)
class Figure:
    title: str
    caption: str
    scenario: Scenario


_BROWNIAN_FROM_REST: Changes = {"process": "brownian", "beta": 1.0, "y0": 0.0}
_LOG_AXES: Changes = {"t_axis": "log", "mu_axis": "log", "t_min": 0.1}
_SEVERAL_LEVELS: Changes = {
    "y0": 0.0,
    "u": (0.0, 1.0, 2.0, 4.0, 6.0),
    "show": ("total",),
    "bins": 100,
    "plots": "intensity",
}
_UNDAMPED_LEVELS: Changes = {**_SEVERAL_LEVELS, "process": "undamped", "dt": 0.01}
_MEAN_CROSSINGS: Changes = {
    "y0": 1.0,
    "u": ("mean",),
    "t_max": 25.0,
    "overlay": ("limit",),
    "dt": 0.01,
    "plots": "intensity",
}
_COLLAPSE: Changes = {"view": "scaling", "collapse": "on", "bins": 40}
_THREE_SPEEDS: Changes = {
    **_COLLAPSE,
    "process": "acceleration",
    "y0": 1.0,
    "vary": "y0",
    "values": (5.0, 1.0, 0.1),
    "compensate": "t",
}
_FOUR_DAMPINGS: Changes = {
    **_COLLAPSE,
    **_BROWNIAN_FROM_REST,
    "vary": "beta",
    "values": (0.02, 0.1, 0.5, 1.0),
    "compensate": "sqrt-t",
}
_ONE_RATIO_OF_TIME_SCALES: Changes = {
    **_COLLAPSE,
    **_BROWNIAN_FROM_REST,
    "vary": "time",
    "values": (0.1, 1.0, 10.0),
    "t_min": 1e-3,
    "t_max": 1e4,
    "strip": "exponent",
}

# Each entry has a title, a caption, and the keys that differ from the defaults.
_FIGURES: list[tuple[str, str, Changes]] = [
    (
        "One upcrossing",
        "Over a short time a path follows its tangent. So it crosses upwards during Δt if it is "
        "rising, and starts less than YΔt below the level.",
        _BROWNIAN_FROM_REST | {"view": "theory", "topic": "rice", "u": (1.0,)},
    ),
    (
        "Brownian paths",
        "Paths from rest, with β = k = 1. Inertia keeps them smooth over the time 1/β, and beyond "
        "it they wander like a random walk.",
        _BROWNIAN_FROM_REST | {"plots": "paths", "t_max": 50.0},
    ),
    (
        "Brownian crossings of several levels",
        "The process of figure 2. A farther level is reached later, and in the end all are "
        "crossed at one rate, which falls as 1/√t.",
        _BROWNIAN_FROM_REST | _SEVERAL_LEVELS | _LOG_AXES | {"t_max": 1e4},
    ),
    (
        "Random acceleration: collapse",
        "With time in units of τ₁, three initial velocities give the one curve s f(s). It falls "
        "as 1/√s while the motion is ballistic, and levels off at √3/(2π).",
        _THREE_SPEEDS | {"t_min": 1e-3, "t_max": 1e3},
    ),
    (
        "Random acceleration: the crossover",
        "Figure 4 on linear axes, around t = τ₁, where the noise overtakes the initial velocity.",
        _THREE_SPEEDS | {"s_axis": "linear", "s_max": 20.0, "bins": 60},
    ),
    (
        "Brownian motion from rest: collapse",
        "With time in units of τ₂, four dampings give the one curve √s g(s). It begins as random "
        "acceleration, and levels off at 1/(π√2) once the particle diffuses.",
        _FOUR_DAMPINGS | {"t_min": 0.01, "t_max": 1e4},
    ),
    (
        "Brownian motion from rest: the crossover",
        "Figure 6 on linear axes, around t = τ₂, where the damping takes hold.",
        _FOUR_DAMPINGS | {"s_axis": "linear", "bins": 60},
    ),
    (
        "A thermal start, τ₂/τ₁ = 2",
        "Three Brownian motions that start at their thermal speed fall on h(s, 2). The two time "
        "scales are so close that ballistic flight gives way directly to diffusion.",
        _ONE_RATIO_OF_TIME_SCALES | {"y0": math.sqrt(0.5)},
    ),
    (
        "A fast start, τ₂/τ₁ = 1/9",
        "The collapse onto h(s, 1/9). Damping stops the flight before the noise can, and the "
        "intensity drops steeply onto the diffusive line.",
        _ONE_RATIO_OF_TIME_SCALES | {"y0": 3.0},
    ),
    (
        "Three regimes, τ₂/τ₁ = 5000",
        "The collapse onto h(s, 5000). The time scales are far enough apart for three power laws "
        "in turn: ballistic, random acceleration and diffusive.",
        _ONE_RATIO_OF_TIME_SCALES
        | {"beta": 0.02, "y0": 0.1, "t_min": 1e-5, "t_max": 1e5, "bins": 60},
    ),
    (
        "Oscillator paths and their means",
        "Three dampings, with ω₀ = k = y₀ = 1. Damping stills the mean and bounds the spread; "
        "without it the mean swings on and the spread keeps growing.",
        {"plots": "paths", "y0": 1.0, "vary": "beta", "values": (0.5, 0.1, 0.0), "t_max": 50.0},
    ),
    (
        "Mean crossings, damped",
        "With β = 0.1 and ω₀ = k = y₀ = 1, up- and downcrossings lead in turn while the mean "
        "swings. Each settles at ω₀/2π, and their total at ω₀/π.",
        _MEAN_CROSSINGS,
    ),
    (
        "Mean crossings, undamped",
        "Figure 12 without damping. The mean never stops, but the spread outgrows it, so the "
        "limits are the same.",
        _MEAN_CROSSINGS | {"process": "undamped"},
    ),
    (
        "Several levels, damped",
        "From rest, with β = 0.1 and ω₀ = k = 1. Each level settles at its own rate, (ω₀/π) "
        "exp(−βω₀²u²/k²).",
        _SEVERAL_LEVELS | _LOG_AXES | {"t_max": 200.0, "dt": 0.01},
    ),
    (
        "Several levels, undamped",
        "Figure 14 without damping. The swing grows past every level, and all rates tend to ω₀/π.",
        _UNDAMPED_LEVELS | _LOG_AXES | {"t_max": 800.0},
    ),
    (
        "Several levels, undamped: early times",
        "The start of figure 15, on linear axes. The ripples have half the period of the "
        "oscillator.",
        _UNDAMPED_LEVELS | {"t_max": 20.0},
    ),
]
FIGURES = {
    number: Figure(title, caption, Scenario(figure=number, **keys))
    for number, (title, caption, keys) in enumerate(_FIGURES, start=1)
}
