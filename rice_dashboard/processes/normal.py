"""The standard normal density, and the chance of a quadrant in two dimensions."""

import math

import numpy as np
from scipy.special import ndtr, owens_t

from rice_dashboard.arguments import Array


def density(z: Array) -> Array:
    return np.exp(-(np.minimum(np.abs(z), 40) ** 2) / 2) / math.sqrt(2 * math.pi)


def opposite_signs(h: Array, k: Array, rho: Array) -> Array:
    """For two normals of unit variance, with the means h and k and the correlation ρ. After Owen (1956)."""
    h, k = (np.where(z == 0, 1e-100, z) for z in (h, k))
    rest = np.sqrt(np.maximum(1 - rho**2, 1e-30))
    return 2 * (owens_t(h, (k / h - rho) / rest) + owens_t(k, (h / k - rho) / rest)) + (
        (h < 0) != (k < 0)
    )


def both_positive(h: Array, k: Array, rho: Array) -> Array:
    return (ndtr(h) + ndtr(k) - opposite_signs(h, k, rho)) / 2
