"""Adaptive integration and summation, over many intervals at once.

Each interval is cut into panels, which are held in flat arrays: `lo` and `hi` are their ends, and
`owner` is the index of the interval to which each belongs. Two positive quantities are always
integrated together, such as μ⁺ and μ⁻.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array, Indices

# These are Chebyshev points on [0, 1]. They include both ends, so a steep edge is always seen.
# Every second one gives a coarser rule, which measures the error.
NODES = (1 - np.cos(np.linspace(0, np.pi, 17))) / 2

_CHUNK = 4096  # So many panels are evaluated together, which bounds the memory.
_NEGLIGIBLE_ERROR = 1e-305  # An error this close to underflow is accepted whatever the total.


class Panels(NamedTuple):
    """The parts into which some intervals are cut."""

    lo: Array
    hi: Array
    owner: Indices


# A rule gives the integrals over panels and their errors, each shaped (2, panels).
Rule = Callable[[Panels], tuple[Array, Array]]
# From points shaped (panels, nodes) and the panels' owners, this gives (2, panels, nodes) values.
Integrands = Callable[[Array, Indices], Array]


def averaging_weights(nodes: Array, terms: Array | float = np.inf) -> Array:
    """Return weights that average a polynomial over the midpoints of `terms` equal parts of [0, 1].

    Infinitely many terms make that its integral. The weights are those that give 1 for a constant,
    and 0 for each higher polynomial that is orthogonal on those midpoints. Those polynomials are
    Gram's, or in the limit Legendre's, and each follows from the two before it.
    """
    x = 2 * nodes - 1
    basis = [np.ones_like(x), x]
    for n in range(1, x.shape[-1] - 1):
        coefficient = n * n * (1 - (n / terms) ** 2) / (4 * n * n - 1)
        basis.append(x * basis[n] - coefficient * basis[n - 1])
    return np.linalg.inv(np.stack(basis, axis=-2))[..., 0]


_FINE_WEIGHTS = averaging_weights(NODES)
_COARSE_WEIGHTS = averaging_weights(NODES[::2])


def cut_at(breaks: Array, starts: Array, ends: Array) -> Panels:
    """Cut intervals into panels that hold none of the sorted breaks."""
    first_break = np.searchsorted(breaks, starts, "right")
    parts = np.maximum(np.searchsorted(breaks, ends) - first_break, 0) + 1
    owner = np.repeat(np.arange(starts.size), parts)

    first_panel = np.cumsum(parts) - parts
    place_in_interval = np.arange(owner.size) - first_panel[owner]
    edge = first_break[owner] + place_in_interval
    edges = np.concatenate([[-np.inf], breaks, [np.inf]])
    return Panels(
        lo=np.maximum(edges[edge], starts[owner]),
        hi=np.minimum(edges[edge + 1], ends[owner]),
        owner=owner,
    )


def nodes_in(panels: Panels) -> Array:
    """Return the points at which the panels are sampled, shaped (panels, nodes)."""
    return panels.lo[:, None] + (panels.hi - panels.lo)[:, None] * NODES


def integrals_and_errors(values: Array, panels: Panels) -> tuple[Array, Array]:
    """Integrate values at the nodes. The error is the difference from the coarser rule."""
    width = panels.hi - panels.lo
    fine = values @ _FINE_WEIGHTS * width
    coarse = values[..., ::2] @ _COARSE_WEIGHTS * width
    return fine, np.abs(fine - coarse)


def rule_for(integrands: Integrands) -> Rule:
    """Make the rule that samples two integrands at the nodes."""

    def rule(panels: Panels) -> tuple[Array, Array]:
        return integrals_and_errors(integrands(nodes_in(panels), panels.owner), panels)

    return rule


def integrate(
    rule: Rule,
    panels: Panels,
    intervals: int,
    *,
    cut_at_integers: bool = False,
    tolerance: float = 1e-8,
    floor: Array | float = 0.0,
    negligible: float = _NEGLIGIBLE_ERROR,
) -> Array:
    """Add up panels, halving each until its error is negligible in the total of its interval.

    Parameters
    ----------
    rule : Rule
        It gives the integrals over panels, and their errors.
    panels : Panels
        The panels to begin with.
    intervals : int
        The number of intervals. One that owns no panel has the total 0.
    cut_at_integers : bool
        Whether the ends of panels must stay whole numbers, as they do in a sum.
    tolerance : float
        The error that one panel may have, relative to the total.
    floor : float or array
        It is added to each total when errors are judged against that.
    negligible : float
        The error that one panel may have whatever the total. With this and a tolerance of 0, the
        quantities may have either sign.

    Returns
    -------
    array, shaped (2, intervals)
        The totals.
    """
    # A real feature keeps a few panels open at a time.
    # When they multiply, rounding noise is all that is left, and halving stops.
    most_open = 32 * panels.lo.size + 10_000
    finished = np.zeros((2, intervals))
    while panels.lo.size:
        lo, hi, owner = panels
        values, errors = _in_chunks(rule, panels)
        totals = finished + floor + _sum_by_owner(values, owner, intervals)
        allowed = np.maximum(tolerance * totals[:, owner], negligible)
        wide_enough = hi - lo > 8 * np.spacing(hi)
        split = (errors > allowed).any(axis=0) & wide_enough & (lo.size < most_open)

        finished += _sum_by_owner(values[:, ~split], owner[~split], intervals)
        panels = _halves(Panels(lo[split], hi[split], owner[split]), cut_at_integers)
    return finished


def _in_chunks(rule: Rule, panels: Panels) -> tuple[Array, Array]:
    lo, hi, owner = panels
    results = []
    for first in range(0, lo.size, _CHUNK):
        chunk = slice(first, first + _CHUNK)
        results.append(rule(Panels(lo[chunk], hi[chunk], owner[chunk])))
    values, errors = np.concatenate(results, axis=2)
    return values, errors


def _sum_by_owner(values: Array, owner: Indices, intervals: int) -> Array:
    return np.array([np.bincount(owner, weights=row, minlength=intervals) for row in values])


def _halves(panels: Panels, cut_at_integers: bool) -> Panels:
    lo, hi, owner = panels
    middle = (lo + hi) // 2 if cut_at_integers else (lo + hi) / 2
    return Panels(np.concatenate([lo, middle]), np.concatenate([middle, hi]), np.tile(owner, 2))
