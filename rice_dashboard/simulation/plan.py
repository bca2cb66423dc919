"""A plan: the steps that every trajectory takes, worked out once and handed to a kernel."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..processes.arguments import Array, shown
from ..processes.levels import Level, divergent_directions
from ..processes.process import Process

LANES = 512  # trajectories stepped side by side; together they are a block
MAX_STEPS = 4_000_000  # for one trajectory and all levels; bounds a plan's memory and the wait for a block


@dataclass(frozen=True)
class Plan:
    method: str
    edges: Array
    tables: tuple[Any, ...]  # the kernel's arguments
    weight: Array  # (levels, bins): the most that one crossing counts for; NaN where the count is infinite
    cost: float  # of one trajectory, in steps

    @property
    def price(self) -> float:
        """The cost of one trajectory with that of starting it, by which work is cut up and shared out."""
        return self.cost + 5

    @property
    def shape(self) -> tuple[int, ...]:
        """Of the sums that the kernel adds to."""
        return *self.weight.T.shape, 5


def require_affordable(steps: float, remedy: str, most: int = MAX_STEPS) -> None:
    if not steps <= most:
        raise ValueError(
            f"One trajectory may take up to {most:,} steps, over all levels, "
            f"but this one needs at least {shown(float(f'{steps:.3g}'))}. {remedy}"
        )


def infinite_bins(p: Process, edges: Array, levels: list[Level]) -> NDArray[np.bool_]:
    """(levels, bins): where the count is infinite. Only a bin that starts at t = 0 can be."""
    return np.outer([any(divergent_directions(p, level)) for level in levels], edges[:-1] == 0)


def cholesky(covariance: Array) -> Array:
    """The factors (a, b, c) for which (a·g, b·g + c·h) has this covariance, with g and h standard normal."""
    (xx, xy), (_, yy) = covariance
    a = np.sqrt(xx)
    b = xy / np.where(a > 0, a, 1.0)
    return np.array([a, b, np.sqrt(np.maximum(yy - b * b, 0.0))])
