"""Whole paths of any kind of process, at the times that a user asks for. No kernel is needed."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rice_dashboard.arguments import Array, require, times, whole
from rice_dashboard.processes.duffing import Duffing
from rice_dashboard.processes.kinds import AnyProcess, require_kind
from rice_dashboard.processes.process import Process, prepared
from rice_dashboard.processes.resetting import Resetting
from rice_dashboard.processes.spectrum import Spectrum, shape_of
from rice_dashboard.processes.transition import gaussian_state
from rice_dashboard.simulation.duffing_plan import stepping_rate
from rice_dashboard.simulation.gjf_step import gjf_step
from rice_dashboard.simulation.paths import reset_paths, sample_state_fluctuations
from rice_dashboard.simulation.plan import require_affordable
from rice_dashboard.simulation.spectral_synthesis import Synthesiser, synthesis_of

_MOST_VALUES = 20_000_000
_VALUES_AT_ONCE = 2**18  # Where a value needs much working memory, so many are drawn together.
_DUFFING_STEP = 0.02  # A step is this share of the fastest time scale.
_MOST_DUFFING_STEPS = 1_000_000


@dataclass(frozen=True)
class Paths:
    """The result of `sample_paths`.

    Attributes
    ----------
    x, y : ndarray
        The position X and the velocity Y = Ẋ, each shaped (paths, times).

    Examples
    --------
    >>> import rice_dashboard as rd
    >>> paths = rd.sample_paths(rd.Process(x0=2, y0=-1), t=[0, 1, 2], count=4)
    >>> print(paths.x.shape, paths.x[0, 0], paths.y[0, 0])
    (4, 3) 2.0 -1.0
    """

    x: Array
    y: Array


def sample_paths(p: AnyProcess, t: ArrayLike, *, count: int = 1, seed: int = 0) -> Paths:
    """Draw independent paths of a process, at given times.

    The values have the law of the process, however coarse the times are. A spectrum with a long
    tail has its finest ripples slowed down, with the same σx and σy. A Duffing oscillator is not
    exact, but takes 50 steps in its fastest time scale.

    Parameters
    ----------
    p : Process, Spectrum, Resetting or Duffing
        The process. It starts at t = 0, whatever the first time is.
    t : array_like
        One or more finite times from 0 on, in order. They need not be evenly spaced.
    count : int, default 1
        How many paths to draw. Paths times times may be up to 20 million.
    seed : int, default 0
        A whole number from 0 up. The same arguments give the same paths.

    Returns
    -------
    Paths
        The positions and the velocities, each shaped (count, times).

    Raises
    ------
    ValueError
        If the times are out of order, or there would be too many values or steps.

    Examples
    --------
    Under random acceleration, the variance of the position is k²t³/3.

    >>> import rice_dashboard as rd
    >>> paths = rd.sample_paths(rd.Process(k=1), t=[0, 1.5, 3], count=100_000)
    >>> print(paths.x.var(axis=0).round())
    [0. 1. 9.]
    """
    require_kind(p, Process, Spectrum, Resetting, Duffing)
    t = _checked_times(t)
    count = whole("count", count, 1)
    seed = whole("seed", seed, 0)
    if count * t.size > _MOST_VALUES:
        raise ValueError(
            f"count times the length of t may be up to {_MOST_VALUES:,}, but it is "
            f"{count * t.size:,}. Draw the paths in several calls, each with its own seed."
        )

    generator = np.random.default_rng(seed)
    if isinstance(p, Process):
        x, y = _linear_paths(prepared(p, t), t, count, seed)
    elif isinstance(p, Spectrum):
        x, y = _spectral_paths(p, t, count, generator)
    elif isinstance(p, Resetting):
        x, y = _reset_paths_in_groups(p, t, count, generator)
    else:
        x, y = _duffing_paths(p, t, count, generator)
    return Paths(x, y)


def _checked_times(given: ArrayLike) -> Array:
    t = np.atleast_1d(times("t", given))
    if t.ndim != 1 or not t.size:
        raise ValueError(
            f"t must list one or more times, but has shape {t.shape}. Try np.linspace(0, 10, 501)."
        )
    require(np.isfinite(t), t, "t must be finite", "End at a finite time.")
    require(np.diff(t) >= 0, t[1:], "No time in t may be before the previous one", "Sort them.")
    return t


def _linear_paths(process: Process, t: Array, count: int, seed: int) -> Array:
    law = gaussian_state(process, t)
    mean = np.array([law.height_above(0.0), law.velocity])
    return mean[:, None] + sample_state_fluctuations(process, t, count, seed)[:2]


def _spectral_paths(
    spectrum: Spectrum, t: Array, count: int, generator: np.random.Generator
) -> Array:
    since_first = t - t[0]  # All times are alike, so a path may begin at the first.
    synthesis = synthesis_of(shape_of(spectrum), since_first[-1], "Shorten the range of t.")
    synthesiser = Synthesiser(synthesis)
    group_size = 2 * (_VALUES_AT_ONCE // synthesis.size + 1)
    groups = []
    for first in range(0, count, group_size):
        pairs = math.ceil(min(group_size, count - first) / 2)
        normals = generator.standard_normal((synthesiser.normals_per_path, 2 * pairs), np.float32)
        groups.append(synthesis.states(synthesiser.coefficients(normals), since_first))
    return np.concatenate(groups, axis=1)[:, :count]


def _reset_paths_in_groups(
    resetting: Resetting, t: Array, count: int, generator: np.random.Generator
) -> Array:
    group_size = _VALUES_AT_ONCE // t.size + 1
    groups = []
    for first in range(0, count, group_size):
        x, y, _ = reset_paths(resetting, t, min(group_size, count - first), generator)
        groups.append([x, y])
    return np.concatenate(groups, axis=1)


def _duffing_paths(process: Duffing, t: Array, count: int, generator: np.random.Generator) -> Array:
    gaps = np.diff(t, prepend=0.0)
    steps = np.ceil(gaps * stepping_rate(process, t[-1], _DUFFING_STEP) / _DUFFING_STEP)
    # Just after the start, the noise of the position takes several steps to build up.
    steps = np.maximum(steps, np.ceil(gaps / np.where(t > 0, t, 1.0) / _DUFFING_STEP))
    require_affordable(steps.sum(), "End earlier.", _MOST_DUFFING_STEPS)

    force = (0.0, process.alpha, process.cubic)
    x, y = np.full(count, process.x0), np.full(count, process.y0)
    paths = np.empty((2, count, t.size))
    for place, step_count in enumerate(steps.astype(int)):
        for _ in range(step_count):
            dt = gaps[place] / step_count
            kick = process.k * math.sqrt(dt) * generator.standard_normal(count)
            x, y = gjf_step(x, y, kick, dt, process.beta, force)
        paths[:, :, place] = x, y
    return paths
