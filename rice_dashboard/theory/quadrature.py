"""Adaptive integration and summation, over many intervals at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array

# Chebyshev points on [0, 1]. They include both ends, so a steep edge is always seen, and every second one
# gives a coarser rule that measures the error.
NODES = (1 - np.cos(np.linspace(0, np.pi, 17))) / 2
_CHUNK = 4096  # panels evaluated together, which bounds the memory

Rule = Callable[[Array, Array, NDArray[np.intp]], tuple[Array, Array]]


def weights(nodes: Array, terms: Array | float = np.inf) -> Array:
    """Weights that average a polynomial over the midpoints of `terms` equal parts of [0, 1].

    Infinitely many terms make that its integral. The weights are those that give 1 for a constant and 0
    for each higher polynomial orthogonal on those midpoints (Gram's, or in the limit Legendre's).
    """
    x = 2 * nodes - 1
    basis = [np.ones_like(x), x]
    for k in range(1, x.shape[-1] - 1):
        basis.append(x * basis[k] - k * k * (1 - (k / terms) ** 2) / (4 * k * k - 1) * basis[k - 1])
    return np.linalg.inv(np.stack(basis, axis=-2))[..., 0]


FINE, COARSE = weights(NODES), weights(NODES[::2])


def cut_at(breaks: Array, lo: Array, hi: Array) -> tuple[Array, Array, NDArray[np.intp]]:
    """Intervals as panels that hold no break, and the interval to which each belongs."""
    first = np.searchsorted(breaks, lo, "right")
    parts = np.maximum(np.searchsorted(breaks, hi) - first, 0) + 1
    owner = np.repeat(np.arange(lo.size), parts)
    place = first[owner] + np.arange(owner.size) - (np.cumsum(parts) - parts)[owner]
    padded = np.concatenate([[-np.inf], breaks, [np.inf]])
    return np.maximum(padded[place], lo[owner]), np.minimum(padded[place + 1], hi[owner]), owner


def sampling(values: Callable[[Array, NDArray[np.intp]], Array]) -> Rule:
    """The rule for two integrands, which `values` gives at times shaped (panels, nodes)."""

    def rule(lo: Array, hi: Array, owner: NDArray[np.intp]) -> tuple[Array, Array]:
        sampled = values(lo[:, None] + (hi - lo)[:, None] * NODES, owner)
        fine = sampled @ FINE * (hi - lo)
        return fine, np.abs(fine - sampled[..., ::2] @ COARSE * (hi - lo))

    return rule


def adaptive(
    rule: Rule,
    lo: Array,
    hi: Array,
    owner: NDArray[np.intp],
    count: int,
    *,
    whole: bool = False,
    tolerance: float = 1e-8,
    floor: Array | float = 0.0,
) -> Array:
    """Add up panels [lo, hi] into `count` totals, halving each until its error is negligible in its own total.

    `rule` gives the values and the errors of panels, each shaped (2, panels), for two positive quantities.
    With `whole`, panels are cut at integers. `floor` is added to a total when errors are judged against it.
    """

    def totals(values: Array, owners: NDArray[np.intp]) -> Array:
        return np.array([np.bincount(owners, row, count) for row in values])

    # A real feature keeps a few panels open at a time. When they multiply, rounding noise is all that is left.
    done, crowd = np.zeros((2, count)), 32 * lo.size + 10_000
    while lo.size:
        chunks = (slice(i, i + _CHUNK) for i in range(0, lo.size, _CHUNK))
        parts = [rule(lo[chunk], hi[chunk], owner[chunk]) for chunk in chunks]
        value, error = np.concatenate(parts, axis=2)
        allowed = np.maximum(tolerance * (done + floor + totals(value, owner))[:, owner], 1e-305)
        split = (error > allowed).any(axis=0) & (hi - lo > 8 * np.spacing(hi)) & (lo.size < crowd)
        done += totals(value[:, ~split], owner[~split])
        lo, hi, owner = lo[split], hi[split], np.tile(owner[split], 2)
        middle = (lo + hi) // 2 if whole else (lo + hi) / 2
        lo, hi = np.concatenate([lo, middle]), np.concatenate([middle, hi])
    return done
