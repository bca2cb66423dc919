"""The variance of the number of upcrossings, for a process that is given by its spectrum.

With the rate μ and the intensity of pairs μ₂ = μ²(1 + g), a fixed level has in the time T

    Var N = μT + 2μ² ∫(T − τ) g(τ) dτ,   from 0 to T.

At an edge of the spectrum, g falls only as 1/τ, so the integral cannot simply be cut off. But at a
long lag g is a power series in the correlations a, b and c of `processes.correlation`. With the
level r in deviations, its first two orders are

    g₁ = r²a + (π/2) c,
    g₂ = [(r² − 1)²a² + c²]/2 + (π/2) r² (ac − b²) + (r² − 1) b².

Beyond the memory of the process only these two are kept, and they are integrated over frequency.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from rice_dashboard.arguments import Array, Indices
from rice_dashboard.processes.correlation import (
    SHORT_LAG,
    Correlations,
    correlations_between,
    double_integral,
    memory,
    position_correlation,
    ringing_frequency,
    smooth_step,
)
from rice_dashboard.processes.spectral_integrals import (
    lines_in,
    mean_frequency,
    moment,
    panel_edges,
    spectral_width,
)
from rice_dashboard.processes.spectral_shapes import Shape, cut_evenly
from rice_dashboard.processes.spectrum import Spectrum, equivalent_oscillator, shape_of
from rice_dashboard.processes.tabulation import TabulatedFunction
from rice_dashboard.theory.pairs import mean_positive_product
from rice_dashboard.theory.quadrature import NODES, Panels, cut_at, integrate, rule_for
from rice_dashboard.theory.rice import intensity

_MEMORY_SHARE = 1e-3  # This share of the squared correlations is left to the power series.
_RANGE_FACTOR = 8  # The lags are taken in ranges, each so many times as long as the one before.
_SHORTEST_LAG = SHORT_LAG / _RANGE_FACTOR**7  # Pairs closer than this, in mean periods, are few.
_ALLOWED_ERROR = 1e-8  # One panel may add this to Var N/⟨N⟩, by the coarser of the two rules.
_MOVING_ERROR = 1e-6  # This takes its place for a level that moves.
_PANEL_COST = 8  # With its correlations, a panel costs as much as so many of a linear process.

# A path nearly repeats itself if a and c are so close to 1, at one of so many trials in each panel.
_NEAR_REPEAT = 0.4
_TRIALS_PER_PANEL = 4
_NEWTON_STEPS = 4
_LEAST_WIDTH = 2e-5  # In a narrower spectrum, the width of such a peak is lost in rounding.

# From lags and the correlations there, this gives two values at each lag.
_Integrands = Callable[[Array, Correlations], list[Array]]
# This is told how many panels some work will take, and raises a ValueError if they are too many.
Spend = Callable[[int], None]


def _pair_intensity(
    correlations: Correlations,
    heights: tuple[Array | float, Array | float],
    slopes: tuple[Array | float, Array | float] = (0.0, 0.0),
) -> Array:
    """Return μ₂ over the square of the rate at the mean, for a level as it is at two times.

    The heights of the level are in σx, and its slopes in σy. Half the sum of the two positions goes
    only with half the difference of the velocities, and half their difference only with half the
    sum of the velocities. So the four variables part into two independent pairs.
    """
    one_minus_a, b, c = correlations
    var_difference = np.maximum(one_minus_a / 2, 1e-100)
    var_sum = np.maximum(1 - one_minus_a / 2, 1e-100)
    height_sum = (heights[0] + heights[1]) / 2
    height_difference = (heights[1] - heights[0]) / 2
    exponent = -(height_sum**2 / var_sum + height_difference**2 / var_difference) / 2

    # Given the positions, the velocities are common − opposite and common + opposite.
    mean_common = b / 2 * height_difference / var_difference
    mean_opposite = -b / 2 * height_sum / var_sum
    var_common = np.maximum((1 + c) / 2 - b * b / 4 / var_difference, 1e-30)
    var_opposite = np.maximum((1 - c) / 2 - b * b / 4 / var_sum, 1e-30)
    variance = var_common + var_opposite
    standard_product = mean_positive_product(
        h=(mean_common - mean_opposite - slopes[0]) / np.sqrt(variance),
        k=(mean_common + mean_opposite - slopes[1]) / np.sqrt(variance),
        rho=(var_common - var_opposite) / variance,
    )
    density_over_pi = np.exp(exponent) / np.sqrt(var_sum * var_difference)
    return math.pi * density_over_pi * variance * standard_product


def _lag_integrals(
    shape: Shape, integrands: _Integrands, ends: Array, allowed_error: float, spend: Spend
) -> Array:
    """Integrate over the lag from nearly 0 to each of the rising ends. The shape is (2, ends)."""
    frequency = mean_frequency(shape)
    ranges = []
    shortest = _SHORTEST_LAG / frequency
    while shortest < ends[-1]:
        longest = min(_RANGE_FACTOR * shortest, ends[-1])
        cycles = (longest - shortest) * max(ringing_frequency(shape, shortest), 2 * frequency)
        panel_count = math.ceil(cycles) + 1
        spend(_PANEL_COST * panel_count)
        ranges.append((shortest, longest, panel_count))
        shortest = longest

    totals = np.zeros((2, ends.size))
    for shortest, longest, panel_count in ranges:
        correlations = correlations_between(shape, shortest, longest)
        breaks = np.linspace(shortest, longest, panel_count + 1)
        peaks = _near_repeats(correlations, breaks, frequency)
        breaks = np.union1d(breaks, np.clip(np.append(ends, peaks), shortest, longest))
        # Each panel counts towards the first end that it does not pass, and so towards later ones.
        panels = Panels(breaks[:-1], breaks[1:], owner=np.searchsorted(ends, breaks[1:]))
        rule = rule_for(partial(_at_lags, integrands, correlations))
        totals += integrate(rule, panels, ends.size, tolerance=0, negligible=allowed_error)
    return np.cumsum(totals, axis=1)


def _near_repeats(
    correlations: Callable[[Array], Correlations], breaks: Array, frequency: float
) -> Array:
    """Find the lags at which a path nearly repeats itself, so that a has a maximum close to 1.

    The pairs have a peak there, which in a narrow band could fall between the nodes of a panel.
    Newton's method finds it, since a′ = −2πfb and b′ = 2πfc for the mean frequency f.
    """
    lags = cut_evenly(breaks, np.full(breaks.size - 1, _TRIALS_PER_PANEL))
    one_minus_a, b, c = correlations(lags)
    is_near = (one_minus_a < _NEAR_REPEAT) & (1 - c < _NEAR_REPEAT)
    peaks = lags[:-1][(b[:-1] < 0) & (b[1:] >= 0) & is_near[:-1]]
    for _ in range(_NEWTON_STEPS if peaks.size else 0):
        _, b, c = correlations(peaks)
        peaks = np.clip(peaks - b / c / (2 * math.pi * frequency), lags[0], lags[-1])
    return peaks


def _at_lags(
    integrands: _Integrands,
    correlations: Callable[[Array], Correlations],
    lag: Array,
    _owner: Indices,
) -> Array:
    return np.array(integrands(lag, correlations(lag)))


class _FixedLevel:
    """The pairs of upcrossings of a fixed level.

    An *excess* is μ ∫(1 − τ/T) g dτ, so that Var N/⟨N⟩ is 1 plus twice that.
    """

    def __init__(self, shape: Shape, level: float, spend: Spend) -> None:
        self.shape = shape
        self.spend = spend
        self.r = level / math.sqrt(moment(shape, 0))
        self.frequency = mean_frequency(shape)
        self.rate = self.frequency * math.exp(-self.r * self.r / 2)
        self.memory = memory(shape, _MEMORY_SHARE)

    def excess(self, durations: Array) -> Array:
        """Return the excess for each of the rising durations."""
        is_short = durations <= 2 * self.memory
        excess = np.zeros(durations.size)
        if is_short.any():
            excess[is_short] = self._short_excess(durations[is_short])
        if not is_short.all():
            excess[~is_short] = self._long_excess(durations[~is_short])
        return excess

    def _rate_after_a_crossing(self, correlations: Correlations) -> Array:
        """Return μ₂/μ."""
        pairs = _pair_intensity(correlations, (self.r, self.r))
        return pairs / self.rate * self.frequency**2

    def _short_excess(self, durations: Array) -> Array:
        def integrands(lag: Array, correlations: Correlations) -> list[Array]:
            rate = self._rate_after_a_crossing(correlations)
            return [rate, rate * lag / durations[-1]]

        plain, weighted = _lag_integrals(
            self.shape, integrands, durations, _ALLOWED_ERROR, self.spend
        )
        return plain - weighted * durations[-1] / durations - self.rate * durations / 2

    def _long_excess(self, durations: Array) -> Array:
        """Fade g − g₁ out between one and two memories, and add g₁ and the rest of g₂."""
        r = self.r

        def integrands(lag: Array, correlations: Correlations) -> list[Array]:
            first_order = r * r * (1 - correlations.one_minus_a) + math.pi / 2 * correlations.c
            beyond_first = self._rate_after_a_crossing(correlations) - self.rate * (1 + first_order)
            faded = beyond_first * smooth_step(lag / self.memory)
            return [faded, faded * lag / self.memory]

        (plain,), (weighted,) = self._within_two_memories(integrands)
        # At the lags that are too short for the quadrature, g = −1 and a = c = 1.
        plain -= self.rate * (1 + r * r + math.pi / 2) * _SHORTEST_LAG / self.frequency
        near = plain - weighted * self.memory / durations

        first_order = np.array([self._first_order_excess(duration) for duration in durations])
        # What is left of g₂ falls as 1/τ² from about 1.5 memories, and ends at the duration.
        x = 1.5 * self.memory / durations
        return near + first_order + self._rest_of_second_order() * (1 - x + x * np.log(x))

    def _within_two_memories(self, integrands: _Integrands) -> Array:
        end = np.array([2 * self.memory])
        return _lag_integrals(self.shape, integrands, end, _ALLOWED_ERROR, self.spend)

    def _first_order_excess(self, duration: float) -> float:
        """Integrate g₁ over the whole duration. The term in c is a second derivative of a."""
        of_a = double_integral(self.shape, duration)
        of_c = (1 - position_correlation(self.shape, duration)) / (
            2 * math.pi * self.frequency
        ) ** 2
        return self.rate * (self.r**2 * of_a + math.pi / 2 * of_c) / duration

    def _rest_of_second_order(self) -> float:
        """Return μ∫g₂ dτ over the lags that were faded out.

        By Parseval's theorem, the integral over all lags is μ∫s²(r² − 1 + w²)² df/8.
        """
        r_squared = self.r**2

        def integrands(lag: Array, correlations: Correlations) -> list[Array]:
            one_minus_a, b, c = correlations
            a = 1 - one_minus_a
            squares = (((r_squared - 1) * a) ** 2 + c * c) / 2 + (r_squared - 1) * b * b
            second_order = squares + math.pi / 2 * r_squared * (a * c - b * b)
            return [self.rate * second_order * smooth_step(lag / self.memory), np.zeros_like(lag)]

        (near,), _ = self._within_two_memories(integrands)
        at_no_lag = ((r_squared - 1) ** 2 + 1 + math.pi * r_squared) / 2
        near += self.rate * at_no_lag * _SHORTEST_LAG / self.frequency

        f, variance = lines_in(self.shape, panel_edges(self.shape))
        squared_density = (
            variance / moment(self.shape, 0) * self.shape.at(f) / moment(self.shape, 0)
        )
        whole = squared_density @ (r_squared - 1 + (f / self.frequency) ** 2) ** 2 / 8
        return float(self.rate * whole - near)


def _moving_excess_pairs(
    spectrum: Spectrum, level: TabulatedFunction, start: float, end: float, spend: Spend
) -> float:
    """Return ∫∫[μ₂ − μ⁺μ⁺] for a level that moves: over the earlier time, and then over the lag."""
    shape = shape_of(spectrum)
    oscillator = equivalent_oscillator(spectrum)
    frequency = mean_frequency(shape)
    sigma_x = math.sqrt(moment(shape, 0))
    sigma_y = 2 * math.pi * frequency * sigma_x
    breaks = np.union1d(level.breaks, np.linspace(start, end, 5))
    typical_rate = float(intensity(oscillator, np.linspace(start, end, 257), level).up.mean())
    typical_count = max(typical_rate * (end - start), 1e-300)

    def over_time(lag: Array, correlations: Correlations) -> list[Array]:
        lags = lag.ravel()

        def integrands(t: Array, owner: Indices) -> Array:
            spend(owner.size)
            both = np.array([t, np.minimum(t + lags[owner, None], end)])
            heights, slopes = level(both) / sigma_x, level.slope(both) / sigma_y
            at_lag = Correlations(*(values.ravel()[owner, None] for values in correlations))
            pairs = _pair_intensity(at_lag, (heights[0], heights[1]), (slopes[0], slopes[1]))
            independent = intensity(oscillator, both, level).up.prod(axis=0)
            return np.array([frequency**2 * pairs, independent]) / typical_count

        panels = cut_at(breaks, np.full(lags.size, start), np.maximum(end - lags, start))
        pairs, independent = integrate(
            rule_for(integrands), panels, lags.size, tolerance=_MOVING_ERROR, floor=frequency
        )
        return [(pairs - independent).reshape(lag.shape), np.zeros_like(lag)]

    def spend_on_lags(panels: int) -> None:
        spend(panels * NODES.size)

    duration = np.array([end - start])
    (excess,), _ = _lag_integrals(shape, over_time, duration, _MOVING_ERROR, spend_on_lags)
    return float(excess * typical_count)


def spectral_excess_pairs(
    spectrum: Spectrum, level: float | TabulatedFunction, start: float, ends: Array, spend: Spend
) -> Array:
    """Return the mean number of pairs of upcrossings, less that for independent crossings.

    It is counted from one start to each of the later, increasing ends.
    """
    width = spectral_width(shape_of(spectrum))
    if width < _LEAST_WIDTH:
        raise ValueError(
            f"The variance of a count needs a spectrum whose width is at least {_LEAST_WIDTH} of "
            f"its frequency, but it is {width:.1g}. Widen it, or use simulate."
        )
    if isinstance(level, TabulatedFunction):
        return np.array([_moving_excess_pairs(spectrum, level, start, end, spend) for end in ends])
    pairs = _FixedLevel(shape_of(spectrum), level, spend)
    durations = ends - start
    return pairs.rate * durations * pairs.excess(durations)
