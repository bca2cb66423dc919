"""The plan of `method="gjf"`. Its step is a number, a function of time, or the paper's α√t."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array, Integers, positive, shown
from rice_dashboard.processes.levels import MEAN, MOVING_MEAN, CheckedLevel
from rice_dashboard.processes.process import Process, changing, coefficients_at
from rice_dashboard.processes.tabulation import TabulatedFunction
from rice_dashboard.processes.transition import stationary_state
from rice_dashboard.simulation.plan import MAX_STEPS, Plan, infinite_bins, require_affordable

StepRule = float | Callable[[float], float] | None

# These are the kinds of level that the kernel knows.
FIXED = 0  # It is a number or a function of t, whose position is in a table.
HELD = 1  # It is held at the mean of the middle of each step.
MOVING = 2  # It is the mean itself.
HOP = 3  # It stands for the passages between two wells, whose bottoms are at ± its position.

# These are the columns of the coefficients: β, ω₀², k, and the push, the force at the origin.
BETA, SPRING, NOISE, PUSH = range(4)

_REMEDY = "Shorten the time range, lengthen dt, or use the auto method."

# A step may grow by this share to land on an edge, rather than leave one of rounding error.
_EDGE_TOLERANCE = 1e-9


class GjfTables(NamedTuple):
    """What `gjf_kernel` reads.

    The kernel follows the sum of two motions. Each lane feels the noise and no push. The mean takes
    the same steps with the push, which is the force at the origin, and no noise. A cubic force
    cannot be split like that, so there the mean stays at 0.

    A table over time has a single row if nothing in it changes.
    """

    start_root: Array  # (2, 2): the root of the covariance at the start
    bin_of_step: Integers  # It is −1 before the first edge.
    lengths: Array  # (steps,)
    coefficients: Array  # (steps, 4): in the middle of each step
    lane_x0: float
    lane_y0: float
    mean_y0: float  # The mean starts at the origin, with this velocity.
    cubic: float
    level_kinds: Integers  # (levels,)
    level_positions: Array  # (steps + 1, levels): measured from the origin
    paired: bool  # This asks for 3N(dt) − 2N(2dt); see `duffing_plan`.


def paper_step(t: float) -> float:
    """Return dt = α√t, with α = 0.001 before t = 1 and 0.01 from then on. The first step is α²."""
    alpha = 1e-3 if t < 1 else 1e-2
    return alpha * math.sqrt(t) if t else alpha**2


def _equal_lengths(dt: float, start: float, end: float) -> Array:
    """Return steps of one length from the start to the end, with the last one shortened."""
    full_steps = max(math.ceil((end - start) / dt - _EDGE_TOLERANCE) - 1, 0)
    return np.append(np.full(full_steps, dt), end - start - full_steps * dt)


def _varying_lengths(dt: Callable[[float], float], start: float, end: float, most: float) -> Array:
    """Return steps of the length dt(t), with the last one shortened. Give up after `most`."""
    lengths: list[float] = []
    t = start
    while len(lengths) <= most:
        length = dt(t)
        # The full check is too slow for millions of steps, so a plain positive float skips it.
        if not (type(length) is float and 0 < length < math.inf):
            length = positive(f"dt({t:g})", length)
        if end - t <= length * (1 + _EDGE_TOLERANCE):
            lengths.append(end - t)
            break
        lengths.append(length)
        t += length
    return np.array(lengths)


def steps_by_rule(edges: Array, dt: StepRule, level_count: int) -> tuple[Array, Integers]:
    """Return the length and the bin of each step. Those before the first edge are in bin −1."""
    if dt is None:
        # Steps of 0.01√t reach the time t in 200√t steps.
        require_affordable(200 * math.sqrt(edges[-1]) * level_count, _REMEDY)
        dt = paper_step
    elif not callable(dt):
        dt = positive("dt", dt)
        require_affordable(float(edges[-1]) / dt * level_count, _REMEDY)

    lengths_by_bin = []
    total = 0
    for start, end in pairwise([0.0, *edges.tolist()]):
        if end <= start:
            lengths = np.empty(0)
        elif callable(dt):
            lengths = _varying_lengths(dt, start, end, most=MAX_STEPS / level_count - total)
        else:
            lengths = _equal_lengths(dt, start, end)
        lengths_by_bin.append(lengths)
        total += lengths.size
        require_affordable(total * level_count, _REMEDY)

    bins = np.arange(-1, edges.size - 1)
    steps_in_bin = [lengths.size for lengths in lengths_by_bin]
    return np.concatenate(lengths_by_bin), np.repeat(bins, steps_in_bin)


def require_stable(lengths: Array, longest: Array | float, formula: str, otherwise: str) -> None:
    """Refuse steps at which the integrator would blow up.

    The message names the `longest` stable step by its `formula`, and offers `otherwise` as a second
    remedy.
    """
    unstable = lengths >= longest
    if unstable.any():
        allowed = np.broadcast_to(longest, lengths.shape)[unstable].min()
        rounded = float(f"{lengths[unstable].max():.4g}")
        raise ValueError(
            f"The gjf method is stable only for steps below {formula} = {allowed:.4g}, "
            f"but one is {shown(rounded)}. Give a shorter dt, {otherwise}."
        )


def level_positions(levels: Sequence[CheckedLevel], lengths: Array, origin: float) -> Array:
    """Return the position of each level from the origin, at each sample if any of them moves."""
    any_level_moves = any(callable(level) for level in levels)
    t = np.append(0.0, np.cumsum(lengths)) if any_level_moves else np.zeros(1)
    positions = np.zeros((t.size, len(levels)))
    for place, level in enumerate(levels):
        if isinstance(level, TabulatedFunction):
            positions[:, place] = level.above(t, origin)
        elif not isinstance(level, str):
            positions[:, place] += level - origin
    return positions


def _level_kind(level: CheckedLevel) -> int:
    if level == MEAN:
        return HELD
    if level == MOVING_MEAN:
        return MOVING
    return FIXED


def gjf_plan(process: Process, edges: Array, levels: Sequence[CheckedLevel], dt: StepRule) -> Plan:
    """Plan a simulation of a linear process by the paper's integrator."""
    if process.noise_time:
        raise ValueError(
            f"The gjf method needs white noise, but noise_time is {shown(process.noise_time)}. "
            "Use the auto method."
        )
    lengths, bin_of_step = steps_by_rule(edges, dt, len(levels))
    middles = np.cumsum(lengths) - lengths / 2 if changing(process) else 0.0
    beta, omega0, k, gamma, _ = coefficients_at(process, middles)
    require_stable(
        lengths,
        longest=2 / np.maximum(omega0, 1e-300),
        formula="2/omega0",
        otherwise="or use the auto method",
    )

    # The origin is where the mean starts.
    push: Array | float
    if process.stationary:
        state = stationary_state(process)
        origin = float(state.anchor)
        mean_y0 = push = 0.0
        root = state.root.copy()
    else:
        origin = process.x0
        mean_y0 = process.y0
        push = -(omega0**2 * process.x0 + gamma)
        root = np.zeros((2, 2))

    tables = GjfTables(
        start_root=root,
        bin_of_step=bin_of_step,
        lengths=lengths,
        coefficients=np.column_stack(np.broadcast_arrays(beta, omega0**2, k, push)),
        lane_x0=0.0,
        lane_y0=0.0,
        mean_y0=mean_y0,
        cubic=0.0,
        level_kinds=np.array([_level_kind(level) for level in levels]),
        level_positions=level_positions(levels, lengths, origin),
        paired=False,
    )
    return Plan(
        kernel="gjf",
        edges=edges,
        tables=tables,
        weight=np.where(infinite_bins(process, edges, levels), np.nan, 1.0),
        cost=lengths.size * (1 + len(levels)) / 2,
    )
