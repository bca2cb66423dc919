"""How a path of a spectrum is made to cross the level, for an event too rare to wait for.

This is Slepian's model. A free path is shifted by its covariance with the state T = (x, y) at the
time of the crossing, as in `path_conditioning`:

    X(t) → X(t) + Cov(X(t), T) Cov(T, T)⁻¹ (wanted − T).

The path and T are both sums of the coefficients of the spline, so it is these that are shifted.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rice_dashboard.arguments import Array
from rice_dashboard.simulation.spectral_plan import (
    Forcing,
    Pieces,
    exit_rate,
    faster_than,
    level_in,
)
from rice_dashboard.simulation.spectral_synthesis import POINTS, Singles, Synthesis, basis_at

_FASTEST = 9  # No crossing is so many deviations faster than the mean.
_BISECTIONS = 24


def _speeds(mean: Array, uniform: Array) -> Array:
    """Draw speeds s > 0 in proportion to s φ(s − mean). For a level at rest, that is Rayleigh's."""
    if not mean.any():
        return np.sqrt(-2 * np.log(uniform))
    wanted = uniform * faster_than(0.0, mean)
    low = np.maximum(mean - _FASTEST, 0)
    width = 2.0 * _FASTEST
    for _ in range(_BISECTIONS):
        width /= 2
        low = np.where(faster_than(low + width, mean) > wanted, low + width, low)
    return low + width / 2


def _shift(
    coefficients: Singles, synthesis: Synthesis, covariance: Array, t: Array, wanted: Array
) -> None:
    """Give each path a wanted position and velocity, shaped (paths, 2), at its own time."""
    interval, fraction = synthesis.locate(t)
    rows = interval[:, None] + np.arange(POINTS)  # The state at t is made of these coefficients.
    to_state = np.stack([basis_at(fraction), basis_at(fraction, 1) / synthesis.step], axis=1)
    state = to_state @ coefficients[rows, np.arange(t.size)[:, None], None]

    distances = np.abs(np.arange(POINTS)[:, None] - np.arange(POINTS))
    state_covariance = to_state @ covariance[distances] @ to_state.mT
    pulls = (to_state.mT @ np.linalg.solve(state_covariance, wanted[..., None] - state))[..., 0]

    # Row n of this view is the covariance of coefficient n with all of them.
    both_ways = np.concatenate([np.flip(covariance), covariance[1:]])
    matrix = np.flip(sliding_window_view(both_ways, covariance.size), axis=0)
    shifts = sum(matrix[rows[:, m]] * pulls[:, m, None] for m in range(POINTS))
    coefficients += np.transpose(shifts)


def force_crossings(
    coefficients: Singles,
    synthesis: Synthesis,
    pieces: Pieces,
    forcing: Forcing,
    generator: np.random.Generator,
) -> Array:
    """Make each path cross the upper level upwards, at a time and a speed drawn as crossings are.

    Returns the weights: the rate of crossings at each time, over the rate by which it was drawn.
    """
    for_piece, fraction, for_speed = 1 - generator.random((3, coefficients.shape[1]))
    cumulative = np.cumsum(forcing.exits)
    piece = np.searchsorted(cumulative, for_piece * cumulative[-1])
    t = pieces.start[piece] + fraction * pieces.length[piece]

    height, slope = level_in(pieces, piece, fraction)
    velocity = slope + forcing.sigma_y * _speeds(-slope / forcing.sigma_y, for_speed)
    _shift(coefficients, synthesis, forcing.covariance, t, np.column_stack([height, velocity]))
    return exit_rate(height, slope, forcing.sigma_y) * pieces.length[piece] / forcing.exits[piece]
