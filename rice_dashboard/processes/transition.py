"""The exact Gaussian law of a linear process: over a step, at a time, and as seen from a level."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.constant import constant_transition
from rice_dashboard.processes.levels import EXTREMA, MEAN, MOVING_MEAN, Level
from rice_dashboard.processes.matrices import Transition, cholesky, matrix, product, triangular
from rice_dashboard.processes.process import (
    Coefficients,
    Process,
    as_number,
    changing,
    coefficients_at,
    constants,
    initial_acceleration,
    latest,
    prepared,
)
from rice_dashboard.processes.tabulation import Function, breaks_of, tabulated
from rice_dashboard.processes.varying import panel_edges, varying_transition


def transition(process: Process, step: Array, start: Array | float = 0.0) -> Transition:
    """Solve the equation of motion, Eq. (34), over each step from the time `start`.

    The module `constant` gives the formulas, and their numbers in the paper.
    """
    if changing(process):
        return varying_transition(prepared(process, start + step), start, step)
    return constant_transition(coefficients_at(process, 0.0), step)


def propagate_mean(
    process: Process, step: Transition, x: Array | float, y: Array | float
) -> tuple[Array, Array]:
    """Return how far a path goes from the state (x, y) without noise, and its velocity then.

    With constant coefficients, the impulse response G and the force F = γ + ω₀²x, they are

        yG − F ∫G   and   yG′ − FG.

    For γ = 0 these are the means of Eqs. (40), (53), (82) and (98), less the start. The last two
    use an amplitude and a phase, but the phase of Eq. (81) is singular at x₀ = 0 and has the wrong
    branch for x₀ < 0. Leaving out the start keeps a small displacement precise.
    """
    (left, g), (pull, slope) = step.flow[:2, :2]
    if changing(process):
        offset = x - process.x0  # The response already includes the spring's force at x₀.
        displacement = g * y + (left - 1) * offset - step.response[0]
        velocity = slope * y + pull * offset - step.response[1]
        return displacement, velocity
    force = as_number(process.gamma) + as_number(process.omega0) ** 2 * x
    return g * y - step.response[0] * force, slope * y - step.response[1] * force


def turning_basis(coefficients: Coefficients) -> Array:
    """Return the matrix that takes (X, Y, ζ) to (Y, Ẏ + γ, X).

    Extrema are to the first two of those what crossings are to (X, Y).
    """
    beta, omega0, k, _, _ = coefficients
    return matrix([[0, 1, 0], [-omega0 * omega0, -beta, k], [1, 0, 0]])


@dataclass(frozen=True)
class GaussianState:
    """The normal law of the state at given times, Eq. (17).

    The covariance is held as its lower triangular root. With Δ² = σx²σy² − σxy², Eq. (20), the part
    for (X, Y) is

        ⎡ σx       0    ⎤
        ⎣ σxy/σx   Δ/σx ⎦

    So given X, the velocity has the deviation root[1, 1], and its mean changes by root[1, 0] for
    each σx by which X does.

    Attributes
    ----------
    process : Process
        The prepared process.
    t : array
        The times.
    anchor, shift : array
        Their sum is the mean position m_x. The anchor is the start or the equilibrium, whichever
        the process is nearer to. Kept apart, they give the distance to a level without
        cancellation.
    velocity : array
        The mean velocity m_y.
    root : array, shaped (n, n, ...)
        The root of the covariance of (X, Y), or under coloured noise of (X, Y, ζ).
    """

    process: Process
    t: Array
    anchor: Array
    shift: Array
    velocity: Array
    root: Array

    @cached_property
    def covariance(self) -> Array:
        """The covariance matrix of (X, Y), Eq. (19)."""
        return product(self.root[:2], self.root[:2].swapaxes(0, 1))

    @property
    def sigma(self) -> Array:
        """The standard deviation σx of the position."""
        return self.root[0, 0]

    def height_above(self, level: float | Array | Function) -> Array:
        """Return m_x − u, the height of the mean position above a level."""
        if callable(level):
            curve = tabulated("level", level, latest(self.t))
            return self.shift - curve.above(self.t, self.anchor)
        return (self.anchor - level) + self.shift

    def against(self, level: Level | Array) -> tuple[Array, Array, Array]:
        """Describe whatever crosses the level, which is X, or for extrema the velocity.

        The results are its mean height above the level, its mean velocity relative to the level,
        and the root of its covariance with that velocity.
        """
        if callable(level):
            curve = tabulated("level", level, latest(self.t))
            return self.height_above(curve), self.velocity - curve.slope(self.t), self.root
        if not isinstance(level, str):
            return self.height_above(level), self.velocity, self.root
        if level == EXTREMA:
            return self._velocity_against_zero()
        relative_velocity = {MEAN: self.velocity, MOVING_MEAN: np.zeros(self.velocity.shape)}
        return np.zeros(self.sigma.shape), relative_velocity[level], self.root

    def _velocity_against_zero(self) -> tuple[Array, Array, Array]:
        coefficients = coefficients_at(self.process, self.t)
        spring = coefficients.omega0**2
        force = (coefficients.gamma + spring * self.anchor) + spring * self.shift
        acceleration = -force - coefficients.beta * self.velocity
        root = triangular(product(turning_basis(coefficients), self.root))
        return self.velocity, acceleration, root


def stationary_state(process: Process, t: Array | float = 0.0) -> GaussianState:
    """Return the law to which a damped oscillator settles, repeated for each of the times t.

    The means are m_x = −γ/ω₀² and m_y = 0. With D = 1 + βτ + ω₀²τ²,

        σx² = k²(1 + βτ)/2βω₀²D,     σy² = k²/2βD,     σxy = 0.

    White noise has τ = 0 and D = 1. For it Eq. (89) has the same σx², but prints

        σy² = k²(β²/2 + 2ω₀²)/4βω₀²,     σxy = k²/4ω₀²,

    which leave out the −βX/2 term of the velocity. σxy is half the rate of change of σx², so it
    must vanish in a stationary state.
    """
    beta, omega0, k, gamma = constants(process)
    tau = process.noise_time
    zeros = np.zeros(np.shape(t))
    root_lag = math.sqrt(1 + beta * tau)
    root_d = math.hypot(root_lag, omega0 * tau)
    sigma_y = k / math.sqrt(2 * beta) / root_d
    sigma_x = sigma_y * root_lag / omega0

    dimension = 3 if tau else 2
    root = np.zeros((dimension, dimension, *zeros.shape))
    root[0, 0] = sigma_x
    root[1, 1] = sigma_y
    if tau:  # The noise ζ has a part that goes with X, one that goes with Y, and one of its own.
        with_y = math.sqrt(beta / 2) / root_d
        root[2, 0] = with_y * omega0 * tau / root_lag
        root[2, 1] = with_y
        root[2, 2] = 1 / math.sqrt(2 * tau) / root_lag
    return GaussianState(
        process, t + zeros, anchor=zeros - gamma / omega0**2, shift=zeros, velocity=zeros, root=root
    )


def gaussian_state(process: Process, t: Array) -> GaussianState:
    """Return the law at each of the finite times t, by one transition from the start."""
    if process.stationary:
        return stationary_state(process, t)
    process = prepared(process, t)
    step = transition(process, t)

    root = cholesky(step.covariance)
    if process.noise_time:
        # The noise at the start is random too, with the variance 1/2τ. At first it ties Y to X
        # almost rigidly, so it is added to the root and not to the covariance.
        from_initial_noise = step.flow[:, 2:] / math.sqrt(2 * process.noise_time)
        root = triangular(np.concatenate([root, from_initial_noise], axis=1))

    anchor = np.full(np.shape(t), process.x0)
    shift, velocity = propagate_mean(process, step, process.x0, process.y0)
    spring = 0.0 if changing(process) else as_number(process.omega0) ** 2
    if spring:
        # Once most of the initial displacement has gone, the equilibrium is the better anchor.
        left, g = step.flow[0, :2]
        nearer_equilibrium = left < 0.5
        from_equilibrium = g * process.y0 - left * initial_acceleration(process) / spring
        anchor = np.where(nearer_equilibrium, -as_number(process.gamma) / spring, anchor)
        shift = np.where(nearer_equilibrium, from_equilibrium, shift)
    return GaussianState(process, t, anchor, shift, velocity, root)


def smooth_between(process: Process, level: Level) -> Array:
    """Return times between which nothing that depends on time has a jump, a kink or a swing.

    The array is empty if neither the coefficients nor the level depend on time.
    """
    if changing(process):
        return np.union1d(breaks_of(level), panel_edges(process))
    return breaks_of(level)
