"""The plans for a spectrum: to count crossings in time bins, and to find the exits of each path.

The intervals of the spline are cut into pieces at the edges of the bins. In each piece, the path
and the level are polynomials of degree 5. They are held by their six *control points* as Bézier
curves, since a curve crosses 0 no more often than its control points change sign.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from rice_dashboard.arguments import Array, Indices, Integers, Mask
from rice_dashboard.processes.levels import EXTREMA, CheckedLevel
from rice_dashboard.processes.normal import UNDERFLOW_DEVIATIONS, density
from rice_dashboard.processes.spectral_integrals import mean_frequency
from rice_dashboard.processes.spectrum import Spectrum, shape_of, velocity_spectrum
from rice_dashboard.processes.tabulation import TabulatedFunction, breaks_of, value_at
from rice_dashboard.simulation.plan import MAX_STEPS, Plan, require_affordable
from rice_dashboard.simulation.spectral_synthesis import (
    POINTS,
    Singles,
    Synthesis,
    basis_at,
    synthesis_of,
)
from rice_dashboard.simulation.steps import Steps, whole_bins

_REMEDY = "Shorten the time range, or cut off the high frequencies of the spectrum."
_KNOT_COST = 8  # Drawing a coefficient takes as long as this many steps.
_FORCED_KNOT_COST = 16
_FAR_LEVEL = 1e6  # A level is brought to within so many σx, so that single precision holds it.
_LEVEL_ERROR = 1e-5  # A polynomial follows a moving level to so many σx.
_WHOLE = 1e-9  # A piece that is within this share of an interval is all of it.

# A polynomial is fitted at these fractions of a piece, and checked at the second.
_FRACTIONS = (1 - np.cos(np.linspace(0, math.pi, POINTS))) / 2
_CHECKED_FRACTIONS = np.array([0.2, 0.5, 0.8])


def bernstein_at(fraction: Array) -> Array:
    """Return what each control point counts for at fractions of a piece, shaped (..., 6)."""
    k = np.arange(POINTS)
    binomials = np.array([math.comb(POINTS - 1, i) for i in range(POINTS)])
    return binomials * fraction[..., None] ** k * (1 - fraction[..., None]) ** (POINTS - 1 - k)


_VALUES_TO_CONTROL_POINTS = np.linalg.inv(bernstein_at(_FRACTIONS))


class Pieces(NamedTuple):
    """The pieces of a path, in order, as the kernel reads them."""

    start: Array
    length: Array
    bin: Integers
    interval: Indices
    matrix_of_piece: Indices
    matrices: Singles  # (matrices, 6, 6): from the coefficients to the control points
    levels: Singles  # (levels, pieces, 6), or (levels, 1, 6) if none moves: the control points


class SpectralTables(NamedTuple):
    """What `spectral_kernel` reads to count crossings."""

    synthesis: Synthesis
    pieces: Pieces


class Forcing(NamedTuple):
    """What is needed to make each path cross the upper level."""

    exits: Array  # (pieces,): about how many crossings are expected in each piece
    covariance: Array  # of two coefficients, by the distance between them
    sigma_y: float  # in units of σx


class ExitTables(NamedTuple):
    """What `spectral_kernel` reads to find exits. The levels are the upper one and any lower."""

    synthesis: Synthesis
    pieces: Pieces
    forcing: Forcing | None  # Without it, paths run free.


def _heights(level: CheckedLevel, origin: float, sigma: float, t: Array) -> Array:
    """Return a level in units of σx, at times that are counted from the origin."""
    values = 0.0 if isinstance(level, str) else value_at(level, origin + t)
    return np.broadcast_to(
        np.clip(values, -_FAR_LEVEL * sigma, _FAR_LEVEL * sigma) / sigma, t.shape
    )


def _times_in(steps: Steps, fractions: Array) -> Array:
    return steps.start[:, None] + steps.length[:, None] * fractions


def _moves_too_much(level: TabulatedFunction, origin: float, sigma: float, steps: Steps) -> Mask:
    """Tell where a level that is within reach moves by more than σx, or is no polynomial."""
    fitted = _heights(level, origin, sigma, _times_in(steps, _FRACTIONS))
    checked = _heights(level, origin, sigma, _times_in(steps, _CHECKED_FRACTIONS))
    interpolation = bernstein_at(_CHECKED_FRACTIONS) @ _VALUES_TO_CONTROL_POINTS
    error = np.abs(fitted @ interpolation.T - checked).max(axis=1)
    motion = np.ptp(fitted, axis=1)
    within_reach = np.abs(fitted).min(axis=1) < UNDERFLOW_DEVIATIONS + motion
    can_be_halved = steps.length > 1e-9 * (origin + steps.start + steps.length)
    return within_reach & can_be_halved & ((motion > 1) | (error > _LEVEL_ERROR))


def _level_points(
    levels: Sequence[CheckedLevel], origin: float, sigma: float, steps: Steps
) -> Singles:
    t = _times_in(steps, _FRACTIONS)
    if not any(callable(level) for level in levels):
        t = t[:1]
    values = np.array([_heights(level, origin, sigma, t) for level in levels])
    points = (values @ _VALUES_TO_CONTROL_POINTS.T).astype(np.float32)
    points[:, 1:, 0] = points[:, :-1, -1]  # Pieces must meet exactly, or a crossing could be lost.
    return points


def _pieces(synthesis: Synthesis, edges: Array, levels: Sequence[CheckedLevel]) -> Pieces:
    """Cut the time from the first edge on at the knots and the edges, and for levels that move."""
    origin = edges[0]
    knots = synthesis.step * np.arange(synthesis.intervals)
    steps = whole_bins(edges - origin).cut_at(np.append(knots, breaks_of(*levels) - origin))
    moving = [level for level in levels if isinstance(level, TabulatedFunction)]
    for level in moving:
        too_long = partial(_moves_too_much, level, origin, synthesis.sigma)
        steps = steps.halved(too_long, MAX_STEPS // len(levels), _REMEDY)
    stored_for_each_level = steps.start.size if moving else edges.size
    require_affordable(len(levels) * stored_for_each_level, "Use fewer levels or bins.")

    # All whole intervals share the first matrix.
    interval, _ = synthesis.locate(steps.start + steps.length / 2)
    is_part = steps.length < (1 - _WHOLE) * synthesis.step
    in_parts = _times_in(steps[is_part], _FRACTIONS) / synthesis.step - interval[is_part, None]
    matrices = _VALUES_TO_CONTROL_POINTS @ basis_at(np.vstack([_FRACTIONS, in_parts]))
    return Pieces(
        start=steps.start,
        length=steps.length,
        bin=steps.bin,
        interval=interval,
        matrix_of_piece=np.where(is_part, np.cumsum(is_part), 0),
        matrices=matrices.astype(np.float32),
        levels=_level_points(levels, origin, synthesis.sigma, steps),
    )


def spectral_plan(spectrum: Spectrum, edges: Array, levels: Sequence[CheckedLevel]) -> Plan:
    """Plan the counting of levels of the position, or else of extrema.

    All times are alike, so a path begins at the first edge.
    """
    if EXTREMA in levels:
        spectrum = velocity_spectrum(spectrum)
    synthesis = synthesis_of(shape_of(spectrum), edges[-1] - edges[0], _REMEDY)
    pieces = _pieces(synthesis, edges, levels)
    return Plan(
        kernel="spectrum",
        edges=edges,
        tables=SpectralTables(synthesis, pieces),
        weight=np.ones((len(levels), edges.size - 1)),
        cost=_KNOT_COST * synthesis.size + len(levels) * pieces.start.size,
    )


def faster_than(speed: Array | float, mean: Array) -> Array:
    """Return ∫s φ(s − mean) ds from a speed up, which weighs crossings by their speed."""
    return density(speed - mean) + mean * ndtr(mean - speed)


def level_in(pieces: Pieces, piece: Indices, fraction: Array) -> tuple[Array, Array]:
    """Return the height of the upper level and its slope, at a fraction of each of some pieces."""
    points = pieces.levels[0, piece % pieces.levels.shape[1]].astype(float)
    # De Casteljau's construction ends with two points on the tangent.
    while points.shape[-1] > 2:
        points = points[..., :-1] + fraction[..., None] * np.diff(points)
    rise = points[..., 1] - points[..., 0]
    return points[..., 0] + fraction * rise, (POINTS - 1) * rise / pieces.length[piece]


def exit_rate(height: Array, slope: Array, sigma_y: float) -> Array:
    """Return Rice's integral of (y − slope) p(height, y) over the velocities above the slope."""
    return density(height) * sigma_y * faster_than(0.0, mean=-slope / sigma_y)


