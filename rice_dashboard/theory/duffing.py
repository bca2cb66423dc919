"""The stationary state of a Duffing oscillator. No formula covers its transient.

There the velocity is normal with the variance θ = k²/2β, and independent of X, whose density is ∝ e^(−V/θ).
"""

import math

import numpy as np

from rice_dashboard.arguments import Array, shown
from rice_dashboard.processes.duffing import Duffing, overshoot, potential, temperature, well
from rice_dashboard.processes.levels import MEANS, Level, as_level
from rice_dashboard.processes.normal import density

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(96)
_REACH = 50  # times θ: the energy beyond which no weight is left


def _weights(p: Duffing) -> tuple[Array, Array]:
    """Positions on the right, and their shares of ∫e^(−V/θ)dx over both sides."""
    theta, bottom = temperature(p), well(p)
    if theta == math.inf:
        raise ValueError(
            "A stationary state needs damping, but beta is 0. Raise it, or use simulate."
        )
    outwards = overshoot(p, _REACH * theta)
    inwards = min(2.5 * outwards, bottom)  # the inner wall is the less steep
    x = np.concatenate([side * (_NODES + 1) / 2 for side in (-inwards, outwards)])
    return bottom + x, np.outer([inwards, outwards], _WEIGHTS).ravel() * np.exp(
        -potential(p, x, bottom) / theta
    )


def stationary_density(p: Duffing, x: Array | float) -> Array:
    with np.errstate(over="ignore"):
        return np.exp(-potential(p, np.asarray(x)) / temperature(p)) / _weights(p)[1].sum()


def stationary_sigma(p: Duffing) -> float:
    x, weights = _weights(p)
    return math.sqrt(x * x @ weights / weights.sum())


def stationary_rates(p: Duffing, u: Array | float) -> Array:
    """μ± = √(θ/2π) e^(−V(u)/θ) / ∫e^(−V/θ)dx."""
    return stationary_density(p, u) * math.sqrt(temperature(p) / (2 * math.pi))


def gaussian_rates(p: Duffing, u: Array | float) -> Array:
    """What Rice's formula makes of the true σx and σy, if X is taken to be normal."""
    sigma = stationary_sigma(p)
    return density(np.asarray(u) / sigma) / sigma * math.sqrt(temperature(p) / (2 * math.pi))


def duffing_rate(p: Duffing, level: Level) -> Array:
    """The stationary mean is 0."""
    if isinstance(level, str) and level not in MEANS:
        raise ValueError(
            f"A Duffing oscillator has an exact rate at a fixed level, but got {shown(level)}. Give one."
        )
    return stationary_rates(p, 0.0 if isinstance(level, str) else as_level(level))
