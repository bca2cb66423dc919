"""The steps of `method="auto"`, and which of them are counted.

Steps are exact, and the kernel finds every crossing within one, so they can be long: they only have to be
short enough for the hull in `bridge` to hold. Time that need not be counted is jumped in a single step.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array
from rice_dashboard.processes.levels import EXTREMA, MEAN, Level
from rice_dashboard.processes.process import (
    Coefficients,
    Process,
    changing,
    coefficients_at,
    frequency,
    period,
    slowest_rate,
)
from rice_dashboard.processes.start import earliest, noise_start, onset, resting
from rice_dashboard.processes.transition import gaussian_state, smooth_between
from rice_dashboard.simulation.moves import (
    fitted_force,
    frozen_at_middles,
    frozen_transition,
    rough_twin,
    unforced_miss,
)
from rice_dashboard.simulation.plan import MAX_STEPS, require_affordable
from rice_dashboard.simulation.steps import Steps, whole_bins

REMEDY = "Shorten the time range, or use fewer levels or bins."
MAX_EXACT_STEPS = MAX_STEPS // 4  # an exact step costs as much as four of gjf
MOST_CHANGING = 100_000  # steps, each with a table of its own
_CHANGE, _MISS = 0.02, 1e-3  # within a step: of a coefficient, and of the mean in deviations


def _slowest(c: Coefficients, turning: bool) -> Array:
    return np.maximum(slowest_rate(c.beta, c.omega0), slowest_rate(*rough_twin(c, turning)[:2]))


def forgetting(p: Process, steps: Steps, turning: bool) -> Array:
    """How many times, in each step, what is counted forgets its velocity."""
    rate = rough_twin(frozen_at_middles(p, steps), turning).beta
    return steps.length * (
        np.minimum(rate, 1 / p.noise_time) if p.noise_time and not turning else rate
    )


def pace(p: Process, steps: Steps, turning: bool) -> Array:
    """About three times the crossings of the mean that are counted in each step."""
    root = gaussian_state(p, steps.start + steps.length).against(EXTREMA if turning else MEAN)[2]
    return (
        steps.length
        * np.hypot(*root[1, :2])
        / np.where(root[0, 0] > 0, root[0, 0], np.inf)
        * (steps.weight > 0)
    )


def _envelope(p: Process, t: Array, levels: list[Level], rate: float) -> Array:
    """What sets the crossings in a cycle: the spread, the swing of the mean, and how near it comes to each level."""
    state = gaussian_state(p, t)
    if EXTREMA in levels:
        height, velocity, root = state.against(EXTREMA)
        offsets, heights = np.zeros((1, 1, 1)), height[None]
    else:
        fixed = np.reshape([level for level in levels if not isinstance(level, str)], (-1, 1, 1))
        height, velocity, root = state.against(rest := -p.gamma / p.omega0**2)
        offsets, heights = np.abs(fixed - rest), state.height_above(fixed)
    sigma, swing = root[0, 0], np.hypot(height, velocity / rate)
    gaps = np.clip(np.concatenate([offsets - swing, heights]) / sigma, -6, 6)
    return np.array(
        [
            np.log(sigma),
            np.log(root[1, 1]),
            np.log1p(swing / sigma),
            *(gaps * (1 + np.abs(gaps) / 2)),
        ]
    )


def _sampled_cycles(
    p: Process, bins: Steps, levels: list[Level], rate: float, cycles: float, trajectories: int
) -> Steps:
    """Of a bin that holds many cycles of an oscillator, about `cycles` or more are counted, and stand for the rest.

    A run of an odd number of cycles is represented by its middle one. That is a midpoint rule, with a relative
    error of about change²/24, so runs are cut in three until the envelope hardly changes over one.
    """
    natural = max(p.omega0, rate)
    cycle = period(p) if frequency(p) > p.beta / 2 else max(2 * np.pi / natural, 0.25 / rate)
    count = 2 * np.floor((bins.length / cycle - 1) / 2) + 1
    count[count < 2 * cycles] = 0
    runs, place = bins.split(count * cycle, np.maximum(bins.length - count * cycle, 0))
    size, longest = np.where(place == 0, count[runs.bin], 1.0), count / cycles
    tolerance = min(2 * (trajectories * cycles) ** -0.25, 0.1)
    while True:
        long = (size > 1) & ((size > longest[runs.bin]) | (runs.length > runs.start / 2))
        doubtful = (size > 1) & ~long
        t = runs.start[doubtful] + cycle * np.floor(
            size[doubtful] * np.array([[0.0], [0.5], [1.0]])
        )
        long[doubtful] = np.ptp(_envelope(p, t, levels, natural), axis=1).max(axis=0) > tolerance
        if not long.any():
            break
        require_affordable(size.size * len(levels), REMEDY, MAX_EXACT_STEPS)
        outer = np.where(long, 2 * np.floor(size / 6) + 1, 0.0)
        sizes = np.column_stack([outer, size - 2 * outer, outer])
        runs, _ = runs.split(*(runs.length * sizes.T / size))
        size = sizes[sizes > 0]
    steps, weight = runs.windowed(size)
    return Steps(steps.start, steps.length, steps.bin, weight)


def base_steps(
    p: Process, edges: Array, levels: list[Level], cycles: float, trajectories: int
) -> Steps:
    steps = whole_bins(edges)
    if not (changing(p) or any(map(callable, levels))):
        rate = float(_slowest(coefficients_at(p, 0.0), EXTREMA in levels))
        if rate * steps.length.max() > 1:
            steps = _sampled_cycles(p, steps, levels, rate, cycles, trajectories)
    return short_steps(p, steps, levels, MAX_EXACT_STEPS // len(levels), REMEDY)


def _coefficient_change(p: Process, steps: Steps, memory: Array, speed: Array | None) -> Array:
    """Within each step, as far as it is felt. That of k counts by the step's share in the noise of the `speed`."""
    t, h = steps.thirds, steps.length
    beta, omega0, k, _ = np.broadcast_arrays(*coefficients_at(p, t)[:3], t)
    kick = k.max(axis=0) * np.sqrt(
        memory * (np.minimum(h / p.noise_time, 1) if p.noise_time else 1)
    )
    share = 1 if speed is None else kick / np.maximum(np.maximum(speed, kick), 1e-200)
    noise = share * np.ptp(k, axis=0) / np.maximum(k.max(axis=0), 1e-200)
    return noise + memory * (np.ptp(beta, axis=0) + h * np.ptp(omega0**2, axis=0))


