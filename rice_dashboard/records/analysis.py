"""All that is worked out of a signal. It is never cached: a record belongs to whoever brought it."""

from dataclasses import dataclass, replace

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.pause import PAUSE
from rice_dashboard.processes.process import Process
from rice_dashboard.records.counting import Counted, count_crossings
from rice_dashboard.records.fit import Fit, fit_of
from rice_dashboard.records.rates import (
    Marginal,
    Rates,
    marginals,
    rates_at,
    return_levels,
    usual_levels,
)
from rice_dashboard.records.reading.record import Record
from rice_dashboard.records.sampling import Sampling, sampling_of
from rice_dashboard.records.signal import Signal, Treatment, apply_treatment, unevenness
from rice_dashboard.simulation.paths import sample_fluctuations

EXAMPLE = Process(beta=0.6, omega0=3, k=2, stationary=True)
BLOCK = 512  # samples in one entry of an outline


@dataclass(frozen=True)
class Analysis:
    how: Treatment
    signal: Signal
    outline: Array  # (2, blocks): the least and the greatest value of each, from which a long stretch is drawn
    level: float
    counted: Counted  # at that level
    marginal: Marginal
    rates: Rates
    periods: Array
    returns: Array  # see `return_levels`
    sampling: Sampling
    unevenness: float
    fit: Fit | str  # or why there is none


def simulated_record(
    p: Process = EXAMPLE, dt: float = 0.04, samples: int = 30_000, seed: int = 0
) -> Record:
    t = dt * np.arange(samples, dtype=float)
    return Record(t, sample_fluctuations(p, t, 1, seed)[0], dt)


def _marks(signal: Signal, how: Treatment, level: float | None) -> tuple[float, Counted]:
    level = signal.mean if level is None else level
    return level, count_crossings(signal.x, level, hysteresis=how.hysteresis, t=signal.t)


def with_marked_level(a: Analysis, level: float | None) -> Analysis:
    """The same, with its crossings marked at another level."""
    level, counted = _marks(a.signal, a.how, level)
    return replace(a, level=level, counted=counted)


def analyse_record(record: Record, how: Treatment, level: float | None = None) -> Analysis:
    """Crossings are marked at the `level`, or else at the mean."""
    signal = apply_treatment(record, how)
    marginal, resampled = marginals(signal)
    rates = rates_at(signal, marginal, usual_levels(signal), how.hysteresis)
    periods = np.geomspace(
        min(3 / max(marginal.rate, 1e-200), signal.observed), 100 * signal.observed, 60
    )
    try:
        fit: Fit | str = fit_of(signal, how.low_pass)
    except ValueError as error:
        fit = str(error)
    PAUSE.get()()
    blocks = np.arange(0, signal.x.size, BLOCK)
    return Analysis(
        how,
        signal,
        np.array([pick.reduceat(signal.x, blocks) for pick in (np.fmin, np.fmax)]),
        *_marks(signal, how, level),
        marginal,
        rates,
        periods,
        return_levels(marginal, resampled, periods),
        sampling_of(signal),
        unevenness(signal),
        fit,
    )
