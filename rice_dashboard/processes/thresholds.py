"""A level as a limit that a single path may pass, on one side or on both."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from rice_dashboard.arguments import Array, shown
from rice_dashboard.processes.levels import EXTREMA, MEAN, Level, validate
from rice_dashboard.processes.process import Process, mean_moves
from rice_dashboard.processes.start import departure, noise_start, singular_directions
from rice_dashboard.processes.tabulation import TabulatedFunction


def countable(
    p: Process, level: Level, end: Array | float = 0.0
) -> tuple[Process, float | TabulatedFunction]:
    """A process and a level without a name that have the same crossings up to the end.

    The moving mean is the level 0 of the noise alone.
    """
    if isinstance(level, str) and level == EXTREMA:
        raise ValueError("This needs a level of the position, but got 'extrema'. Give a number.")
    p, level = validate(p, level, end)
    if not isinstance(level, str):
        return p, level
    if level == MEAN and mean_moves(p):
        raise ValueError(
            "The level 'mean' has a count on a single path only if the mean stands still, but here it moves. "
            "Use 'moving-mean'."
        )
    return replace(p, gamma=0, x0=0, y0=0), 0.0


@dataclass(frozen=True)
class Threshold:
    process: Process
    level: float | TabulatedFunction
    two_sided: bool

    @cached_property
    def sides(self) -> list[Process]:
        """Going below −u is going above u for the mirrored process."""
        p = self.process
        return [p, replace(p, gamma=-p.gamma, x0=-p.x0, y0=-p.y0)] if self.two_sided else [p]

    @property
    def passed_at_once(self) -> bool:
        """A path that starts on the level passes it at once too, unless it is moving inwards or its noise is smooth."""
        if self.two_sided and self.level <= 0:
            return True
        if self.process.stationary:
            return False
        rough = not self.process.noise_time and not noise_start(self.process)
        return any(
            (start := departure(p, self.level)) > (0, 0)
            or (start == (0, 0) and rough and any(singular_directions(p, self.level)))
            for p in self.sides
        )


def as_threshold(p: Process, level: Level, two_sided: Any, end: Array | float = 0.0) -> Threshold:
    if not isinstance(two_sided, bool | np.bool_):
        raise ValueError(
            f"two_sided is a switch, but it is {shown(two_sided)}. Give True or False."
        )
    if two_sided and (isinstance(level, str) or callable(level)):
        raise ValueError(
            f"A two-sided limit is ±u for a number u, but the level is {shown(level)}. Give a number."
        )
    return Threshold(*countable(p, level, end), bool(two_sided))
