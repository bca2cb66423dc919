"""The kinds of level."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from rice_dashboard.arguments import Array, finite, one_of, shown
from rice_dashboard.processes.process import Process, latest, prepared
from rice_dashboard.processes.tabulation import Function, TabulatedFunction, largest, tabulated

MEAN = "mean"  # at each instant, a level held still at the mean position
MOVING_MEAN = "moving-mean"  # the curve of the mean position itself
MEANS = (MEAN, MOVING_MEAN)
EXTREMA = "extrema"  # the level 0 of the velocity, which rises through it at a minimum and falls at a maximum
DIRECTIONS = ("total", "up", "down")
MOST_STIFFNESS = (
    1e8  # βτ, by which the acceleration is a smaller difference of forces than they are
)

# A level is a number, one of those names, or a function of t.
Level = float | str | Function
# Once it has been through `as_level` or `validate`, a function has been tabulated.
# Code that is sure of a number says so with `process.as_number(level)`.
CheckedLevel = float | str | TabulatedFunction


@dataclass(frozen=True)
class Crossings:
    """A quantity for upcrossings, for downcrossings, and for both together."""

    up: Array
    down: Array
    total: Array


def as_level(value: Any, end: Array | float = 0.0, names: Collection[str] = MEANS) -> CheckedLevel:
    """A function is tabulated up to the latest finite time of `end`."""
    if isinstance(value, str):
        return one_of("A level that is not a number", value, names)
    if not callable(value):
        return finite("level", value)
    course: TabulatedFunction = tabulated("level", value, latest(end))
    if course.jumps.size:
        raise ValueError(
            f"A level must be continuous, but it jumps at t = {course.jumps[0]:.6g}. Count each stretch by itself."
        )
    return course


def validate(p: Process, level: Level, end: Array | float) -> tuple[Process, CheckedLevel]:
    """A process and a level, checked and tabulated."""
    p = prepared(p, end)
    if (
        callable(level) and p.stationary
    ):  # its slope matters from the start, and needs some time to show
        end = max(latest(end), 0.01 / max(p.beta, p.omega0))
    level = as_level(level, end, (*MEANS, EXTREMA))
    if level == EXTREMA:
        require_smooth(p)
    return p, level


def require_smooth(p: Process) -> None:
    if not p.noise_time:
        raise ValueError(
            "Maxima and minima can be counted only under coloured noise, but noise_time is 0: white noise makes "
            "infinitely many in any time. Give the noise a correlation time, such as noise_time=0.1."
        )
    if (stiffness := largest(p.beta) * p.noise_time) > MOST_STIFFNESS:
        raise ValueError(
            f"Maxima and minima can be counted up to beta · noise_time = {MOST_STIFFNESS:.0e}, "
            f"but it is {shown(stiffness)}. Lower one of them."
        )


def require_fixed(level: Level, subject: str, remedy: str) -> None:
    if callable(level):
        raise ValueError(
            f"{subject} needs a stationary state, but the level depends on time. {remedy}"
        )


def steady(p: Process, level: Level) -> bool:
    """Whether all times are alike."""
    return p.stationary and not callable(level)
