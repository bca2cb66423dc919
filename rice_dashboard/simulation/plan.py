"""A plan: the steps that every trajectory takes, worked out once and handed to a kernel."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array, shown
from rice_dashboard.processes.levels import CheckedLevel
from rice_dashboard.processes.process import Process
from rice_dashboard.processes.start import infinite_counts

# This many trajectories are stepped side by side. Together they are a block.
LANES = 512

# One trajectory may take this many steps over all its levels. That bounds the memory of a plan, and
# the wait for a block.
MAX_STEPS = 4_000_000

_START_COST = 5  # Starting a trajectory takes as long as this many steps.
_SUMS_PER_BIN = 5  # These are of up, down, up², down² and (up + down)².

# This is the correlation time of the noise, or None for white noise. numba compiles a function
# apart for an argument that is None, and drops the branches that test for it. So white noise does
# not pay for the third variable of coloured noise.
Colour = float | None

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Plan:
    """All that is needed to simulate any batch of trajectories, but the seed.

    Attributes
    ----------
    kernel
        The name of the compiled code that it needs. See `ensemble.KERNELS`.
    edges
        The edges of the time bins.
    tables
        What the kernel reads. Each kernel has a named tuple of its own.
    weight
        The most that one crossing counts for, shaped (levels, bins). It is NaN where the count is
        infinite.
    cost
        The work for one trajectory, in steps.
    """

    kernel: str
    edges: Array
    tables: tuple[object, ...]
    weight: Array
    cost: float

    @property
    def cost_with_start(self) -> float:
        """Work is cut up and shared out by this cost, which includes starting a trajectory."""
        return self.cost + _START_COST

    @property
    def shape(self) -> tuple[int, ...]:
        """The kernel adds to sums of this shape."""
        levels, bins = self.weight.shape
        return bins, levels, _SUMS_PER_BIN


def require_affordable(steps: float, remedy: str, most: int = MAX_STEPS) -> None:
    """Refuse a trajectory of too many steps, or of a number that is NaN."""
    if not steps <= most:
        rounded = float(f"{steps:.3g}")
        raise ValueError(
            f"One trajectory may take up to {most:,} steps, over all levels, "
            f"but this one needs at least {shown(rounded)}. {remedy}"
        )


def infinite_bins(process: Process, edges: Array, levels: Sequence[CheckedLevel]) -> Mask:
    """Tell where the count in either direction is infinite, shaped (levels, bins)."""
    starts, ends = edges[:-1], edges[1:]
    return np.array([infinite_counts(process, level, starts, ends).any(axis=0) for level in levels])


def colour_of(process: Process) -> Colour:
    """Return the correlation time of the noise, or None if it is white."""
    return process.noise_time if process.noise_time else None


def kernel_name(method: str, process: Process) -> str:
    """Return the name of the compiled code that a method needs for a process."""
    return f"{method} coloured" if process.noise_time else method