def _changes_too_much(p: Process, levels: Sequence[Level], steps: Steps) -> NDArray[np.bool_]:
    """Whether constant coefficients and a fixed level would misdraw the inside of a step that comes near a level."""
    turning, t, h = EXTREMA in levels, steps.thirds, steps.length
    state, frozen = gaussian_state(p, t), frozen_at_middles(p, steps)
    half, whole = (frozen_transition(frozen, length, turning) for length in (h / 2, h))
    damping = rough_twin(frozen, turning).beta * h
    memory = h / np.maximum(damping, 1)
    changed = (
        _coefficient_change(p, steps, memory, None if turning else np.hypot(*state.root[1, :2, 2]))
        > _CHANGE
    )
    too_long = np.zeros(h.size, bool)
    for level in levels:
        height, velocity, root = state.against(level)
        sigma, motion = (
            root[0, 0].max(axis=0),
            np.ptp(height, axis=0) + memory * np.abs(velocity).max(axis=0),
        )
        start, middle, end = np.swapaxes([height, velocity], 0, 1)
        force = fitted_force(whole, damping > 1, start, end)
        misses = [
            unforced_miss(own, start, to) + force * own.response[:2]
            for own, to in ((half, middle), (whole, end))
        ]
        off, off_course = np.abs(misses).max(axis=0) * (level != MEAN)
        allowed = _MISS * sigma + 1e-9 * np.abs(height).max(axis=0) + 1e-6 * motion
        near = np.abs(height).min(axis=0) < 40 * sigma + 2 * motion
        too_long |= near & (changed | (off + h * off_course / 3 > allowed))
    return too_long & (h > 1e-9 * t[2]) & (h > min(earliest(p, level, t.max()) for level in levels))


