"""Removing the trend of a signal, its fast part or its slow part. Gaps stay as they are."""

from itertools import pairwise

import numpy as np

from rice_dashboard.arguments import Array, Indices, shown
from rice_dashboard.records.chunks import chunks
from rice_dashboard.records.gaps import with_gaps_interpolated

_ORDER = 4  # of the Butterworth filter, which is run both ways
_FEWEST_PERIODS = 2  # of the cut-off, in a signal that is filtered
_LOWEST_CUTOFF = 1e-6  # cycles per sample, below which the filter's coefficients lose their digits
_PERIODS_TO_SETTLE = 3
_LONG_JUMP = 0.1  # periods of the cut-off, in which the slow part may have moved


def without_trend(t: Array, x: Array, places: Indices) -> tuple[Array, Array]:
    """Subtract the straight line of least squares. Give what is left, and the line at some places.

    A signal must be more than that line.
    """
    known = ~np.isnan(x)
    mean_t = np.mean(t, where=known)
    mean_x = np.mean(x, where=known)
    slope = np.sum((t - mean_t) * x, where=known) / np.sum((t - mean_t) ** 2, where=known)

    def trend(times: Array) -> Array:
        return mean_x + (times - mean_t) * slope

    residuals = np.empty(x.size)
    for chunk in chunks(x.size):
        residuals[chunk] = x[chunk] - trend(t[chunk])
    if _largest_size(residuals) < 1e-12 * _largest_size(x):
        raise ValueError(
            "The signal is a straight line, so nothing is left without its trend. "
            "Choose another column."
        )
    return residuals, trend(t[places])


def cutoff_range(sample_count: int, dt: float) -> tuple[float, float]:
    """Give the frequencies between which a cut-off must lie."""
    return max(_FEWEST_PERIODS / sample_count, _LOWEST_CUTOFF) / dt, 0.5 / dt


def low_pass_gain(frequency: Array, cutoff: float) -> Array:
    """Give the factor on the amplitude at each frequency. Both are in cycles per sample."""
    return 1 / (1 + (np.tan(np.pi * frequency) / np.tan(np.pi * cutoff)) ** (2 * _ORDER))


def low_passed(x: Array, cutoff: float, dt: float) -> Array:
    """Apply a Butterworth filter of the fourth order, both ways so that it shifts nothing."""
    _require_cutoff("low-pass", cutoff, x.size, dt)
    filtered = _slow_part(x, _sections(cutoff, dt), cutoff * dt).copy()
    filtered[np.isnan(x)] = np.nan
    return filtered


def high_passed(
    t: Array, x: Array, cutoff: float, dt: float, places: Indices
) -> tuple[Array, Array]:
    """Subtract the low-passed signal. Give what is left, and what was subtracted at some places.

    Run both ways, a Butterworth low-pass and high-pass add up to 1, so this is that high-pass.
    A tide moves on during a long jump in time, and the filter would make a wave of that step. So
    the pieces between such jumps are filtered apart, and one that is too short loses its mean.
    """
    _require_cutoff("high-pass", cutoff, x.size, dt)
    sections = _sections(cutoff, dt)
    gaps = np.flatnonzero(np.isnan(x[:-1]))
    half_a_long_jump = max(_LONG_JUMP / cutoff, 3 * dt) / 2  # A jump has a gap in its middle.
    breaks = gaps[t[gaps + 1] - t[gaps] > half_a_long_jump]

    slow = np.zeros(x.size)
    for first, stop in pairwise([0, *breaks, x.size]):
        piece = x[first:stop]
        if np.isnan(piece).all():
            continue
        if piece.size * dt * cutoff > _FEWEST_PERIODS:
            slow[first:stop] = _slow_part(piece, sections, cutoff * dt)
        else:
            slow[first:stop] = np.nanmean(piece)
    subtracted = slow[places]
    return np.subtract(x, slow, out=slow), subtracted


def _require_cutoff(name: str, cutoff: float, sample_count: int, dt: float) -> None:
    lowest, nyquist = cutoff_range(sample_count, dt)
    if not lowest < cutoff < nyquist:
        raise ValueError(
            f"The {name} must be between {lowest:.3g} Hz and half the sampling rate, "
            f"{nyquist:.4g} Hz, but it is {shown(cutoff)}. Choose one in that range."
        )


def _sections(cutoff: float, dt: float) -> Array:
    from scipy.signal import butter

    return butter(_ORDER, cutoff, fs=1 / dt, output="sos")


def _slow_part(x: Array, sections: Array, cycles_per_sample: float) -> Array:
    """Run a low-pass both ways over a signal whose gaps are bridged."""
    from scipy.signal import sosfilt, sosfilt_zi

    padding = min(round(_PERIODS_TO_SETTLE / cycles_per_sample), x.size - 1)
    padded = np.pad(with_gaps_interpolated(x), padding, mode="reflect")

    # This is SciPy's `sosfiltfilt`, done in place. That would hold three more copies of the signal.
    for in_order in (padded, padded[::-1]):
        state = sosfilt_zi(sections) * in_order[0]
        for chunk in chunks(padded.size):
            in_order[chunk], state = sosfilt(sections, in_order[chunk], zi=state)
    return padded[padding:-padding]


def _largest_size(values: Array) -> float:
    """Give the largest absolute value, without making an array of them all."""
    return float(max(np.nanmax(values), -np.nanmin(values)))
