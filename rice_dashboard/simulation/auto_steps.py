"""How long the exact steps may be, in `method="auto"` and for whole paths.

Steps are exact, and the kernel finds every crossing within one, so they can be long. They only have
to be short enough for the hull in `bridge` to hold, and for nothing that depends on time to change
much within one. Time that need not be counted is jumped in a single step.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.levels import EXTREMA, MEAN, CheckedLevel
from rice_dashboard.processes.process import (
    Coefficients,
    Process,
    changing,
    coefficients_at,
    slowest_rate,
)
from rice_dashboard.processes.start import earliest, noise_start, onset, resting
from rice_dashboard.processes.transition import gaussian_state, smooth_between
from rice_dashboard.simulation.moves import (
    fitted_force,
    frozen_at_middles,
    frozen_transition,
    unforced_miss,
    white_equivalent,
)
from rice_dashboard.simulation.plan import MAX_STEPS, Mask, require_affordable
from rice_dashboard.simulation.steps import Steps

REMEDY = "Shorten the time range, or use fewer levels or bins."
MAX_EXACT_STEPS = MAX_STEPS // 4  # An exact step costs as much as four of gjf.
_MAX_CHANGING_STEPS = 100_000  # Under changing coefficients, each step has a move of its own.

# Where steps are longer than 1/β, finding the crossings costs this many steps for each time σx/σy.
SEARCH_COST = 100.0

# Within a step, the coefficients may change by this share.
_COEFFICIENT_TOLERANCE = 0.02

# The mean may stray by this many deviations from where frozen coefficients would take it.
_MEAN_TOLERANCE = 1e-3

_OUT_OF_REACH = 40  # No path crosses a level that is this many deviations away.

# The search can halve a step only so often. So a step is at most these multiples of the time 1/β,
# and of its *age*, which is the time since the start.
_MAX_OVER_DAMPING_TIME = 2**30
_MAX_OVER_AGE = 2**24


def slowest_counted_rate(coefficients: Coefficients, extrema: bool) -> Array:
    """Return the slowest rate of the process, or that of what is counted if it is faster."""
    white = white_equivalent(coefficients, extrema)
    return np.maximum(
        slowest_rate(coefficients.beta, coefficients.omega0),
        slowest_rate(white.beta, white.omega0),
    )


def relaxations(process: Process, steps: Steps, extrema: bool) -> Array:
    """Return how many times, in each step, what is counted forgets its velocity."""
    rate = white_equivalent(frozen_at_middles(process, steps), extrema).beta
    if process.noise_time and not extrema:
        rate = np.minimum(rate, 1 / process.noise_time)
    return steps.length * rate


def radians(process: Process, steps: Steps, extrema: bool) -> Array:
    """Return length · σy/σx for each step, or 0 if it is not counted.

    For an oscillator that is the phase that passes. For any process it is about three times the
    crossings of the mean, and so it measures how much there is to count.
    """
    state = gaussian_state(process, steps.start + steps.length)
    _, _, root = state.against(EXTREMA if extrema else MEAN)
    sigma_x = np.where(root[0, 0] > 0, root[0, 0], np.inf)
    sigma_y = np.hypot(root[1, 0], root[1, 1])
    return np.where(steps.counted, steps.length * sigma_y / sigma_x, 0.0)


def _coefficient_change(
    process: Process, steps: Steps, memory: Array, sigma_y: Array | None
) -> Array:
    """Return the relative change of the coefficients within each step, as far as it is felt.

    The velocity remembers a force for the time `memory`. The change of k counts by the share that
    the step's own noise has in `sigma_y`, or in full if that is None.
    """
    t = steps.start_middle_end
    coefficients = coefficients_at(process, t)
    beta = np.broadcast_to(coefficients.beta, t.shape)
    omega0 = np.broadcast_to(coefficients.omega0, t.shape)
    k = np.broadcast_to(coefficients.k, t.shape)

    share: Array | float = 1.0
    if sigma_y is not None:
        noisy_time = memory
        if process.noise_time:
            noisy_time = memory * np.minimum(steps.length / process.noise_time, 1)
        kick = k.max(axis=0) * np.sqrt(noisy_time)
        share = kick / np.maximum(np.maximum(sigma_y, kick), 1e-200)
    of_noise = share * np.ptp(k, axis=0) / np.maximum(k.max(axis=0), 1e-200)
    of_forces = memory * (np.ptp(beta, axis=0) + steps.length * np.ptp(omega0**2, axis=0))
    return of_noise + of_forces


def _changes_too_much(process: Process, levels: Sequence[CheckedLevel], steps: Steps) -> Mask:
    """Tell which steps come near a level, and would be drawn wrongly inside if all were frozen."""
    extrema = EXTREMA in levels
    t = steps.start_middle_end
    length = steps.length
    state = gaussian_state(process, t)
    frozen = frozen_at_middles(process, steps)
    half_step = frozen_transition(frozen, length / 2, extrema)
    whole_step = frozen_transition(frozen, length, extrema)
    damping = white_equivalent(frozen, extrema).beta * length
    memory = length / np.maximum(damping, 1)

    final_sigma_y = None if extrema else np.hypot(state.root[1, 0, 2], state.root[1, 1, 2])
    change = _coefficient_change(process, steps, memory, final_sigma_y)

    too_long = np.zeros(length.size, bool)
    for level in levels:
        height, velocity, root = state.against(level)
        sigma = root[0, 0].max(axis=0)
        motion = np.ptp(height, axis=0) + memory * np.abs(velocity).max(axis=0)
        drawn_wrongly = change > _COEFFICIENT_TOLERANCE

        if level != MEAN:
            # The best constant force is tried against the true mean, in the middle and at the end.
            start, middle, end = np.swapaxes([height, velocity], 0, 1)
            force = fitted_force(whole_step, damping > 1, start, end)
            misses = [
                unforced_miss(half_step, start, middle) + force * half_step.response[:2],
                unforced_miss(whole_step, start, end) + force * whole_step.response[:2],
            ]
            height_miss, velocity_miss = np.abs(misses).max(axis=0)
            # The last two terms keep weak noise from asking for more than rounding allows.
            allowed = _MEAN_TOLERANCE * sigma + 1e-9 * np.abs(height).max(axis=0) + 1e-6 * motion
            drawn_wrongly |= height_miss + length * velocity_miss / 3 > allowed

        within_reach = np.abs(height).min(axis=0) < _OUT_OF_REACH * sigma + 2 * motion
        too_long |= within_reach & drawn_wrongly

    # Halving stops at a step that is nearly lost in the rounding of t, or too short to matter.
    shortest = min(earliest(process, level, t.max()) for level in levels)
    return too_long & (length > 1e-9 * t[2]) & (length > shortest)


def _leaving_time(process: Process, steps: Steps, levels: Sequence[CheckedLevel]) -> Array:
    """Return the time by which paths at rest on a level have left it, or no time if none are."""
    start = noise_start(process)
    delays = [
        earliest(process, level, steps.length[0]) + 1e-12 * start
        for level in levels
        if resting(process, level)
    ]
    return start + np.sort(delays)[:1]


def short_steps(
    process: Process, steps: Steps, levels: Sequence[CheckedLevel], most: int, remedy: str
) -> Steps:
    """Cut the counted steps until the search can rely on them. More than `most` are refused.

    A step is at most a quarter of the slowest time scale, and halving it can reach the fastest.
    Where anything depends on time, steps are cut until it changes little within one.
    """
    extrema = EXTREMA in levels
    if changing(process):
        most = min(most, _MAX_CHANGING_STEPS)

    breaks = np.unique(np.concatenate([smooth_between(process, level) for level in levels]))
    depends_on_time = breaks.size > 0
    if process.noise_time or depends_on_time:
        # A start at rest on a level is left in a step of its own, which is not counted.
        steps = steps.cut_at(np.append(breaks, _leaving_time(process, steps, levels)))

    frozen = frozen_at_middles(process, steps)
    steps_per_time = np.maximum(
        4 * slowest_counted_rate(frozen, extrema),
        white_equivalent(frozen, extrema).beta / _MAX_OVER_DAMPING_TIME,
    )
    parts = np.where(steps.counted, np.maximum(np.ceil(steps.length * steps_per_time), 1), 1)
    require_affordable(parts.sum(), remedy, most)
    first_onset = min(onset(process, level) for level in levels)
    steps = steps.cut(parts.astype(np.int64))

    def too_long_for_its_age(steps: Steps) -> Mask:
        return steps.length > _MAX_OVER_AGE * np.where(steps.start > 0, steps.start, first_onset)

    steps = steps.halved(too_long_for_its_age, most, remedy)
    if depends_on_time:
        steps = steps.halved(partial(_changes_too_much, process, levels), most, remedy)
    return steps
