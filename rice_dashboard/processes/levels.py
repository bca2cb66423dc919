"""The kinds of level that a process can cross, and the checks on them."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from rice_dashboard.arguments import Array, broadcast, finite, one_of, real_array, require, shown
from rice_dashboard.processes.process import Process, constants, latest, prepared
from rice_dashboard.processes.tabulation import Function, TabulatedFunction, largest, tabulated

# At each instant this level is held still at the mean position. It gives the paper's μ_m, Eq. (30).
MEAN = "mean"
# This level is the curve of the mean position itself, and moves with it.
MOVING_MEAN = "moving-mean"
MEANS = (MEAN, MOVING_MEAN)
# This is the level 0 of the velocity, which rises through it at a minimum and falls at a maximum.
EXTREMA = "extrema"

DIRECTIONS = ("total", "up", "down")

# Extrema need the acceleration, a difference of forces that outweigh it more as βτ grows.
# Beyond this βτ, too much of it is lost in rounding.
MOST_STIFFNESS = 1e8

# A level is a number, one of the names above, or a function of t.
Level = float | str | Function
# Once it has been through `as_level` or `validate`, a function has been tabulated.
# Code that is sure of a number says so with `process.as_number(level)`.
CheckedLevel = float | str | TabulatedFunction
# The theory's public functions also take an array of numbers.
Levels = Level | ArrayLike


@dataclass(frozen=True)
class Crossings:
    """A rate or a count for upcrossings, for downcrossings, and for both together.

    Attributes
    ----------
    up : float or ndarray
        The value for crossings from below the level to above it.
    down : float or ndarray
        The value for crossings from above the level to below it.
    total : float or ndarray
        The value for crossings in either direction.

    Examples
    --------
    A particle that is launched upwards crosses a level above it mostly on the way up.

    >>> import rice_dashboard as rd
    >>> count = rd.expected_crossings(rd.Process(y0=1), 0, 5, level=1)
    >>> print(f"{count.up:.3f} {count.down:.3f} {count.total:.3f}")
    0.857 0.124 0.981
    """

    up: Array
    down: Array
    total: Array


def as_level(
    value: object, end: Array | float = 0.0, names: Collection[str] = MEANS
) -> CheckedLevel:
    """Accept a number, one of the names, or a continuous function of time.

    A function is tabulated up to the latest finite time of `end`.
    """
    if isinstance(value, str):
        return one_of("A level that is not a number", value, names)
    if not callable(value):
        return finite("level", value)
    curve = tabulated("level", value, latest(end))
    if curve.jumps.size:
        raise ValueError(
            f"A level must be continuous, but it jumps at t = {curve.jumps[0]:.6g}. "
            "Count each stretch by itself."
        )
    return curve


def is_single(level: Levels) -> TypeGuard[Level]:
    """Tell whether an argument is meant as one level, and not as an array of them."""
    return isinstance(level, str) or callable(level) or not np.iterable(level)


def as_level_array(value: object) -> Array:
    """Accept an array of levels, which must all be finite numbers."""
    levels = real_array("level", value)
    require(np.isfinite(levels), levels, "level must be finite", "Leave that entry out.")
    return levels


def for_each_level(
    function: Callable[..., ArrayLike], rows: int, level: Levels, **arguments: Array
) -> Array:
    """Broadcast levels with other arguments, and call a function once for each distinct level.

    The function is given those arguments as flat arrays, and then the level. It returns some rows
    of values. The result is shaped (rows, *the common shape).
    """
    *arrays, levels = broadcast(**arguments, level=as_level_array(level))
    values = np.empty((rows, *levels.shape))
    for u in np.unique(levels):
        chosen = levels == u
        values[:, chosen] = function(*(array[chosen] for array in arrays), float(u))
    return values


def validate(process: Process, level: Level, end: Array | float) -> tuple[Process, CheckedLevel]:
    """Check a process and a level, and tabulate their functions up to the latest finite `end`."""
    process = prepared(process, end)
    if callable(level) and process.stationary:
        # The slope of the level matters even at t = 0, and a table needs some time to show it.
        beta, omega0, _, _ = constants(process)
        end = max(latest(end), 0.01 / max(beta, omega0))
    level = as_level(level, end, names=(*MEANS, EXTREMA))
    if level == EXTREMA:
        require_smooth(process)
    return process, level


def require_smooth(process: Process) -> None:
    """Refuse to count extrema unless the velocity is smooth enough to have a derivative."""
    if not process.noise_time:
        raise ValueError(
            "Maxima and minima can be counted only under coloured noise, but noise_time is 0: "
            "white noise makes infinitely many in any time. "
            "Give the noise a correlation time, such as noise_time=0.1."
        )
    stiffness = largest(process.beta) * process.noise_time
    if stiffness > MOST_STIFFNESS:
        raise ValueError(
            f"Maxima and minima can be counted up to beta · noise_time = {MOST_STIFFNESS:.0e}, "
            f"but it is {shown(stiffness)}. Lower one of them."
        )


def require_fixed(level: Levels, subject: str, remedy: str) -> None:
    """Refuse a level that depends on time. The message begins with the subject."""
    if callable(level):
        raise ValueError(
            f"{subject} needs a stationary state, but the level depends on time. {remedy}"
        )


def steady(process: Process, level: Levels) -> bool:
    """Tell whether all times are alike, so that the intensity is constant."""
    return process.stationary and not callable(level)
