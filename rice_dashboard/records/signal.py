"""A record made ready for counting: a stretch of it, broken at jumps in time, and treated."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array, not_negative, shown
from rice_dashboard.records.chunks import chunks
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

    A NaN stands in `x` at each missing value, and in each jump of the clock. `t` and `x` may be the
    record's own arrays.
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
    t, jumps = _times_and_jumps(record)
    duration = t[-1]
    first, stop = _stretch(t, treatment)
    x = record.x
    if stop - first < t.size:
        # A view of new times would keep all of them alive.
        t = t[first:stop] if t is record.t else t[first:stop].copy()
        x = x[first:stop]
        jumps = jumps[(first < jumps) & (jumps < stop)] - first

    # A missing sample goes into the middle of each jump.
    x = np.insert(x, jumps, np.nan) if jumps.size else np.ascontiguousarray(x)
    _require_countable(x, duration)
    dt, jitter = _step_and_jitter(t, jumps)
    if jumps.size:
        t = np.insert(t, jumps, (t[jumps - 1] + t[jumps]) / 2)

    spikes = _find_spikes(x)
    spike_values = x[spikes]
    if treatment.drop_spikes and spikes.size:
        x = x.copy()
        x[spikes] = np.nan

    if treatment.detrend:
        x, trend_at_spikes = _without_trend(t, x, spikes)
        spike_values = spike_values - trend_at_spikes
    if treatment.low_pass is not None:
        x = _low_passed(x, treatment.low_pass, dt)
    _require_countable(x, duration)
    return Signal(
        t, x, dt, spikes=np.array([t[spikes], spike_values]), jumps=jumps.size, jitter=jitter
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
    # Of the known values, only those beside a gap are needed.
    is_beside_gap = np.append(is_missing[1:], False) | np.append(False, is_missing[:-1])
    neighbours = np.flatnonzero(is_beside_gap & ~is_missing)
    filled = values.copy()
    for chunk in chunks(values.size):
        missing = chunk.start + np.flatnonzero(is_missing[chunk])
        first, last = np.searchsorted(neighbours, [chunk.start, chunk.stop])
        nearby = neighbours[max(first - 1, 0) : last + 1]
        filled[missing] = np.interp(missing, nearby, values[nearby])
    return filled


def known_steps(x: Array) -> NDArray[np.bool_]:
    """Tell for each step between neighbouring samples whether both are known."""
    is_known = ~np.isnan(x)
    return is_known[:-1] & is_known[1:]


def _root_mean_square(values: Array) -> float:
    is_missing = np.isnan(values)
    known = values[~is_missing] if is_missing.any() else values
    return float(np.sqrt(known @ known / max(known.size, 1)))


def _known_step_count(x: Array) -> int:
    return int(np.count_nonzero(known_steps(x)))


def _largest_size(values: Array) -> float:
    """Give the largest absolute value, without making an array of them all."""
    return float(max(np.nanmax(values), -np.nanmin(values)))


def _times_and_jumps(record: Record) -> tuple[Array, Indices]:
    """Give rising times from the first sample, and the samples before which the clock jumps."""
    t = np.ascontiguousarray(with_gaps_interpolated(record.t))
    if np.any(t[1:] < t[:-1]):
        t = np.maximum.accumulate(t)
    if t[0] != 0:
        t = t - t[0]

    is_tick = t[1:] != t[:-1]  # At a tick, the clock shows a new time.
    if is_tick.all():
        return t, np.flatnonzero(_are_jumps(np.diff(t))) + 1

    tick_lengths = np.diff(t)[is_tick]
    is_jump = _are_jumps(tick_lengths)
    # The length of a tick before a jump is not known, nor is that of the last. They are taken to be
    # typical.
    typical_length = np.median(tick_lengths[~is_jump], overwrite_input=True)
    tick_lengths[is_jump] = typical_length
    tick_lengths = np.append(tick_lengths, typical_length)
    tick_edges = np.flatnonzero(np.concatenate([[True], is_tick, [True]]))
    if t is record.t:
        t = t.copy()
    _space_repeats(t, tick_edges, tick_lengths)
    return t, tick_edges[1:-1][is_jump]


def _are_jumps(tick_lengths: Array) -> NDArray[np.bool_]:
    long_tick = np.quantile(sample_for_quantiles(tick_lengths), 0.9, method="lower")
    return tick_lengths > _JUMP * long_tick


def _space_repeats(t: Array, tick_edges: Indices, tick_lengths: Array) -> None:
    """Space the samples that share one time of a coarse clock evenly, up to its next tick.

    Tick n holds the samples from `tick_edges[n]` up to the next edge. `t` is changed in place.
    """
    for chunk in chunks(t.size):
        samples = np.arange(chunk.start, chunk.stop)
        ticks = np.searchsorted(tick_edges, samples, side="right") - 1
        sample_counts = tick_edges[ticks + 1] - tick_edges[ticks]
        t[chunk] += (samples - tick_edges[ticks]) * (tick_lengths[ticks] / sample_counts)


def _step_and_jitter(t: Array, jumps: Indices) -> tuple[float, float]:
    """Give the mean step without the jumps, and the deviation of a step as a share of that."""
    steps = np.diff(t)
    if jumps.size:
        steps = np.delete(steps, jumps - 1)
    dt = float(steps.mean())
    steps -= dt
    return dt, _root_mean_square(steps) / dt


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
    outlying = _places_beyond(x - median, _SPIKE_SIGMAS * sigma)

    steps = np.diff(x)
    step_sizes = np.append(np.abs(sample_for_quantiles(steps)), 0)  # There may be no others.
    threshold = max(_SPIKE_STEPS * np.quantile(step_sizes, 0.98), 2 * sigma)
    leaps = _places_beyond(steps[:-1], threshold)
    leaps_back = steps[leaps + 1] * np.sign(steps[leaps]) < -threshold
    lone = leaps[leaps_back] + 1
    return np.union1d(outlying, lone)


def _places_beyond(values: Array, size: float) -> Indices:
    return np.flatnonzero((values > size) | (values < -size))


def _without_trend(t: Array, x: Array, places: Indices) -> tuple[Array, Array]:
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


def _low_passed(x: Array, cutoff: float, dt: float) -> Array:
    """Apply a Butterworth filter of the fourth order, both ways so that it shifts nothing."""
    from scipy.signal import butter, sosfilt, sosfilt_zi

    lowest = max(2 / x.size, 1e-6) / dt
    nyquist = 0.5 / dt
    if not lowest < cutoff < nyquist:
        raise ValueError(
            f"The low-pass must be between {lowest:.3g} Hz and half the sampling rate, "
            f"{nyquist:.4g} Hz, but it is {shown(cutoff)}. Choose one in that range."
        )
    sections = butter(4, cutoff, fs=1 / dt, output="sos")
    padding = min(round(3 / (cutoff * dt)), x.size - 1)  # three periods, for the filter to settle
    padded = np.pad(with_gaps_interpolated(x), padding, mode="reflect")

    # This is SciPy's `sosfiltfilt`, done in place. That would hold three more copies of the signal.
    for in_order in (padded, padded[::-1]):
        state = sosfilt_zi(sections) * in_order[0]
        for chunk in chunks(padded.size):
            in_order[chunk], state = sosfilt(sections, in_order[chunk], zi=state)
    filtered = padded[padding:-padding].copy()
    filtered[~np.isfinite(x)] = np.nan
    return filtered
