"""A few whole trajectories to look at. They are plain NumPy, so they never wait for a compiler."""

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.matrices import applied, cholesky, product
from rice_dashboard.processes.process import Process
from rice_dashboard.processes.resetting import Resetting
from rice_dashboard.processes.transition import gaussian_state, transition


def sample_fluctuations(
    process: Process, t: Array, count: int, seed: int, added_times: int = 0
) -> Array:
    """Draw X − m_x at increasing times, by exact steps. The result is shaped (count, times).

    The normals depend on the seed and the shape alone, so a path bends smoothly as a parameter
    changes. The last `added_times` continue the paths that the times before them would give.
    """
    return sample_state_fluctuations(process, t, count, seed, added_times)[0]


def sample_state_fluctuations(
    process: Process, t: Array, count: int, seed: int, added_times: int = 0
) -> Array:
    """Do what `sample_fluctuations` does for the whole state, shaped (variables, count, times)."""
    previous = np.append(t[0], t[:-1])
    lengths = np.abs(t - previous)  # Very late times may be out of order by rounding.
    step = transition(process, lengths, previous)
    root = cholesky(step.covariance)
    root[..., 0] = gaussian_state(process, t[0]).root

    generator = np.random.default_rng(seed)
    first = generator.standard_normal((len(root), count, t.size - added_times))
    added = generator.standard_normal((added_times, count, len(root))).T
    return _accumulated(step.flow, kicks=applied(root, np.concatenate([first, added], axis=-1)))


def reset_paths(
    resetting: Resetting, t: Array, count: int, generator: np.random.Generator
) -> tuple[Array, Array, Array]:
    """Draw X, Y and the time of the latest reset at increasing times, each shaped (count, times).

    Until a path is first reset, the last of these is 0. Of several resets between two times, only
    the last leaves a trace. Seen back from the later time, the wait for it is exponential.
    """
    process = resetting.process
    gaps = np.diff(t, prepend=0.0)
    looking_back = generator.exponential(1 / resetting.rate, (count, t.size))
    is_reset = looking_back < gaps
    latest_reset = np.maximum.accumulate(np.where(is_reset, t - looking_back, 0.0), axis=1)
    law = gaussian_state(process, t - latest_reset)

    # After a reset, and at the first time, the whole departure from the mean is new.
    is_fresh = is_reset | (np.arange(t.size) == 0)
    step = transition(process, gaps[None])
    root = np.where(is_fresh, law.root, cholesky(step.covariance))
    kicks = applied(root, generator.standard_normal((len(root), count, t.size)))
    state = _accumulated(np.where(is_fresh, 0.0, step.flow), kicks)
    return law.height_above(0.0) + state[0], law.velocity + state[1], latest_reset


def _accumulated(flow: Array, kicks: Array) -> Array:
    """Solve state[n] = flow[n] · state[n − 1] + kicks[n], overwriting both arguments.

    There is no loop over the times, which are the last axis. In each pass, a time gathers the kicks
    from twice as far back, and its flow comes to span as far.
    """
    state = kicks
    for span in 2 ** np.arange(state.shape[-1].bit_length()):
        state[..., span:] += applied(flow[..., span:], state[..., :-span])
        flow[..., span:] = product(flow[..., span:], flow[..., :-span])
    return state
