"""A plan: the steps that every trajectory takes, worked out once and handed to a kernel."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array, shown
from rice_dashboard.processes.levels import Level
from rice_dashboard.processes.process import Process
from rice_dashboard.processes.start import infinite_counts

LANES = 512  # trajectories stepped side by side; together they are a block
MAX_STEPS = (
    4_000_000  # for one trajectory and all levels; bounds a plan's memory and the wait for a block
)


@dataclass(frozen=True)
class Plan:
    kernel: str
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


@dataclass(frozen=True)
class JointPlan(Plan):
    """For levels that need different steps. Its tables are a plan for each group, and the order of all their levels."""


def require_affordable(steps: float, remedy: str, most: int = MAX_STEPS) -> None:
    if not steps <= most:
        raise ValueError(
            f"One trajectory may take up to {most:,} steps, over all levels, "
            f"but this one needs at least {shown(float(f'{steps:.3g}'))}. {remedy}"
        )


def infinite_bins(p: Process, edges: Array, levels: list[Level]) -> NDArray[np.bool_]:
    """(levels, bins): where the count is infinite."""
    return np.array(
        [infinite_counts(p, level, edges[:-1], edges[1:]).any(axis=0) for level in levels]
    )


def colour_of(p: Process) -> float | None:
    """A kernel is compiled apart for None, without the third variable, so that white noise does not pay for it."""
    return p.noise_time or None


def kernel_name(method: str, p: Process) -> str:
    return f"{method} coloured" if p.noise_time else method
