"""The three kinds of level, and how each stands to the start of a process."""

import math
from dataclasses import dataclass
from typing import Any

from .arguments import Array, finite, one_of
from .process import Process, initial_acceleration

MEAN = "mean"  # at each instant, a level held still at the mean position
MOVING_MEAN = "moving-mean"  # the curve of the mean position itself
MEANS = (MEAN, MOVING_MEAN)
DIRECTIONS = ("total", "up", "down")

Level = float | str


@dataclass(frozen=True)
class Crossings:
    """A quantity for upcrossings, for downcrossings, and for both together."""

    up: Array
    down: Array
    total: Array


def as_level(value: Any) -> Level:
    return one_of("A level that is not a number", value, MEANS) if isinstance(value, str) else finite("level", value)


def divergent_directions(p: Process, level: Level) -> tuple[bool, bool]:
    """Whether infinitely many upcrossings, and downcrossings, follow straight after t = 0.

    A path that starts on the level with no speed relative to it crosses at every scale. So does one
    that starts on a level held at the mean, but only in the direction in which it is moving.
    """
    if p.stationary:
        return False, False
    if level == MEAN:
        return p.y0 >= 0, p.y0 <= 0
    on_level = level == MOVING_MEAN or (level == p.x0 and p.y0 == 0)
    return on_level, on_level


def onset(p: Process, level: Level) -> float:
    """The shortest time in which a path can reach the level, or turn back to it, to within a factor."""
    if p.stationary:
        return math.inf
    distance = 0.0 if isinstance(level, str) else abs(level - p.x0)
    speed, push = abs(p.y0), abs(initial_acceleration(p))
    scales = [(distance / p.k) ** (2 / 3), (speed / p.k) * (speed / p.k)]
    scales += [distance / speed] if speed else []
    scales += [math.sqrt(distance / push), speed / push] if push else []
    scales += [1 / rate for rate in (p.beta, p.omega0) if rate]
    return min((scale for scale in scales if scale > 0), default=math.inf)