def _forcing(spectrum: Spectrum, synthesis: Synthesis, pieces: Pieces) -> Forcing:
    sigma_y = 2 * math.pi * mean_frequency(shape_of(spectrum))
    distinct = np.arange(pieces.levels.shape[1])
    rates = [
        exit_rate(*level_in(pieces, distinct, np.array(fraction)), sigma_y)
        for fraction in _FRACTIONS
    ]
    return Forcing(np.mean(rates, axis=0) * pieces.length, synthesis.covariance(), sigma_y)


class ExitPlan(Plan):
    """A plan for paths of a spectrum against a threshold. They score as in `path_kernel`."""

    tables: ExitTables

    @property
    def shape(self) -> tuple[int, ...]:
        """The one row holds the sum of the scores, and that of their squares."""
        return 1, 2

    @property
    def score_unit(self) -> float:
        """A score counts in multiples of this. By symmetry, one side stands for both."""
        _, pieces, forcing = self.tables
        return 1.0 if forcing is None else len(pieces.levels) * float(forcing.exits.sum())


def exit_plan(
    spectrum: Spectrum, duration: float, levels: Sequence[CheckedLevel], forced: bool
) -> ExitPlan:
    """Plan paths that run free, or are forced to cross the first level upwards."""
    edges = np.array([0.0, duration])
    synthesis = synthesis_of(shape_of(spectrum), duration, _REMEDY)
    pieces = _pieces(synthesis, edges, levels)
    forcing = _forcing(spectrum, synthesis, pieces) if forced else None
    knot_cost = _FORCED_KNOT_COST if forced else _KNOT_COST
    return ExitPlan(
        kernel="spectrum",
        edges=edges,
        tables=ExitTables(synthesis, pieces, forcing),
        weight=np.empty((0, 0)),
        cost=knot_cost * synthesis.size + len(levels) * pieces.start.size,
    )
