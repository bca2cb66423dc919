"""A few whole trajectories to look at. They are plain NumPy, so they never wait for a compiler."""

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.matrices import applied, cholesky, product
from rice_dashboard.processes.process import Process
from rice_dashboard.processes.transition import gaussian_state, transition


def sample_fluctuations(
    process: Process, t: Array, count: int, seed: int, added_times: int = 0
) -> Array:
    """Draw X − m_x at increasing times, by exact steps. The result is shaped (count, times).

    The normals depend on the seed and the shape alone, so a path bends smoothly as a parameter
    changes. The last `added_times` continue the paths that the times before them would give.
    """
    previous = np.append(t[0], t[:-1])
    lengths = np.abs(t - previous)  # Very late times may be out of order by rounding.
    step = transition(process, lengths, previous)
    flow = step.flow
    root = cholesky(step.covariance)
    root[..., 0] = gaussian_state(process, t[0]).root

    # The state, shaped (variables, count, times), begins as the kick that each step gives.
    generator = np.random.default_rng(seed)
    first = generator.standard_normal((len(root), count, t.size - added_times))
    added = generator.standard_normal((added_times, count, len(root))).T
    state = applied(root, np.concatenate([first, added], axis=-1))

    # This solves state[n] = flow[n] · state[n − 1] + kick[n] without a loop over the times. In each
    # pass, a time gathers the kicks from twice as far back, and its flow comes to span as far.
    for span in 2 ** np.arange(t.size.bit_length()):
        state[..., span:] += applied(flow[..., span:], state[..., :-span])
        flow[..., span:] = product(flow[..., span:], flow[..., :-span])
    return state[0]
