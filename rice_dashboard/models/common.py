"""The parameters that several models have.

`param` ties a declaration to one class, so each of these is a function that makes a new one. A
model takes it with a line such as `beta = common.beta()`.
"""

from collections.abc import Callable
from typing import Any

from rice_dashboard.models.model import Model
from rice_dashboard.notation.units import FRACTION
from rice_dashboard.parameters.choices import Choice
from rice_dashboard.parameters.declaration import Group
from rice_dashboard.parameters.numbers import NOT_NEGATIVE, POSITIVE, Number, log_slider


def beta() -> Number:
    return Number(
        0.1,
        symbol="β",
        label="damping",
        unit="1/s",
        doc="The rate at which friction takes the velocity away. More of it calms the swing.",
        bounds=NOT_NEGATIVE,
        slider=log_slider(0.01, 10),
        time_power=-1,
        in_every_link=True,
        precedence=1,
    )


def omega0() -> Number:
    return Number(
        1.0,
        symbol="ω₀",
        label="frequency",
        unit="rad/s",
        doc="The angular frequency of the spring alone, with which one swing takes 2π/ω₀.",
        bounds=NOT_NEGATIVE,
        slider=log_slider(0.1, 10),
        time_power=-1,
        in_every_link=True,
        precedence=2,
    )


def k() -> Number:
    return Number(
        1.0,
        symbol="k",
        label="noise strength",
        unit="m/s³ᐟ²",
        doc="How hard the random force ξ kicks. The paths spread in proportion to it.",
        bounds=POSITIVE,
        slider=(0.02, 3, 0.02),
        time_power=0,
        in_every_link=True,
        precedence=3,
    )


def frequency(excluded_by: Callable[[Any], str] | None = None) -> Number:
    return Number(
        2.0,
        symbol="f₀",
        label="natural frequency",
        short_label="frequency",
        unit="Hz",
        doc="The frequency at which the oscillator would swing without damping.",
        bounds=POSITIVE,
        slider=log_slider(0.1, 100),
        time_power=-1,
        excluded_by=excluded_by,
        precedence=13,
    )


def damping_ratio(excluded_by: Callable[[Any], str] | None = None) -> Number:
    return Number(
        0.02,
        symbol="ζ",
        label="damping ratio",
        unit=FRACTION,
        doc="The share of critical damping, ζ = β/(2ω₀). The quality factor is 1/(2ζ).",
        bounds=POSITIVE,
        slider=log_slider(0.001, 1),
        time_power=0,
        excluded_by=excluded_by,
        precedence=13,
    )


def rms(excluded_by: Callable[[Any], str] | None = None) -> Number:
    return Number(
        1.0,
        symbol="σₓ",
        label="rms value",
        unit="m",
        doc="The standard deviation of the signal, in the stationary state.",
        bounds=POSITIVE,
        slider=log_slider(0.1, 10),
        time_power=1.5,
        excluded_by=excluded_by,
        precedence=12,
    )


def start(group: Group) -> Choice:
    """For a model with both damping and, at least at some values, a spring."""
    return Choice(
        "fixed",
        label="Start",
        doc="Whether the paths start at one point, at the thermal speed, or in equilibrium.",
        choices={
            "fixed": "Fixed, at x₀ and y₀",
            "thermal": "Thermal: y₀ = √(k²/2β)",
            "stationary": "Stationary",
        },
        meanings={"stationary": "Start as if the noise had always been on, with no push."},
        group=group,
        precedence=30,
    )


def start_of(model: Model) -> str:
    """Return how the paths start. A model that offers no choice has a fixed start."""
    return model["start"] if model.has("start") else "fixed"


def stationary_start(model: Model) -> str:
    """Rule a parameter out after a stationary start."""
    return "a stationary start" if start_of(model) == "stationary" else ""


def _start_that_sets_the_velocity(model: Model) -> str:
    return "" if start_of(model) == "fixed" else f"a {start_of(model)} start"


def x0() -> Number:
    return Number(
        0.0,
        symbol="x₀",
        label="initial position",
        unit="m",
        doc="Where the paths start, unless the start is stationary.",
        slider=(-5, 5, 0.05),
        time_power=1.5,
        optional=True,
        excluded_by=stationary_start,
        in_every_link=True,
        precedence=31,
    )


def y0() -> Number:
    return Number(
        2.0,
        symbol="y₀",
        label="initial velocity",
        short_label="start velocity",
        unit="m/s",
        doc="The push with which the paths set off, at a fixed start.",
        slider=(-5, 5, 0.05),
        time_power=0.5,
        excluded_by=_start_that_sets_the_velocity,
        in_every_link=True,
        precedence=32,
    )
