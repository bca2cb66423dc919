"""What a kernel is told of each step: the exact move across it, and the coefficients inside it.

A *move* is a table of three rows, one for each variable. Its columns hold the flow, then the root
of the noise, and in some tables the response to a unit force. Inside a step, the path is drawn as
if the coefficients were *frozen* at their values in its middle.

A kernel counts crossings of its first variable, and takes the second for the velocity of the first.
So with `extrema` it is given the state in the basis (Y, Ẏ, X), and counts them without knowing.
"""

from typing import NamedTuple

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
from rice_dashboard.simulation.plan import Mask, require_affordable
from rice_dashboard.simulation.steps import Steps

# These parts of a move begin at these columns. The flow begins at 0.
ROOT = 3
RESPONSE = 6

_MAX_BRIDGES = 10_000  # Each has a table with a row for every depth.

# Evenly spaced edges give lengths that differ in their last digits. Those that agree to within this
# share count as one, so that the kernel can search their steps together.
_SAME_LENGTH = 1e-12


class StepGroups(NamedTuple):
    """Groups of steps that are so alike that they can share a bridge."""

    group_of_step: Integers
    coefficients: Coefficients  # Each is a number, or an array with the mean of each group.
    lengths: Array  # (groups,)


def white_equivalent(coefficients: Coefficients, extrema: bool) -> Coefficients:
    """Return the oscillator under white noise that is as rough as what is counted, or rougher.

    For extrema, the velocity is counted. Apart from a force that changes smoothly, it obeys

        Ÿ + (β + 1/τ)Ẏ + (ω₀² + β/τ)Y = (k/τ)ξ.
    """
    if not extrema:
        return coefficients._replace(noise_time=0.0)
    beta, omega0, k, _, tau = coefficients
    return Coefficients(
        beta=beta + 1 / tau,
        omega0=np.sqrt(omega0**2 + np.abs(beta) / tau),
        k=k / tau,
        gamma=0.0,
        noise_time=0.0,
    )


def _in_extrema_basis(step: Transition, at_start: Coefficients, at_end: Coefficients) -> Transition:
    """Rewrite a transition of (X, Y, ζ) as one of (Y, Ẏ, X)."""
    beta, omega0, k, _, _ = at_start
    from_basis = matrix([[0, 0, 1], [1, 0, 0], [beta / k, 1 / k, omega0**2 / k]])
    to_basis = turning_basis(at_end)
    flow = product(product(to_basis, step.flow), from_basis)
    # The force is itself a part of Ẏ, both at the start and at the end.
    response = applied(to_basis, step.response) - flow[:, 1]
    response[1] += 1
    return Transition(flow, response, carried(to_basis, step.covariance))


def frozen_transition(coefficients: Coefficients, lengths: Array, extrema: bool) -> Transition:
    """Return the transition over some lengths of time, if the coefficients stay as they are."""
    step = constant_transition(coefficients, lengths)
    return _in_extrema_basis(step, coefficients, coefficients) if extrema else step


def _least_noise(process: Process) -> float:
    """Return a k that is far too small to matter, but can be divided by."""
    return 1e-100 * (largest(process.k) or 1)


def _with_some_noise(process: Process, t: Array) -> Coefficients:
    """Return the coefficients with a k that is never quite 0, so that Ẏ tells the noise ζ."""
    coefficients = coefficients_at(process, t)
    if not callable(process.k):
        return coefficients
    largest_so_far = np.maximum.accumulate(coefficients.k)
    floor = np.maximum(1e-9 * largest_so_far, _least_noise(process))
    return coefficients._replace(k=np.maximum(coefficients.k, floor))


def side_by_side(*matrices: Array) -> Array:
    """Lay matrices out as a kernel reads them, each padded with zeros to three rows and columns.

    They come shaped (rows, columns, ...), and the table is shaped (..., 3, 3 · matrices).
    """
    table = np.zeros((3, 3 * len(matrices), *matrices[0].shape[2:]))
    for place, entries in enumerate(matrices):
        rows, columns = entries.shape[:2]
        table[:rows, 3 * place : 3 * place + columns] = entries
    return np.moveaxis(table, (0, 1), (-2, -1)).copy()


