"""A few whole trajectories to look at. Plain NumPy, so that they never wait for a compiler."""

import numpy as np

from ..processes.arguments import Array
from ..processes.process import Process
from ..processes.transition import law, transition
from .plan import cholesky


def deviations(p: Process, t: Array, count: int, seed: int) -> Array:
    """X − m_x at increasing times, shaped (count, times), by exact steps.

    The noise depends on the seed and the shape alone, so a path bends smoothly as a parameter changes.
    """
    step = transition(p, np.abs(np.diff(t, prepend=t[0])))  # very late times may be out of order by rounding
    flow, covariance = step.flow, step.covariance
    covariance[..., 0] = law(p, t[0]).covariance
    a, b, c = cholesky(covariance)
    g, h = np.random.default_rng(seed).standard_normal((2, count, t.size))
    state = np.array([a * g, b * g + c * h])
    for reach in 2 ** np.arange(t.size.bit_length()):  # each time gathers the kicks from twice as far back
        state[..., reach:] += np.einsum("ijt,jpt->ipt", flow[..., reach:], state[..., :-reach])
        flow[..., reach:] = np.einsum("ijt,jkt->ikt", flow[..., reach:], flow[..., :-reach])
    return state[0]
