"""The exact transition under constant coefficients, over a time step of any length.

Everything follows from the impulse response G, which solves G″ + βG′ + ω₀²G = 0 with G(0) = 0 and
G′(0) = 1. Under white noise, a time t after a fixed start,

    m_x = x₀ + y₀G − (γ + ω₀²x₀) ∫G,     m_y = y₀G′ − (γ + ω₀²x₀) G,
    σx² = k² ∫G²,     σy² = k² ∫G′²,     σxy = k²G²/2.

For γ = 0 the paper gives these in closed form, case by case:

    process                G                     means   variances
    Brownian motion        (1 − e^(−βt))/β       (40)    (41) to (43)
    random acceleration    t                     (53)    (54)
    damped oscillator      e^(−βt/2) sin(ωt)/ω   (82)    (83) to (85)
    undamped oscillator    sin(ω₀t)/ω₀           (98)    (99)

Eqs. (84) and (85) are wrong as printed: see `theory.printed`. The others are not used either,
because the closed forms cancel catastrophically at small βt, small β or small ω₀, and under
coloured noise where 1/τ meets another rate. Instead the integrals are taken by quadrature over a
short step, and then doubled up to the full one. That is stable in every regime, including the
critical and overdamped ones, which the paper leaves out.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import factorial

from rice_dashboard.arguments import Array, Indices
from rice_dashboard.processes.matrices import Transition, applied, carried
from rice_dashboard.processes.process import Coefficients, Modes, modes

# The integrals over a short step use the Gauss–Legendre rule on [0, 1], with its nodes in a column.
_LEGENDRE_NODES, _LEGENDRE_WEIGHTS = np.polynomial.legendre.leggauss(8)
_NODES = (_LEGENDRE_NODES[:, None] + 1) / 2
_WEIGHTS = _LEGENDRE_WEIGHTS / 2

# Each row of _TAYLOR holds sⁿ/n! for one fraction s of the step: the nodes, and then its end.
_FRACTIONS = np.vstack([_NODES, [1.0]])
_ORDERS = np.arange(24)
_TAYLOR = _FRACTIONS**_ORDERS / factorial(_ORDERS)


class _Impulse(NamedTuple):
    """The impulse response at some times. Each field has full relative precision."""

    g: Array  # G is the position after a start at unit velocity.
    slope: Array  # G′ is the fraction of that velocity that is left.
    left: Array  # G′ + βG is the fraction of an initial displacement that is left.


def _impulse(motion: Modes, t: Array) -> _Impulse:
    slow, fast, omega = motion
    decay = np.exp(-slow * t)
    if isinstance(omega, float):
        if omega:
            return _underdamped(slow, omega, decay, t)
        return _overdamped(slow, fast, decay, t)
    # Each element has its own regime. Where it does not ring, any ω will do that is not 0.
    rings = omega > 0
    underdamped = _underdamped(slow, np.where(rings, omega, 1.0), decay, t)
    overdamped = _overdamped(slow, fast, decay, t)
    return _Impulse(*np.where(rings, underdamped, overdamped))


def _underdamped(rate: Array | float, omega: Array | float, decay: Array, t: Array) -> _Impulse:
    """Evaluate G = e^(−βt/2) sin(ωt)/ω, given the rate β/2 and the decay e^(−βt/2)."""
    phase = omega * t
    g = decay * np.sin(phase) / omega
    cosine = decay * np.cos(phase)
    damping = rate * g
    return _Impulse(g, cosine - damping, cosine + damping)


def _overdamped(slow: Array | float, fast: Array | float, decay: Array, t: Array) -> _Impulse:
    """Evaluate G = (e^(−slow·t) − e^(−fast·t))/(fast − slow), given the decay e^(−slow·t).

    The difference is taken with expm1. At critical damping the rates are equal, and G = t · decay.
    """
    gap = slow - fast
    if isinstance(gap, float):
        g = decay * (np.expm1(gap * t) / gap if gap else t)
    else:
        critical = gap == 0
        g = decay * np.where(critical, t, np.expm1(gap * t) / np.where(critical, 1.0, gap))
    damping = slow * g
    return _Impulse(g, np.exp(-fast * t) - damping, decay + damping)


def displacement_left(beta: float, omega0: float, t: Array) -> Array:
    """Return G′ + βG, the fraction of an initial displacement that is left at the times t.

    Under white noise it is also the stationary autocorrelation of X.
    """
    return _impulse(modes(float(beta), float(omega0)), t).left


class _Stage(NamedTuple):
    """One round of doubling."""

    steps: Indices  # These steps take part.
    length: Array  # They have this length before it is doubled.
    impulse: _Impulse  # This is the impulse response at that length.
    spring: Array | float  # This is their ω₀².


class _Doubling:
    """A plan to reach each step t from a short one, t/2ⁿ, over which no rate changes much."""

    def __init__(self, t: Array, beta: Array | float, omega0: Array | float, tau: float) -> None:
        fastest_rate = np.maximum(np.maximum(beta, omega0), 1 / tau if tau else 0)
        _, binary_exponent = np.frexp(t * fastest_rate)
        self.t = t
        self.doublings = np.maximum(binary_exponent, 0)
        self.short = np.ldexp(t, -self.doublings)
        self.motion = modes(beta, omega0)
        self.spring = omega0 * omega0

    def impulse_at_nodes(self) -> _Impulse:
        return _impulse(self.motion, self.short * _NODES)

    def integral(self, at_nodes: Array) -> Array:
        """Integrate over the short step."""
        return _WEIGHTS @ at_nodes * self.short

    def stages(self) -> Iterator[_Stage]:
        """Go through the rounds. A step that needs fewer of them joins later."""
        for remaining in range(self.doublings.max(initial=0), 0, -1):
            steps = np.flatnonzero(self.doublings >= remaining)
            length = np.ldexp(self.t[steps], -remaining)
            if isinstance(self.motion.omega, float):
                motion = self.motion
            else:
                motion = self.motion.part(steps)
            spring = self.spring if isinstance(self.spring, float) else self.spring[steps]
            yield _Stage(steps, length, _impulse(motion, length), spring)


def _white_transition(
    t: Array, beta: Array | float, omega0: Array | float, k: Array | float
) -> Transition:
    """Find the transition of (X, Y).

    The covariance C over twice a step is C + ΦCΦᵀ, where Φ is the flow over the step.
    """
    doubling = _Doubling(t, beta, omega0, tau=0.0)
    g, slope, _ = doubling.impulse_at_nodes()
    area = doubling.integral(g)  # ∫G
    var_x = doubling.integral(g * g)  # σx² for k = 1
    var_y = doubling.integral(slope * slope)  # σy² for k = 1

    for steps, _, (g, slope, left), spring in doubling.stages():
        pull = -spring * g  # The flow is [[left, g], [pull, slope]].
        xx, yy, xy = var_x[steps], var_y[steps], g * g / 2
        area[steps] += left * area[steps] + g * g
        var_x[steps] += left * left * xx + 2 * left * g * xy + g * g * yy
        var_y[steps] += pull * pull * xx + 2 * pull * slope * xy + slope * slope * yy

    g, slope, left = _impulse(doubling.motion, t)
    cov_xy = g * g / 2
    return Transition(
        flow=np.array([[left, g], [-doubling.spring * g, slope]]),
        response=np.array([area, g]),
        covariance=np.array([[var_x, cov_xy], [cov_xy, var_y]]) * k * k,
    )


def _short_coloured_step(
    h: Array, beta: Array | float, omega0: Array | float, tau: float
) -> tuple[Array, Array]:
    """Return the response of (X, Y, ζ) to a kick, and their covariance, after a short step h.

    Both are for k = 1. A unit kick of the white noise that drives ζ raises it by 1/τ. The position
    H then follows H″ + βH′ + ω₀²H = e^(−t/τ)/τ, which is solved as a Taylor series in t/h.
    """
    # Term n is hⁿ⁻¹ times the nth derivative of H at 0. The equation gives each from the last two.
    terms = [np.zeros_like(h), np.zeros_like(h)]
    forcing = h / tau
    damping, spring, decay = beta * h, (omega0 * h) ** 2, -h / tau
    for _ in _ORDERS[1:]:
        terms.append(forcing - damping * terms[-1] - spring * terms[-2])
        forcing = forcing * decay

    position = h * (_TAYLOR @ terms[:-1])
    velocity = _TAYLOR @ terms[1:]
    noise = np.exp(-_FRACTIONS * h / tau) / tau
    kicked = np.array([position, velocity, noise])
    at_nodes, at_end = kicked[:, :-1], kicked[:, -1]
    return at_end, np.einsum("int,jnt,n->ijt", at_nodes * h, at_nodes, _WEIGHTS)


def _coloured_flow(impulse: _Impulse, spring: Array | float, kicked: Array, tau: float) -> Array:
    """Assemble the flow of (X, Y, ζ) for k = 1. Its last column is τ times a kick's response."""
    g, slope, left = impulse
    to_x, to_y, to_noise = kicked * tau
    zeros = np.zeros(g.shape)
    return np.array([[left, g, to_x], [-spring * g, slope, to_y], [zeros, zeros, to_noise]])