def short_steps(p: Process, steps: Steps, levels: Sequence[Level], most: int, remedy: str) -> Steps:
    """The counted steps cut to a quarter of the slowest time scale, and within reach of the fastest by halving.

    Where anything depends on time, they are cut until it changes little within one.
    """
    turning, breaks = (
        EXTREMA in levels,
        np.unique(np.concatenate([smooth_between(p, level) for level in levels])),
    )
    most = min(most, MOST_CHANGING) if changing(p) else most
    if (
        p.noise_time or breaks.size
    ):  # a start at rest on a level is left in a step of its own, which is not counted
        instants = [
            earliest(p, level, steps.length[0]) + 1e-12 * noise_start(p)
            for level in levels
            if resting(p, level)
        ]
        steps = steps.cut_at(np.append(breaks, noise_start(p) + np.sort(instants)[:1]))
    c = frozen_at_middles(p, steps)
    rate = np.maximum(4 * _slowest(c, turning), rough_twin(c, turning).beta / 2**30)
    parts = np.maximum(np.ceil(steps.length * rate) * (steps.weight > 0), 1)
    require_affordable(parts.sum(), remedy, most)
    first = min(onset(p, level) for level in levels)
    steps = steps.cut(parts.astype(np.int64))
    steps = steps.halved(
        lambda own: own.length > 2**24 * np.where(own.start > 0, own.start, first), most, remedy
    )
    return (
        steps.halved(partial(_changes_too_much, p, levels), most, remedy) if breaks.size else steps
    )


def held_steps(p: Process, steps: Steps, tolerance: Array, levels: int) -> tuple[Steps, Array]:
    """Steps over which the level "mean" may be held at the midpoint, and a further weight for its crossings.

    Holding it biases the count by about motion · (motion + 2 · change)/24, where `motion` is how far the mean
    goes in units of σx and `change` is the relative change of everything else. Steps are halved until that is
    of the order of the bin's tolerance squared. Where the mean is too fast for halving, only a window in the
    middle of a step is counted, and stands for all of it.
    """

    def measured(steps: Steps) -> tuple[Array, Array]:
        t, allowed = steps.thirds, tolerance[steps.bin]
        state = gaussian_state(p, t)
        speed, (sigma_x, sigma_y) = (
            np.abs(state.velocity),
            np.sqrt(np.diagonal(state.covariance[:, :, 1]).T) + 1e-130,
        )
        turning = np.ptp(state.velocity, axis=0) / (speed.min(axis=0) + sigma_y)
        spreading = np.ptp(state.sigma, axis=0) / sigma_x * changing_or_coloured
        change = steps.length * (1 / t[1] + frequency(p)) + turning + spreading
        return speed.max(axis=0) * steps.length / sigma_x / allowed, change / allowed

    def too_long(steps: Steps) -> NDArray[np.bool_]:
        motion, change = measured(steps)
        rough = ((change > 1) & (motion * change > 1)) | ((motion > 1) & (motion <= 4))
        return rough & (steps.length > 1e-10 * steps.thirds[1])

    changing_or_coloured = bool(
        changing(p) or p.noise_time
    )  # σx may then change faster than the clock
    steps = steps.halved(too_long, MAX_EXACT_STEPS // levels, REMEDY)
    motion = measured(steps)[0] * (steps.weight > 0)
    return steps.windowed(np.exp2(np.ceil(np.log2(np.maximum(motion, 1)))))
