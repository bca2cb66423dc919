"""The intensity of pairs of upcrossings, from the joint normal law of (X, Y) at two times."""

import math

import numpy as np
from scipy.special import ndtr

from rice_dashboard.arguments import Array
from rice_dashboard.processes.levels import Level
from rice_dashboard.processes.matrices import cholesky, product, triangular
from rice_dashboard.processes.normal import both_positive, density
from rice_dashboard.processes.tabulation import value_at
from rice_dashboard.processes.transition import GaussianState, propagate_mean, transition
from rice_dashboard.theory.rice import rice_terms


def _positive_product(h: Array, k: Array, rho: Array) -> Array:
    """⟨U⁺V⁺⟩ for normal U and V of unit variance, with the means h and k and the correlation ρ."""
    rest = np.sqrt(np.maximum((1 - rho) * (1 + rho), 1e-30))
    h_given, k_given = (h - rho * k) / rest, (k - rho * h) / rest
    edges = h * density(k) * ndtr(h_given) + density(h) * (
        k * ndtr(k_given) + rest * density(k_given)
    )
    return np.maximum((h * k + rho) * both_positive(h, k, rho) + edges, 0.0)


def pair_intensity(first: GaussianState, lag: Array, level: Level) -> Array:
    """For an upcrossing where the law is `first`, and another a lag later.

    It is the density of X at the level at both times, times ⟨Y₁⁺Y₂⁺⟩ there. The second time is reached by one
    transition from the level, so that nothing cancels at a short lag.
    """
    p, near, spread = first.process, rice_terms(first, level), first.root[1, 1]
    step, rise, slopes = transition(p, lag, first.t), 0.0, (0.0, 0.0)
    if callable(level):
        slopes = level.slope(first.t), level.slope(first.t + lag)
        rise = level.above(first.t + lag, level(first.t))
    miss, speed = propagate_mean(p, step, value_at(level, first.t), near.drift * spread + slopes[0])
    if p.noise_time:  # being at the level says something about the noise
        miss, speed = [miss, speed] - step.flow[:2, 2] * first.root[2, 0] * near.height

    # The roots of (X₂, Y₂) and of Y₁, given X₁. Made triangular, they part what X₂ explains from what is left.
    second = np.concatenate(
        [product(step.flow[:2, 1:], first.root[1:, 1:]), cholesky(step.covariance[:2, :2])], axis=1
    )
    earlier = np.zeros_like(second[:1])
    earlier[0, 0] = spread
    (sigma, _, _), (tilt, b, _), (lean, shared, own) = triangular(np.concatenate([second, earlier]))
    with np.errstate(all="ignore"):  # before any noise
        z, a = (miss - rise) / sigma, np.hypot(shared, own)
        means = (near.drift * spread - lean * z) / a, (speed - slopes[1] - tilt * z) / b
        both = a * b * _positive_product(*means, shared / a) * np.exp(-(near.height**2 + z * z) / 2)
        return np.where(
            spread * a * b > 0, np.nan_to_num(both / first.sigma / sigma / (2 * math.pi)), 0.0
        )
