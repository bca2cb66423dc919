"""The steps of `method="gjf"`: a fixed length, a function of time, or the paper's α√t rule."""

import math
from collections.abc import Callable

import numpy as np

from ..processes.arguments import Array, positive, shown
from ..processes.levels import MEAN, MOVING_MEAN, Level
from ..processes.pause import PAUSE
from ..processes.process import Process, initial_acceleration
from ..processes.transition import stationary_law
from .plan import MAX_STEPS, Plan, cholesky, infinite_bins, require_affordable

StepRule = float | Callable[[float], float] | None
FIXED, HELD, MOVING = range(3)  # the kinds of level, as the kernel knows them
_REMEDY = "Shorten the time range, lengthen dt, or use the auto method."
_SLIVER = 1e-9  # a step may stretch by this share to land on an edge, rather than leave one of rounding error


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


def gjf_plan(p: Process, edges: Array, levels: list[Level], dt: StepRule) -> Plan:
    if dt is None:
        require_affordable(200 * math.sqrt(edges[-1]) * len(levels), _REMEDY)
        dt = paper_step
    elif not callable(dt):
        dt = positive("dt", dt)
        require_affordable(float(edges[-1]) / dt * len(levels), _REMEDY)
    by_bin, count = [], 0
    for t, end in zip([0.0, *edges[:-1].tolist()], edges.tolist(), strict=True):  # first, from 0 to the first edge
        by_bin.append(_lengths(dt, t, end, MAX_STEPS / len(levels) - count) if end > t else np.empty(0))
        count += by_bin[-1].size
        require_affordable(count * len(levels), _REMEDY)
    lengths, bins = np.concatenate(by_bin), np.repeat(np.arange(-1, edges.size - 1), [b.size for b in by_bin])
    if p.omega0 * lengths.max() >= 2:
        raise ValueError(
            f"The gjf method is stable only for steps below 2/omega0 = {2 / p.omega0:.4g}, "
            f"but one is {shown(float(f'{lengths.max():.4g}'))}. Give a shorter dt, or use the auto method."
        )

    if p.stationary:
        state = stationary_law(p)
        x0, y0, push, spread = float(state.anchor), 0.0, 0.0, cholesky(state.covariance)
    else:
        x0, y0, push, spread = p.x0, p.y0, initial_acceleration(p), np.zeros(3)
    kinds = np.array([HELD if u == MEAN else MOVING if u == MOVING_MEAN else FIXED for u in levels])
    heights = np.array([0.0 if isinstance(u, str) else u - x0 for u in levels])
    weight = np.where(infinite_bins(p, edges, levels), np.nan, 1.0)
    tables = (spread, bins, lengths, (p.beta, p.omega0**2, p.k, y0, push), kinds, heights)
    return Plan("gjf", edges, tables, weight, count * (1 + len(levels)) / 2)
