"""All that is worked out of a signal.

None of it is cached, since a record belongs to whoever brought it.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array, finite, require
from rice_dashboard.processes.process import Process
from rice_dashboard.records.counting import Counted, counted_of, mean_visits, waves_of
from rice_dashboard.records.durations import round_duration
from rice_dashboard.records.fit import Fit, fit_of
from rice_dashboard.records.marginal import (
    Marginal,
    Resamples,
    chances,
    fit_marginals,
    return_levels,
)
from rice_dashboard.records.rates import Rates, passages_of, rates_at, usual_levels
from rice_dashboard.records.reading.record import Record
from rice_dashboard.records.rounding import rounded_level
from rice_dashboard.records.sampling import Sampling, sampling_of
from rice_dashboard.records.signal import Signal, Treatment, apply_treatment
from rice_dashboard.records.steadiness import Steadiness, steadiness_of
from rice_dashboard.records.waves import WaveStatistics, wave_statistics
from rice_dashboard.simulation.paths import sample_fluctuations

EXAMPLE = Process(beta=0.6, omega0=3, k=2, stationary=True)
OUTLINE_STRIDE = 512  # samples in one entry of an outline

_RETURN_PERIOD_COUNT = 60
_USUAL_REACH = 10  # observed times, for which a return level and a chance are given unasked
_RARITY = 10  # That chance is of a level whose return period is about so many times longer.


class Marked(NamedTuple):
    """What is counted at the level that is marked."""

    counted: Counted
    waves: WaveStatistics
    time_above: float  # the mean length of a visit; NaN if none is seen whole
    time_below: float


class Forecast(NamedTuple):
    """What a transformed Gaussian expects in some time. Each array has a value and its interval."""

    duration: float
    return_level: Array  # the one that is upcrossed once in that time
    level: float
    below: bool  # whether the chance is that of falling below the level
    chance: Array


@dataclass(frozen=True)
class Analysis:
    treatment: Treatment
    signal: Signal
    # (2, entries): the least and the greatest of each few samples, to draw a long stretch from.
    outline: Array
    level: float  # the one whose crossings are marked
    marked: Marked
    marginal: Marginal
    resamples: Resamples
    rates: Rates
    periods: Array  # return periods
    returns: Array  # (3, periods): the return level, and the two ends of its 95% interval
    sampling: Sampling
    steadiness: Steadiness
    fit: Fit | str  # or why there is none

    @property
    def counted(self) -> Counted:
        return self.marked.counted

    def return_levels(self, periods: Array) -> Array:
        """Give three rows: the return level of each period, and the ends of its 95% interval."""
        shortest = 1 / max(self.marginal.rate, 1e-200)
        require(
            periods > shortest,
            periods,
            rule=f"A return period must be over the mean period, {shortest:.3g} s",
            remedy="No level is crossed more often than that: give a longer one.",
        )
        return return_levels(self.marginal, self.resamples, periods, self.periods)

    def chances(self, levels: Array, durations: Array, below: bool) -> Array:
        """Give three rows: the chance of passing each level, and the ends of its 95% interval."""
        return chances(self.marginal, self.resamples, levels, durations, below)


def simulated_record(
    process: Process = EXAMPLE, dt: float = 0.04, samples: int = 30_000, seed: int = 0
) -> Record:
    """Simulate one path's fluctuations about the mean, as if they had been measured."""
    t = dt * np.arange(samples, dtype=float)
    paths = sample_fluctuations(process, t, 1, seed)
    return Record(t, paths[0], dt)


def analyse_record(record: Record, treatment: Treatment, level: float | None = None) -> Analysis:
    """Treat and analyse a record. Crossings are marked at the `level`, or else at the mean."""
    signal = apply_treatment(record, treatment)
    marginal, resamples = fit_marginals(signal)
    rates = rates_at(signal, marginal, usual_levels(signal), treatment.hysteresis)
    periods = _return_periods(signal, marginal)
    fit: Fit | str
    try:
        fit = fit_of(signal, treatment)
    except ValueError as error:
        fit = str(error)
    level, marked = _count_at(signal, level, treatment.hysteresis)
    return Analysis(
        treatment=treatment,
        signal=signal,
        outline=_outline(signal.x),
        level=level,
        marked=marked,
        marginal=marginal,
        resamples=resamples,
        rates=rates,
        periods=periods,
        returns=return_levels(marginal, resamples, periods, periods),
        sampling=sampling_of(signal, treatment.hysteresis),
        steadiness=steadiness_of(signal),
        fit=fit,
    )


def with_marked_level(analysis: Analysis, level: float | None) -> Analysis:
    """Give the same analysis with its crossings marked at another level, or else at the mean."""
    level, marked = _count_at(analysis.signal, level, analysis.treatment.hysteresis)
    return replace(analysis, level=level, marked=marked)


def usual_duration(analysis: Analysis, reach: float = _USUAL_REACH) -> float:
    """Give a round time near some multiple of the observed one, but of several mean periods."""
    mean_period = 1 / max(analysis.marginal.rate, 1e-200)
    return round_duration(max(reach * analysis.signal.observed, 3 * mean_period))


def forecast_of(analysis: Analysis, duration: float | None, level: float | None) -> Forecast:
    """Look ahead by a duration, or else the usual one, at a level, or else a round and rare one.

    Passing a level that is under the mean is falling below it.
    """
    signal = analysis.signal
    durations = np.array([usual_duration(analysis) if duration is None else duration])
    return_level = analysis.return_levels(durations)[:, 0]
    if level is None:
        rare_level = analysis.marginal.return_levels(_RARITY * durations).item()
        level = rounded_level(rare_level, signal.sigma_x, digits=1)
    below = level < signal.mean
    chance = analysis.chances(np.array([level]), durations, below)[:, 0]
    return Forecast(durations.item(), return_level, level, below, chance)


def _count_at(signal: Signal, level: float | None, hysteresis: float) -> tuple[float, Marked]:
    level = signal.mean if level is None else finite("level", level)
    passages = passages_of(signal, level, hysteresis)
    waves = waves_of(signal.x, passages)
    time_above, time_below = mean_visits(passages, signal.gaps)
    return level, Marked(
        counted_of(passages, waves), wave_statistics(waves), time_above, time_below
    )


def _return_periods(signal: Signal, marginal: Marginal) -> Array:
    """Span from three mean periods, or the observed time if less, to 100 times that time."""
    shortest = min(3 / max(marginal.rate, 1e-200), signal.observed)
    return np.geomspace(shortest, 100 * signal.observed, _RETURN_PERIOD_COUNT)


def _outline(x: Array) -> Array:
    starts = np.arange(0, x.size, OUTLINE_STRIDE)
    return np.array([np.fmin.reduceat(x, starts), np.fmax.reduceat(x, starts)])
