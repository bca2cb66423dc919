"""A record made ready for counting: a stretch of it, broken at jumps in time, and treated as the user asks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rice_dashboard.arguments import Array, not_negative, shown
from rice_dashboard.processes.pause import PAUSE
from rice_dashboard.records.counting import Indices
from rice_dashboard.records.reading.record import Record

_FEWEST = 16
_SAMPLE = 1_000_000  # values from which a quantile is taken


@dataclass(frozen=True)
class Treatment:
    """Times are from the first sample."""

    start: float | None = None
    end: float | None = None
    drop_spikes: bool = False
    detrend: bool = False
    low_pass: float | None = None  # the cut-off, per unit time
    hysteresis: float = 0.0

    def __post_init__(self) -> None:
        not_negative("hysteresis", self.hysteresis)


@dataclass(frozen=True)
class Signal:
    """Evenly sampled but for jitter. A NaN stands at each missing value and in each jump of the clock."""

    t: Array
    x: Array
    dt: float
    spikes: Array  # (2, spikes): their times and values
    jumps: int
    jitter: float  # the deviation of a step, as a share of it

    @cached_property
    def gaps(self) -> Indices:
        return np.flatnonzero(np.isnan(self.x))

    @cached_property
    def mean(self) -> float:
        return float(np.mean(self.x, where=~np.isnan(self.x)))

    @cached_property
    def sigma(self) -> float:
        return root_mean_square(self.x - self.mean)

    @cached_property
    def speed(self) -> float:
        """σy, from the differences of neighbours."""
        return root_mean_square(np.diff(self.x)) / self.dt

    @cached_property
    def observed(self) -> float:
        """The time between neighbours that are both known."""
        return self.dt * np.count_nonzero(~np.isnan(np.diff(self.x)))

    @property
    def swings(self) -> float:
        """The upcrossings of the mean that Rice's formula expects in the observed time."""
        return self.observed * self.speed / (2 * np.pi * self.sigma)


def unevenness(signal: Signal) -> float:
    """The largest σx of six parts of the record, over the smallest. It is 1 if they are too short to tell."""
    if signal.swings < 30:
        return 1.0
    parts = (part[~np.isnan(part)] for part in np.array_split(signal.x, 6))
    sigmas = [part.std() for part in parts if part.size > signal.x.size / 12] or [1.0]
    return float(max(sigmas) / max(min(sigmas), 1e-9 * signal.sigma))


def root_mean_square(values: Array) -> float:
    known = values[~np.isnan(values)]
    return float(np.sqrt(known @ known / max(known.size, 1)))


def thinned(values: Array) -> Array:
    """Enough of the known values for quantiles. They are drawn at random, since a stride could beat with the signal."""
    if values.size > _SAMPLE:
        values = values[np.sort(np.random.default_rng(0).integers(values.size, size=_SAMPLE))]
    return values[~np.isnan(values)]


def bridged(x: Array) -> Array:
    """With straight lines across the gaps."""
    if not (missing := np.isnan(x)).any():
        return x
    x, known = x.copy(), np.flatnonzero(~missing)
    x[missing] = np.interp(np.flatnonzero(missing), known, x[known])
    return x


def _clocked(record: Record) -> tuple[Array, Indices]:
    """Times from the first sample, and the samples before which the clock jumps. Repeated stamps are spread out."""
    t = np.maximum.accumulate(bridged(record.t))
    t -= t[0]
    steps = np.diff(t)
    ticks = np.flatnonzero(steps) + 1
    jumps = ticks[
        steps[ticks - 1] > 1.6 * np.quantile(thinned(steps[ticks - 1]), 0.9, method="lower")
    ]
    if ticks.size < steps.size:
        firsts = np.append(0, ticks)
        sizes, lengths = np.diff(firsts, append=t.size), np.append(steps[ticks - 1], np.nan)
        lengths[np.searchsorted(ticks, jumps)] = (
            np.nan
        )  # a tick before a jump is as long as the others
        lengths = np.nan_to_num(lengths, nan=np.nanmedian(lengths))
        t = t + (np.arange(t.size) - np.repeat(firsts, sizes)) * np.repeat(lengths / sizes, sizes)
    return t, jumps


