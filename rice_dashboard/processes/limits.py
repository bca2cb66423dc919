"""A level as a limit that a single path may pass, on one side or on both."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .arguments import shown
from .levels import MEAN, Level, as_level
from .process import Process, drifts


def countable(p: Process, level: Level) -> tuple[Process, float]:
    """A process and a fixed level with the same crossings. The moving mean is the level 0 of the noise alone."""
    level = as_level(level)
    if not isinstance(level, str):
        return p, level
    if level == MEAN and drifts(p):
        raise ValueError(
            "The level 'mean' has a count on a single path only if the mean stands still, but here it moves. "
            "Use 'moving-mean'."
        )
    return replace(p, gamma=0, x0=0, y0=0), 0.0


@dataclass(frozen=True)
class Limit:
    process: Process
    level: float
    two_sided: bool

    @property
    def sides(self) -> list[Process]:
        """Going below −u is going above u for the mirrored process."""
        p = self.process
        return [p, replace(p, gamma=-p.gamma, x0=-p.x0, y0=-p.y0)] if self.two_sided else [p]

    @property
    def passed_at_once(self) -> bool:
        """A path that starts on the level passes it at once too, unless it is moving inwards."""
        if self.two_sided and self.level <= 0:
            return True
        return not self.process.stationary and any((p.x0, p.y0) >= (self.level, 0) for p in self.sides)


def as_limit(p: Process, level: Level, two_sided: Any) -> Limit:
    if not isinstance(two_sided, bool | np.bool_):
        raise ValueError(f"two_sided is a switch, but it is {shown(two_sided)}. Give True or False.")
    if two_sided and isinstance(as_level(level), str):
        raise ValueError(f"A two-sided limit is ±u for a number u, but the level is {level!r}. Give a number.")
    return Limit(*countable(p, level), bool(two_sided))
