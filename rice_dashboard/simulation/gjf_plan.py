"""The steps of `method="gjf"`: a fixed length, a function of time, or the paper's α√t rule."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rice_dashboard.arguments import Array, positive, shown
from rice_dashboard.processes.levels import MEAN, MOVING_MEAN, Level
from rice_dashboard.processes.pause import PAUSE
from rice_dashboard.processes.process import Process, changing, coefficients_at
from rice_dashboard.processes.transition import stationary_state
from rice_dashboard.simulation.plan import MAX_STEPS, Plan, infinite_bins, require_affordable

StepRule = float | Callable[[float], float] | None
FIXED, HELD, MOVING, HOP = range(4)  # the kinds of level, as the kernel knows them
_REMEDY = "Shorten the time range, lengthen dt, or use the auto method."
_SLIVER = 1e-9  # a step may stretch by this share to land on an edge, rather than leave one of rounding error


class GjfTables(NamedTuple):
    """The kernel follows the sum of two motions: each lane's, and that of a mean which feels the push and no noise.

    A table over time has a single row if nothing in it changes.
    """

    root: Array  # of the covariance at the start
    bins: Any  # of each step; −1 before the first edge
    lengths: Array
    rows: Array  # (steps, 4): β, the spring, k and the push, in the middle of each step
    starts: Array  # the position and velocity of the lanes, and the velocity of the mean
    cubic: float
    kinds: Any
    heights: Array  # (steps + 1, levels)
    paired: bool  # whether to count 3N(dt) − 2N(2dt)


def paper_step(t: float) -> float:
    """dt = α√t, with α = 0.001 before t = 1 and 0.01 from then on. The first step is α²."""
    alpha = 1e-3 if t < 1 else 1e-2
    return alpha * math.sqrt(t) if t else alpha**2


def _lengths(dt: float | Callable[[float], float], t: float, end: float, room: float) -> Array:
    """Steps from t to the end, the last one shortened. Gives up when there are more than `room`."""
    if not callable(dt):
        full = max(math.ceil((end - t) / dt - _SLIVER) - 1, 0)
        return np.append(np.full(full, dt), end - t - full * dt)
    lengths: list[float] = []
    while len(lengths) <= room:
        if not len(lengths) % 4096:
            PAUSE.get()()
        length = dt(t)
        if not (type(length) is float and 0 < length < math.inf):
            length = positive(f"dt({t:g})", length)
        if end - t <= length * (1 + _SLIVER):
            return np.array([*lengths, end - t])
        lengths.append(length)
        t += length
    return np.array(lengths)


def ruled_steps(edges: Array, dt: StepRule, levels: int) -> tuple[Array, Array]:
    """The length and the bin of each step."""
    if dt is None:
        require_affordable(200 * math.sqrt(edges[-1]) * levels, _REMEDY)
        dt = paper_step
    elif not callable(dt):
        dt = positive("dt", dt)
        require_affordable(float(edges[-1]) / dt * levels, _REMEDY)
    by_bin, count = [], 0
    for t, end in zip(
        [0.0, *edges[:-1].tolist()], edges.tolist(), strict=True
    ):  # first, from 0 to the first edge
        by_bin.append(_lengths(dt, t, end, MAX_STEPS / levels - count) if end > t else np.empty(0))
        count += by_bin[-1].size
        require_affordable(count * levels, _REMEDY)
    return np.concatenate(by_bin), np.repeat(
        np.arange(-1, edges.size - 1), [b.size for b in by_bin]
    )


def require_stable(lengths: Array, longest: Array | float, name: str, otherwise: str) -> None:
    if (beyond := lengths >= longest).any():
        length, allowed = (
            lengths[beyond].max(),
            np.broadcast_to(longest, lengths.shape)[beyond].min(),
        )
        raise ValueError(
            f"The gjf method is stable only for steps below {name} = {allowed:.4g}, "
            f"but one is {shown(float(f'{length:.4g}'))}. Give a shorter dt, {otherwise}."
        )


def level_table(levels: list[Level], lengths: Array, origin: float) -> Array:
    t = np.append(0.0, np.cumsum(lengths)) if any(map(callable, levels)) else np.zeros(1)
    columns = (
        u.above(t, origin) if callable(u) else 0 * t + (0 if isinstance(u, str) else u - origin)
        for u in levels
    )
    return np.column_stack(list(columns))


def gjf_plan(p: Process, edges: Array, levels: list[Level], dt: StepRule) -> Plan:
    if p.noise_time:
        raise ValueError(
            f"The gjf method needs white noise, but noise_time is {shown(p.noise_time)}. Use the auto method."
        )
    lengths, bins = ruled_steps(edges, dt, len(levels))
    c = coefficients_at(p, np.cumsum(lengths) - lengths / 2 if changing(p) else 0.0)
    require_stable(lengths, 2 / np.maximum(c.omega0, 1e-300), "2/omega0", "or use the auto method")
    if p.stationary:
        state = stationary_state(p)
        x0, y0, push, root = float(state.anchor), 0.0, 0.0, state.root.copy()
    else:
        x0, y0, push, root = p.x0, p.y0, -(c.omega0**2 * p.x0 + c.gamma), np.zeros((2, 2))
    kinds = np.array([HELD if u == MEAN else MOVING if u == MOVING_MEAN else FIXED for u in levels])
    rows = np.column_stack(np.broadcast_arrays(c.beta, c.omega0**2, c.k, push))
    tables = GjfTables(
        root,
        bins,
        lengths,
        rows,
        np.array([0, 0, y0]),
        0.0,
        kinds,
        level_table(levels, lengths, x0),
        False,
    )
    weight = np.where(infinite_bins(p, edges, levels), np.nan, 1.0)
    return Plan("gjf", edges, tuple(tables), weight, lengths.size * (1 + len(levels)) / 2)
