"""The sinusoids whose sum stands for a spectrum during a given time.

With Gaussian amplitudes, lines of the variances vⱼ make a Gaussian process with the covariance
Σvⱼ cos(2πfⱼτ). That is a rule of quadrature for the true covariance ∫S cos(2πfτ) df. Evenly spaced
lines, as a plain FFT has them, repeat after a period, and blur an edge or a narrow resonance. Here
the lines are the nodes of Gauss's rule for the weight S itself. So they have no period, their
moments are exact, and their covariance is right at every lag within the time.
"""

import math

import numpy as np

from rice_dashboard.arguments import Array, Indices
from rice_dashboard.processes.spectral_integrals import (
    NODES_PER_PANEL,
    Lines,
    lines_in,
    mean_frequency,
    moment,
    panel_edges,
    resolving_edges,
)
from rice_dashboard.processes.spectral_shapes import LINEAR, Shape, Table, cut_evenly

_CYCLES_PER_RULE = 12  # At the longest lag, the cosine makes so many cycles within one rule.
_COVARIANCE_ERROR = 1e-6  # This is relative to the variance.
_FEWEST_NODES = 3  # So many give m₄ exactly.

# A tail is folded if it has at most this share of m₂, and begins so many mean frequencies up.
_TAIL_SHARE = 0.02
_TAIL_START = 4
_TRIALS_PER_PANEL = 4  # The start of the tail is sought at so many places in each panel.

# A part of a spectrum is a shape, and the edges of the panels in which it is used.
Part = tuple[Shape, Array]


def with_folded_tail(shape: Shape) -> list[Part]:
    """Replace a long, faint tail by a flat band with the same m₀ and m₂.

    A tail such as f⁻⁵ could not be sampled to its end. Cutting it off would lose crossings, whereas
    the band keeps the law of (X, Y) exactly, and changes only the finest ripples of a path.
    """
    edges = panel_edges(shape)
    edges = cut_evenly(edges, np.full(edges.size - 1, _TRIALS_PER_PANEL))
    f, variance = lines_in(shape, edges)
    by_panel = np.reshape([variance, variance * f * f], (2, -1, NODES_PER_PANEL)).sum(axis=2)
    m0_above, m2_above = np.flip(np.cumsum(np.flip(by_panel, axis=1), axis=1), axis=1)

    is_faint = m2_above <= _TAIL_SHARE * moment(shape, 2)
    is_tail = is_faint & (edges[:-1] >= _TAIL_START * mean_frequency(shape)) & (m0_above > 0)
    end = np.count_nonzero(m0_above)  # From this edge on, the density is 0.
    whole = [(shape, edges[: end + 1])]
    if not is_tail.any():
        return whole

    first = int(is_tail.argmax())
    low = edges[first]
    # A flat band has the mean square frequency (low² + low · high + high²)/3.
    high = math.sqrt(3 * m2_above[first] / m0_above[first] - 0.75 * low * low) - low / 2
    if not low < high < edges[end]:
        return whole
    density = m0_above[first] / (high - low)
    band = Table((low, high), (density, density), LINEAR)
    return [(shape, edges[: first + 1]), (band, band.breaks)]


def gauss_lines(parts: list[Part], duration: float) -> Lines:
    """Return lines that have the covariance of a spectrum at all lags up to a duration."""
    lowest, highest = parts[0][1][0], parts[-1][1][-1]
    cycles = (highest - lowest) * duration
    rules = math.ceil(cycles / _CYCLES_PER_RULE)
    bounds = np.linspace(lowest, highest, rules + 1)
    half_width = (highest - lowest) / rules / 2
    middles = bounds[:-1] + half_width

    fine = []
    for shape, edges in parts:
        edges = np.union1d(edges, np.clip(bounds, edges[0], edges[-1]))
        fine.append(lines_in(shape, resolving_edges(edges, highest, duration)))
    f, variance = np.concatenate(fine, axis=1)
    rule = np.clip(np.searchsorted(bounds, f) - 1, 0, rules - 1)

    node_count = _nodes_needed(math.pi * cycles / rules)
    nodes, weights = _gauss_rules((f - middles[rule]) / half_width, variance, rule, node_count)
    frequencies = middles[:, None] + half_width * nodes
    return Lines(frequencies[weights > 0], weights[weights > 0])


def _nodes_needed(kappa: float) -> int:
    """Find how many nodes integrate exp(iκx) on [−1, 1]. The error of n is 4(κ/2)²ⁿ/(2n)!."""
    n = _FEWEST_NODES
    while 4 * (kappa / 2) ** (2 * n) / math.factorial(2 * n) > _COVARIANCE_ERROR:
        n += 1
    return n


def _gauss_rules(x: Array, mass: Array, rule: Indices, node_count: int) -> tuple[Array, Array]:
    """Return the nodes and the weights of Gauss's rule for each of some sets of masses on [−1, 1].

    Lanczos's recurrence gives the tridiagonal matrix of the orthogonal polynomials. Its eigenvalues
    are the nodes, and the first components of its eigenvectors give the weights.
    """
    from scipy.linalg import eigh_tridiagonal  # It is slow to import.

    totals = np.bincount(rule, mass)
    diagonal = np.zeros((totals.size, node_count))
    norms = np.zeros((totals.size, node_count))
    previous = np.zeros(x.size)
    vector = np.sqrt(mass)
    for n in range(node_count):
        norms[:, n] = np.sqrt(np.bincount(rule, vector * vector))
        vector = vector / np.where(norms[:, n] > 0, norms[:, n], 1.0)[rule]
        diagonal[:, n] = np.bincount(rule, x * vector * vector)
        following = (x - diagonal[rule, n]) * vector - norms[rule, n] * previous
        previous, vector = vector, following

    nodes = np.zeros_like(diagonal)
    weights = np.zeros_like(diagonal)
    for i in np.flatnonzero(totals):
        nodes[i], eigenvectors = eigh_tridiagonal(diagonal[i], norms[i, 1:], lapack_driver="stev")
        weights[i] = totals[i] * eigenvectors[0] ** 2
    return nodes, weights
