"""Upcrossing rates against the level, as counted and as predicted.

One prediction is Rice's formula, and the other is that of a transformed Gaussian.
"""

import math
from dataclasses import dataclass

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.records.blocks import block_edges, block_times
from rice_dashboard.records.counting import Indices, find_crossings
from rice_dashboard.records.marginal import FARTHEST_Z, Marginal
from rice_dashboard.records.signal import Signal

_LEVEL_COUNT = 31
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


def usual_levels(signal: Signal) -> Array:
    """Give evenly spaced levels as far as the signal gets, with its mean among them."""
    farthest = _FARTHEST_LEVEL * signal.sigma_x
    extremes = np.array([np.nanmin(signal.x), np.nanmax(signal.x)])
    low, high = np.clip(extremes - signal.mean, -farthest, farthest)
    step = (high - low) / _LEVEL_COUNT
    return signal.mean + step * np.arange(math.floor(low / step) + 1, math.ceil(high / step))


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
    for row, level in enumerate(levels):
        ups_by_block[row], downs[row] = _count_in_blocks(signal, edges, level, hysteresis)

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
    )


def _count_in_blocks(
    signal: Signal, edges: Indices, level: float, hysteresis: float
) -> tuple[Indices, int]:
    """Give the upcrossings of a level in each block, and its downcrossings in all of them."""
    crossings = find_crossings(signal.x, signal.gaps, level, hysteresis)
    ups_until_edge = np.searchsorted(crossings.after[crossings.is_up], edges, side="right")
    return np.diff(ups_until_edge), int(np.count_nonzero(~crossings.is_up))
