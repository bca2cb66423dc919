"""A signal as a transformed Gaussian: X = G(Z), where G gives X its own distribution.

Z is Gaussian with the mean 0 and the variance 1, and G rises. So X crosses the level G(z) exactly
when Z crosses z, and Rice's formula for Z gives the rate of upcrossings:

    μ⁺(G(z)) = μ⁺(G(0)) exp(−z²/2)
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from rice_dashboard.arguments import Array
from rice_dashboard.records.blocks import block_edges, block_times
from rice_dashboard.records.gaps import sample_for_quantiles
from rice_dashboard.records.signal import Signal

FARTHEST_Z = 40.0  # Beyond this many deviations, exp(−z²/2) is 0 in floating point.

_KNOT_COUNT = 61
_SAMPLES_BEYOND_KNOTS = 10  # on each side
_TAIL_RATIO = 2.5  # A tail runs from the outermost z over this ratio to the outermost z.
_RESAMPLE_COUNT = 400
_STUDENT_T = 2.1  # for 95%, and about 20 blocks


@dataclass(frozen=True)
class Marginal:
    """The transformation G, by its knots x = G(z), and how fast Z moves.

    G follows the signal's quantiles, and beyond them the slope of their tails.
    """

    z: Array
    x: Array
    rate: float  # of upcrossings of 0 by Z

    def rates(self, levels: Array) -> Array:
        """Give the rate of upcrossings of each level."""
        return self.rate * np.exp(-(self.scores(levels) ** 2) / 2)

    def return_levels(self, periods: Array) -> Array:
        """Give the level that is upcrossed once in each period, on average."""
        return np.interp(standard_return_levels(self.rate, periods), self.z, self.x)

    def scores(self, levels: Array) -> Array:
        """Give the z of each level."""
        return np.clip(np.interp(levels, self.x, self.z), -FARTHEST_Z, FARTHEST_Z)

    def chances(self, levels: Array, durations: Array, below: bool) -> Array:
        """Give the chance of being above each level at some moment within a duration T.

        The signal may start there, or cross at moments that are taken to be independent:

            P = 1 − Φ(z) exp(−μ⁺T)

        For the chance of being `below` it, z changes its sign. P is computed by `expm1` from the
        logarithm of Φ, so that a small one keeps its digits.
        """
        z = self.scores(levels)
        with np.errstate(over="ignore"):
            return -np.expm1(log_ndtr(-z if below else z) - self.rates(levels) * durations)


@dataclass(frozen=True)
class Resamples:
    """The marginals of signals that are put together at random from the blocks of one.

    They differ in their z and in the ends of their tails, and share the other knots.
    """

    z: Array  # (resamples, knots)
    ends: Array  # (resamples, 2)
    rates: Array
    inner_knots: Array

    def __iter__(self) -> Iterator[Marginal]:
        for z, (lowest, highest), rate in zip(self.z, self.ends, self.rates, strict=True):
            yield Marginal(z, np.concatenate([[lowest], self.inner_knots, [highest]]), rate)


def standard_return_levels(rate: float | Array, periods: Array) -> Array:
    """Give the z that a Gaussian upcrosses once in each period, from its `rate` at z = 0.

    It is 0 for a period so short that even the mean is crossed less often.
    """
    with np.errstate(divide="ignore"):
        return np.sqrt(2 * np.maximum(np.log(rate) + np.log(periods), 0))


def fit_marginals(
    signal: Signal, resample_count: int = _RESAMPLE_COUNT
) -> tuple[Marginal, Resamples]:
    """Fit the signal itself, and signals that are put together from its blocks at random."""
    knots = _knots(signal)
    edges = block_edges(signal)
    blocks = [signal.x[first : last + 1] for first, last in pairwise(edges)]

    # Each block is reduced to a few sums, so that a resample is only a weighted sum of those.
    counts = np.array([_counts_about_knots(block, knots) for block in blocks])
    z, x = _with_tails(_gaussian_scores(counts.sum(axis=0)), knots)
    squared_steps = np.array([_squared_steps_of_z(block, z, x) for block in blocks])
    times = block_times(signal, edges)

    def marginal_of(weights: Array) -> Marginal:
        observed = max(float(weights @ times), signal.dt)
        velocity_sigma = math.sqrt(weights @ squared_steps / observed / signal.dt)
        rate = velocity_sigma / (2 * math.pi)
        return Marginal(*_with_tails(_gaussian_scores(weights @ counts), knots), rate)

    block_count = len(blocks)
    equal_chances = np.full(block_count, 1 / block_count)
    draws = np.random.default_rng(0).multinomial(block_count, equal_chances, size=resample_count)
    resampled = [marginal_of(weights) for weights in draws]
    resamples = Resamples(
        z=np.array([resample.z for resample in resampled]),
        ends=np.array([resample.x[[0, -1]] for resample in resampled]),
        rates=np.array([resample.rate for resample in resampled]),
        inner_knots=knots,
    )
    return marginal_of(np.ones(block_count)), resamples


def return_levels(
    marginal: Marginal, resamples: Resamples, periods: Array, usual_periods: Array
) -> Array:
    """Give three rows: the return level of each period, and the two ends of its 95% interval.

    Further out is never surer, so an interval is as wide as that of any shorter usual period.
    """
    all_periods = np.append(usual_periods, periods)
    deviations = np.std([resample.return_levels(all_periods) for resample in resamples], axis=0)
    usual_deviations, deviation = np.split(deviations, [usual_periods.size])
    widest_so_far = np.append(0, np.maximum.accumulate(usual_deviations))
    shorter_count = np.searchsorted(usual_periods, periods, side="right")
    half_width = _STUDENT_T * np.maximum(deviation, widest_so_far[shorter_count])
    levels = marginal.return_levels(periods)
    return np.array([levels, levels - half_width, levels + half_width])


def chances(
    marginal: Marginal, resamples: Resamples, levels: Array, durations: Array, below: bool
) -> Array:
    """Give three rows: the chance of passing each level, and the two ends of its 95% interval.

    The resamples differ in the level that they cross as often as the signal does this one. The
    interval is that of a level which is uncertain by so much, and so it agrees with those of the
    return levels.
    """
    z = marginal.scores(levels)
    equivalent_levels = []
    for resample in resamples:
        shift = 2 * math.log(max(resample.rate, 1e-200) / max(marginal.rate, 1e-200))
        equivalent_z = np.copysign(np.sqrt(np.maximum(z**2 + shift, 0)), z)
        equivalent_levels.append(np.interp(equivalent_z, resample.z, resample.x))
    half_width = _STUDENT_T * np.std(equivalent_levels, axis=0)
    rows = marginal.chances(levels + np.outer([0, -1, 1], half_width), durations, below)
    return np.array([rows[0], rows.min(axis=0), rows.max(axis=0)])


def _knots(signal: Signal) -> Array:
    """Choose two or more values of the signal, at quantiles that are evenly spaced in z."""
    sample = sample_for_quantiles(signal.x)
    outermost_z = -ndtri(min(_SAMPLES_BEYOND_KNOTS / sample.size, 0.1))
    probabilities = ndtr(np.linspace(-outermost_z, outermost_z, _KNOT_COUNT))
    knots = np.unique(np.quantile(sample, probabilities, method="nearest"))
    if knots.size > 1:
        return knots
    return np.array(signal.extremes)


def _counts_about_knots(block: Array, knots: Array) -> Array:
    """Count the samples below the first knot, on it, between it and the next, and so on."""
    ordered = np.sort(block[~np.isnan(block)])
    below = np.searchsorted(ordered, knots, side="left")
    below_or_on = np.searchsorted(ordered, knots, side="right")
    running_totals = np.column_stack([below, below_or_on]).ravel()
    return np.diff(running_totals, prepend=0, append=ordered.size).astype(float)


def _gaussian_scores(counts: Array) -> Array:
    """Give for each knot the z below which a Gaussian has the same share of its samples.

    Samples on a knot count half, since a coarse converter puts many there.
    """
    running_totals = np.cumsum(counts)
    below = running_totals[:-1:2]
    on_knot = counts[1::2]
    z = ndtri((below + on_knot / 2 + 0.5) / (running_totals[-1] + 1))
    return z + 1e-9 * np.arange(z.size)  # They must rise even where a resample has no samples.


def _squared_steps_of_z(block: Array, z: Array, x: Array) -> float:
    # Between knots that differ by next to nothing, as after a filter, the slope may overflow.
    scores = np.clip(np.interp(block, x, z), -FARTHEST_Z, FARTHEST_Z)
    return np.nansum(np.diff(scores) ** 2)


def _with_tails(z: Array, x: Array) -> tuple[Array, Array]:
    """Add a knot far out on each side, so that G goes on as a straight line."""
    highest = _upper_tail_end(z, x)
    lowest = -_upper_tail_end(-z[::-1], -x[::-1])
    return np.r_[-FARTHEST_Z, z, FARTHEST_Z], np.r_[lowest, x, highest]


def _upper_tail_end(z: Array, x: Array) -> float:
    in_tail = z > z[-1] / _TAIL_RATIO
    in_tail[-2:] = True  # A slope needs two knots.
    slope, _ = np.polyfit(z[in_tail], x[in_tail] - x[-1], deg=1)
    return x[-1] + slope * (FARTHEST_Z - z[-1])
