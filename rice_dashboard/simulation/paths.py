"""A few whole trajectories to look at. Plain NumPy, so that they never wait for a compiler."""

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.matrices import applied, cholesky, product
from rice_dashboard.processes.process import Process
from rice_dashboard.processes.transition import gaussian_state, transition


def sample_fluctuations(p: Process, t: Array, count: int, seed: int) -> Array:
    """X − m_x at increasing times, shaped (count, times), by exact steps.

    The noise depends on the seed and the shape alone, so a path bends smoothly as a parameter changes.
    """
    before = np.append(t[0], t[:-1])
    step = transition(
        p, np.abs(t - before), before
    )  # very late times may be out of order by rounding
    flow, root = step.flow, cholesky(step.covariance)
    root[..., 0] = gaussian_state(p, t[0]).root
    state = applied(root, np.random.default_rng(seed).standard_normal((len(root), count, t.size)))
    for reach in 2 ** np.arange(
        t.size.bit_length()
    ):  # each time gathers the kicks from twice as far back
        state[..., reach:] += applied(flow[..., reach:], state[..., :-reach])
        flow[..., reach:] = product(flow[..., reach:], flow[..., :-reach])
    return state[0]