def start_root(process: Process, steps: Steps, extrema: bool) -> Array:
    """Return the root of the covariance at the first step, which is reached in one exact jump."""
    t = steps.start[:1]
    root = gaussian_state(process, t).root
    if extrema:
        root = triangular(product(turning_basis(_with_some_noise(process, t)), root))
    return side_by_side(root)[0]


def exact_moves(process: Process, steps: Steps, extrema: bool) -> tuple[Integers, Array]:
    """Return the number of each step's move, and the moves, shaped (moves, 3, 6).

    Under constant coefficients, steps of one length share a move.
    """
    if changing(process):
        move_of_step = np.arange(steps.start.size)
        step = transition(process, steps.length, steps.start)
        at_nodes = _with_some_noise(process, steps.nodes)
        at_start = at_nodes.part(np.s_[:-1])
        at_end = at_nodes.part(np.s_[1:])
    else:
        lengths, move_of_step = np.unique(steps.length, return_inverse=True)
        step = transition(process, lengths)
        at_start = at_end = coefficients_at(process, 0.0)
    if extrema:
        step = _in_extrema_basis(step, at_start, at_end)
    return move_of_step, side_by_side(step.flow, cholesky(step.covariance))


def frozen_at_middles(process: Process, steps: Steps) -> Coefficients:
    """Return the coefficients in the middle of each step, with k > 0 and no rate below 0."""
    middle = coefficients_at(process, steps.start + steps.length / 2)
    return middle._replace(
        beta=np.abs(middle.beta),
        omega0=np.abs(middle.omega0),
        k=np.maximum(middle.k, _least_noise(process)),
    )


def group_steps(process: Process, steps: Steps, remedy: str) -> StepGroups:
    """Group the steps that have one length, and coefficients that are alike to half a percent."""
    frozen = frozen_at_middles(process, steps)
    if not changing(process):
        lengths, length_of_step = np.unique(steps.length, return_inverse=True)
        begins_group = np.diff(lengths, prepend=-np.inf) > _SAME_LENGTH * lengths
        group_of_length = np.cumsum(begins_group) - 1
        return StepGroups(group_of_length[length_of_step], frozen, lengths[begins_group])

    values = np.array(np.broadcast_arrays(frozen.beta, frozen.omega0, frozen.k, steps.length))
    rates, noise = values[:2], values[2]
    # The keys count in half percents, and for the length in parts in a billion. A rate is felt only
    # through its product with the length.
    logarithms = [
        200 * np.log1p(rates * steps.length),
        200 * np.log(noise),
        1e9 * np.log(steps.length),
    ]
    keys = np.round(np.vstack(logarithms))
    group_of_step = np.unique(keys, axis=1, return_inverse=True)[1].ravel()
    require_affordable(int(group_of_step.max()) + 1, remedy, _MAX_BRIDGES)

    members = np.bincount(group_of_step)
    beta, omega0, k, lengths = (np.bincount(group_of_step, row) / members for row in values)
    means = Coefficients(beta, omega0, k, gamma=0.0, noise_time=process.noise_time)
    return StepGroups(group_of_step, means, lengths)


def unforced_miss(step: Transition, start: Array, end: Array) -> Array:
    """Return by how much the end differs from what the start leads to without a force.

    The start, the end and the result each hold a height and a velocity, shaped (2, steps).
    """
    return end - applied(step.flow[:2, :2], start)


def fitted_force(step: Transition, damped: Mask, start: Array, end: Array) -> Array:
    """Return the constant force that best takes the mean from one height and velocity to another.

    It matches the velocity, or where a step is `damped` enough to forget that, the height.
    """
    height_miss, velocity_miss = unforced_miss(step, start, end)
    miss = np.where(damped, height_miss, velocity_miss)
    response = np.where(damped, step.response[0], step.response[1])
    return -miss / np.where(response == 0, np.inf, response)
