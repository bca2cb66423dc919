"""Which cycles `method="auto"` counts, in a time bin that holds very many cycles of an oscillator.

The bin is cut into *stretches* of an odd number of cycles. Only the middle cycle of a stretch is
counted, and stands for all of them. That is a midpoint rule, with a relative error of about
change²/24. So stretches are cut in three until the envelope hardly changes over one.
"""

from collections.abc import Sequence

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.levels import EXTREMA, CheckedLevel
from rice_dashboard.processes.process import (
    Process,
    as_number,
    changing,
    coefficients_at,
    constants,
    frequency,
    period,
)
from rice_dashboard.processes.transition import gaussian_state
from rice_dashboard.simulation.auto_steps import MAX_EXACT_STEPS, REMEDY, slowest_counted_rate
from rice_dashboard.simulation.plan import require_affordable
from rice_dashboard.simulation.steps import START_MIDDLE_END, Steps, whole_bins

_FAR = 6  # Beyond this many deviations, the distance to a level makes no difference.


def cycles_to_count(trajectories: int, bins: int) -> float:
    """Return how many cycles of a long bin are counted at least.

    That is 150 over all the bins, or up to 1000 if few trajectories make it cheap, and 3 in each.
    """
    over_all_bins = min(max(1e6 / trajectories, 150), 1000)
    return max(over_all_bins / bins, 3)


def _envelope(process: Process, t: Array, levels: Sequence[CheckedLevel], rate: float) -> Array:
    """Return what sets the crossings in a cycle, shaped (quantities, 3, stretches).

    The quantities are the deviations, the amplitude of the mean, and how near the mean comes to
    each level. Each is on a scale on which its change is about the relative change of the count.
    """
    state = gaussian_state(process, t)
    if EXTREMA in levels:
        height, velocity, root = state.against(EXTREMA)
        from_equilibrium = np.zeros((1, 1, 1))
        above_levels = height[None]
    else:
        _, omega0, _, gamma = constants(process)
        equilibrium = -gamma / omega0**2
        numbers = [as_number(level) for level in levels if not isinstance(level, str)]
        fixed = np.reshape(numbers, (-1, 1, 1))
        height, velocity, root = state.against(equilibrium)
        from_equilibrium = np.abs(fixed - equilibrium)
        above_levels = state.height_above(fixed)

    sigma = root[0, 0]
    amplitude = np.hypot(height, velocity / rate)
    distances = np.concatenate([from_equilibrium - amplitude, above_levels])
    deviations = np.clip(distances / sigma, -_FAR, _FAR)
    # Far from the mean, a count falls as exp(−deviations²/2).
    exponents = deviations * (1 + np.abs(deviations) / 2)
    return np.array([np.log(sigma), np.log(root[1, 1]), np.log1p(amplitude / sigma), *exponents])


def _sampled_cycles(
    process: Process,
    bins: Steps,
    levels: Sequence[CheckedLevel],
    slowest_rate: float,
    fewest_cycles: float,
    trajectories: int,
) -> Steps:
    """Return steps that count at least `fewest_cycles` of each long bin, and jump the rest."""
    beta, omega0, _, _ = constants(process)
    natural_rate = max(omega0, slowest_rate)
    oscillates = frequency(process) > beta / 2
    cycle = period(process) if oscillates else max(2 * np.pi / natural_rate, 0.25 / slowest_rate)

    # A long bin starts as one stretch, and a remainder that is counted in full. Any other bin is
    # all remainder. A remainder is taken as a stretch of one cycle, which stands only for itself.
    cycles_in_bin = 2 * np.floor((bins.length / cycle - 1) / 2) + 1
    cycles_in_bin[cycles_in_bin < 2 * fewest_cycles] = 0
    remainder = np.maximum(bins.length - cycles_in_bin * cycle, 0)
    stretches, place = bins.split(cycles_in_bin * cycle, remainder)
    cycles = np.where(place == 0, cycles_in_bin[stretches.bin], 1.0)

    most_cycles = cycles_in_bin / fewest_cycles
    tolerance = min(2 * (trajectories * fewest_cycles) ** -0.25, 0.1)
    while True:
        divisible = cycles > 1
        long_for_bin = cycles > most_cycles[stretches.bin]
        long_for_age = stretches.length > stretches.start / 2
        too_long = divisible & (long_for_bin | long_for_age)

        # In the others, the envelope is compared at three times that have the same phase.
        tested = divisible & ~too_long
        t = stretches.start[tested] + cycle * np.floor(cycles[tested] * START_MIDDLE_END)
        change = np.ptp(_envelope(process, t, levels, natural_rate), axis=1).max(axis=0)
        too_long[tested] = change > tolerance
        if not too_long.any():
            break

        require_affordable(cycles.size * len(levels), REMEDY, MAX_EXACT_STEPS)
        odd_third = 2 * np.floor(cycles / 6) + 1  # This odd number is about a third of the cycles.
        outer = np.where(too_long, odd_third, 0.0)
        parts = np.column_stack([outer, cycles - 2 * outer, outer])
        stretches, _ = stretches.split(*(stretches.length * parts.T / cycles))
        cycles = parts[parts > 0]

    steps, weight = stretches.windowed(cycles)
    return Steps(steps.start, steps.length, steps.bin, weight)


def times_to_count(
    process: Process,
    edges: Array,
    levels: Sequence[CheckedLevel],
    fewest_cycles: float,
    trajectories: int,
) -> Steps:
    """Return the bins as steps: whole, or sampled if nothing depends on time and they are long."""
    bins = whole_bins(edges)
    if changing(process) or any(callable(level) for level in levels):
        return bins
    slowest_rate = float(slowest_counted_rate(coefficients_at(process, 0.0), EXTREMA in levels))
    if slowest_rate * bins.length.max() > 1:
        return _sampled_cycles(process, bins, levels, slowest_rate, fewest_cycles, trajectories)
    return bins
