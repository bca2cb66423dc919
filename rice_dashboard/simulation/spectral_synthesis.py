"""Paths of a spectrum, as splines whose coefficients come from an FFT.

A path is a sum of the sinusoids of `spectral_lines`, with Gaussian amplitudes. It is held as a
spline of degree 5 with evenly spaced knots, and so has a value and a velocity at every time. Within
an *interval* between two knots it is a polynomial, which six successive coefficients give.

Positions are in units of σx, and times are counted from the start of the synthesis.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray
from scipy.special import i0

from rice_dashboard.arguments import Array, Indices
from rice_dashboard.processes.correlation import fourier_sums
from rice_dashboard.processes.spectral_integrals import Lines, lines_in, moment
from rice_dashboard.processes.spectral_shapes import Shape
from rice_dashboard.simulation.plan import require_affordable
from rice_dashboard.simulation.spectral_lines import Part, gauss_lines, with_folded_tail

Singles = NDArray[np.float32]

POINTS = 6  # So many coefficients, or points, fix a polynomial of the spline.
MOST_KNOTS = 1_000_000

_LEAST_KNOTS_PER_CYCLE = 2.5  # This is for the highest frequency.
# Between the knots, the variance of the velocity ripples by twice this share. The ripple averages
# out, and what it leaves in a count is its square.
_MOST_RIPPLE = 1e-3

# For the FFT, a line is spread over so many of its frequencies by a Kaiser–Bessel window. The FFT
# is longer than the path by the second factor. Together they make the path good to about 1e-5.
_SPREAD = 7
_PADDING = 1.5
_KAISER_BETA = math.pi * _SPREAD * (1 - 0.5 / _PADDING)


def _basis_polynomials() -> Array:
    """Return the six B-splines that are not 0 in an interval, as columns of power series."""
    series = np.zeros((POINTS, POINTS))
    for m in range(POINTS):
        for j in range(POINTS - m):
            power = polynomial.polypow([POINTS - 1 - m - j, 1], POINTS - 1)
            series[:, m] += (-1) ** j * math.comb(POINTS, j) * power
    return series / math.factorial(POINTS - 1)


_BASIS = _basis_polynomials()


def basis_at(fraction: Array, derivative: int = 0) -> Array:
    """Return what each coefficient counts for at fractions of an interval, shaped (..., 6)."""
    series = polynomial.polyder(_BASIS, derivative)
    return np.moveaxis(np.asarray(polynomial.polyval(fraction, series), float), 0, -1)


class Synthesis(NamedTuple):
    """All that is needed to draw paths.

    Attributes
    ----------
    lines
        Those of the coefficients. They are stronger than those of the path, which is smoother.
    step
        The time between two knots.
    intervals
        How many intervals a path has. It has five more coefficients.
    sigma
        The deviation σx, which is the unit of the paths.
    """

    lines: Lines
    step: float
    intervals: int
    sigma: float

    @property
    def size(self) -> int:
        """A path has this many coefficients."""
        return self.intervals + POINTS - 1

    def locate(self, t: Array) -> tuple[Indices, Array]:
        """Return the interval of each time, and the fraction of it that has passed."""
        interval = np.clip((t / self.step).astype(np.intp), 0, self.intervals - 1)
        return interval, t / self.step - interval

    def covariance(self) -> Array:
        """Return the covariance of two coefficients, for each distance between them."""
        return fourier_sums(self.lines, self.step, self.size).real

    def states(self, coefficients: Singles, t: Array) -> tuple[Array, Array]:
        """Return X and Y of some paths at some times, in real units and shaped (paths, times)."""
        interval, fraction = self.locate(t)
        x, y = np.zeros((2, coefficients.shape[1], t.size))
        for_x, for_y = basis_at(fraction), basis_at(fraction, derivative=1)
        for m in range(POINTS):
            x += coefficients[interval + m].T * for_x[:, m]
            y += coefficients[interval + m].T * for_y[:, m]
        return self.sigma * x, self.sigma / self.step * y


def _knot_rate(parts: list[Part]) -> float:
    """Find how many knots a second are needed.

    With R of them, a spline gives a line of frequency f a false twin at R − f. In the velocity, the
    twin's amplitude is [f/(R − f)]⁵ times that of the line.
    """
    f, variance = np.concatenate([lines_in(shape, edges) for shape, edges in parts], axis=1)
    velocity_shares = variance * f * f / np.sum(variance * f * f)
    rate = _LEAST_KNOTS_PER_CYCLE * parts[-1][1][-1]
    while np.sum(velocity_shares * (f / (rate - f)) ** (POINTS - 1)) > _MOST_RIPPLE:
        rate *= 1.05
    return float(rate)


def synthesis_of(shape: Shape, duration: float, remedy: str) -> Synthesis:
    """Plan paths of a spectrum that last for a duration. Too many knots are refused."""
    parts = with_folded_tail(shape)
    step = 1 / _knot_rate(parts)
    require_affordable(duration / step, remedy, MOST_KNOTS)
    intervals = max(math.ceil(duration / step), 1)

    f, variance = gauss_lines(parts, (intervals + POINTS) * step)
    smoothing = np.sinc(f * step) ** POINTS  # A spline passes this much of each amplitude.
    lines = Lines(f, variance / moment(shape, 0) / smoothing**2)
    return Synthesis(lines, step, intervals, sigma=math.sqrt(moment(shape, 0)))


class Synthesiser:
    """Turns standard normals into the coefficients of paths.

    Each line is taken at +f and at −f, with independent complex amplitudes. The real and the
    imaginary part of the sum are then two independent paths.

    Attributes
    ----------
    normals_per_path
        A path takes this many normals.
    """

    def __init__(self, synthesis: Synthesis) -> None:
        from scipy import fft, sparse  # They are slow to import.

        length = 2 * fft.next_fast_len(math.ceil(_PADDING * synthesis.size / 2), real=True)
        f, variance = synthesis.lines
        place = np.append(f, -f)[:, None] * synthesis.step * length
        rows = np.ceil(place - _SPREAD / 2).astype(np.int32) + np.arange(_SPREAD, dtype=np.int32)
        window = i0(_KAISER_BETA * np.sqrt(np.abs(1 - (2 * (rows - place) / _SPREAD) ** 2)))
        # Alternating signs move the time 0 to the middle of the FFT, where the window is best.
        signs = np.where(rows % 2, -1, 1)
        entries = (np.sqrt(np.tile(variance, 2) / 2)[:, None] * window * signs).astype(np.float32)

        self.normals_per_path = len(rows)
        starts = np.arange(0, rows.size + 1, _SPREAD, dtype=np.int32)
        columns = entries.ravel(), (rows % length).ravel(), starts
        self._spreading = sparse.csc_array(columns, shape=(length, len(rows)))
        self._ifft = fft.ifft

        first = (length - synthesis.size) // 2
        self._kept = slice(first, first + synthesis.size)
        from_middle = np.arange(length)[self._kept] / length - 0.5
        root = np.sqrt(_KAISER_BETA**2 - (math.pi * _SPREAD * from_middle) ** 2)
        self._correction = (root / (_SPREAD * np.sinh(root))).astype(np.float32)[:, None]

    def coefficients(self, normals: Singles) -> Singles:
        """Return an even number of paths, shaped (coefficients, paths) as the normals are."""
        amplitudes = (self._spreading @ normals).view(np.complex64)
        sums = self._ifft(amplitudes, axis=0, norm="forward", overwrite_x=True)
        coefficients = sums[self._kept].view(np.float32)
        coefficients *= self._correction  # This divides out the transform of the window.
        return coefficients
