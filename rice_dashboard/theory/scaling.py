"""The time scales of a process, and the paper's scaling functions for the crossings of the mean.

As printed, g and q cancel to nothing at small s and overflow at large s. Here they come from the moments of
Brownian motion with β = k = 1, at the time s.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erf

from rice_dashboard.arguments import Array, real_array, require
from rice_dashboard.processes.process import Process, require_constant
from rice_dashboard.processes.transition import transition

_TINY, _HUGE = 1e-20, 1e20  # beyond these, the moments are pure powers of s to double precision


@dataclass(frozen=True)
class TimeScales:
    tau1: float  # (y₀/k)², for which the initial velocity outweighs the noise; 0 from rest or a stationary start
    tau2: float  # 1/β, for which a velocity is remembered
    period: float  # 2π/ω₀, of the spring alone


def time_scales(p: Process) -> TimeScales:
    """τ₁, τ₂ and the period. Without damping or a spring, that scale is `inf`."""
    require_constant(p, "A time scale", "Give a process with the values at one time.")
    speed = 0.0 if p.stationary else p.y0 / p.k
    return TimeScales(
        speed * speed,
        1 / p.beta if p.beta else math.inf,
        2 * math.pi / p.omega0 if p.omega0 else math.inf,
    )


def _ratio(name: str, value: ArrayLike) -> Array:
    array = real_array(name, value)
    require(array >= 0, array, f"{name} must be 0 or more", "It is a ratio of two times.")
    return array


def boost(eta: Array) -> Array:
    """The factor by which a mean velocity at the level raises the total intensity."""
    return np.exp(-eta * eta) + math.sqrt(math.pi) * eta * erf(eta)


def _brownian(s: Array) -> tuple[Array, Array]:
    """g(s), and Δ²/σx², the variance of the velocity at a given position."""
    held = np.clip(s, _TINY, _HUGE)
    (var_x, cov_xy), (_, var_y) = transition(Process(beta=1), held).covariance
    spread, early = var_y - cov_xy * cov_xy / var_x, s < _TINY
    g = np.sqrt(spread / var_x) / math.pi
    return g * np.where(early, held / s, np.sqrt(held / s)), spread * np.where(early, s / held, 1.0)


@np.errstate(divide="ignore", over="ignore")
def scaling_f(s: ArrayLike) -> Array:
    """Random acceleration: μ_m = f(t/τ₁)/τ₁, with f = (√3/2πs) [e^(−η²) + √π η erf η] and η² = 2/s."""
    s = _ratio("s", s)
    return (math.sqrt(3) / (2 * math.pi) / s * boost(np.sqrt(2 / s)))[()]


@np.errstate(divide="ignore", over="ignore")
def scaling_g(s: ArrayLike) -> Array:
    """Brownian motion from rest: μ_m = g(t/τ₂)/τ₂, with g = Δ/πσx²."""
    return _brownian(_ratio("s", s))[0][()]


@np.errstate(divide="ignore", over="ignore")
def scaling_q(s: ArrayLike) -> Array:
    """q = 4e^(2s) Δ²/σx². In h, f is taken at r·q(s). Past s = 354.5 it overflows to `inf`."""
    s = _ratio("s", s)
    return (4 * _brownian(s)[1] * np.exp(2 * s))[()]


@np.errstate(divide="ignore", over="ignore", invalid="ignore")
def scaling_h(s: ArrayLike, r: ArrayLike) -> Array:
    """Brownian motion: μ_m = h(t/τ₂, r)/τ₂, with r = τ₂/τ₁ and h = g(s) (2π/√3) r q(s) f(r q(s)).

    Only 1/q enters, so nothing overflows. `r = math.inf` is a start from rest, and gives g.
    """
    s, r = _ratio("s", s), real_array("r", r)
    require(r > 0, r, "r must be positive", "Without damping, use scaling_f.")
    g, spread = _brownian(s)
    return np.where(s == 0, math.inf, g * boost(np.exp(-s) / np.sqrt(2 * spread) / np.sqrt(r)))[()]
