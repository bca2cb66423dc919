"""The exact transition under constant coefficients, over a time step of any length.

Everything follows from the impulse response G, with G(0) = 0 and G′(0) = 1. The closed forms of its integrals
cancel catastrophically at small βt, small β or small ω₀, and where 1/τ meets another rate. So they are taken by
quadrature over a short step and then doubled up to the full one, which is stable in every regime.
"""

from typing import Any

import numpy as np
from scipy.special import factorial

from rice_dashboard.arguments import Array
from rice_dashboard.processes.matrices import Transition, applied, carried
from rice_dashboard.processes.process import Coefficients, modes

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_NODES, _WEIGHTS = (_NODES[:, None] + 1) / 2, _WEIGHTS / 2
_ORDERS = np.arange(24)
_TAYLOR = np.vstack([_NODES, [1.0]]) ** _ORDERS / factorial(
    _ORDERS
)  # at the nodes, then at the end


def _impulse(slow: Any, fast: Any, omega: Any, t: Array) -> tuple[Array, Array, Array]:
    """G, G′ and G′ + βG (the share of a displacement that is left), each to full relative precision."""
    decay = np.exp(-slow * t)

    def ringing() -> tuple[Array, Array, Array]:
        g, even = decay * np.sin(omega * t) / (omega + (omega == 0)), decay * np.cos(omega * t)
        return g, even - slow * g, even + slow * g

    def creeping() -> tuple[Array, Array, Array]:
        critical = fast == slow
        g = decay * (t * critical + np.expm1((slow - fast) * t) / (slow - fast + critical))
        return g, np.exp(-fast * t) - slow * g, decay + slow * g

    if isinstance(omega, float):
        return ringing() if omega else creeping()
    return tuple(np.where(omega > 0, ringing(), creeping()))


def displacement_left(beta: float, omega0: float, t: Array) -> Array:
    """The share of a displacement that is left. Under white noise it is also the stationary autocorrelation."""
    return _impulse(*modes(float(beta), float(omega0)), t)[2]


def _first_colour(beta: Any, omega0: Any, tau: float, h: Array) -> tuple[Array, Array]:
    """Over a short step and for k = 1: the answer of the state to one kick of white noise, and its covariance.

    A kick raises ζ by 1/τ. The position then follows H″ + βH′ + ω₀²H = e^(−t/τ)/τ, here as a Taylor series in t/h.
    """
    terms, forcing = [0 * h, 0 * h], h / tau
    for _ in _ORDERS[1:]:
        terms.append(forcing - beta * h * terms[-1] - (omega0 * h) ** 2 * terms[-2])
        forcing = forcing * (-h / tau)
    kicked = np.array(
        [h * (_TAYLOR @ terms[:-1]), _TAYLOR @ terms[1:], np.exp(-_TAYLOR[:, 1:2] * h / tau) / tau]
    )
    return kicked[:, -1], np.einsum("int,jnt,n->ijt", kicked[:, :-1] * h, kicked[:, :-1], _WEIGHTS)


def _flow(g: Array, slope: Array, left: Array, spring: Any, kicked: Array, tau: float) -> Array:
    (x, y, colour), none = kicked * tau, 0 * g
    return np.array([[left, g, x], [-spring * g, slope, y], [none, none, colour]])


def constant_transition(c: Coefficients, step: Array) -> Transition:
    """Coefficients that are arrays broadcast with the steps."""
    shape, tau = np.broadcast(step, *c[:3]).shape, c.noise_time
    t = np.ravel(step + np.zeros(shape))
    beta, omega0, k = (a if isinstance(a, float) else np.ravel(a + np.zeros(shape)) for a in c[:3])
    rates = *modes(beta, omega0), omega0 * omega0
    doublings = np.maximum(
        np.frexp(t * np.maximum(np.maximum(beta, omega0), 1 / tau if tau else 0))[1], 0
    )
    short = np.ldexp(t, -doublings)
    g, slope, _ = _impulse(*rates[:3], short * _NODES)
    area, xx, yy = (_WEIGHTS @ f * short for f in (g, g * g, slope * slope))  # ∫G, ∫G², ∫G′²
    if tau:
        kicked, noise = _first_colour(beta, omega0, tau, short)

    for halvings in range(doublings.max(initial=0), 0, -1):
        i = np.flatnonzero(doublings >= halvings)
        slow, fast, omega, spring = (rate if isinstance(rate, float) else rate[i] for rate in rates)
        g, slope, left = _impulse(slow, fast, omega, half := np.ldexp(t[i], -halvings))
        area[i] += left * area[i] + g * g
        if tau:
            flow = _flow(g, slope, left, spring, first := kicked.take(i, -1), tau)
            noise[..., i] = (so_far := noise.take(i, -1)) + carried(flow, so_far)
            kicked[:2, i], kicked[2, i] = applied(flow[:2], first), np.exp(-2 * half / tau) / tau
        else:
            pull, a, b, xy = -spring * g, xx[i], yy[i], g * g / 2
            xx[i] += left * left * a + 2 * left * g * xy + g * g * b
            yy[i] += pull * pull * a + 2 * pull * slope * xy + slope * slope * b

    g, slope, left = _impulse(*rates[:3], t)
    if tau:
        scale, flow = (
            np.array([k + 0 * t, k + 0 * t, 1 + 0 * t]),
            _flow(g, slope, left, rates[3], kicked, tau),
        )
        flow[:2, 2] *= k
        return Transition(flow, np.array([area, g, 0 * g]), noise * scale * scale[:, None]).shaped(
            shape
        )
    flow, noise = (
        np.array([[left, g], [-rates[3] * g, slope]]),
        np.array([[xx, g * g / 2], [g * g / 2, yy]]),
    )
    return Transition(flow, np.array([area, g]), noise * k * k).shaped(shape)
