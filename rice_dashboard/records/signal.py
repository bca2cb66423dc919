"""A record made ready for counting: a stretch of it, broken at jumps in time, and treated."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rice_dashboard.arguments import Array, not_negative, shown
from rice_dashboard.records.counting import Indices
from rice_dashboard.records.reading.record import Record

_FEWEST_STEPS = 16
_QUANTILE_SAMPLE = 1_000_000  # values, which are enough to take a quantile from
_JUMP = 1.6  # A step is a jump if it is over this many times the 90th percentile of the steps.

_SIGMAS_BETWEEN_PERCENTILES = 4.1  # from the 2nd to the 98th, in a Gaussian
_SPIKE_SIGMAS = 7  # from the median
_SPIKE_STEPS = 5  # large steps, from both neighbours

_STEADINESS_PARTS = 6
_FEWEST_UPCROSSINGS_FOR_STEADINESS = 30


@dataclass(frozen=True)
class Treatment:
    """What a user asks to have done to a record. Times are from its first sample."""

    start: float | None = None
    end: float | None = None
    drop_spikes: bool = False
    detrend: bool = False
    low_pass: float | None = None  # the cut-off, in cycles per unit time
    hysteresis: float = 0.0

    def __post_init__(self) -> None:
        not_negative("hysteresis", self.hysteresis)


@dataclass(frozen=True)
class Signal:
    """Samples that are evenly spaced but for jitter.

    A NaN stands in `x` at each missing value, and in each jump of the clock.
    """

    t: Array  # from the record's first sample
    x: Array
    dt: float  # the mean step, without the jumps
    spikes: Array  # (2, spikes): their times and values, even if they are left out of `x`
    jumps: int
    jitter: float  # the deviation of a step, as a share of the mean step

    @cached_property
    def gaps(self) -> Indices:
        """The places of the NaNs."""
        return np.flatnonzero(np.isnan(self.x))

    @cached_property
    def mean(self) -> float:
        return float(np.mean(self.x, where=~np.isnan(self.x)))

    @cached_property
    def sigma_x(self) -> float:
        """The deviation of the signal."""
        return _root_mean_square(self.x - self.mean)

    @cached_property
    def sigma_y(self) -> float:
        """The deviation of its velocity, from the differences of neighbours."""
        return _root_mean_square(np.diff(self.x)) / self.dt

    @cached_property
    def observed(self) -> float:
        """The observed time: all that lies between neighbours that are both known."""
        return self.dt * _known_step_count(self.x)

    @property
    def expected_upcrossings(self) -> float:
        """The upcrossings of the mean that Rice's formula expects in the observed time."""
        return self.observed * self.sigma_y / (2 * np.pi * self.sigma_x)


def apply_treatment(record: Record, treatment: Treatment) -> Signal:
    """Take a stretch of a record, and remove its spikes, trend and fast part as far as asked."""
    all_times, all_jumps = _times_and_jumps(record)
    duration = all_times[-1]
    first, stop = _stretch(all_times, treatment)
    t = all_times[first:stop]
    x = record.x[first:stop]
    jumps = all_jumps[(first < all_jumps) & (all_jumps < stop)] - first

    steps = np.delete(np.diff(t), jumps - 1)
    # A missing sample goes into the middle of each jump. This also copies the record's values.
    t = np.insert(t, jumps, (t[jumps - 1] + t[jumps]) / 2)
    x = np.insert(x, jumps, np.nan)
    _require_countable(x, duration)
    dt = float(steps.mean())

    spikes = _find_spikes(x)
    spike_values = x[spikes]
    if treatment.drop_spikes:
        x[spikes] = np.nan

    if treatment.detrend:
        trend = _linear_trend(t, x)
        x = x - trend
        spike_values = spike_values - trend[spikes]
    if treatment.low_pass is not None:
        x = _low_passed(x, treatment.low_pass, dt)
    _require_countable(x, duration)
    return Signal(
        t,
        x,
        dt,
        spikes=np.array([t[spikes], spike_values]),
        jumps=jumps.size,
        jitter=float(steps.std()) / dt,
    )


def unevenness(signal: Signal) -> float:
    """Give the largest σx among six parts of a signal, over the smallest.

    It is 1 if the parts are too short to tell. A part that is half missing does not count.
    """
    if signal.expected_upcrossings < _FEWEST_UPCROSSINGS_FOR_STEADINESS:
        return 1.0
    half_a_part = signal.x.size / (2 * _STEADINESS_PARTS)
    parts = (part[~np.isnan(part)] for part in np.array_split(signal.x, _STEADINESS_PARTS))
    sigmas = [float(part.std()) for part in parts if part.size > half_a_part]
    if not sigmas:
        sigmas = [1.0]
    smallest = max(min(sigmas), 1e-9 * signal.sigma_x)  # A part may be constant.
    return max(sigmas) / smallest


def sample_for_quantiles(values: Array) -> Array:
    """Give the known values, or enough of them.

    They are drawn at random, since a fixed stride could beat with the signal.
    """
    if values.size > _QUANTILE_SAMPLE:
        chosen = np.random.default_rng(0).integers(values.size, size=_QUANTILE_SAMPLE)
        values = values[np.sort(chosen)]
    return values[~np.isnan(values)]


def with_gaps_interpolated(values: Array) -> Array:
    """Replace each NaN by the straight line between its known neighbours."""
    is_missing = np.isnan(values)
    if not is_missing.any():
        return values
    known = np.flatnonzero(~is_missing)
    filled = values.copy()
    filled[is_missing] = np.interp(np.flatnonzero(is_missing), known, values[known])
    return filled


