"""A list of time steps, and ways to cut it finer."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array
from rice_dashboard.simulation.plan import require_affordable


@dataclass(frozen=True)
class Steps:
    start: Array
    length: Array
    bin: NDArray[np.int64]
    weight: Array  # what a crossing in the step counts for; 0 for a jump

    def cut(self, parts: NDArray[np.int64]) -> "Steps":
        """Each step as a number of equal parts."""
        parent = np.repeat(np.arange(parts.size), parts)
        length = (self.length / parts)[parent]
        place = np.arange(parent.size) - (np.cumsum(parts) - parts)[parent]
        return Steps(
            self.start[parent] + place * length, length, self.bin[parent], self.weight[parent]
        )

    def split(self, *lengths: Array) -> tuple["Steps", NDArray[np.intp]]:
        """Each step as parts of the given lengths, without the empty ones, and the place of each part."""
        length = np.column_stack(lengths)
        offset = np.cumsum(np.column_stack([0 * self.start, *lengths[:-1]]), axis=1)
        parent, place = np.nonzero(length > 0)
        start = self.start[parent] + offset[parent, place]
        return Steps(start, length[parent, place], self.bin[parent], self.weight[parent]), place

    def windowed(self, factor: Array) -> tuple["Steps", Array]:
        """Each step as a window in its middle, shorter by a factor, between two gaps. Also that factor, or 0."""
        window = self.length / factor
        gap = (self.length - window) / 2
        parts, place = self.split(gap, window, gap)
        return parts, np.where(place == 1, factor[np.cumsum(place == 1) - 1], 0.0)

    def __getitem__(self, chosen: NDArray[np.bool_]) -> "Steps":
        return Steps(self.start[chosen], self.length[chosen], self.bin[chosen], self.weight[chosen])

    @property
    def thirds(self) -> Array:
        """(3, steps): the start, the middle and the end of each."""
        return self.start + self.length * np.array([[0.0], [0.5], [1.0]])

    @property
    def nodes(self) -> Array:
        return np.append(self.start, self.start[-1] + self.length[-1])

    def cut_at(self, times: Array) -> "Steps":
        end = self.nodes[-1]
        if not (inside := times[(self.start[0] < times) & (times < end * (1 - 1e-15))]).size:
            return self
        start = np.union1d(self.start, inside)
        parent = np.searchsorted(self.start, start, "right") - 1
        return Steps(start, np.diff(start, append=end), self.bin[parent], self.weight[parent])

    def halved(
        self, too_long: Callable[["Steps"], NDArray[np.bool_]], most: int, remedy: str
    ) -> "Steps":
        """Counted steps are halved until none is too long."""
        steps, fresh = self, self.weight > 0
        while fresh.any():
            fresh[fresh.copy()] = too_long(steps[fresh])
            require_affordable(fresh.size + fresh.sum(), remedy, most)
            steps, fresh = steps.cut(1 + fresh), np.repeat(fresh, 1 + fresh)
        return steps


def whole_bins(edges: Array) -> Steps:
    return Steps(edges[:-1], np.diff(edges), np.arange(edges.size - 1), np.ones(edges.size - 1))
