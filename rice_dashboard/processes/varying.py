"""The transition under coefficients that change with time. This case is not in the paper.

Time is cut into panels, in which the coefficients are polynomials and the process hardly swings.
Within one, the response to a kick is found backwards from the end, by collocation at Radau's nodes,
which is stable at any damping. Longer steps are put together from whole panels, pairs of them,
pairs of pairs, and so on.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial import legendre

from rice_dashboard.arguments import Array, Indices, shown
from rice_dashboard.processes.fitting import MOST_PANELS
from rice_dashboard.processes.matrices import Transition
from rice_dashboard.processes.process import Process, coefficients_at, slowest_rate
from rice_dashboard.processes.tabulation import breaks_of, largest, value_at

# Radau's n nodes on [−1, 1] are the roots of Pₙ − Pₙ₋₁, in Legendre polynomials. The last is 1.
_STAGES = 9
_RADAU_SERIES = np.append(np.zeros(_STAGES - 1), [-1, 1])
_ROOTS = np.append(legendre.legroots(_RADAU_SERIES).real[:-1], 1.0)
_NODES = (_ROOTS + 1) / 2
_TO_SERIES = np.linalg.inv(legendre.legvander(_ROOTS, _STAGES - 1))
# From a polynomial's values at the nodes, this gives its integral from 0 to each node.
_INTEGRAL = legendre.legvander(_ROOTS, _STAGES) @ legendre.legint(_TO_SERIES, lbnd=-1) / 2
_DOUBLE_INTEGRAL = _INTEGRAL @ _INTEGRAL
_WEIGHTS = _INTEGRAL[-1]
_IDENTITY = np.eye(_STAGES)

# Under heavy damping, a panel is halved if β changes across it by more than this factor.
_MOST_DAMPING_RATIO = 1.3


def _collocated(process: Process, start: Array, length: Array) -> Transition:
    """Find the transition over steps so short that one polynomial follows the motion.

    At a time r before the end, let P, Q and W be the effects on the final state of a unit change
    in X, Y and ζ. As functions of r they obey

        P′ = −ω₀²Q,     Q′ = P − βQ,     W′ = kQ − W/τ,

    and at r = 0 they are the unit vectors. Integrating the first two removes P:

        Q + ∫βQ + ∫∫ω₀²Q = Q(0) + r P(0).

    Arrays here are shaped (steps, nodes, component of the final state).
    """
    tau = process.noise_time
    h = length[:, None, None]
    t = start[:, None] + length[:, None] * (1 - _NODES)
    beta, omega0, k, gamma = (
        np.broadcast_to(values, t.shape)[..., None] for values in coefficients_at(process, t)[:4]
    )
    spring = omega0 * omega0
    weights = h * _WEIGHTS[:, None]
    unit = np.eye(3 if tau else 2)

    system = _IDENTITY + _INTEGRAL * (h * beta).mT + _DOUBLE_INTEGRAL * (h * h * spring).mT
    right_side = np.concatenate([h * _NODES[:, None], np.ones_like(k)], axis=-1)
    q = np.linalg.solve(system, right_side)
    if tau:  # The velocity has no effect on the noise.
        q = np.concatenate([q, np.zeros_like(k)], axis=-1)

    # The columns of the flow are P, Q and W at the start of the step, which is the last node.
    columns = [unit[0] - (weights * spring * q).sum(axis=1), q[:, -1]]
    kicked = k * q  # This is the effect of a unit kick of white noise at each node.
    if tau:
        w = np.linalg.solve(_IDENTITY + h / tau * _INTEGRAL, unit[2] + h * (_INTEGRAL @ kicked))
        columns.append(w[:, -1])
        kicked = w / tau

    response = (weights * (gamma + spring * process.x0) * q).sum(axis=1)
    covariance = (weights * kicked).mT @ kicked
    return Transition(
        flow=np.transpose(columns, (2, 0, 1)).copy(),
        response=response.T,
        covariance=covariance.T.copy(),
    )


def _within_panel(process: Process, start: Array, length: Array) -> Transition:
    """Find the transition over steps that each lie in one panel.

    The last moments decide the velocity and the noise. So a step that is long beside 1/β or τ is
    taken in parts that halve towards its end.
    """
    noise_rate = 1 / process.noise_time if process.noise_time else 0
    fastest_rate = np.maximum(value_at(process.beta, start + length / 2), noise_rate)
    _, binary_exponent = np.frexp(length * fastest_rate)
    doublings = np.maximum(binary_exponent, 0)

    last_part = np.ldexp(length, -doublings)
    covered = _collocated(process, start + (length - last_part), last_part)
    for remaining in range(doublings.max(initial=0), 0, -1):
        steps = np.flatnonzero(doublings >= remaining)
        part = np.ldexp(length[steps], -remaining)
        before = _collocated(process, start[steps] + (length[steps] - 2 * part), part)
        covered[steps] = covered[steps].after(before)
    return covered


def _parts_needed(process: Process, edges: Array) -> Array:
    """Say into how many parts each panel should be cut.

    The motion may advance by about a radian in one. Where β is heavy the motion follows 1/β, which
    needs finer panels than β does.
    """
    length = np.diff(edges)
    inside = edges[:-1] + length * _NODES[:-1, None]
    beta = np.broadcast_to(value_at(process.beta, inside), inside.shape)
    omega0 = np.broadcast_to(value_at(process.omega0, inside), inside.shape)

    radians = slowest_rate(np.abs(beta), np.abs(omega0)).max(axis=0) * length
    heavy = beta.max(axis=0) * length > 1
    steep = beta.max(axis=0) > _MOST_DAMPING_RATIO * beta.min(axis=0)
    return np.maximum(np.ceil(radians), np.where(heavy & steep, 2, 1))


@lru_cache(maxsize=16)
def panel_edges(process: Process) -> Array:
    """Return the edges of the panels of a prepared process with changing coefficients."""
    breaks = breaks_of(process.beta, process.omega0, process.k, process.gamma)
    # Products of the coefficients need finer panels than the coefficients do themselves.
    edges = np.union1d(breaks, (breaks[:-1] + breaks[1:]) / 2)
    while True:
        parts = _parts_needed(process, edges)
        if parts.sum() > MOST_PANELS:
            raise ValueError(
                f"Changing coefficients can be followed through {MOST_PANELS:,} panels, about six "
                f"to a period, but t = {shown(edges[-1])} with omega0 up to "
                f"{largest(process.omega0):.4g} needs {parts.sum():.3g}. End earlier."
            )
        too_narrow_to_cut = np.diff(edges) < 1e-13 * edges[1:]
        parts[too_narrow_to_cut] = 1
        if parts.max() == 1:
            return edges
        parts_before = np.append(0, np.cumsum(parts))
        edges = np.interp(np.arange(parts.sum() + 1), parts_before, edges)


@lru_cache(maxsize=16)
def _panel_tree(process: Process) -> list[Transition]:
    """List the transitions over each panel, over each pair of panels, over each four, and so on."""
    edges = panel_edges(process)
    blocks = _within_panel(process, edges[:-1], np.diff(edges))
    tree = [blocks]
    count = edges.size - 1
    while count > 1:
        earlier = np.arange(0, count - 1, 2)
        blocks = blocks[earlier + 1].after(blocks[earlier])
        tree.append(blocks)
        count = earlier.size
    return tree


def _panel_of(edges: Array, t: Array) -> Indices:
    """Find the panel of each time. The last edge belongs to the last panel."""
    return np.minimum(np.searchsorted(edges, t, "right"), edges.size - 1) - 1


def _no_change(dimension: int, steps: int) -> Transition:
    """Return the transition over steps of no length."""
    return Transition(
        flow=np.repeat(np.eye(dimension)[..., None], steps, axis=-1),
        response=np.zeros((dimension, steps)),
        covariance=np.zeros((dimension, dimension, steps)),
    )


def varying_transition(process: Process, start: Array | float, step: Array) -> Transition:
    """Find the transition over each step, from its own start.

    The `response` of the result is to the process's own force at x₀, which is γ + ω₀²x₀, and not to
    a unit force.
    """
    shape = np.broadcast(start, step).shape
    start = np.broadcast_to(start, shape).ravel()
    step = np.broadcast_to(step, shape).ravel()
    edges = panel_edges(process)

    # A step has a head, then the whole panels from `first` up to but not including `last`, and then
    # a tail. One that lies inside a single panel is all tail.
    first = _panel_of(edges, start)
    first = np.where(start > edges[first], first + 1, first)
    last = _panel_of(edges, start + step)

    tail_start = np.maximum(edges[last], start)
    later = _within_panel(process, tail_start, np.maximum(step - (tail_start - start), 0))

    head = np.where(first <= last, edges[first] - start, 0.0)
    earlier = _no_change(dimension=len(later.flow), steps=head.size)
    with_head = np.flatnonzero(head)
    if with_head.size:
        earlier[with_head] = _within_panel(process, start[with_head], head[with_head])

    # Going up the tree, each end takes in the block that has no partner in the step's range.
    for blocks in _panel_tree(process):
        odd_first = np.flatnonzero((first < last) & (first % 2 == 1))
        if odd_first.size:
            earlier[odd_first] = blocks[first[odd_first]].after(earlier[odd_first])
            first[odd_first] += 1
        odd_last = np.flatnonzero((first < last) & (last % 2 == 1))
        if odd_last.size:
            later[odd_last] = later[odd_last].after(blocks[last[odd_last] - 1])
        first, last = (first + 1) // 2, last // 2
    return later.after(earlier).shaped(shape)
