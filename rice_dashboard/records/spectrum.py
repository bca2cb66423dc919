"""A signal's spectrum by Welch's method, and what that would measure for a noisy oscillator.

Here time is in samples, and a spectrum is two-sided: white noise of variance 1 has the power 1.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft

from rice_dashboard.arguments import Array
from rice_dashboard.processes.constant import displacement_left
from rice_dashboard.records.gaps import with_gaps_interpolated
from rice_dashboard.records.signal import Signal

FIRST_BIN = 2  # The two lowest bins are spoilt by removing the mean.
LONGEST_SEGMENT = 2**17

_SAMPLES_PER_BATCH = 2**19  # They bound the memory.
_MOST_SURVEY_SEGMENTS = 12
_EDGES_BY_FREQUENCY = 60
_EDGES_BY_POWER = 20
_BINS_PER_EDGE = 3

Edges = NDArray[np.int_]  # of groups of neighbouring bins


class Welch:
    """The mean periodogram of segments of one length that overlap by half, in Hann windows."""

    def __init__(self, x: Array, length: int) -> None:
        window = _hann_window(length)
        segments = sliding_window_view(x, length)[:: length // 2]

        self.length = length
        self.power = _mean_periodogram(segments, window)
        self.independent_per_bin = _independent_per_bin(window, len(segments))
        padded_window_power = np.abs(fft.rfft(window, 2 * length)) ** 2
        self._window_autocorrelation = fft.irfft(padded_window_power)[:length]

    def expected_power(self, beta: float, omega0: float) -> Array:
        """Give the mean of `power` for an oscillator of variance 1, with its rates per sample.

        It is the transform of the oscillator's autocorrelation times the window's, at whole lags.
        So it has the same leakage and the same aliasing as the measured one.
        """
        lags = np.arange(self.length, dtype=float)
        autocorrelation = displacement_left(beta, omega0, lags) * self._window_autocorrelation
        # Negative lags double the sum, but the lag 0, whose term is 1, counts only once.
        power = 2 * fft.rfft(autocorrelation).real - 1
        return np.maximum(power, 1e-15)


class Survey(NamedTuple):
    """How the variance of a signal is shared among frequencies, from the slowest up."""

    frequency: Array  # in cycles per sample, from 0 to ½
    share: Array  # of the variance; they add up to 1


def survey_of(signal: Signal) -> Survey:
    """Measure a rough spectrum from a few long segments, which bounds the cost."""
    length = longest_segment(signal.x.size)
    window = _hann_window(length)
    power = np.zeros(length // 2 + 1)
    for first in np.linspace(0, signal.x.size - length, _MOST_SURVEY_SEGMENTS).astype(int):
        segment = (signal.x[first : first + length] - signal.mean) / signal.sigma_x
        if not np.isnan(segment).all():
            power += np.abs(fft.rfft(with_gaps_interpolated(segment) * window)) ** 2
    power[[0, -1]] /= 2  # The other bins stand for a negative frequency too.
    power += np.finfo(float).tiny  # The segments may have missed all that moves.
    return Survey(fft.rfftfreq(length), power / power.sum())


def measured_density(signal: Signal, segment_length: int | None) -> tuple[Array, Array]:
    """Give frequencies in Hz, and a one-sided density per Hz whose area is the variance."""
    length = segment_length or longest_segment(signal.x.size)
    frequency = fft.rfftfreq(length, signal.dt)
    power = Welch(standardised(signal), length).power + np.finfo(float).tiny
    return frequency, signal.sigma_x**2 * (power / np.trapezoid(power, frequency))


def longest_segment(sample_count: int) -> int:
    """A segment is at most a quarter of the signal, and of an even length that is quick."""
    return min(2 * fft.prev_fast_len(sample_count // 8, real=True), LONGEST_SEGMENT)


def standardised(signal: Signal) -> Array:
    """Give a signal in deviations from its mean, with its gaps bridged."""
    x = with_gaps_interpolated(signal.x) - signal.mean
    x /= signal.sigma_x
    return x


def _hann_window(length: int) -> Array:
    window = np.sin(np.pi * np.arange(length) / length) ** 2
    return window / np.linalg.norm(window)


def _mean_periodogram(segments: Array, window: Array) -> Array:
    power = np.zeros(window.size // 2 + 1)
    batch_size = max(_SAMPLES_PER_BATCH // window.size, 1)
    for first in range(0, len(segments), batch_size):
        periodograms = np.abs(fft.rfft(segments[first : first + batch_size] * window)) ** 2
        power += periodograms.sum(axis=0) / len(segments)
    return power


def _independent_per_bin(window: Array, segment_count: int) -> float:
    """Give the number of independent values that one bin is worth.

    It is below the number of segments, since these share samples, and so do neighbouring bins.
    """
    half = window.size // 2
    overlap = window[:half] ** 2 @ window[half:] ** 2
    variance = segment_count * np.sum(window**4) + 2 * (segment_count - 1) * overlap
    return float(segment_count**2 / variance / window.size)


def group_edges(power: Array) -> Edges:
    """Gather the bins into groups: evenly on a log axis, and more finely where the power is."""
    by_frequency = np.geomspace(FIRST_BIN, power.size - 1, _EDGES_BY_FREQUENCY).round().astype(int)
    usable = power[FIRST_BIN:-1]
    equal_shares = np.linspace(0, usable.sum(), _EDGES_BY_POWER)[1:-1]
    by_power = FIRST_BIN + np.searchsorted(np.cumsum(usable), equal_shares)

    edges = np.union1d(by_frequency, by_power)
    # Of edges that fall within the same few bins, only the first is kept.
    _, kept = np.unique((edges - FIRST_BIN) // _BINS_PER_EDGE, return_index=True)
    return edges[kept]


def group_means(values: Array, edges: Edges) -> Array:
    return np.add.reduceat(values[: edges[-1]], edges[:-1]) / np.diff(edges)