def _coloured_transition(
    t: Array, beta: Array | float, omega0: Array | float, k: Array | float, tau: float
) -> Transition:
    """Find the transition of (X, Y, ζ) by the same doubling. Coloured noise is not in the paper."""
    doubling = _Doubling(t, beta, omega0, tau)
    area = doubling.integral(doubling.impulse_at_nodes().g)  # ∫G
    kicked, covariance = _short_coloured_step(doubling.short, beta, omega0, tau)

    for steps, length, impulse, spring in doubling.stages():
        area[steps] += impulse.left * area[steps] + impulse.g * impulse.g
        half_kicked = kicked.take(steps, axis=-1)
        half_covariance = covariance.take(steps, axis=-1)
        flow = _coloured_flow(impulse, spring, half_kicked, tau)
        covariance[..., steps] = half_covariance + carried(flow, half_covariance)
        kicked[:2, steps] = applied(flow[:2], half_kicked)
        kicked[2, steps] = np.exp(-2 * length / tau) / tau

    # So far k was 1. It scales what the noise does to X and Y, but not the noise ζ itself.
    impulse = _impulse(doubling.motion, t)
    flow = _coloured_flow(impulse, doubling.spring, kicked, tau)
    flow[:2, 2] *= k
    scale = np.ones((3, t.size))
    scale[:2] = k
    return Transition(
        flow=flow,
        response=np.array([area, impulse.g, np.zeros(t.size)]),
        covariance=covariance * scale * scale[:, None],
    )


def _flattened(values: Array | float, shape: tuple[int, ...]) -> Array | float:
    """Give an array one element for each step. A plain number stays one, which is faster."""
    if isinstance(values, float):
        return values
    return np.full(shape, values, dtype=float).ravel()


def constant_transition(coefficients: Coefficients, step: Array) -> Transition:
    """Find the transition over each step. Coefficients that are arrays broadcast with the steps."""
    beta, omega0, k, _, tau = coefficients
    shape = np.broadcast(step, beta, omega0, k).shape
    t = np.full(shape, step, dtype=float).ravel()
    beta, omega0, k = _flattened(beta, shape), _flattened(omega0, shape), _flattened(k, shape)
    if tau:
        return _coloured_transition(t, beta, omega0, k, tau).shaped(shape)
    return _white_transition(t, beta, omega0, k).shaped(shape)
