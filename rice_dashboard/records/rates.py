"""Upcrossing rates against the level: counted, by Rice's formula, and for a transformed Gaussian.

Errors come from the scatter between blocks of the record, since crossings cluster.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import ndtr, ndtri

from rice_dashboard.arguments import Array
from rice_dashboard.processes.pause import PAUSE
from rice_dashboard.records.counting import passages
from rice_dashboard.records.signal import Signal, thinned

_LEVELS, _KNOTS, _RESAMPLES = 31, 61, 400
_TAIL = 10  # samples beyond the outermost knot


def block_edges(signal: Signal) -> np.ndarray:
    """Up to 24 blocks, each of a dozen swings or more if that leaves 6."""
    return np.linspace(0, signal.x.size - 1, int(np.clip(signal.swings / 12, 6, 24)) + 1).astype(
        np.intp
    )


def _block_times(signal: Signal, edges: np.ndarray) -> Array:
    return np.add.reduceat(~np.isnan(np.diff(signal.x)), edges[:-1], dtype=np.intp) * signal.dt


def usual_levels(signal: Signal) -> Array:
    """Evenly spaced, with the mean among them, as far as the signal gets but not out to a lone spike."""
    low, high = np.clip(
        [np.nanmin(signal.x), np.nanmax(signal.x)] - np.array(signal.mean),
        -6 * signal.sigma,
        6 * signal.sigma,
    )
    step = (high - low) / _LEVELS
    return signal.mean + step * np.arange(math.floor(low / step) + 1, math.ceil(high / step))


@dataclass(frozen=True)
class Marginal:
    """X = G(Z) for a Gaussian Z. G follows the record's quantiles, and beyond them the slope of their tails."""

    z: Array
    x: Array
    rate: float  # of upcrossings of 0 by Z

    def _extended(self) -> tuple[Array, Array]:
        ends = []
        for side in -1, 1:
            z, x = side * self.z[::side], side * self.x[::side]
            tail = (z > z[-1] / 2.5) | (np.arange(z.size) >= z.size - 2)
            slope = np.polyfit(z[tail], x[tail] - x[-1], 1)[0]
            ends.append((side * 40.0, side * (x[-1] + slope * (40 - z[-1]))))
        (z0, x0), (z1, x1) = ends
        return np.r_[z0, self.z, z1], np.r_[x0, self.x, x1]

    def rates(self, levels: Array) -> Array:
        z, x = self._extended()
        return self.rate * np.exp(-(np.interp(levels, x, z) ** 2) / 2)

    def return_levels(self, periods: Array) -> Array:
        return np.interp(np.sqrt(2 * np.log(np.maximum(self.rate * periods, 1))), *self._extended())


def _marginal(knots: Array, counts: Array, rate: float) -> Marginal:
    """From the samples below, on and between the knots. Those on a knot count half, for a coarse converter."""
    below = np.cumsum(counts)
    z = ndtri((below[:-1:2] + counts[1::2] / 2 + 0.5) / (below[-1] + 1))
    return Marginal(z + 1e-9 * np.arange(z.size), knots, rate)


def marginals(signal: Signal) -> tuple[Marginal, list[Marginal]]:
    """That of the record, and those of records put together from its blocks at random."""
    sample, edges = thinned(signal.x), block_edges(signal)
    reach = -ndtri(min(_TAIL / sample.size, 0.1))
    knots = np.unique(
        np.quantile(sample, ndtr(np.linspace(-reach, reach, _KNOTS)), method="nearest")
    )
    knots = knots if knots.size > 1 else np.array([np.nanmin(signal.x), np.nanmax(signal.x)])
    blocks = [signal.x[first : last + 1] for first, last in pairwise(edges)]
    counts, squares = np.zeros((len(blocks), 2 * knots.size + 1)), np.zeros(len(blocks))
    for count, block in zip(counts, blocks, strict=True):
        PAUSE.get()()
        ordered = np.sort(block[~np.isnan(block)])
        places = np.column_stack(
            [np.searchsorted(ordered, knots, side) for side in ("left", "right")]
        )
        count[:] = np.diff(places.ravel(), prepend=0, append=ordered.size)
    z, x = _marginal(knots, counts.sum(axis=0), 0.0)._extended()
    for i, block in enumerate(blocks):
        PAUSE.get()()
        squares[i] = np.nansum(np.diff(np.interp(block, x, z)) ** 2)
    times = _block_times(signal, edges)

    def of(weights: Array) -> Marginal:
        speed = math.sqrt(weights @ squares / max(float(weights @ times), signal.dt) / signal.dt)
        return _marginal(knots, weights @ counts, speed / (2 * math.pi))

    draws = np.random.default_rng(0).multinomial(
        len(blocks), np.full(len(blocks), 1 / len(blocks)), _RESAMPLES
    )
    return of(np.ones(len(blocks))), [*map(of, draws)]


@dataclass(frozen=True)
class Rates:
    """The rates are of upcrossings, per unit of observed time."""

    level: Array
    up: Array
    down: Array
    rate: Array
    error: Array
    rice: Array
    transformed: Array


def rice_rates(signal: Signal, levels: Array) -> Array:
    z = np.clip((levels - signal.mean) / signal.sigma, -40, 40)
    return signal.speed / (2 * math.pi * signal.sigma) * np.exp(-z * z / 2)


def rates_at(signal: Signal, marginal: Marginal, levels: Array, hysteresis: float) -> Rates:
    edges = block_edges(signal)
    ups, downs, times = (
        np.zeros((levels.size, edges.size - 1), int),
        np.zeros(levels.size, int),
        _block_times(signal, edges),
    )
    for i, level in enumerate(levels):
        PAUSE.get()()
        _, after, rising = passages(signal.x, signal.gaps, level, hysteresis)
        ups[i], downs[i] = (
            np.diff(np.searchsorted(after[rising], edges, "right")),
            np.count_nonzero(~rising),
        )
    rate = ups.sum(axis=1) / signal.observed
    scatter = np.sqrt(
        ((ups - np.outer(rate, times)) ** 2).sum(axis=1) * times.size / (times.size - 1)
    )
    error = np.maximum(scatter, 1) / signal.observed
    return Rates(
        levels,
        ups.sum(axis=1),
        downs,
        rate,
        error,
        rice_rates(signal, levels),
        marginal.rates(levels),
    )


def return_levels(marginal: Marginal, resampled: list[Marginal], periods: Array) -> Array:
    """(3, periods): the level that is upcrossed once in each on average, and the ends of its 95% interval."""
    levels = marginal.return_levels(periods)
    spread = 2.1 * np.std(
        [one.return_levels(periods) for one in resampled], axis=0
    )  # Student's t, for 20 blocks
    spread = np.maximum.accumulate(spread)  # further out is never surer
    return np.array([levels, levels - spread, levels + spread])
