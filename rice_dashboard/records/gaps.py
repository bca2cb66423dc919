"""Working with arrays in which a NaN stands for each missing value."""

import numpy as np

from rice_dashboard.arguments import Array, Mask
from rice_dashboard.records.chunks import chunks

_QUANTILE_SAMPLE = 1_000_000  # values, which are enough to take a quantile from


def sample_for_quantiles(values: Array) -> Array:
    """Give the known values, or enough of them.

    They are drawn at random, since a fixed stride could beat with the signal.
    """
    if values.size > _QUANTILE_SAMPLE:
        chosen = np.random.default_rng(0).integers(values.size, size=_QUANTILE_SAMPLE)
        values = values[np.sort(chosen)]
    return values[~np.isnan(values)]


def with_gaps_interpolated(values: Array) -> Array:
    """Replace each NaN by the straight line between its known neighbours."""
    is_missing = np.isnan(values)
    if not is_missing.any():
        return values
    # Of the known values, only those beside a gap are needed.
    is_beside_gap = np.append(is_missing[1:], False) | np.append(False, is_missing[:-1])
    neighbours = np.flatnonzero(is_beside_gap & ~is_missing)
    filled = values.copy()
    for chunk in chunks(values.size):
        missing = chunk.start + np.flatnonzero(is_missing[chunk])
        first, last = np.searchsorted(neighbours, [chunk.start, chunk.stop])
        nearby = neighbours[max(first - 1, 0) : last + 1]
        filled[missing] = np.interp(missing, nearby, values[nearby])
    return filled


def known_steps(x: Array) -> Mask:
    """Tell for each step between neighbouring samples whether both are known."""
    is_known = ~np.isnan(x)
    return is_known[:-1] & is_known[1:]
