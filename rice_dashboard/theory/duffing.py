"""The stationary state of a Duffing oscillator, which is not in the paper.

In that state the velocity is normal, with the variance θ = k²/2β. It is independent of X, whose
density is proportional to exp(−V/θ) for the potential V. No formula covers the transient.
"""

import math

import numpy as np

from rice_dashboard.arguments import Array, finite, shown
from rice_dashboard.processes.duffing import Duffing, overshoot, potential, temperature, well
from rice_dashboard.processes.levels import MEANS, Levels, as_level_array, is_single
from rice_dashboard.processes.normal import density

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(96)
_HIGHEST_ENERGY = 50  # Beyond so many times θ, no weight is left.
# The inner wall of a well is the less steep, so the integral goes up to so many times as far there.
_INNER_WALL_FACTOR = 2.5


def _boltzmann_weights(process: Duffing) -> tuple[Array, Array]:
    """Return positions from 0 up, and their shares of ∫exp(−V/θ) dx over the whole line.

    There is one Gauss–Legendre rule on each side of the bottom of the well. Its weights add up to
    2, which counts the mirror image of each position too.
    """
    theta = temperature(process)
    if theta == math.inf:
        raise ValueError(
            "A stationary state needs damping, but beta is 0. Raise it, or use simulate."
        )
    bottom = well(process)
    outwards = overshoot(process, _HIGHEST_ENERGY * theta)
    inwards = min(_INNER_WALL_FACTOR * outwards, bottom)

    fractions = (_NODES + 1) / 2
    from_bottom = np.concatenate([-inwards * fractions, outwards * fractions])
    widths = np.concatenate([inwards * _WEIGHTS, outwards * _WEIGHTS])
    energy = potential(process, from_bottom, origin=bottom)
    return bottom + from_bottom, widths * np.exp(-energy / theta)


def stationary_density(process: Duffing, x: Array | float) -> Array:
    """Return the density of X, exp(−V(x)/θ) / ∫exp(−V/θ) dx."""
    with np.errstate(over="ignore"):
        boltzmann_factor = np.exp(-potential(process, np.asarray(x)) / temperature(process))
        _, weights = _boltzmann_weights(process)
        return boltzmann_factor / weights.sum()


def stationary_sigma(process: Duffing) -> float:
    """Return the standard deviation σx of the position, whose mean is 0."""
    x, weights = _boltzmann_weights(process)
    return math.sqrt(x * x @ weights / weights.sum())


def _mean_positive_velocity(process: Duffing) -> float:
    """Return the mean of max(Y, 0), which is √(θ/2π)."""
    return math.sqrt(temperature(process) / (2 * math.pi))


def stationary_rates(process: Duffing, u: Array | float) -> Array:
    """Return the rate in each direction, from Rice's integrals, Eqs. (6) and (7).

    Since X and Y are independent, it is μ± = √(θ/2π) exp(−V(u)/θ) / ∫exp(−V/θ) dx.
    """
    return stationary_density(process, u) * _mean_positive_velocity(process)


def gaussian_rates(process: Duffing, u: Array | float) -> Array:
    """Return the rate in each direction that a normal X with the true σx and σy would have.

    That is half of the classical formula, Eq. (15): μ± = (σy/2πσx) exp(−u²/2σx²).
    """
    sigma = stationary_sigma(process)
    return density(np.asarray(u) / sigma) / sigma * _mean_positive_velocity(process)


def duffing_rate(process: Duffing, level: Levels) -> Array:
    """Return the stationary rate in each direction at a user's level, numbers or the mean."""
    if not is_single(level):
        return stationary_rates(process, as_level_array(level))
    if not isinstance(level, str):
        return stationary_rates(process, finite("level", level))
    if level not in MEANS:
        raise ValueError(
            "A Duffing oscillator has an exact rate at a fixed level, "
            f"but got {shown(level)}. Give one."
        )
    return stationary_rates(process, 0.0)
