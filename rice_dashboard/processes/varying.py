"""The transition under coefficients that change with time.

Time is cut into panels, in which the coefficients are polynomials and the process hardly swings. Within one, the
response to a kick is found backwards from the end, by collocation at Radau's nodes, which is stable at any damping.
Longer steps are put together from whole panels, pairs of them, pairs of pairs, and so on.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial import legendre

from rice_dashboard.arguments import Array, shown
from rice_dashboard.processes.matrices import Transition
from rice_dashboard.processes.pause import PAUSE
from rice_dashboard.processes.process import Process, coefficients_at, slowest_rate
from rice_dashboard.processes.tabulation import MOST_PANELS, breaks_of, largest

_STAGES = 9
_ROOTS = np.append(legendre.legroots([0] * (_STAGES - 1) + [-1, 1]).real[:-1], 1.0)
_NODES = (_ROOTS + 1) / 2
_BASIS = np.linalg.inv(legendre.legvander(_ROOTS, _STAGES - 1))
_INTEGRAL = (
    legendre.legvander(_ROOTS, _STAGES) @ legendre.legint(_BASIS, lbnd=-1) / 2
)  # from 0 to each node
_WEIGHTS, _ONE = _INTEGRAL[-1], np.eye(_STAGES)


def _collocated(p: Process, start: Array, length: Array) -> Transition:
    """At a time r before the end, let (P, Q, W) be the effects on the end of a change in X, Y and ζ.

    Then P′ = −ω₀²Q, Q′ = P − βQ and W′ = kQ − W/τ. Arrays are shaped (steps, nodes, what is affected).
    """
    PAUSE.get()()
    h, tau = length[:, None, None], p.noise_time
    t = start[:, None] + length[:, None] * (1 - _NODES)
    beta, omega0, k, gamma = (
        np.broadcast_to(c, t.shape)[..., None] for c in coefficients_at(p, t)[:4]
    )
    spring, weights = omega0 * omega0, h * _WEIGHTS[:, None]
    system = _ONE + _INTEGRAL * (h * beta).mT + _INTEGRAL @ _INTEGRAL * (h * h * spring).mT
    q = np.linalg.solve(system, np.concatenate([h * _NODES[:, None], np.ones_like(k)], axis=-1))
    if tau:
        q = np.concatenate([q, np.zeros_like(k)], axis=-1)
    ends = np.eye(q.shape[-1])
    columns, kicked = [ends[0] - (weights * spring * q).sum(axis=1), q[:, -1]], k * q
    if tau:
        w = np.linalg.solve(_ONE + h / tau * _INTEGRAL, ends[2] + h * (_INTEGRAL @ kicked))
        columns, kicked = [*columns, w[:, -1]], w / tau
    response = (weights * (gamma + spring * p.x0) * q).sum(axis=1)
    return Transition(
        np.transpose(columns, (2, 0, 1)).copy(),
        response.T,
        ((weights * kicked).mT @ kicked).T.copy(),
    )


def _within_panel(p: Process, start: Array, length: Array) -> Transition:
    """The last moments decide the velocity and the noise. So a stiff step is taken in parts that halve towards them."""
    fastest = np.maximum(
        coefficients_at(p, start + length / 2).beta, 1 / p.noise_time if p.noise_time else 0
    )
    doublings = np.maximum(np.frexp(length * fastest)[1], 0)
    last = np.ldexp(length, -doublings)
    whole = _collocated(p, start + (length - last), last)
    for halvings in range(doublings.max(initial=0), 0, -1):
        i = np.flatnonzero(doublings >= halvings)
        part = np.ldexp(length[i], -halvings)
        whole[i] = whole[i].after(_collocated(p, start[i] + (length[i] - 2 * part), part))
    return whole


@lru_cache(maxsize=16)
def panel_edges(p: Process) -> Array:
    """Products of the coefficients need finer panels than they do themselves, and so does 1/β where β is heavy."""
    t = breaks_of(p.beta, p.omega0, p.k, p.gamma)
    t = np.union1d(t, (t[:-1] + t[1:]) / 2)
    while True:
        length = np.diff(t)
        inside = t[:-1] + length * _NODES[:-1, None]
        beta, omega0, _ = np.broadcast_arrays(*coefficients_at(p, inside)[:2], inside)
        steep = (beta.max(axis=0) * length > 1) & (beta.max(axis=0) > 1.3 * beta.min(axis=0))
        parts = np.maximum(
            np.ceil(slowest_rate(np.abs(beta), np.abs(omega0)).max(axis=0) * length), 1 + steep
        )
        if parts.sum() > MOST_PANELS:
            raise ValueError(
                f"Changing coefficients can be followed through {MOST_PANELS:,} panels, about six to a period, but "
                f"t = {shown(t[-1])} with omega0 up to {largest(p.omega0):.4g} needs {parts.sum():.3g}. End earlier."
            )
        parts[length < 1e-13 * t[1:]] = 1
        if parts.max() == 1:
            return t
        t = np.interp(np.arange(parts.sum() + 1), np.append(0, np.cumsum(parts)), t)


@lru_cache(maxsize=16)
def _runs(p: Process) -> list[Transition]:
    """Over each panel, each pair of panels, and so on."""
    t = panel_edges(p)
    runs = [_within_panel(p, t[:-1], np.diff(t))]
    while (count := runs[-1].flow.shape[-1]) > 1:
        runs.append(runs[-1][np.arange(1, count, 2)].after(runs[-1][np.arange(0, count - 1, 2)]))
    return runs


def varying_transition(p: Process, start: Array | float, step: Array) -> Transition:
    """Its response is to the process's own force at x₀, γ + ω₀²x₀, and not to a unit one."""
    shape, edges = np.broadcast(start, step).shape, panel_edges(p)
    start, step = (np.broadcast_to(a, shape).ravel() for a in (start, step))
    first, last = (
        np.minimum(np.searchsorted(edges, t, "right"), edges.size - 1) - 1
        for t in (start, start + step)
    )
    first += start > edges[first]  # now the whole panels are those from `first` up to `last`
    tail_start = np.maximum(edges[last], start)
    later = _within_panel(p, tail_start, np.maximum(step - (tail_start - start), 0))
    head, n = (edges[first] - start) * (first <= last), len(later.flow)
    earlier = Transition(
        np.eye(n)[..., None] + 0 * head, np.zeros((n, head.size)), np.zeros((n, n, head.size))
    )
    if (i := np.flatnonzero(head)).size:
        earlier[i] = _within_panel(p, start[i], head[i])
    for runs in _runs(p):
        if (i := np.flatnonzero((first < last) & (first % 2 == 1))).size:
            earlier[i], first[i] = runs[first[i]].after(earlier[i]), first[i] + 1
        if (i := np.flatnonzero((first < last) & (last % 2 == 1))).size:
            later[i] = later[i].after(runs[last[i] - 1])
        first, last = (first + 1) // 2, last // 2
    return later.after(earlier).shaped(shape)