def _root_mean_square(values: Array) -> float:
    known = values[~np.isnan(values)]
    return float(np.sqrt(known @ known / max(known.size, 1)))


def _known_step_count(x: Array) -> int:
    return int(np.count_nonzero(~np.isnan(np.diff(x))))


def _times_and_jumps(record: Record) -> tuple[Array, Indices]:
    """Give rising times from the first sample, and the samples before which the clock jumps."""
    t = np.maximum.accumulate(with_gaps_interpolated(record.t))
    t -= t[0]
    steps = np.diff(t)
    ticks = np.flatnonzero(steps) + 1  # the samples at which the clock shows a new time
    tick_lengths = steps[ticks - 1]
    long_tick = np.quantile(sample_for_quantiles(tick_lengths), 0.9, method="lower")
    is_jump = tick_lengths > _JUMP * long_tick
    if ticks.size < steps.size:
        tick_lengths[is_jump] = np.nan
        t = _with_repeats_spaced(t, ticks, tick_lengths)
    return t, ticks[is_jump]


def _with_repeats_spaced(t: Array, ticks: Indices, tick_lengths: Array) -> Array:
    """Space the samples that share one time of a coarse clock evenly, up to its next tick.

    The length of a tick is NaN before a jump. That tick and the last are taken to be typical.
    """
    lengths = np.append(tick_lengths, np.nan)
    lengths = np.nan_to_num(lengths, nan=np.nanmedian(lengths))
    firsts = np.append(0, ticks)
    sample_counts = np.diff(firsts, append=t.size)
    place_in_tick = np.arange(t.size) - np.repeat(firsts, sample_counts)
    return t + place_in_tick * np.repeat(lengths / sample_counts, sample_counts)


def _stretch(t: Array, treatment: Treatment) -> tuple[int, int]:
    """Give the first sample of the chosen stretch, and the one after its last."""
    first, stop = 0, t.size
    if treatment.start is not None:
        first = int(np.searchsorted(t, treatment.start))
    if treatment.end is not None:
        stop = int(np.searchsorted(t, treatment.end, side="right"))
    return first, stop


def _require_countable(x: Array, record_duration: float) -> None:
    count = _known_step_count(x)
    if count < _FEWEST_STEPS:
        raise ValueError(
            f"Rates need {_FEWEST_STEPS} steps without a gap, but the stretch has {count}. The "
            f"record runs from 0 to {record_duration:.6g} s: choose more of it, or a longer one."
        )
    amplitude = np.nanmax(x) / 2 - np.nanmin(x) / 2  # Halving first cannot overflow.
    if amplitude == 0:
        raise ValueError(
            "In this stretch the signal is constant, so it crosses nothing. Choose another."
        )
    if not 1e-100 < amplitude < 1e100:
        raise ValueError(
            f"A signal must vary by 1e-100 to 1e100, but this one does by {amplitude:.1g}. "
            "Use other units."
        )


def _find_spikes(x: Array) -> Indices:
    """Find samples far beyond the bulk, or far from both neighbours in a signal that is smooth.

    The scales come from quantiles, which the spikes themselves do not affect.
    """
    low, median, high = np.quantile(sample_for_quantiles(x), [0.02, 0.5, 0.98])
    sigma = (high - low) / _SIGMAS_BETWEEN_PERCENTILES
    if sigma == 0:
        return np.empty(0, np.intp)
    outlying = np.flatnonzero(np.abs(x - median) > _SPIKE_SIGMAS * sigma)

    steps = np.diff(x)
    step_sizes = np.append(np.abs(sample_for_quantiles(steps)), 0)  # There may be no others.
    threshold = max(_SPIKE_STEPS * np.quantile(step_sizes, 0.98), 2 * sigma)
    leaps = np.flatnonzero(np.abs(steps[:-1]) > threshold)
    leaps_back = steps[leaps + 1] * np.sign(steps[leaps]) < -threshold
    lone = leaps[leaps_back] + 1
    return np.union1d(outlying, lone)


def _linear_trend(t: Array, x: Array) -> Array:
    """Give the straight line of least squares, at every time. A signal must be more than that."""
    known = ~np.isnan(x)
    centred = t - np.mean(t, where=known)
    slope = np.sum(centred * x, where=known) / np.sum(centred**2, where=known)
    trend = np.mean(x, where=known) + centred * slope
    if np.nanmax(np.abs(x - trend)) < 1e-12 * np.nanmax(np.abs(x)):
        raise ValueError(
            "The signal is a straight line, so nothing is left without its trend. "
            "Choose another column."
        )
    return trend


def _low_passed(x: Array, cutoff: float, dt: float) -> Array:
    """Apply a Butterworth filter of the fourth order, both ways so that it shifts nothing."""
    from scipy.signal import butter, sosfiltfilt

    lowest = max(2 / x.size, 1e-6) / dt
    nyquist = 0.5 / dt
    if not lowest < cutoff < nyquist:
        raise ValueError(
            f"The low-pass must be between {lowest:.3g} Hz and half the sampling rate, "
            f"{nyquist:.4g} Hz, but it is {shown(cutoff)}. Choose one in that range."
        )
    sections = butter(4, cutoff, fs=1 / dt, output="sos")
    padding = min(round(3 / (cutoff * dt)), x.size - 1)  # three periods, for the filter to settle
    filtered = sosfiltfilt(sections, with_gaps_interpolated(x), padtype="even", padlen=padding)
    # The filter's result is a view that runs backwards, and is slow to go through.
    filtered = np.ascontiguousarray(filtered)
    filtered[~np.isfinite(x)] = np.nan
    return filtered
