"""The intensity of pairs of upcrossings, from the joint normal law of (X, Y) at two times."""

import math

import numpy as np
from scipy.special import ndtr

from ..processes.arguments import Array
from ..processes.normal import both_positive, density
from ..processes.process import Process
from ..processes.transition import Law, transition
from .rice import approach


def _positive_product(h: Array, k: Array, rho: Array) -> Array:
    """⟨U⁺V⁺⟩ for normal U and V of unit variance, with the means h and k and the correlation ρ."""
    rest = np.sqrt(np.maximum((1 - rho) * (1 + rho), 1e-30))
    h_given, k_given = (h - rho * k) / rest, (k - rho * h) / rest
    edges = h * density(k) * ndtr(h_given) + density(h) * (k * ndtr(k_given) + rest * density(k_given))
    return np.maximum((h * k + rho) * both_positive(h, k, rho) + edges, 0.0)


def pair_intensity(p: Process, first: Law, lag: Array, level: float) -> Array:
    """For an upcrossing where the law is `first`, and another a lag later.

    It is the density of X at the level at both times, times ⟨Y₁⁺Y₂⁺⟩ there. The second time is reached by one
    transition from the level, so that nothing cancels at a short lag.
    """
    near, sigma, step = approach(first, level), np.sqrt(first.covariance[0, 0]), transition(p, lag)
    spread, force = near.rate * sigma, p.gamma + p.omega0**2 * level
    (_, g), (_, slope) = step.flow
    (xx, xy), (_, yy) = step.covariance / spread**2  # from here on, velocities are in units of the spread
    total = g * g + xx
    miss = (step.response[0] * force / spread - g * near.drift) / total
    means = near.drift + g * miss, slope * near.drift - g * force / spread + (g * slope + xy) * miss
    first_var = xx / total
    second_var = (slope * slope * xx - 2 * g * slope * xy + g * g * yy) / total + (xx * yy - xy * xy) / total
    a, b = np.sqrt(first_var), np.sqrt(second_var)
    product = a * b * _positive_product(means[0] / a, means[1] / b, (slope * xx - g * xy) / total / (a * b))
    return near.rate / np.sqrt(total) * np.exp(-(near.height**2 + miss * miss * total) / 2) / (2 * math.pi) * product
