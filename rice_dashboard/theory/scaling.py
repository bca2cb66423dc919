"""The time scales of a process, and the paper's scaling functions for the crossings of the mean.

As printed, g and q cancel to nothing at small s and overflow at large s. Here they come from the
moments of Brownian motion with β = k = 1, at the time s.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erf

from rice_dashboard.arguments import Array, real_array, require
from rice_dashboard.processes.kinds import require_kind
from rice_dashboard.processes.process import Process, constants, require_constant
from rice_dashboard.processes.transition import transition

# Beyond these values of s, the moments are pure powers of s to double precision.
_TINY = 1e-20
_HUGE = 1e20


@dataclass(frozen=True)
class TimeScales:
    """The times that separate the regimes of a process.

    Attributes
    ----------
    tau1 : float
        τ₁ = (y₀/k)², the time for which the initial velocity outweighs the noise. It is 0 for a
        start from rest, and for a stationary one.
    tau2 : float
        τ₂ = 1/β, the time for which a velocity is remembered. Without damping it is `inf`.
    period : float
        2π/ω₀, the period of the spring alone. Without a spring it is `inf`.

    Examples
    --------
    >>> import rice_dashboard as rd
    >>> rd.time_scales(rd.Process(beta=0.1, y0=2))
    TimeScales(tau1=4.0, tau2=10.0, period=inf)
    """

    tau1: float
    tau2: float
    period: float


def time_scales(p: Process) -> TimeScales:
    """Return τ₁ = (y₀/k)² and τ₂ = 1/β, Eq. (61), and the period 2π/ω₀.

    Parameters
    ----------
    p : Process
        A process with constant coefficients.

    Returns
    -------
    TimeScales
        A scale that the process lacks is `inf`, or 0 for τ₁.

    Raises
    ------
    ValueError
        If a coefficient depends on time.

    Examples
    --------
    >>> import rice_dashboard as rd
    >>> scales = rd.time_scales(rd.Process(beta=0.5, omega0=1, y0=3))
    >>> print(f"{scales.tau1:.2f} {scales.tau2:.2f} {scales.period:.2f}")
    9.00 2.00 6.28
    """
    require_kind(p, Process)
    require_constant(p, "A time scale", "Give a process with the values at one time.")
    beta, omega0, k, _ = constants(p)
    y0 = 0.0 if p.stationary else p.y0
    return TimeScales(
        tau1=(y0 / k) * (y0 / k),  # A product overflows to `inf`, where a power would raise.
        tau2=1 / beta if beta else math.inf,
        period=2 * math.pi / omega0 if omega0 else math.inf,
    )


def velocity_factor(eta: Array) -> Array:
    """Return the bracket of Eq. (26), exp(−η²) + √π η erf(η).

    It is the factor by which a mean velocity at the level raises the total intensity.
    """
    return np.exp(-eta * eta) + math.sqrt(math.pi) * eta * erf(eta)


def _scaled_times(s: ArrayLike) -> Array:
    s = real_array("s", s)
    require(s >= 0, s, "s must be 0 or more", "It is a ratio of two times.")
    return s


class _UnitBrownian(NamedTuple):
    """Brownian motion with β = k = 1, at the times s."""

    g: Array  # Δ/πσx² is the intensity of its mean crossings from rest, Eq. (31).
    velocity_variance: Array  # Δ²/σx² is the variance of its velocity at a given position.


def _unit_brownian(s: Array) -> _UnitBrownian:
    clipped = np.clip(s, _TINY, _HUGE)
    (var_x, cov_xy), (_, var_y) = transition(Process(beta=1), clipped).covariance
    velocity_variance = var_y - cov_xy * cov_xy / var_x
    g = np.sqrt(velocity_variance / var_x) / math.pi

    # Below the clipped range g goes as 1/s, Eq. (67), and the variance as s.
    # Above it g goes as 1/√s, and the variance is constant.
    early = s < _TINY
    return _UnitBrownian(
        g=g * np.where(early, clipped / s, np.sqrt(clipped / s)),
        velocity_variance=velocity_variance * np.where(early, s / clipped, 1.0),
    )


@np.errstate(divide="ignore", over="ignore")
def scaling_f(s: ArrayLike) -> Array:
    """Return the scaling function of random acceleration, for which μ_m = f(t/τ₁)/τ₁.

    It is computed as printed in Eq. (63):

        f(s) = (√3/2πs) [exp(−2/s) + √(2π/s) erf(√(2/s))]

    It goes from √(3/2π) s^(−3/2) at small s to √3/2πs at large s, Eq. (64).

    Parameters
    ----------
    s : float or array_like
        The scaled time t/τ₁, from 0 to `inf`.

    Returns
    -------
    float or ndarray
        f(s), with the shape of `s`.

    Examples
    --------
    >>> import rice_dashboard as rd
    >>> print(rd.scaling_f([0.1, 1, 10]).round(4))
    [21.851   0.6969  0.0329]
    """
    s = _scaled_times(s)
    eta = np.sqrt(2 / s)
    return (math.sqrt(3) / (2 * math.pi) / s * velocity_factor(eta))[()]


@np.errstate(divide="ignore", over="ignore")
def scaling_g(s: ArrayLike) -> Array:
    """Return the scaling function of Brownian motion from rest, for which μ_m = g(t/τ₂)/τ₂.

    Eq. (66) is

        g(s) = (eˢ/π) √[e²ˢ(s/2 − 1) + 2eˢ − s/2 − 1] / [e²ˢ(s − 3/2) + 2eˢ − 1/2].

    Typed like that, it gives 0 at s = 1e-4 and NaN at s = 400. So it is computed as Δ/πσx², from
    the moments for β = k = 1. It goes from √3/2πs at small s to 1/(π√(2s)) at large s, Eq. (67).

    Parameters
    ----------
    s : float or array_like
        The scaled time t/τ₂, from 0 to `inf`.

    Returns
    -------
    float or ndarray
        g(s), with the shape of `s`.

    Examples
    --------
    >>> import rice_dashboard as rd
    >>> print(rd.scaling_g([0.1, 1, 400]).round(4))
    [2.8254 0.3427 0.0113]
    """
    return _unit_brownian(_scaled_times(s)).g[()]


@np.errstate(divide="ignore", over="ignore")
def scaling_q(s: ArrayLike) -> Array:
    """Return the function q, through which an initial velocity enters `scaling_h`.

    Eq. (70) is

        q(s) = [2e²ˢ(s − 2) + 8eˢ − 4 − 2s] / [2e⁻ˢ − e⁻²ˢ/2 + s − 3/2].

    Both brackets cancel at small s. So it is computed as 4e²ˢΔ²/σx², from the moments for
    β = k = 1.

    Parameters
    ----------
    s : float or array_like
        The scaled time t/τ₂, from 0 to `inf`.

    Returns
    -------
    float or ndarray
        q(s), with the shape of `s`. Past s = 354.5 it overflows to `inf`.

    Examples
    --------
    At small s it is close to s.

    >>> import rice_dashboard as rd
    >>> print(rd.scaling_q([0.01, 1]).round(4))
    [0.0102 5.7596]
    """
    s = _scaled_times(s)
    return (4 * _unit_brownian(s).velocity_variance * np.exp(2 * s))[()]


@np.errstate(divide="ignore", over="ignore", invalid="ignore")
def scaling_h(s: ArrayLike, r: ArrayLike) -> Array:
    """Return the scaling function of any Brownian motion, for which μ_m = h(t/τ₂, τ₂/τ₁)/τ₂.

    Eq. (69) is

        h(s, r) = g(s) (2π/√3) r q(s) f(r q(s)).

    There q overflows at large s. But the factor r q cancels the one in front of f, which leaves

        h(s, r) = g(s) [exp(−η²) + √π η erf(η)],     η² = 2/(r q(s)).

    Only 1/q enters this form, so it is the one that is computed.

    Parameters
    ----------
    s : float or array_like
        The scaled time t/τ₂, from 0 to `inf`.
    r : float or array_like
        The ratio τ₂/τ₁, above 0. ``math.inf`` is a start from rest, and gives g.

    Returns
    -------
    float or ndarray
        h(s, r), with the shape to which `s` and `r` broadcast.

    Examples
    --------
    With τ₁ = 1 and τ₂ = 2, it gives the intensity at t = 5.

    >>> import rice_dashboard as rd
    >>> print(f"{rd.scaling_h(s=5 / 2, r=2) / 2:.6f}")
    0.087031
    >>> print(f"{rd.intensity(rd.Process(beta=0.5, y0=1), 5, 'mean').total:.6f}")
    0.087031
    """
    s = _scaled_times(s)
    r = real_array("r", r)
    require(r > 0, r, "r must be positive", "Without damping, use scaling_f.")
    g, velocity_variance = _unit_brownian(s)
    eta = np.exp(-s) / np.sqrt(2 * velocity_variance) / np.sqrt(r)
    return np.where(s == 0, math.inf, g * velocity_factor(eta))[()]
