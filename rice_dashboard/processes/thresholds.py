"""A level as a threshold that a single path may pass, on one side or on both."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rice_dashboard.arguments import Array, Mask, shown, switch
from rice_dashboard.processes.kinds import Gaussian, at_one_time
from rice_dashboard.processes.levels import EXTREMA, MEAN, Level, validate
from rice_dashboard.processes.process import Coefficient, Process, as_number, mean_moves
from rice_dashboard.processes.spectrum import Spectrum
from rice_dashboard.processes.start import departure, noise_start, singular_directions
from rice_dashboard.processes.tabulation import TabulatedFunction, value_at


def countable(
    process: Process, level: Level, end: Array | float = 0.0
) -> tuple[Process, float | TabulatedFunction]:
    """Return a process and a level without a name that have the same crossings up to the end.

    The crossings of the moving mean are those of the level 0 by the response to the noise alone.
    """
    if isinstance(level, str) and level == EXTREMA:
        raise ValueError("This needs a level of the position, but got 'extrema'. Give a number.")
    process, level = validate(process, level, end)
    if not isinstance(level, str):
        return process, level
    if level == MEAN and mean_moves(process):
        raise ValueError(
            "The level 'mean' has a count on a single path only if the mean stands still, "
            "but here it moves. Use 'moving-mean'."
        )
    return replace(process, gamma=0, x0=0, y0=0), 0.0


def _negated(coefficient: Coefficient) -> Coefficient:
    if isinstance(coefficient, TabulatedFunction):
        return -coefficient
    return -as_number(coefficient)


@dataclass(frozen=True)
class Threshold:
    """The event that X goes above a level u, or if it is two-sided, that |X| does.

    The process is prepared. A two-sided level is a number. An "exit" is an outward crossing.

    If X is given by a spectrum, the process is its equivalent oscillator. That serves for whatever
    concerns a single time, and the spectrum for the rest.
    """

    process: Process
    level: float | TabulatedFunction
    two_sided: bool
    spectrum: Spectrum | None = None

    @cached_property
    def sides(self) -> list[Process]:
        """One process for each side, whose upcrossings of the level are the exits on that side.

        Going below −u is going above u for the mirrored process.
        """
        process = self.process
        if not self.two_sided:
            return [process]
        mirrored = replace(process, gamma=_negated(process.gamma), x0=-process.x0, y0=-process.y0)
        return [process, mirrored]

    @property
    def levels(self) -> list[float | TabulatedFunction]:
        """The upper level, and if it is two-sided the lower one."""
        if self.two_sided:
            return [self.level, -as_number(self.level)]
        return [self.level]

    def is_beyond(self, x: Array, t: float) -> Mask:
        """Tell which of some positions at a time have passed the threshold."""
        return (np.abs(x) if self.two_sided else x) > value_at(self.level, t)

    @property
    def passed_at_once(self) -> bool:
        """Whether every path is beyond the level at the start, or immediately after it."""
        if self.two_sided and as_number(self.level) <= 0:
            return True
        if self.process.stationary:
            return False
        return any(self._passes_at_once(side) for side in self.sides)

    def _passes_at_once(self, side: Process) -> bool:
        height, velocity = departure(side, self.level)
        if height != 0:
            return bool(height > 0)
        if velocity != 0:
            return bool(velocity > 0)
        # A path at rest on the level crosses it at once only if white noise acts from the start.
        if side.noise_time or noise_start(side) > 0:
            return False
        return any(singular_directions(side, self.level))


def as_threshold(
    process: Gaussian, level: Level, two_sided: bool, end: Array | float = 0.0
) -> Threshold:
    """Check a user's arguments, and tabulate their functions up to the latest finite `end`."""
    two_sided = switch("two_sided", two_sided)
    if two_sided and (isinstance(level, str) or callable(level)):
        raise ValueError(
            f"A two-sided limit is ±u for a number u, but the level is {shown(level)}. "
            "Give a number."
        )
    spectrum = process if isinstance(process, Spectrum) else None
    process, level = countable(at_one_time(process), level, end)
    return Threshold(process, level, two_sided, spectrum)
