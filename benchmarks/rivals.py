"""The obvious ways to do the same job.

Each counts the up- and downcrossings of a level in time bins, for trajectories that start at rest.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np

import rice_dashboard as rd

# It takes a number of trajectories and a seed, and gives the crossings of them all in each bin.
Counter = Callable[[int, int], np.ndarray]


class Steps(NamedTuple):
    lengths: np.ndarray
    bins: np.ndarray  # of each step; -1 before the first edge


def _papers_step(t: float) -> float:
    """α√t, and α² at the start."""
    alpha = 1e-3 if t < 1 else 1e-2
    return alpha * math.sqrt(t) if t > 0 else alpha**2


def steps(edges: np.ndarray, dt: float | None = None) -> Steps:
    """Steps that land on each edge. Without `dt` they follow the paper's rule."""
    t = 0.0
    lengths, bins = [], []
    for number, edge in enumerate(edges, start=-1):
        while edge - t > 1e-9 * edge:
            length = min(dt or _papers_step(t), edge - t)
            lengths.append(length)
            bins.append(number)
            t += length
    return Steps(np.array(lengths), np.array(bins))


def _constant(coefficient: float | Callable[[float], float]) -> float:
    if callable(coefficient):
        raise ValueError("These methods need coefficients that do not depend on time.")
    return coefficient


def _coefficients(process: rd.Process, dt: np.ndarray) -> np.ndarray:
    """A row for each step: dt, b dt and k√dt."""
    b = 1 / (1 + _constant(process.beta) * dt / 2)
    return np.column_stack([dt, b * dt, _constant(process.k) * np.sqrt(dt)])


@numba.njit(fastmath=True)
def _plain(
    rng: np.random.Generator,
    trajectories: int,
    table: np.ndarray,
    bins: np.ndarray,
    beta: float,
    spring: float,
    level: float,
) -> np.ndarray:
    counts = np.zeros((2, bins[-1] + 2))
    for _ in range(trajectories):
        x = y = force = 0.0
        for step in range(bins.size):
            dt = table[step, 0]
            kick = table[step, 2] * rng.standard_normal()
            new_x = x + table[step, 1] * (y + dt * force / 2 + kick / 2)
            new_force = -spring * new_x
            y += dt * (force + new_force) / 2 - beta * (new_x - x) + kick
            if x < level < new_x:
                counts[0, bins[step]] += 1
            elif x > level > new_x:
                counts[1, bins[step]] += 1
            x, force = new_x, new_force
    return counts.sum(axis=0)[:-1]


def plain_loop(process: rd.Process, steps: Steps, level: float) -> Counter:
    """The baseline: the paper's integrator in numba, one trajectory at a time.

    It is compiled with `fastmath`, and its normals come from a NumPy `Generator`.
    """
    beta = _constant(process.beta)
    spring = _constant(process.omega0) ** 2
    table = _coefficients(process, steps.lengths)

    def count(trajectories: int, seed: int) -> np.ndarray:
        rng = np.random.default_rng(seed)
        return _plain(rng, trajectories, table, steps.bins, beta, spring, level)

    return count


def vectorised_numpy(process: rd.Process, steps: Steps, level: float) -> Counter:
    """The paper's integrator in NumPy, with all trajectories in one array."""
    beta = _constant(process.beta)
    spring = _constant(process.omega0) ** 2

    def count(trajectories: int, seed: int) -> np.ndarray:
        rng = np.random.default_rng(seed)
        counts = np.zeros((2, steps.bins[-1] + 2))
        x, y, force = np.zeros((3, trajectories))
        table = _coefficients(process, steps.lengths)
        for (dt, b_dt, kick_size), number in zip(table, steps.bins, strict=True):
            kick = kick_size * rng.standard_normal(trajectories)
            new_x = x + b_dt * (y + dt / 2 * force + kick / 2)
            new_force = -spring * new_x
            y += dt / 2 * (force + new_force) - beta * (new_x - x) + kick
            counts[0, number] += np.count_nonzero((x < level) & (new_x > level))
            counts[1, number] += np.count_nonzero((x > level) & (new_x < level))
            x, force = new_x, new_force
        return counts.sum(axis=0)[:-1]

    return count


def diffrax_heun(process: rd.Process, steps: Steps, level: float) -> Counter:
    """Heun's method under `vmap`, in single precision, with diffrax's quickest Brownian path."""
    import diffrax
    import jax
    import jax.numpy as jnp

    beta = _constant(process.beta)
    spring = _constant(process.omega0) ** 2
    times = jnp.asarray(np.append(0, np.cumsum(steps.lengths)))

    def flow(_t: Any, state: Any, _args: Any) -> Any:
        x, y = state[0], state[1]
        return jnp.stack([y, -beta * y - spring * x])

    def crossed(key: Any) -> Any:
        noise = diffrax.ControlTerm(
            lambda *_: jnp.array([0, process.k]), diffrax.UnsafeBrownianPath((), key)
        )
        height = diffrax.diffeqsolve(
            diffrax.MultiTerm(diffrax.ODETerm(flow), noise),
            diffrax.Heun(),
            t0=times[0],
            t1=times[-1],
            dt0=None,
            y0=jnp.zeros(2),
            stepsize_controller=diffrax.StepTo(times),
            saveat=diffrax.SaveAt(t0=True, steps=True, fn=lambda t, state, _: state[0] - level),
            max_steps=steps.lengths.size,
            adjoint=diffrax.ForwardMode(),
        ).ys
        return height[:-1] * height[1:] < 0

    crossings_by_step = jax.jit(lambda keys: jax.vmap(crossed)(keys).sum(axis=0))

    def count(trajectories: int, seed: int) -> np.ndarray:
        keys = jax.random.split(jax.random.key(seed), trajectories)
        return np.bincount(steps.bins + 1, crossings_by_step(keys))[1:]

    return count


def ours(
    process: rd.Process, edges: np.ndarray, levels: Any, workers: int = 1, **options: Any
) -> Counter:
    """`simulate`, which is timed whole, with its planning and its error bars."""

    def count(trajectories: int, seed: int) -> np.ndarray:
        simulation = rd.simulate(
            process, edges, levels, trajectories=trajectories, seed=seed, workers=workers, **options
        )
        return simulation.intensity.total[0] * np.diff(edges) * trajectories

    return count