def _spikes(x: Array) -> Indices:
    """Far beyond the bulk of the values, or far from both neighbours where the signal is otherwise smooth."""
    low, middle, high = np.quantile(thinned(x), [0.02, 0.5, 0.98])
    if not (sigma := (high - low) / 4.1):
        return np.empty(0, np.intp)
    steps = np.diff(x)
    jerk = max(5 * np.quantile(np.append(np.abs(thinned(steps)), 0), 0.98), 2 * sigma)
    lone = np.flatnonzero(np.abs(steps[:-1]) > jerk)
    lone = lone[steps[lone + 1] * np.sign(steps[lone]) < -jerk] + 1
    return np.union1d(np.flatnonzero(np.abs(x - middle) > 7 * sigma), lone)


def _low_passed(x: Array, cutoff: float, dt: float) -> Array:
    """A Butterworth filter of the fourth order, run both ways so that it shifts nothing."""
    from scipy.signal import butter, sosfiltfilt

    if not (lowest := max(2 / x.size, 1e-6) / dt) < cutoff < 0.5 / dt:
        raise ValueError(
            f"The low-pass must be between {lowest:.3g} Hz and half the sampling rate, {0.5 / dt:.4g} Hz, "
            f"but it is {shown(cutoff)}. Choose one in that range."
        )
    padding = min(round(3 / (cutoff * dt)), x.size - 1)
    return (
        sosfiltfilt(
            butter(4, cutoff, fs=1 / dt, output="sos"), bridged(x), padtype="even", padlen=padding
        )
        + 0 * x
    )


def _require_enough(x: Array, t: Array) -> None:
    if (count := np.count_nonzero(~np.isnan(np.diff(x)))) < _FEWEST:
        raise ValueError(
            f"Rates need {_FEWEST} steps without a gap, but the stretch has {count}. The record runs from 0 to "
            f"{t[-1]:.6g} s: choose more of it, or a longer one."
        )
    if not 1e-100 < (extent := np.nanmax(x) / 2 - np.nanmin(x) / 2) < 1e100:
        raise ValueError(
            "In this stretch the signal is constant, so it crosses nothing. Choose another."
            if not extent
            else f"A signal must vary by 1e-100 to 1e100, but this one does by {extent:.1g}. Use other units."
        )


def apply_treatment(record: Record, how: Treatment) -> Signal:
    whole, jumps = _clocked(record)
    first = 0 if how.start is None else int(np.searchsorted(whole, how.start))
    last = whole.size if how.end is None else int(np.searchsorted(whole, how.end, "right"))
    t, x, jumps = (
        whole[first:last],
        record.x[first:last],
        jumps[(first < jumps) & (jumps < last)] - first,
    )
    PAUSE.get()()
    steps = np.delete(np.diff(t), jumps - 1)
    t, x = np.insert(t, jumps, (t[jumps - 1] + t[jumps]) / 2), np.insert(x, jumps, np.nan)
    _require_enough(x, whole)
    dt, places = float(steps.mean()), _spikes(x)
    values = x[places]
    if how.drop_spikes:
        x[places] = np.nan
    PAUSE.get()()
    if how.detrend:
        known = ~np.isnan(x)
        centred = t - np.mean(t, where=known)
        line = np.mean(x, where=known) + centred * (
            np.sum(centred * x, where=known) / np.sum(centred**2, where=known)
        )
        if np.nanmax(np.abs(x - line)) < 1e-12 * np.nanmax(np.abs(x)):
            raise ValueError(
                "The signal is a straight line, so nothing is left without its trend. Choose another column."
            )
        x, values = x - line, values - line[places]
    if how.low_pass is not None:
        x = _low_passed(x, how.low_pass, dt)
    _require_enough(x, whole)
    return Signal(t, x, dt, np.array([t[places], values]), jumps.size, float(steps.std()) / dt)
