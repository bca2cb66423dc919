"""The intensity of pairs of upcrossings, from the joint normal law of (X, Y) at two times.

This is not in the paper. The subscripts 1 and 2 mark the earlier and the later time, velocities
are relative to the level, and Y⁺ is max(Y, 0).
"""

import math

import numpy as np
from scipy.special import ndtr

from rice_dashboard.arguments import Array
from rice_dashboard.processes.matrices import Transition, cholesky, product, triangular
from rice_dashboard.processes.normal import both_positive, density
from rice_dashboard.processes.tabulation import TabulatedFunction
from rice_dashboard.processes.transition import GaussianState, propagate_mean, transition
from rice_dashboard.theory.rice import rice_terms


def pair_intensity(first: GaussianState, lag: Array, level: float | TabulatedFunction) -> Array:
    """Return the intensity of an upcrossing where the law is `first`, and another a lag later.

    It is Rice's integral, Eq. (6), for two times at once:

        μ₂ = p(X₁ = u) · p(X₂ = u | X₁ = u) · ⟨Y₁⁺Y₂⁺ | X₁ = X₂ = u⟩

    The second time is reached by one transition from the level. The covariance of all four
    variables would give the same, but would cancel at a short lag.
    """
    terms = rice_terms(first, level)
    step = transition(first.process, lag, first.t)

    # These are the means and the root given X₁ = u.
    mean_y1 = terms.velocity * first.root[1, 1]
    mean_height2, mean_y2 = _later_means(first, step, lag, level, terms.height, mean_y1)
    root = _root_given_first_position(first, step)

    with np.errstate(all="ignore"):  # Before any noise the deviations are 0.
        # These are given X₂ = u as well.
        sigma_x2 = root[0, 0]
        height2 = mean_height2 / sigma_x2
        sigma_y2 = root[1, 1]
        sigma_y1 = np.hypot(root[2, 1], root[2, 2])
        standard_product = mean_positive_product(
            h=(mean_y1 - root[2, 0] * height2) / sigma_y1,
            k=(mean_y2 - root[1, 0] * height2) / sigma_y2,
            rho=root[2, 1] / sigma_y1,
        )
        velocity_product = sigma_y1 * sigma_y2 * standard_product

        exponential = np.exp(-(terms.height**2 + height2 * height2) / 2)
        pairs = velocity_product * exponential / first.sigma / sigma_x2 / (2 * math.pi)
        noisy = first.root[1, 1] * sigma_y1 * sigma_y2 > 0
        return np.where(noisy, np.nan_to_num(pairs), 0.0)


def _later_means(
    first: GaussianState,
    step: Transition,
    lag: Array,
    level: float | TabulatedFunction,
    height1: Array,
    mean_y1: Array,
) -> tuple[Array, Array]:
    """Return the means of X₂ − u and of Y₂, given X₁ = u. `height1` is (m_x − u)/σx at first."""
    if isinstance(level, TabulatedFunction):
        velocity1 = mean_y1 + level.slope(first.t)
        displacement, velocity2 = propagate_mean(first.process, step, level(first.t), velocity1)
    else:
        displacement, velocity2 = propagate_mean(first.process, step, level, mean_y1)

    if first.process.noise_time:
        # Being at the level says something about the noise, whose mean is then not 0.
        from_noise = -step.flow[:2, 2] * first.root[2, 0] * height1
        displacement = displacement + from_noise[0]
        velocity2 = velocity2 + from_noise[1]

    if isinstance(level, TabulatedFunction):
        rise = level.above(first.t + lag, level(first.t))
        return displacement - rise, velocity2 - level.slope(first.t + lag)
    return displacement, velocity2


def _root_given_first_position(first: GaussianState, step: Transition) -> Array:
    """Return the lower triangular root of the covariance of (X₂, Y₂, Y₁), given X₁.

    Its first column is what X₂ explains. The other two are what is left when X₂ is given too.
    """
    carried_over = product(step.flow[:2, 1:], first.root[1:, 1:])
    new_noise = cholesky(step.covariance[:2, :2])
    later_rows = np.concatenate([carried_over, new_noise], axis=1)
    earlier_row = np.zeros_like(later_rows[:1])
    earlier_row[0, 0] = first.root[1, 1]
    return triangular(np.concatenate([later_rows, earlier_row]))


def mean_positive_product(h: Array, k: Array, rho: Array) -> Array:
    """Return ⟨U⁺V⁺⟩ for normal U and V of unit variance, means h and k, and correlation ρ.

    With r = √(1 − ρ²), h′ = (h − ρk)/r and k′ = (k − ρh)/r, it is

        (hk + ρ) P(U > 0, V > 0) + h φ(k) Φ(h′) + φ(h) [k Φ(k′) + r φ(k′)].
    """
    r = np.sqrt(np.maximum((1 - rho) * (1 + rho), 1e-30))
    h_prime = (h - rho * k) / r
    k_prime = (k - rho * h) / r
    quadrant = (h * k + rho) * both_positive(h, k, rho)
    first_edge = h * density(k) * ndtr(h_prime)
    second_edge = density(h) * (k * ndtr(k_prime) + r * density(k_prime))
    return np.maximum(quadrant + (first_edge + second_edge), 0.0)
