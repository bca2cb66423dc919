"""How a process that is given by its spectrum goes together with itself after a lag τ.

With the density s = S/m₀ and the frequency w = f/√(m₂/m₀), both without units, the correlations are

    a = ∫s cos(2πfτ) df        of X with X,
    b = ∫s w sin(2πfτ) df      of the earlier Y with the later X, and −b the other way round,
    c = ∫s w² cos(2πfτ) df     of Y with Y.

An edge or a corner of the spectrum makes them fall only as a power of τ.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import erfc, sici

from rice_dashboard.arguments import Array
from rice_dashboard.processes.spectral_integrals import (
    NODES_PER_PANEL,
    Lines,
    cosine_integral,
    lines_in,
    mean_frequency,
    moment,
    nodes_and_weights,
    panel_edges,
    resolving_edges,
    spectral_width,
)
from rice_dashboard.processes.spectral_shapes import Shape

SHORT_LAG = 0.05  # Below so many mean periods, 1 − a is too small to be found by subtraction.

# Frequencies that make more cycles than this within a lag may be left out of the correlation there,
# if they would add less than the following to ∫(a + c)² dτ, in mean periods.
_LEAST_CYCLES = 16
_NEGLIGIBLE_SQUARE = 1e-7

_SAMPLES_PER_CYCLE = 12
_SPLINE_DEGREE = 7
_CHUNK = 2**21  # So many sines are held at once.

# For an FFT, a line is spread over the grid by a Gaussian of this variance and this reach, both in
# steps of the grid. That is good to 1e-13.
_SPREAD_VARIANCE = 3
_SPREAD_REACH = 14


class Correlations(NamedTuple):
    """The correlations at some lags. The first is held as 1 − a, which is small at a short lag."""

    one_minus_a: Array
    b: Array
    c: Array


def smooth_step(x: Array) -> Array:
    """Fall from 1 at x ≤ 1 to 0 at x ≥ 2, so smoothly that a transform of it has no tail."""
    return erfc(10 * (x - 1.5)) / 2


def fourier_sums(lines: Lines, step: float, count: int) -> np.ndarray:
    """Return the complex sum of variance · exp(2πi fτ) at the lags 0, step, … (count − 1) · step.

    The lines are not evenly spaced. So each is spread over an even grid by a narrow Gaussian, whose
    own transform is divided out after the FFT.
    """
    from scipy import fft  # At the top of the file, this would slow down importing the package.

    size = fft.next_fast_len(4 * count, real=True)
    place = lines.frequency * step * size
    nearest = np.rint(place).astype(np.intp)
    grid = np.zeros(size)
    for offset in range(-_SPREAD_REACH, _SPREAD_REACH + 1):
        share = np.exp(-((nearest + offset - place) ** 2) / (2 * _SPREAD_VARIANCE))
        np.add.at(grid, (nearest + offset) % size, share * lines.variance)
    of_gaussian = np.exp(-2 * _SPREAD_VARIANCE * (math.pi * np.arange(count) / size) ** 2)
    of_gaussian *= math.sqrt(2 * math.pi * _SPREAD_VARIANCE)
    return fft.rfft(grid)[:count].conj() / of_gaussian


class _Roughness(NamedTuple):
    """The density s (1 + w²) of a + c, as its changes from each node of the panels to the next."""

    frequency: Array  # The change ends here.
    width: Array  # This is 0 for the jump at an end of the spectrum.
    change: Array
    total_square: float  # This is ∫(a + c)² dτ over all positive lags.

    def squares_beyond(self, lag: float) -> Array:
        """Estimate from above what each change adds to ∫(a + c)² dτ beyond a lag.

        By Parseval's theorem, a slope adds at most ∫slope² df/(4π lag)². A jump adds
        jump²/8π² lag, and so does a change that is narrower than 1/2 lag.
        """
        return self.change**2 / (8 * math.pi**2 * lag * np.maximum(2 * lag * self.width, 1))


@lru_cache(maxsize=8)
def _roughness(shape: Shape) -> _Roughness:
    edges = panel_edges(shape)
    nodes, weights = nodes_and_weights(edges)
    f = nodes.ravel()
    density = shape.at(f) / moment(shape, 0) * (1 + (f / mean_frequency(shape)) ** 2)
    # A spectrum that reaches f = 0 goes on as its mirror image, and has no jump there.
    below = density[0] if shape.breaks[0] == 0 else 0.0
    return _Roughness(
        frequency=np.append(f, edges[-1]),
        width=np.diff(f, prepend=f[0], append=f[-1]),
        change=np.diff(density, prepend=below, append=0.0),
        total_square=float(np.sum(density**2 * weights.ravel()) / 4),
    )


def square_beyond(shape: Shape, lag: float) -> float:
    """Estimate from above the integral of (a + c)² over the lags beyond a given one."""
    return float(_roughness(shape).squares_beyond(lag).sum())


def memory(shape: Shape, share: float) -> float:
    """Return a lag beyond which lies at most a given share of ∫(a + c)² dτ."""
    lag = 1 / mean_frequency(shape)
    while square_beyond(shape, lag) > share * _roughness(shape).total_square:
        lag *= 1.25
    return lag


def ringing_frequency(shape: Shape, lag: float) -> float:
    """Return the highest frequency that is still felt in the correlations from a lag on."""
    roughness = _roughness(shape)
    from_above = np.cumsum(np.flip(roughness.squares_beyond(lag)))
    negligible = int(np.searchsorted(from_above, _NEGLIGIBLE_SQUARE / mean_frequency(shape)))
    return float(roughness.frequency[max(from_above.size - 1 - negligible, 0)])


def double_integral(shape: Shape, duration: float) -> float:
    """Return ∫(T − τ) a dτ from 0 to the duration T, which is ∫s (1 − cos 2πfT)/(2πf)² df."""
    edges = panel_edges(shape)
    f, weights = nodes_and_weights(edges)
    values = shape.at(f) / moment(shape, 0) / (2 * math.pi * f) ** 2
    # In the panels below one cycle the two terms would cancel, and the rule can follow the cosine.
    slow = np.count_nonzero(edges[1:] * duration < 1)
    below = 2 * np.sin(math.pi * duration * f[:slow]) ** 2 * values[:slow] * weights[:slow]
    above = np.sum(values[slow:] * weights[slow:])
    above -= cosine_integral(values[slow:], edges[slow:], duration)
    return float(_below_the_panels(shape, duration) + below.sum() + above)


def _below_the_panels(shape: Shape, duration: float) -> float:
    """Return the part of `double_integral` from f = 0 to the first panel, where s is constant."""
    if shape.low_power > 0:
        return 0.0
    first_edge = panel_edges(shape)[0]
    x = math.pi * first_edge * duration
    density = shape.at(first_edge) / moment(shape, 0)
    return float(density * duration / (2 * math.pi) * (sici(2 * x)[0] - math.sin(x) ** 2 / x))


def position_correlation(shape: Shape, lag: float) -> float:
    """Return a at a single lag, however long."""
    edges = panel_edges(shape)
    f, _ = nodes_and_weights(edges)
    return cosine_integral(shape.at(f), edges, lag) / moment(shape, 0)


def correlations_between(
    shape: Shape, shortest: float, longest: float
) -> Callable[[Array], Correlations]:
    """Return a function that gives the correlations at lags in a range of about a decade.

    High frequencies are faded out where they no longer matter, so an infinite tail costs little.
    """
    least_frequency = _LEAST_CYCLES / shortest
    fading_from = max(ringing_frequency(shape, shortest), least_frequency)
    edges = panel_edges(shape)
    highest = min(2 * fading_from, edges[-1])
    # A step of the fading takes a tenth of its range, and needs a panel of its own.
    fading = np.linspace(fading_from, 2 * fading_from, NODES_PER_PANEL)
    edges = np.union1d(edges, np.clip(fading, edges[0], edges[-1]))

    f, variance = lines_in(shape, resolving_edges(edges, highest, longest))
    variance = variance / moment(shape, 0)
    felt = variance * smooth_step(f / fading_from)
    lines = Lines(f[f < highest], felt[f < highest])
    w = lines.frequency / mean_frequency(shape)
    if shortest * mean_frequency(shape) < SHORT_LAG:
        return _summed(lines, w, faded=float(np.sum(variance - felt)))

    # In a narrow band, 1 − a comes back to about the square of this in each period. The error of
    # the spline goes as the eighth power of its step, and must stay far below that.
    drift_of_phase = np.clip(spectral_width(shape) * mean_frequency(shape) * shortest, 1e-6, 1)
    finest = max(highest, least_frequency, mean_frequency(shape) / drift_of_phase ** (1 / 3))
    step = 1 / (_SAMPLES_PER_CYCLE * finest)
    return _interpolated(lines, w, step, longest)


def _summed(lines: Lines, w: Array, faded: float) -> Callable[[Array], Correlations]:
    """Sum over the lines at each lag. `faded` is the share of the variance that is not in them."""

    def at(lag: Array) -> Correlations:
        sums = []
        for lags in np.array_split(lag.ravel(), lag.size * w.size // _CHUNK + 1):
            half_phase = math.pi * np.outer(lags, lines.frequency)
            one_minus_cos = 2 * np.sin(half_phase) ** 2
            one_minus_a = one_minus_cos @ lines.variance + faded
            b = np.sin(2 * half_phase) @ (lines.variance * w)
            c = (1 - one_minus_cos) @ (lines.variance * w * w)
            sums.append([one_minus_a, b, c])
        return Correlations(*np.concatenate(sums, axis=1).reshape(3, *lag.shape))

    return at


def _interpolated(
    lines: Lines, w: Array, step: float, longest: float
) -> Callable[[Array], Correlations]:
    """Sum over the lines on an even grid of lags, and join the sums by a spline."""
    from scipy.interpolate import make_interp_spline  # It is slow to import.

    count = math.ceil(longest / step) + 3 * _SPLINE_DEGREE  # A spline is less precise at its end.
    a, b, c = (
        fourier_sums(Lines(lines.frequency, lines.variance * w**power), step, count)
        for power in range(3)
    )
    values = np.column_stack([1 - a.real, b.imag, c.real])
    spline = make_interp_spline(np.arange(count), values, k=_SPLINE_DEGREE)
    return lambda lag: Correlations(*np.moveaxis(spline(lag / step), -1, 0))
