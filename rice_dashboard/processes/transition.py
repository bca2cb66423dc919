"""The exact Gaussian law of (X, Y) after a time step of any length.

Everything follows from the impulse response G, with G(0) = 0 and G′(0) = 1. The closed forms of its
integrals cancel catastrophically at small βt, small β or small ω₀. So they are taken by quadrature over a
short step and then doubled up to the full one, which only adds positive terms, in every regime.
"""

from dataclasses import dataclass

import numpy as np

from .arguments import Array
from .pause import PAUSE
from .process import Process, decay_rates, frequency, initial_acceleration

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


@dataclass(frozen=True)
class Transition:
    """(X, Y) → flow · (X, Y) − γ · response + noise. Matrix axes come first, then those of the step."""

    flow: Array  # (2, 2, ...)
    response: Array  # (2, ...): to a unit constant force
    covariance: Array  # (2, 2, ...): of the noise


def _impulse(p: Process, t: Array) -> tuple[Array, Array, Array]:
    """G, G′ and G′ + βG (the share of a displacement that is left), each to full relative precision."""
    slow, fast = decay_rates(p)
    decay = np.exp(-slow * t)
    if omega := frequency(p):
        g, even = decay * np.sin(omega * t) / omega, decay * np.cos(omega * t)
        return g, even - slow * g, even + slow * g
    g = decay * (t if fast == slow else np.expm1((slow - fast) * t) / (slow - fast))
    return g, np.exp(-fast * t) - slow * g, decay + slow * g


def transition(p: Process, step: Array) -> Transition:
    PAUSE.get()()
    t = np.ravel(step)
    doublings = np.maximum(np.frexp(t * max(p.beta, p.omega0))[1], 0)
    short = np.ldexp(t, -doublings)
    g, slope, _ = _impulse(p, short[:, None] * (_NODES + 1) / 2)
    area, xx, yy = ((f * _WEIGHTS).sum(axis=1) * short / 2 for f in (g, g * g, slope * slope))  # ∫G, ∫G², ∫G′²

    for halvings in range(doublings.max(initial=0), 0, -1):
        i = np.flatnonzero(doublings >= halvings)
        g, slope, left = _impulse(p, np.ldexp(t[i], -halvings))
        pull, a, b, c = -(p.omega0**2) * g, xx[i], yy[i], g * g / 2
        area[i] += left * area[i] + g * g
        xx[i] += left * left * a + 2 * left * g * c + g * g * b
        yy[i] += pull * pull * a + 2 * pull * slope * c + slope * slope * b

    g, slope, left = _impulse(p, t)
    shape = np.shape(step)
    return Transition(
        flow=np.reshape([[left, g], [-(p.omega0**2) * g, slope]], (2, 2, *shape)),
        response=np.reshape([area, g], (2, *shape)),
        covariance=np.reshape([[xx, g * g / 2], [g * g / 2, yy]], (2, 2, *shape)) * p.k * p.k,
    )


@dataclass(frozen=True)
class Law:
    """The law of (X, Y) at given times.

    The mean position is anchor + shift, the anchor being the start or the equilibrium, whichever the process
    is nearer to. Kept apart, they give the distance to a level without cancellation.
    """

    anchor: Array
    shift: Array
    velocity: Array
    covariance: Array  # (2, 2, ...)

    def height_above(self, level: float | Array) -> Array:
        return (self.anchor - level) + self.shift


def stationary_law(p: Process, shape: tuple[int, ...] = ()) -> Law:
    """σx² = k²/2βω₀², σy² = k²/2β and σxy = 0, about the equilibrium −γ/ω₀².

    The paper's σy² and σxy leave out the −βX/2 term of the velocity.
    """
    var_y, zeros = p.k * p.k / (2 * p.beta), np.zeros(shape)
    covariance = np.array([[zeros + var_y / p.omega0**2, zeros], [zeros, zeros + var_y]])
    return Law(zeros - p.gamma / p.omega0**2, zeros, zeros, covariance)


def law(p: Process, t: Array) -> Law:
    """One transition from the start of the process to each of the finite times t."""
    if p.stationary:
        return stationary_law(p, np.shape(t))
    step, push = transition(p, t), initial_acceleration(p)
    (left, g), (_, slope) = step.flow
    anchor, shift = np.full(np.shape(t), p.x0), push * step.response[0]
    if p.omega0**2:
        anchor = np.where(left < 0.5, -p.gamma / p.omega0**2, anchor)
        shift = np.where(left < 0.5, -left * push / p.omega0**2, shift)
    return Law(anchor, shift + g * p.y0, slope * p.y0 + g * push, step.covariance)
