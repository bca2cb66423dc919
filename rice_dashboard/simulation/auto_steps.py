"""The steps of `method="auto"`, and which of them are counted.

Steps are exact, and the kernel finds every crossing within one, so they can be long: they only have to be
short enough for the hull in `bridge` to hold. Time that need not be counted is jumped in a single step.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..processes.arguments import Array
from ..processes.levels import Level, onset
from ..processes.process import Process, decay_rates, frequency, period
from ..processes.transition import law
from .plan import MAX_STEPS, require_affordable

REMEDY = "Shorten the time range, or use fewer levels or bins."
MAX_EXACT_STEPS = MAX_STEPS // 4  # an exact step costs as much as four of gjf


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
        return Steps(self.start[parent] + place * length, length, self.bin[parent], self.weight[parent])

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


def _slowest_rate(p: Process) -> float:
    return p.omega0 if frequency(p) else decay_rates(p)[0]


def _envelope(p: Process, t: Array, levels: list[Level]) -> Array:
    """What sets the crossings in a cycle: the spread, the swing of the mean, and how near it comes to each level."""
    state, rest = law(p, t), -p.gamma / p.omega0**2
    sigma = np.sqrt(state.covariance[0, 0])
    swing = np.hypot(state.height_above(rest), state.velocity / p.omega0)
    fixed = np.reshape([level for level in levels if not isinstance(level, str)], (-1, 1, 1))
    gaps = np.clip(np.concatenate([np.abs(fixed - rest) - swing, state.height_above(fixed)]) / sigma, -6, 6)
    return np.array([np.log(sigma), np.log1p(swing / sigma), *(gaps * (1 + np.abs(gaps) / 2))])


def _sampled_cycles(p: Process, bins: Steps, levels: list[Level], cycles: float, trajectories: int) -> Steps:
    """Of a bin that holds many cycles of an oscillator, about `cycles` or more are counted, and stand for the rest.

    A run of an odd number of cycles is represented by its middle one. That is a midpoint rule, with a relative
    error of about change²/24, so runs are cut in three until the envelope hardly changes over one.
    """
    cycle = period(p) if frequency(p) > p.beta / 2 else max(2 * np.pi / p.omega0, 0.25 / _slowest_rate(p))
    count = 2 * np.floor((bins.length / cycle - 1) / 2) + 1
    count[count < 2 * cycles] = 0
    runs, place = bins.split(count * cycle, np.maximum(bins.length - count * cycle, 0))
    size, longest = np.where(place == 0, count[runs.bin], 1.0), count / cycles
    tolerance = min(2 * (trajectories * cycles) ** -0.25, 0.1)
    while True:
        long = (size > 1) & ((size > longest[runs.bin]) | (runs.length > runs.start / 2))
        doubtful = (size > 1) & ~long
        t = runs.start[doubtful] + cycle * np.floor(size[doubtful] * np.array([[0.0], [0.5], [1.0]]))
        long[doubtful] = np.ptp(_envelope(p, t, levels), axis=1).max(axis=0) > tolerance
        if not long.any():
            break
        require_affordable(size.size * len(levels), REMEDY, MAX_EXACT_STEPS)
        outer = np.where(long, 2 * np.floor(size / 6) + 1, 0.0)
        sizes = np.column_stack([outer, size - 2 * outer, outer])
        runs, _ = runs.split(*(runs.length * sizes.T / size))
        size = sizes[sizes > 0]
    steps, weight = runs.windowed(size)
    return Steps(steps.start, steps.length, steps.bin, weight)


def whole_bins(edges: Array) -> Steps:
    return Steps(edges[:-1], np.diff(edges), np.arange(edges.size - 1), np.ones(edges.size - 1))


def base_steps(p: Process, edges: Array, levels: list[Level], cycles: float, trajectories: int) -> Steps:
    steps = whole_bins(edges)
    if _slowest_rate(p) * steps.length.max() > 1:
        steps = _sampled_cycles(p, steps, levels, cycles, trajectories)
    return short_steps(p, steps, levels, MAX_EXACT_STEPS, REMEDY, len(levels))


def short_steps(p: Process, steps: Steps, levels: Sequence[Level], most: int, remedy: str, passes: int = 1) -> Steps:
    """The counted steps cut to a quarter of the slowest time scale, and within reach of the fastest by halving."""
    rate = max(4 * _slowest_rate(p), p.beta / 2**30)
    parts = np.maximum(np.ceil(steps.length * rate) * (steps.weight > 0), 1)
    require_affordable(parts.sum() * passes, remedy, most)
    steps = steps.cut(parts.astype(np.int64))
    first = min(onset(p, level) for level in levels)
    while (long := (steps.length > 2**24 * np.where(steps.start > 0, steps.start, first)) & (steps.weight > 0)).any():
        steps = steps.cut(1 + long)
    return steps


def held_steps(p: Process, steps: Steps, tolerance: Array, levels: int) -> tuple[Steps, Array]:
    """Steps over which the level "mean" may be held at the midpoint, and a further weight for its crossings.

    Holding it biases the count by about motion · (motion + 2 · change)/24, where `motion` is how far the mean
    goes in units of σx and `change` is the relative change of everything else. Steps are halved until that is
    of the order of the bin's tolerance squared. Where the mean is too fast for halving, only a window in the
    middle of a step is counted, and stands for all of it.
    """
    fresh, motion = steps.weight > 0, np.zeros(steps.start.size)
    while fresh.any():
        length, allowed = steps.length[fresh], tolerance[steps.bin[fresh]]
        t = steps.start[fresh] + length * np.array([[0.0], [0.5], [1.0]])
        state = law(p, t)
        speed, (sigma_x, sigma_y) = np.abs(state.velocity), np.sqrt(np.diagonal(state.covariance[:, :, 1]).T)
        moved = motion[fresh] = speed.max(axis=0) * length / sigma_x / allowed
        turning = np.ptp(state.velocity, axis=0) / (speed.min(axis=0) + sigma_y)
        change = (length * (1 / t[1] + frequency(p)) + turning) / allowed
        too_long = ((change > 1) & (moved * change > 1)) | ((moved > 1) & (moved <= 4))
        fresh[fresh.copy()] = too_long & (length > 1e-10 * t[1])
        parts = 1 + fresh
        require_affordable(parts.sum() * levels, REMEDY, MAX_EXACT_STEPS)
        steps, fresh, motion = steps.cut(parts), np.repeat(fresh, parts), np.repeat(motion, parts)
    return steps.windowed(np.exp2(np.ceil(np.log2(np.maximum(motion, 1)))))
