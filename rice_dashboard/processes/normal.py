"""The standard normal density, and the probability of a quadrant in two dimensions."""

import math

import numpy as np
from scipy.special import ndtr, owens_t

from rice_dashboard.arguments import Array

# So many standard deviations out, the normal density has underflowed to 0.
UNDERFLOW_DEVIATIONS = 40

_NEARLY_ZERO = 1e-100  # It stands in for a mean of 0, by which Owen's formula divides.


def density(z: Array) -> Array:
    """Return φ(z) = exp(−z²/2)/√(2π). A huge z is capped, so that its square cannot overflow."""
    capped = np.minimum(np.abs(z), UNDERFLOW_DEVIATIONS)
    return np.exp(-(capped**2) / 2) / math.sqrt(2 * math.pi)


def opposite_signs(h: Array, k: Array, rho: Array) -> Array:
    """Return the probability that two normal variables have opposite signs.

    They have unit variance, the means h and k, and the correlation ρ. After Owen (1956), with his
    function T and r = √(1 − ρ²), it is

        2 T(h, (k/h − ρ)/r) + 2 T(k, (h/k − ρ)/r),

    plus 1 if h and k themselves have opposite signs.
    """
    h = np.where(h == 0, _NEARLY_ZERO, h)
    k = np.where(k == 0, _NEARLY_ZERO, k)
    r = np.sqrt(np.maximum(1 - rho**2, 1e-30))
    owen_terms = 2 * (owens_t(h, (k / h - rho) / r) + owens_t(k, (h / k - rho) / r))
    return owen_terms + np.where((h < 0) == (k < 0), 0.0, 1.0)


def both_positive(h: Array, k: Array, rho: Array) -> Array:
    """Return the probability that the two variables of `opposite_signs` are both positive."""
    return (ndtr(h) + ndtr(k) - opposite_signs(h, k, rho)) / 2
