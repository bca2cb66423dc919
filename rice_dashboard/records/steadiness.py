"""Whether the mean and the deviation of a signal hold steady, and in which stretch they do."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array, Indices, Mask
from rice_dashboard.records.signal import Signal

MOST_UNEVENNESS = 2  # the factor by which deviations may differ in a steady signal

_PART_COUNT = 6
_FEWEST_UPCROSSINGS = 30  # for the parts to be long enough to tell
_MOST_CELLS = 360
_FEWEST_SAMPLES_IN_A_CELL = 4
_END_PARTS = 4  # An end of a stretch is this many times shorter than a part.
_SPARE_UPCROSSINGS = 1.2  # a factor, since the ends of a stretch are rounded


class Steadiness(NamedTuple):
    """Two factors that are near 1 for a steady signal."""

    unevenness: float = 1.0  # the largest σx among its parts, over the smallest
    wander: float = 1.0  # its own σx over the largest of those, which a moving mean raises

    @property
    def worst(self) -> float:
        return max(self.unevenness, self.wander)

    @property
    def holds(self) -> bool:
        return self.worst <= MOST_UNEVENNESS


def steadiness_of(signal: Signal) -> Steadiness:
    """Compare six parts of a signal, unless they are too short to tell.

    A part that is half missing does not count.
    """
    if signal.expected_upcrossings < _FEWEST_UPCROSSINGS:
        return Steadiness()
    half_a_part = signal.x.size / (2 * _PART_COUNT)
    parts = (part[~np.isnan(part)] for part in np.array_split(signal.x, _PART_COUNT))
    least_sigma = 1e-9 * signal.sigma_x  # A part may be constant.
    sigmas = [max(float(part.std()), least_sigma) for part in parts if part.size > half_a_part]
    if not sigmas:
        return Steadiness()
    return Steadiness(max(sigmas) / min(sigmas), signal.sigma_x / max(sigmas))


class Stretch(NamedTuple):
    start: float
    end: float
    sigma_x: float


class _Moments(NamedTuple):
    """Those of some runs of cells, in the signal's deviations and in samples."""

    samples: Array
    mean: Array
    variance: Array
    upcrossings: Array  # of the mean, by Rice's formula


class StretchFinder:
    """Cuts a signal into cells, so that any run of them can be judged from a few sums."""

    def __init__(self, signal: Signal) -> None:
        self._signal = signal
        self._cell_count = min(_MOST_CELLS, signal.x.size // _FEWEST_SAMPLES_IN_A_CELL)
        self._edges = np.linspace(0, signal.x.size, self._cell_count + 1).astype(np.intp)
        sums = [self._sums(signal.x[first:stop]) for first, stop in pairwise(self._edges)]
        self._running_sums = np.cumsum([np.zeros(4), *sums], axis=0).T

    def strongest(self, tolerated_factor: float) -> Stretch | None:
        """Find the steady stretch that holds the most of the signal's variance.

        That is the longest where the signal is much the same, but the shaking in an earthquake
        rather than the calm after it. In a steady stretch, the deviations of the six parts, of the
        two ends and of the whole differ by no more than a factor.
        """
        best, most_variance = None, 0.0
        for part_length in range(1, self._cell_count // _PART_COUNT + 1):
            length = _PART_COUNT * part_length
            starts = np.arange(self._cell_count - length + 1)
            whole = self._moments(starts, length)
            is_suitable = self._are_steady(starts, part_length, whole, tolerated_factor)
            is_suitable &= whole.upcrossings > _SPARE_UPCROSSINGS * _FEWEST_UPCROSSINGS
            held_variance = np.where(is_suitable, whole.samples * whole.variance, 0)
            start = int(held_variance.argmax())
            if held_variance[start] > most_variance:
                most_variance = held_variance[start]
                best = self._stretch(start, length, whole.variance[start])
        return best

    def _sums(self, cell: Array) -> Array:
        z = (cell - self._signal.mean) / self._signal.sigma_x
        steps = np.diff(z)
        steps = steps[~np.isnan(steps)]
        z = z[~np.isnan(z)]
        squared_steps = steps @ steps * z.size / max(steps.size, 1)  # as if each sample had a step
        return np.array([z.size, z.sum(), z @ z, squared_steps])

    def _moments(self, starts: Indices, length: int) -> _Moments:
        sums = self._running_sums[:, starts + length] - self._running_sums[:, starts]
        count = sums[0]
        mean, mean_square, mean_squared_step = sums[1:] / np.maximum(count, 1)
        variance = np.maximum(mean_square - mean**2, 1e-14)
        upcrossings = count * np.sqrt(np.maximum(mean_squared_step, 0) / variance) / (2 * np.pi)
        return _Moments(count, mean, variance, upcrossings)

    def _are_steady(
        self, starts: Indices, part_length: int, whole: _Moments, factor: float
    ) -> Mask:
        variances = [whole.variance]
        for part in range(_PART_COUNT):
            variances.append(self._moments(starts + part * part_length, part_length).variance)
        is_steady = np.max(variances, axis=0) <= factor**2 * np.min(variances, axis=0)

        # The start of a burst would hide in a part, but would spoil the highest levels.
        length = _PART_COUNT * part_length
        for end_length in 1, max(part_length // _END_PARTS, 1):
            for offset in 0, length - end_length:
                end = self._moments(starts + offset, end_length)
                mean_square = end.variance + (end.mean - whole.mean) ** 2
                is_steady &= mean_square <= factor**2 * whole.variance
                is_steady &= factor**2 * mean_square >= whole.variance
        return is_steady

    def _stretch(self, start: int, length: int, variance: float) -> Stretch:
        signal = self._signal
        first, stop = self._edges[[start, start + length]]
        sigma_x = signal.sigma_x * np.sqrt(variance)
        return Stretch(float(signal.t[first]), float(signal.t[stop - 1]), float(sigma_x))
