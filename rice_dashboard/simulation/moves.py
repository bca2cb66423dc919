"""What a kernel is told of each step: the exact move across it, and constant coefficients for the path inside it.

A kernel counts crossings of its first variable, and takes the second for the velocity of the first. So with
`turning` it is given the state in the basis (Y, Ẏ, X), and counts extrema without knowing.
"""

import numpy as np

from rice_dashboard.arguments import Array, Integers
from rice_dashboard.processes.constant import constant_transition
from rice_dashboard.processes.matrices import (
    Transition,
    applied,
    carried,
    cholesky,
    matrix,
    product,
    triangular,
)
from rice_dashboard.processes.process import Coefficients, Process, changing, coefficients_at
from rice_dashboard.processes.tabulation import largest
from rice_dashboard.processes.transition import gaussian_state, transition, turning_basis
from rice_dashboard.simulation.plan import require_affordable
from rice_dashboard.simulation.steps import Steps

MOST_SHAPES = 10_000  # each has a table of bridges


def rough_twin(c: Coefficients, turning: bool) -> Coefficients:
    """The oscillator under white noise that is as rough as what is counted, or rougher.

    The velocity obeys Ÿ + (β + 1/τ)Ẏ + (ω₀² + β/τ)Y = (k/τ)ξ, but for a force that changes smoothly.
    """
    if not turning:
        return c._replace(noise_time=0.0)
    tau = c.noise_time
    return Coefficients(
        c.beta + 1 / tau, np.sqrt(c.omega0**2 + np.abs(c.beta) / tau), c.k / tau, 0.0, 0.0
    )


def _turned(step: Transition, before: Coefficients, after: Coefficients) -> Transition:
    back = matrix(
        [[0, 0, 1], [1, 0, 0], [before.beta / before.k, 1 / before.k, before.omega0**2 / before.k]]
    )
    basis = turning_basis(after)
    flow = product(product(basis, step.flow), back)
    response = applied(basis, step.response) - flow[:, 1]
    response[1] += 1  # the force is a part of Ẏ
    return Transition(flow, response, carried(basis, step.covariance))


def frozen_transition(c: Coefficients, lengths: Array, turning: bool) -> Transition:
    step = constant_transition(c, lengths)
    return _turned(step, c, c) if turning else step


def _audible(p: Process, t: Array) -> Coefficients:
    """With a k that is never quite 0, so that the noise can be told from the acceleration."""
    c = coefficients_at(p, t)
    if not callable(p.k):
        return c
    return c._replace(
        k=np.maximum(
            c.k, np.maximum(1e-9 * np.maximum.accumulate(c.k), 1e-100 * (largest(p.k) or 1))
        )
    )


def padded(*blocks: Array) -> Array:
    """Matrices side by side, each in three rows and columns, after the axes of their steps."""
    table = np.zeros((3, 3 * len(blocks), *blocks[0].shape[2:]))
    for i, block in enumerate(blocks):
        table[: len(block), 3 * i : 3 * i + block.shape[1]] = block
    return np.moveaxis(table, (0, 1), (-2, -1)).copy()


def start_root(p: Process, steps: Steps, turning: bool) -> Array:
    """One exact jump to the first step."""
    root = gaussian_state(p, steps.start[:1]).root
    return padded(
        triangular(product(turning_basis(_audible(p, steps.start[:1])), root)) if turning else root
    )[0]


def exact_moves(p: Process, steps: Steps, turning: bool) -> tuple[Integers, Array]:
    """The kind of each step, and for each kind the flow beside the root of the noise."""
    if changing(p):
        kind, step, c = (
            np.arange(steps.start.size),
            transition(p, steps.length, steps.start),
            _audible(p, steps.nodes),
        )
        before, after = c.part(np.s_[:-1]), c.part(np.s_[1:])
    else:
        lengths, kind = np.unique(steps.length, return_inverse=True)
        step, before = transition(p, lengths), (after := coefficients_at(p, 0.0))
    step = _turned(step, before, after) if turning else step
    return kind, padded(step.flow, cholesky(step.covariance))


def frozen_at_middles(p: Process, steps: Steps) -> Coefficients:
    c = coefficients_at(p, steps.start + steps.length / 2)
    return c._replace(
        beta=np.abs(c.beta),
        omega0=np.abs(c.omega0),
        k=np.maximum(c.k, 1e-100 * (largest(p.k) or 1)),
    )


def shapes(p: Process, steps: Steps, remedy: str) -> tuple[Integers, Coefficients, Array]:
    """Steps alike to half a percent share their bridges. Gives the shape of each, and the mean values of each shape."""
    c = frozen_at_middles(p, steps)
    if not changing(p):
        lengths, shape = np.unique(steps.length, return_inverse=True)
        return shape, c, lengths
    values = np.array(np.broadcast_arrays(*c[:3], steps.length))
    felt = np.log1p(values[:2] * steps.length)
    keys = np.round(np.vstack([200 * felt, 200 * np.log(values[2]), 1e9 * np.log(steps.length)]))
    shape = np.unique(keys, axis=1, return_inverse=True)[1].ravel()
    require_affordable(shape.max() + 1, remedy, MOST_SHAPES)
    beta, omega0, k, lengths = (np.bincount(shape, row) / np.bincount(shape) for row in values)
    return shape, Coefficients(beta, omega0, k, 0.0, p.noise_time), lengths


def unforced_miss(step: Transition, start: Array, end: Array) -> Array:
    """By how much a height and a velocity at the end differ from what those at the start lead to without a force."""
    return end - applied(step.flow[:2, :2], start)


def fitted_force(step: Transition, damped: Array, start: Array, end: Array) -> Array:
    """The constant force that best takes the mean from one height and velocity to another.

    It matches the velocity, or where a step is `damped` enough to forget that, the height.
    """
    needed, per_force = (
        np.where(damped, pair[0], pair[1])
        for pair in (unforced_miss(step, start, end), step.response)
    )
    return -needed / np.where(per_force == 0, np.inf, per_force)
