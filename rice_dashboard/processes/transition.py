"""The exact Gaussian law of a linear process: over a step, at a time, and as seen from a level."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.constant import constant_transition
from rice_dashboard.processes.levels import EXTREMA, MEAN, MOVING_MEAN, Level
from rice_dashboard.processes.matrices import Transition, cholesky, matrix, product, triangular
from rice_dashboard.processes.pause import PAUSE
from rice_dashboard.processes.process import (
    Coefficients,
    Process,
    changing,
    coefficients_at,
    initial_acceleration,
    latest,
    prepared,
)
from rice_dashboard.processes.tabulation import Function, breaks_of, tabulated
from rice_dashboard.processes.varying import panel_edges, varying_transition


def transition(p: Process, step: Array, start: Array | float = 0.0) -> Transition:
    PAUSE.get()()
    if changing(p):
        return varying_transition(prepared(p, start + step), start, step)
    return constant_transition(coefficients_at(p, 0.0), step)


def propagate_mean(
    p: Process, step: Transition, x: Array | float, y: Array | float
) -> tuple[Array, Array]:
    """How far a path goes from the state (x, y) without noise, and its velocity then."""
    (left, g), (pull, slope) = step.flow[:2, :2]
    if changing(p):
        return g * y + (left - 1) * (x - p.x0) - step.response[0], slope * y + pull * (
            x - p.x0
        ) - step.response[1]
    force = p.gamma + p.omega0**2 * x
    return g * y - step.response[0] * force, slope * y - step.response[1] * force


def turning_basis(c: Coefficients) -> Array:
    """From (X, Y, ζ) to (Y, Ẏ + γ, X). Extrema are to the first two what crossings are to (X, Y)."""
    return matrix([[0, 1, 0], [-c.omega0 * c.omega0, -c.beta, c.k], [1, 0, 0]])


@dataclass(frozen=True)
class GaussianState:
    """The law of the state at given times.

    The mean position is anchor + shift, the anchor being the start or the equilibrium, whichever the process
    is nearer to. Kept apart, they give the distance to a level without cancellation.
    """

    process: Process
    t: Array
    anchor: Array
    shift: Array
    velocity: Array
    root: Array  # (n, n, ...): the lower triangular root of the covariance

    @cached_property
    def covariance(self) -> Array:
        """Of (X, Y)."""
        return product(self.root[:2], self.root[:2].swapaxes(0, 1))

    @property
    def sigma(self) -> Array:
        return self.root[0, 0]

    def height_above(self, level: float | Array | Function) -> Array:
        if callable(level):
            return self.shift - tabulated("level", level, latest(self.t)).above(self.t, self.anchor)
        return (self.anchor - level) + self.shift

    def against(self, level: Level | Array) -> tuple[Array, Array, Array]:
        """Of whatever crosses the level: its mean height above it, its mean velocity relative to it, and the root."""
        if callable(level):
            curve = tabulated("level", level, latest(self.t))
            return self.height_above(curve), self.velocity - curve.slope(self.t), self.root
        if not isinstance(level, str):
            return self.height_above(level), self.velocity, self.root
        if level == EXTREMA:
            c = coefficients_at(self.process, self.t)
            force = (c.gamma + c.omega0**2 * self.anchor) + c.omega0**2 * self.shift
            return (
                self.velocity,
                -force - c.beta * self.velocity,
                triangular(product(turning_basis(c), self.root)),
            )
        return 0 * self.sigma, self.velocity * {MEAN: 1, MOVING_MEAN: 0}[level], self.root


def stationary_state(p: Process, t: Array | float = 0.0) -> GaussianState:
    """σx² = k²(1 + βτ)/2βω₀²D, σy² = k²/2βD and σxy = 0 about −γ/ω₀², with D = 1 + βτ + ω₀²τ².

    The paper's σy² and σxy, for τ = 0, leave out the −βX/2 term of the velocity.
    """
    zeros, tau = np.zeros(np.shape(t)), p.noise_time
    lag = math.sqrt(1 + p.beta * tau)
    muffling = math.hypot(lag, p.omega0 * tau)
    sigma_y, with_y = p.k / math.sqrt(2 * p.beta) / muffling, math.sqrt(p.beta / 2) / muffling
    rows = [[sigma_y * lag / p.omega0 + zeros, 0, 0], [0, sigma_y, 0]]
    rows += [[with_y * p.omega0 * tau / lag, with_y, 1 / math.sqrt(2 * tau) / lag]] if tau else []
    return GaussianState(
        p, t + zeros, zeros - p.gamma / p.omega0**2, zeros, zeros, matrix(rows)[:, : len(rows)]
    )


def gaussian_state(p: Process, t: Array) -> GaussianState:
    """One transition from the start of the process to each of the finite times t."""
    if p.stationary:
        return stationary_state(p, t)
    p = prepared(p, t)
    step, anchor = transition(p, t), np.full(np.shape(t), p.x0)
    root, (shift, velocity) = cholesky(step.covariance), propagate_mean(p, step, p.x0, p.y0)
    if (
        p.noise_time
    ):  # The noise at the start is random too. At first it ties Y to X almost rigidly.
        root = triangular(
            np.concatenate([root, step.flow[:, 2:] / math.sqrt(2 * p.noise_time)], axis=1)
        )
    if not changing(p) and p.omega0**2:
        left, g = step.flow[0, :2]
        anchor = np.where(left < 0.5, -p.gamma / p.omega0**2, anchor)
        shift = np.where(left < 0.5, g * p.y0 - left * initial_acceleration(p) / p.omega0**2, shift)
    return GaussianState(p, t, anchor, shift, velocity, root)


def smooth_between(p: Process, level: Level) -> Array:
    """Times between which nothing that depends on time has a jump, a kink or a swing. None if nothing does."""
    return np.union1d(breaks_of(level), panel_edges(p) if changing(p) else [])
