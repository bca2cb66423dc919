"""A list of time steps, and ways to cut it finer."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rice_dashboard.arguments import Array, Integers
from rice_dashboard.simulation.plan import Mask, require_affordable

START_MIDDLE_END = np.array([[0.0], [0.5], [1.0]])  # These are shares of a length, as a column.


@dataclass(frozen=True)
class Steps:
    """Time steps in order. Each array has an element for each step.

    Attributes
    ----------
    start, length
        When the step begins, and how long it lasts.
    bin
        The time bin that it lies in.
    weight
        What a crossing in it counts for. This is 0 for time that is jumped without counting.
    """

    start: Array
    length: Array
    bin: Integers
    weight: Array

    def __getitem__(self, chosen: Mask) -> "Steps":
        return Steps(self.start[chosen], self.length[chosen], self.bin[chosen], self.weight[chosen])

    @property
    def counted(self) -> Mask:
        """This tells which steps are counted, and not jumped."""
        return self.weight > 0

    @property
    def start_middle_end(self) -> Array:
        """These are the times of the start, the middle and the end of each, shaped (3, steps)."""
        return self.start + self.length * START_MIDDLE_END

    @property
    def nodes(self) -> Array:
        """These are the times at which the steps start, and that at which the last one ends."""
        return np.append(self.start, self.start[-1] + self.length[-1])

    def _parts_of(self, parent: Integers, start: Array, length: Array) -> "Steps":
        """Return new steps, each with the bin and the weight of the step that it is a part of."""
        return Steps(start, length, self.bin[parent], self.weight[parent])

    def cut(self, parts: Integers) -> "Steps":
        """Cut each step into its number of equal parts."""
        parent = np.repeat(np.arange(parts.size), parts)
        length = (self.length / parts)[parent]
        first_part = np.cumsum(parts) - parts
        place = np.arange(parent.size) - first_part[parent]
        return self._parts_of(parent, self.start[parent] + place * length, length)

    def cut_at(self, times: Array) -> "Steps":
        """Cut the steps at those of the times that lie inside them."""
        end = self.nodes[-1]
        inside = times[(self.start[0] < times) & (times < end * (1 - 1e-15))]
        if not inside.size:
            return self
        start = np.union1d(self.start, inside)
        parent = np.searchsorted(self.start, start, side="right") - 1
        return self._parts_of(parent, start, np.diff(start, append=end))

    def split(self, *lengths: Array) -> tuple["Steps", Integers]:
        """Cut each step into parts of the given lengths, and leave out those that are empty.

        Returns the parts, and for each the place of its length among the arguments.
        """
        length = np.column_stack(lengths)
        offset = np.cumsum(np.column_stack([np.zeros(self.start.size), *lengths[:-1]]), axis=1)
        parent, place = np.nonzero(length > 0)
        start = self.start[parent] + offset[parent, place]
        return self._parts_of(parent, start, length[parent, place]), place

    def windowed(self, factor: Array) -> tuple["Steps", Array]:
        """Cut each step into a window in its middle, shorter by its factor, between two gaps.

        Returns the parts, and the weights with which a window stands for its whole step: its factor
        for a window, and 0 for a gap.
        """
        window = self.length / factor
        gap = (self.length - window) / 2
        parts, place = self.split(gap, window, gap)
        is_window = place == 1
        latest_window = np.cumsum(is_window) - 1
        return parts, np.where(is_window, factor[latest_window], 0.0)

    def halved(self, too_long: Callable[["Steps"], Mask], most: int, remedy: str) -> "Steps":
        """Halve the counted steps until none is too long. More than `most` steps are refused."""
        steps = self
        unchecked = self.counted
        while unchecked.any():
            to_halve = np.zeros_like(unchecked)
            to_halve[unchecked] = too_long(steps[unchecked])
            parts = np.where(to_halve, 2, 1)
            require_affordable(parts.sum(), remedy, most)
            steps = steps.cut(parts)
            unchecked = np.repeat(to_halve, parts)
        return steps


def whole_bins(edges: Array) -> Steps:
    """Return one step for each time bin."""
    bins = edges.size - 1
    return Steps(start=edges[:-1], length=np.diff(edges), bin=np.arange(bins), weight=np.ones(bins))
