"""Whether the rates that a formula predicts agree with those that were counted."""

from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.records.rates import Rates

_FEWEST_CROSSINGS = 15  # counted or predicted, for a level to be judged by its error
_TOLERATED_FACTOR = 1.1
# Neighbouring levels stray together. So it takes one that is many errors off, or one that is a
# few errors off where the root mean square over all levels is well above 1.
_MANY_ERRORS = 4
_FEW_ERRORS = 2
_HIGH_RMS = 1.8
_IMPLAUSIBLE_COUNT = 1e-3  # A level with fewer predicted crossings should not have been reached.


class Agreement(NamedTuple):
    holds: bool  # to a tenth, or else within the errors
    worst_factor: float  # by which a level that disagrees is off; 1 if none does


def agreement(rates: Rates, predicted: Array) -> Agreement:
    """Compare the counted rates with some that are predicted for the same levels."""
    counted = np.maximum(rates.rate, rates.error)  # A level may have no crossings.
    ratio = np.maximum(predicted / counted, 1e-200)
    # Where more crossings are predicted than counted, the count would scatter more, as the root.
    excess = np.maximum(ratio, 1)
    is_judged = np.maximum(rates.up, 1) * excess >= _FEWEST_CROSSINGS
    errors_off = (np.abs(rates.rate - predicted) / rates.error / np.sqrt(excess))[is_judged]
    factors = np.maximum(ratio, 1 / ratio)[is_judged]

    all_stray = np.mean(errors_off**2) > _HIGH_RMS**2
    threshold = _FEW_ERRORS if all_stray else _MANY_ERRORS
    is_off = (factors > _TOLERATED_FACTOR) & (errors_off > threshold)
    is_implausible = (rates.up > 0) & (rates.up * ratio < _IMPLAUSIBLE_COUNT)

    misses = np.append(factors[is_off], 1 / ratio[is_implausible])
    return Agreement(holds=misses.size == 0, worst_factor=float(misses.max(initial=1)))
