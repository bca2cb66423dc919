"""Integrals over a spectrum, by Gauss–Legendre rules on panels in which it is smooth.

The panels follow the breaks of the shape, and none spans more than an octave. So the integrals are
good to rounding, and depend on no grid that a user could choose.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.special import spherical_jn

from rice_dashboard.arguments import Array
from rice_dashboard.processes.spectral_shapes import Shape, cut_evenly

NODES_PER_PANEL = 16
_NODES, _WEIGHTS = legendre.leggauss(NODES_PER_PANEL)

# The panels go on for so many octaves towards 0, and into an infinite tail. By then the density is
# a power of f, to rounding.
_OUTER_OCTAVES = 40

_CYCLES_PER_PANEL = 3  # One rule integrates so many cycles of a cosine to 1e-13.


class Lines(NamedTuple):
    """A spectrum as separate lines, so that ∫g(f) S df is the sum of g(frequency) · variance."""

    frequency: Array
    variance: Array


@lru_cache(maxsize=32)
def panel_edges(shape: Shape) -> Array:
    """Return the edges of the panels, which are all above 0. The array must not be changed."""
    breaks = shape.breaks
    if breaks[0] == 0:
        breaks = np.append(breaks[1] * 2.0**-_OUTER_OCTAVES, breaks[1:])
    if shape.tail_power > -math.inf:
        breaks = np.append(breaks, breaks[-1] * 2.0**_OUTER_OCTAVES)
    octaves = 2.0 ** np.arange(math.ceil(math.log2(breaks[0])), math.log2(breaks[-1]))
    return np.union1d(breaks, octaves)


def nodes_and_weights(edges: Array) -> tuple[Array, Array]:
    """Return the rule of each panel, as two arrays shaped (panels, nodes)."""
    half_widths = np.diff(edges)[:, None] / 2
    return edges[:-1, None] + half_widths * (_NODES + 1), half_widths * _WEIGHTS


def lines_in(shape: Shape, edges: Array) -> Lines:
    """Put a line at each node of some panels."""
    f, weights = nodes_and_weights(edges)
    return Lines(f.ravel(), (weights * shape.at(f)).ravel())


def resolving_edges(edges: Array, highest: float, lag: float) -> Array:
    """Cut the panels below a frequency, until their rules can integrate cos(2πf · lag)."""
    if edges[0] < highest < edges[-1]:
        edges = np.union1d(edges, highest)
    cycles = np.where(edges[1:] <= highest, np.diff(edges) * lag, 0.0)
    return cut_evenly(edges, (cycles // _CYCLES_PER_PANEL + 1).astype(np.int64))


@lru_cache(maxsize=256)
def moment(shape: Shape, n: float) -> float:
    """Return mₙ = ∫fⁿS df, or `inf` if it diverges.

    Outside the panels the integrand is a power of f, whose integral is added in closed form.
    """
    low_exponent = n + shape.low_power + 1
    tail_exponent = n + shape.tail_power + 1
    if low_exponent <= 0 or tail_exponent >= 0:
        return math.inf

    edges = panel_edges(shape)
    f, variance = lines_in(shape, edges)
    present = variance != 0  # Where there is no density, fⁿ may overflow.
    total = np.sum(f[present] ** n * variance[present])
    for end, exponent in (edges[0], low_exponent), (edges[-1], tail_exponent):
        if math.isfinite(exponent):
            total += end ** (n + 1) * shape.at(end) / abs(exponent)
    return float(total)


def mean_frequency(shape: Shape) -> float:
    """Return √(m₂/m₀) = σy/2πσx, the rate of upcrossings of the mean."""
    return math.sqrt(moment(shape, 2)) / math.sqrt(moment(shape, 0))


def spectral_width(shape: Shape) -> float:
    """Return Vanmarcke's δ = √(1 − m₁²/m₀m₂), which is 0 for a single line."""
    m0, m1, m2 = (moment(shape, n) for n in range(3))
    return math.sqrt(max(1 - (m1 / m0) * (m1 / m2), 0.0))


def cosine_integral(values: Array, edges: Array, lag: float) -> float:
    """Return ∫g cos(2πf · lag) df, from the values of a smooth g at the nodes of the panels.

    This is Filon's method, whose cost does not grow with the lag. In each panel g is a series of
    Legendre polynomials, and ∫Pₖ(x) exp(iκx) dx = 2iᵏ jₖ(κ), with the spherical Bessel function jₖ.
    """
    k = np.arange(NODES_PER_PANEL)
    series = (values * _WEIGHTS) @ legendre.legvander(_NODES, k[-1]) * (k + 0.5)
    widths = np.diff(edges)[:, None]
    middles = edges[:-1, None] + widths / 2
    phases = 2 * math.pi * lag * middles + k * math.pi / 2
    terms = widths * series * spherical_jn(k, math.pi * lag * widths) * np.cos(phases)
    return float(terms.sum())
