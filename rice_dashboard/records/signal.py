"""A record made ready for counting: a stretch of it, broken at jumps in time, and treated."""

from dataclasses import asdict, dataclass
from functools import cached_property

import numpy as np

from rice_dashboard.arguments import Array, Indices, not_negative, shown
from rice_dashboard.records.filters import high_passed, low_passed, without_trend
from rice_dashboard.records.gaps import known_steps, sample_for_quantiles
from rice_dashboard.records.reading.record import Record
from rice_dashboard.records.samples import Precision, apparent_precision
from rice_dashboard.records.timeline import times_and_jumps, times_with_gaps, values_with_gaps

_FEWEST_STEPS = 16

_SIGMAS_BETWEEN_PERCENTILES = 4.1  # from the 2nd to the 98th, in a Gaussian
_SPIKE_SIGMAS = 7  # from the median
_SPIKE_STEPS = 5  # large steps, from both neighbours


@dataclass(frozen=True)
class Treatment:
    """What a user asks to have done to a record. Times are from its first sample."""

    start: float | None = None
    end: float | None = None
    drop_spikes: bool = False
    detrend: bool = False
    low_pass: float | None = None  # the cut-off, in cycles per unit time
    high_pass: float | None = None  # likewise
    hysteresis: float = 0.0

    def __post_init__(self) -> None:
        not_negative("hysteresis", self.hysteresis)
        if self.low_pass and self.high_pass and self.high_pass >= self.low_pass > 0:
            raise ValueError(
                f"The high-pass must be below the low-pass, {shown(self.low_pass)} Hz, but it is "
                f"{shown(self.high_pass)} Hz. Together they keep the frequencies between them."
            )

    @property
    def applied(self) -> dict[str, float | bool]:
        """The settings that are not at their defaults, by their names."""
        usual = asdict(Treatment())
        return {name: value for name, value in asdict(self).items() if value != usual[name]}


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
    def precision(self) -> Precision:
        return apparent_precision(self.x)

    @cached_property
    def extremes(self) -> tuple[float, float]:
        """The lowest sample and the highest."""
        return float(np.nanmin(self.x)), float(np.nanmax(self.x))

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
    """Take a stretch of a record, and remove its spikes, trend, slow part or fast part if asked."""
    t, jumps = times_and_jumps(record.t)
    duration = t[-1]
    first, stop = _stretch(t, treatment)
    x = record.x
    if stop - first < t.size:
        # A view of new times would keep all of them alive.
        t = t[first:stop] if t is record.t else t[first:stop].copy()
        x = x[first:stop]
        jumps = jumps[(first < jumps) & (jumps < stop)] - first

    x = values_with_gaps(x, jumps)
    _require_countable(x, duration)
    dt, jitter = _step_and_jitter(t, jumps)
    t = times_with_gaps(t, jumps)

    spikes = _find_spikes(x)
    spike_values = x[spikes]
    if treatment.drop_spikes and spikes.size:
        x = x.copy()
        x[spikes] = np.nan

    if treatment.detrend:
        x, trend_at_spikes = without_trend(t, x, spikes)
        spike_values = spike_values - trend_at_spikes
    if treatment.high_pass is not None:
        x, slow_part_at_spikes = high_passed(t, x, treatment.high_pass, dt, spikes)
        spike_values = spike_values - slow_part_at_spikes
    if treatment.low_pass is not None:
        x = low_passed(x, treatment.low_pass, dt)
    _require_countable(x, duration)
    return Signal(
        t, x, dt, spikes=np.array([t[spikes], spike_values]), jumps=jumps.size, jitter=jitter
    )


def _root_mean_square(values: Array) -> float:
    is_missing = np.isnan(values)
    known = values[~is_missing] if is_missing.any() else values
    return float(np.sqrt(known @ known / max(known.size, 1)))


def _known_step_count(x: Array) -> int:
    return int(np.count_nonzero(known_steps(x)))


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
