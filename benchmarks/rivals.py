"""The obvious ways to do the same job. Each counts up- and downcrossings of a level in time bins, from rest."""

import math
from collections.abc import Callable
from typing import Any

import numba
import numpy as np

import rice_dashboard as rd

Steps = tuple[
    np.ndarray, np.ndarray
]  # the length of each step, and its bin; -1 before the first edge
Counter = Callable[
    [int, int], np.ndarray
]  # from trajectories and a seed to the crossings in each bin, of them all


def steps(edges: np.ndarray, dt: float | None = None) -> Steps:
    """Without `dt`, the paper's α√t."""
    t, rows = 0.0, []
    for number, edge in enumerate(edges, -1):
        while edge - t > 1e-9 * edge:
            alpha = 1e-3 if t < 1 else 1e-2
            rows.append((min(dt or alpha * math.sqrt(t) or alpha**2, edge - t), number))
            t += rows[-1][0]
    lengths, bins = zip(*rows, strict=True)
    return np.array(lengths), np.array(bins)


def _coefficients(p: rd.Process, lengths: np.ndarray) -> np.ndarray:
    return np.column_stack([lengths, lengths / (1 + p.beta * lengths / 2), p.k * np.sqrt(lengths)])


@numba.njit
def _plain(
    rng: Any, trajectories: int, table: Any, bins: Any, beta: float, spring: float, level: float
) -> np.ndarray:
    counts = np.zeros((2, bins[-1] + 2))
    for _ in range(trajectories):
        x = y = force = 0.0
        for step in range(bins.size):
            dt, kick = table[step, 0], table[step, 2] * rng.standard_normal()
            new_x = x + table[step, 1] * (y + dt * force / 2 + kick / 2)
            new_force = -spring * new_x
            y += dt * (force + new_force) / 2 - beta * (new_x - x) + kick
            if x < level < new_x:
                counts[0, bins[step]] += 1
            elif x > level > new_x:
                counts[1, bins[step]] += 1
            x, force = new_x, new_force
    return counts.sum(axis=0)[:-1]


def plain_loop(p: rd.Process, taken: Steps, level: float) -> Counter:
    """The baseline: the paper's integrator in numba, one trajectory at a time, with a NumPy `Generator`."""
    table = _coefficients(p, taken[0])
    return lambda n, seed: _plain(
        np.random.default_rng(seed), n, table, taken[1], p.beta, p.omega0**2, level
    )


def vectorised_numpy(p: rd.Process, taken: Steps, level: float) -> Counter:
    def count(trajectories: int, seed: int) -> np.ndarray:
        rng, counts = np.random.default_rng(seed), np.zeros((2, taken[1][-1] + 2))
        x, y, force = np.zeros((3, trajectories))
        for (dt, reach, size), number in zip(_coefficients(p, taken[0]), taken[1], strict=True):
            kick = size * rng.standard_normal(trajectories)
            new_x = x + reach * (y + dt / 2 * force + kick / 2)
            new_force = -(p.omega0**2) * new_x
            y += dt / 2 * (force + new_force) - p.beta * (new_x - x) + kick
            counts[0, number] += np.count_nonzero((x < level) & (new_x > level))
            counts[1, number] += np.count_nonzero((x > level) & (new_x < level))
            x, force = new_x, new_force
        return counts.sum(axis=0)[:-1]

    return count


def diffrax_heun(p: rd.Process, taken: Steps, level: float) -> Counter:
    """Heun's method under `vmap`, in single precision, with the quickest of diffrax's Brownian paths."""
    import diffrax
    import jax
    import jax.numpy as jnp

    times = jnp.asarray(np.append(0, np.cumsum(taken[0])))

    def crossed(key: Any) -> Any:
        terms = diffrax.MultiTerm(
            diffrax.ODETerm(lambda t, s, _: jnp.stack([s[1], -p.beta * s[1] - p.omega0**2 * s[0]])),
            diffrax.ControlTerm(
                lambda t, s, _: jnp.array([0, p.k]), diffrax.UnsafeBrownianPath((), key)
            ),
        )
        height = diffrax.diffeqsolve(
            terms,
            diffrax.Heun(),
            times[0],
            times[-1],
            None,
            jnp.zeros(2),
            stepsize_controller=diffrax.StepTo(times),
            saveat=diffrax.SaveAt(t0=True, steps=True, fn=lambda t, s, _: s[0] - level),
            max_steps=taken[0].size,
            adjoint=diffrax.ForwardMode(),
        ).ys
        return height[:-1] * height[1:] < 0

    by_step = jax.jit(lambda keys: jax.vmap(crossed)(keys).sum(axis=0))
    return lambda n, seed: np.bincount(
        taken[1] + 1, by_step(jax.random.split(jax.random.key(seed), n))
    )[1:]


def ours(
    p: rd.Process, edges: np.ndarray, levels: Any, workers: int = 1, **options: Any
) -> Counter:
    """Timed whole, with its planning and its error bars."""

    def count(trajectories: int, seed: int) -> np.ndarray:
        found = rd.simulate(
            p, edges, levels, trajectories=trajectories, seed=seed, workers=workers, **options
        )
        return found.intensity.total[0] * np.diff(edges) * trajectories

    return count
