"""All that is worked out of a signal.

None of it is cached, since a record belongs to whoever brought it.
"""

from dataclasses import dataclass, replace

import numpy as np

from rice_dashboard.arguments import Array, finite
from rice_dashboard.processes.process import Process
from rice_dashboard.records.counting import Counted, crossings_and_waves
from rice_dashboard.records.fit import Fit, fit_of
from rice_dashboard.records.marginal import Marginal, fit_marginals, return_levels
from rice_dashboard.records.rates import Rates, rates_at, usual_levels
from rice_dashboard.records.reading.record import Record
from rice_dashboard.records.sampling import Sampling, sampling_of
from rice_dashboard.records.signal import Signal, Treatment, apply_treatment, unevenness
from rice_dashboard.simulation.paths import sample_fluctuations

EXAMPLE = Process(beta=0.6, omega0=3, k=2, stationary=True)
OUTLINE_STRIDE = 512  # samples in one entry of an outline

_RETURN_PERIOD_COUNT = 60


@dataclass(frozen=True)
class Analysis:
    how: Treatment
    signal: Signal
    # (2, entries): the least and the greatest of each few samples, to draw a long stretch from.
    outline: Array
    level: float  # the one whose crossings are marked
    counted: Counted  # at that level
    marginal: Marginal
    rates: Rates
    periods: Array  # return periods
    returns: Array  # (3, periods): the return level, and the two ends of its 95% interval
    sampling: Sampling
    unevenness: float  # the largest σx among parts of the signal, over the smallest
    fit: Fit | str  # or why there is none


def simulated_record(
    process: Process = EXAMPLE, dt: float = 0.04, samples: int = 30_000, seed: int = 0
) -> Record:
    """Simulate one path's fluctuations about the mean, as if they had been measured."""
    t = dt * np.arange(samples, dtype=float)
    paths = sample_fluctuations(process, t, 1, seed)
    return Record(t, paths[0], dt)


def analyse_record(record: Record, how: Treatment, level: float | None = None) -> Analysis:
    """Treat and analyse a record. Crossings are marked at the `level`, or else at the mean."""
    signal = apply_treatment(record, how)
    marginal, resampled = fit_marginals(signal)
    rates = rates_at(signal, marginal, usual_levels(signal), how.hysteresis)
    periods = _return_periods(signal, marginal)
    fit: Fit | str
    try:
        fit = fit_of(signal, how.low_pass)
    except ValueError as error:
        fit = str(error)
    level, counted = _count_at(signal, level, how.hysteresis)
    return Analysis(
        how=how,
        signal=signal,
        outline=_outline(signal.x),
        level=level,
        counted=counted,
        marginal=marginal,
        rates=rates,
        periods=periods,
        returns=return_levels(marginal, resampled, periods),
        sampling=sampling_of(signal),
        unevenness=unevenness(signal),
        fit=fit,
    )


def with_marked_level(analysis: Analysis, level: float | None) -> Analysis:
    """Give the same analysis with its crossings marked at another level, or else at the mean."""
    level, counted = _count_at(analysis.signal, level, analysis.how.hysteresis)
    return replace(analysis, level=level, counted=counted)


def _count_at(signal: Signal, level: float | None, hysteresis: float) -> tuple[float, Counted]:
    if level is None:
        level = signal.mean
    return level, crossings_and_waves(signal.t, signal.x, finite("level", level), hysteresis)


def _return_periods(signal: Signal, marginal: Marginal) -> Array:
    """Span from three mean periods, or the observed time if less, to 100 times that time."""
    shortest = min(3 / max(marginal.rate, 1e-200), signal.observed)
    return np.geomspace(shortest, 100 * signal.observed, _RETURN_PERIOD_COUNT)


def _outline(x: Array) -> Array:
    starts = np.arange(0, x.size, OUTLINE_STRIDE)
    return np.array([np.fmin.reduceat(x, starts), np.fmax.reduceat(x, starts)])
