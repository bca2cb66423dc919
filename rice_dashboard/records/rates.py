"""Upcrossing rates against the level, as counted and as predicted.

One prediction is Rice's formula, and the other is that of a transformed Gaussian.
"""

import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.records.blocks import block_edges, block_times
from rice_dashboard.records.counting import Passages, find_passages, mean_visits
from rice_dashboard.records.marginal import FARTHEST_Z, Marginal
from rice_dashboard.records.rounding import round_numbers
from rice_dashboard.records.signal import Signal

_MOST_LEVELS = 45
_FARTHEST_LEVEL = 6  # deviations from the mean, so that the levels do not follow a lone spike


@dataclass(frozen=True)
class Rates:
    """A table with a row for each level. Its rates are of upcrossings, per unit of observed time.

    The fields are also the columns of the CSV and the keys of the JSON, in this order.
    """

    level: Array
    up: Array  # the crossings counted
    down: Array
    rate: Array
    error: Array  # the standard error of the counted rate
    rice: Array  # the rate by Rice's formula
    transformed: Array  # the rate of a transformed Gaussian
    time_above: Array  # the mean length of a visit above the level; NaN if none is seen whole
    time_below: Array


def usual_levels(signal: Signal) -> Array:
    """Give round, evenly spaced levels as far as the signal gets: from 17 to 45 of them."""
    farthest = _FARTHEST_LEVEL * signal.sigma_x
    low, high = np.clip(signal.extremes, signal.mean - farthest, signal.mean + farthest)
    least_step = (high - low) / _MOST_LEVELS
    step = round_numbers(least_step, 3 * least_step)[0]
    multiples = range(math.floor(low / step), math.ceil(high / step) + 1)
    # In binary, 3 × 0.1 is not the 0.3 that a file holds and a reader types.
    levels = np.unique([float(multiple * Decimal(repr(step))) for multiple in multiples])
    is_inside = (low < levels) & (levels < high)
    if np.count_nonzero(is_inside) < 2:  # The signal varies only in its last binary digit.
        return levels
    return levels[is_inside]


def passages_of(signal: Signal, level: float, hysteresis: float) -> Passages:
    return find_passages(signal.t, signal.x, signal.gaps, level, hysteresis, signal.precision)


def rice_rates(signal: Signal, levels: Array) -> Array:
    """Apply Rice's classical formula for a stationary Gaussian process, at the levels u:

        μ⁺ = (σy/2πσx) exp[−(u − m_x)²/2σx²]

    Compare Eq. (15) in the paper's arXiv text. Here m_x, σx and σy are measured on the signal.
    """
    z = np.clip((levels - signal.mean) / signal.sigma_x, -FARTHEST_Z, FARTHEST_Z)
    return signal.sigma_y / (2 * math.pi * signal.sigma_x) * np.exp(-z * z / 2)


def rates_at(signal: Signal, marginal: Marginal, levels: Array, hysteresis: float) -> Rates:
    """Count the crossings of some levels, and set both predictions beside them."""
    edges = block_edges(signal)
    times = block_times(signal, edges)
    block_count = times.size

    ups_by_block = np.zeros((levels.size, block_count), int)
    downs = np.zeros(levels.size, int)
    visits = np.zeros((levels.size, 2))
    for row, level in enumerate(levels):
        passages = passages_of(signal, level, hysteresis)
        ups_until_edge = np.searchsorted(passages.after[passages.is_up], edges, side="right")
        ups_by_block[row] = np.diff(ups_until_edge)
        downs[row] = np.count_nonzero(~passages.is_up)
        visits[row] = mean_visits(passages, signal.gaps)

    ups = ups_by_block.sum(axis=1)
    rate = ups / signal.observed
    residuals = ups_by_block - np.outer(rate, times)
    count_error = np.sqrt((residuals**2).sum(axis=1) * block_count / (block_count - 1))
    return Rates(
        level=levels,
        up=ups,
        down=downs,
        rate=rate,
        error=np.maximum(count_error, 1) / signal.observed,  # No count is surer than ±1.
        rice=rice_rates(signal, levels),
        transformed=marginal.rates(levels),
        time_above=visits[:, 0],
        time_below=visits[:, 1],
    )
