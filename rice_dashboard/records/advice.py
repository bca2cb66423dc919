"""Advice on how to treat a record, each piece with its value.

The signal itself suggests the values. Where it suggests a few, they are tried on a record that is
short enough, and the first after which Rice's formula describes it is preferred.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from rice_dashboard.notation.numbers import number, rounded
from rice_dashboard.records.analysis import Analysis
from rice_dashboard.records.cutoffs import (
    kept_share,
    removed_share,
    smoothing_cutoffs,
    valley_below_waves,
)
from rice_dashboard.records.durations import duration_text
from rice_dashboard.records.filters import cutoff_range
from rice_dashboard.records.marginal import fit_marginals
from rice_dashboard.records.rates import rates_at, usual_levels
from rice_dashboard.records.reading.record import Record
from rice_dashboard.records.rounding import round_numbers
from rice_dashboard.records.sampling import COARSE, FINE, FINE_LOSS, sampling_of
from rice_dashboard.records.signal import Signal, Treatment, apply_treatment
from rice_dashboard.records.spectrum import Survey, survey_of
from rice_dashboard.records.steadiness import MOST_UNEVENNESS, Stretch, StretchFinder, steadiness_of
from rice_dashboard.records.verdicts import FEWEST_UPCROSSINGS, is_described

_MOST_SAMPLES_TRIED = 300_000  # Trials on a longer record would take too long.
_MOST_TRIED_CUTOFFS = 3
_STEADY_FACTORS = (1.6, 1.4, 1.25)  # by which σx may differ within a stretch, in order of trial
_NOTABLE_UNEVENNESS = 1.4
_DIGITS_OF_A_STRETCH = 3  # of its length, to which its ends are rounded
# A low-pass must keep this share of the variance. Where sampling is coarse, what it takes is no
# noise.
_LEAST_SHARE_IF_NOISY = 0.2
_LEAST_SHARE_IF_COARSE = 0.8
_HYSTERESIS_IN_NOISE_DEVIATIONS = 3
_LARGEST_HYSTERESIS = 0.7  # deviations of the signal, beyond which it would lose many true swings
# These are shares of the variance.
_NOTABLE_SPIKE_SHARE = 0.001
_NOTABLE_TREND_SHARE = 0.5


@dataclass(frozen=True)
class Advice:
    """One change to the treatment. `settings` are all the arguments of `analyse` after it."""

    action: str
    reason: str
    settings: dict[str, Any]


def advise(record: Record, analysis: Analysis) -> tuple[Advice, ...]:
    """Give the changes that are worth making to a record's treatment, the most pressing first."""
    adviser = _Adviser(record, analysis)
    on_high_pass = adviser.on_high_pass()
    on_slow_part = [on_high_pass, adviser.on_trend()]
    on_the_rest = [adviser.on_stretch(), adviser.on_low_pass(), adviser.on_hysteresis()]
    if adviser.may_be_hum(on_high_pass):
        pieces = [adviser.on_spikes(), *on_the_rest, *on_slow_part]
    else:
        pieces = [adviser.on_spikes(), *on_slow_part, *on_the_rest]
    return tuple(piece for piece in pieces if piece is not None and adviser.can_follow(piece))


class _Adviser:
    """Each of the methods whose names begin with "on" gives a piece of advice, or None."""

    def __init__(self, record: Record, analysis: Analysis) -> None:
        self._record = record
        self._analysis = analysis
        self._signal = analysis.signal
        self._treatment = analysis.treatment
        self._can_try = record.x.size <= _MOST_SAMPLES_TRIED
        self._is_described = is_described(analysis.rates, analysis.steadiness, analysis.sampling)

    def on_spikes(self) -> Advice | None:
        """The peaks of a burst look like spikes too. So they must stand alone, or be the fault."""
        count = self._signal.spikes.shape[1]
        if self._is_described or self._treatment.drop_spikes or not count:
            return None
        treatment = replace(self._treatment, drop_spikes=True)
        if not self._has_lone_spikes() and self._first_described([treatment]) is None:
            return None
        action = "Leave out the spike" if count == 1 else f"Leave out the {count:,} spikes"
        reason = "Do that only if they are faults of the instrument, and no true extremes."
        return Advice(action, reason, treatment.applied)

    def on_high_pass(self) -> Advice | None:
        valley = None if self._treatment.high_pass else valley_below_waves(self._survey)
        if valley is None:
            return None
        cutoff = rounded(valley / self._signal.dt, 1)
        lowest, nyquist = cutoff_range(self._signal.x.size, self._signal.dt)
        if not lowest < cutoff < (self._treatment.low_pass or nyquist):
            return None
        slow_share = kept_share(self._survey, cutoff * self._signal.dt)
        reason = (
            "That leaves the waves, without a slow motion such as a tide, which has "
            f"{_percent(slow_share)} of the variance."
        )
        treatment = replace(self._treatment, high_pass=cutoff)
        return Advice(f"High-pass at {number(cutoff)} Hz", reason, treatment.applied)

    def may_be_hum(self, on_high_pass: Advice | None) -> bool:
        """Tell whether what a high-pass would leave may as well be a hum on the true signal."""
        if on_high_pass is None or self._analysis.sampling.verdict == FINE or not self._can_try:
            return False
        return self._first_described([Treatment(**on_high_pass.settings)]) is None

    def can_follow(self, advice: Advice) -> bool:
        """Tell whether anything would be left to count. A long record is taken on trust."""
        return not self._can_try or self._treated(Treatment(**advice.settings)) is not None

    def on_trend(self) -> Advice | None:
        if self._treatment.detrend or self._treatment.high_pass:
            return None
        signal = self._signal
        stride = math.ceil(signal.x.size / _MOST_SAMPLES_TRIED)
        t, x = signal.t[::stride], (signal.x[::stride] - signal.mean) / signal.sigma_x
        is_known = ~np.isnan(x)
        if np.unique(x[is_known]).size < 2:
            return None
        share = np.corrcoef(t[is_known] / t[-1], x[is_known])[0, 1] ** 2
        if not _NOTABLE_TREND_SHARE < share < 1 - 1e-12:  # A bare line would leave nothing.
            return None
        reason = f"A straight line has {_percent(share)} of the variance."
        return Advice("Remove the trend", reason, replace(self._treatment, detrend=True).applied)

    def on_stretch(self) -> Advice | None:
        if self._is_described or self._analysis.steadiness.worst < _NOTABLE_UNEVENNESS:
            return None
        finder = StretchFinder(self._signal)
        stretches = {}
        for factor in _STEADY_FACTORS:
            stretch = finder.strongest(factor)
            if stretch is not None and self._allows_the_filters(stretch):
                stretches[self._cut_to(stretch)] = stretch
        treatment = self._first_described(list(stretches))
        if treatment is None and not self._analysis.steadiness.holds:
            treatment = next(iter(stretches), None)
        if treatment is None or treatment == self._treatment:
            return None

        start, end = (duration_text(time or 0.0, 4) for time in (treatment.start, treatment.end))
        share = stretches[treatment].sigma_x / self._signal.sigma_x
        reason = (
            f"It is steady, with {number(share, 2)} times the σx of the whole. "
            "Its numbers say nothing of the rest."
        )
        return Advice(f"Keep {start} to {end}", reason, treatment.applied)

    def on_low_pass(self) -> Advice | None:
        # A low-pass does the work of a hysteresis, which would then only lose true crossings.
        treatments = [
            replace(self._treatment, low_pass=cutoff, hysteresis=0.0) for cutoff in self._low_passes
        ]
        if not treatments:
            return None
        tried = treatments[:_MOST_TRIED_CUTOFFS]
        treatment = self._first_described(tried, must_be_fine=True) or treatments[0]
        cutoff = self._low_passes[treatments.index(treatment)]
        action = f"Low-pass at {number(cutoff)} Hz"
        if self._treatment.hysteresis:
            action += ", without hysteresis"
        share = kept_share(self._survey, cutoff * self._signal.dt)
        reason = f"That takes out the fastest ripples, and keeps {_percent(share)} of the variance."
        return Advice(action, reason, treatment.applied)

    def on_hysteresis(self) -> Advice | None:
        sampling = self._analysis.sampling
        if sampling.verdict == COARSE or sampling.loss_with_hysteresis < FINE_LOSS:
            return None
        # The noise of a burst would set a hysteresis that swallows the rest.
        if not self._low_passes or self._analysis.steadiness.unevenness > MOST_UNEVENNESS:
            return None
        noise_share = removed_share(self._survey, self._low_passes[0] * self._signal.dt)
        deviations = _HYSTERESIS_IN_NOISE_DEVIATIONS * math.sqrt(noise_share)
        hysteresis = rounded(deviations * self._signal.sigma_x, 2)
        if deviations > _LARGEST_HYSTERESIS or hysteresis <= self._treatment.hysteresis:
            return None
        reason = (
            "That is three deviations of the noise. It mends the counts and the waves without a "
            "filter, but not σy, which Rice’s formula needs."
        )
        treatment = replace(self._treatment, hysteresis=hysteresis)
        return Advice(f"Hysteresis of {number(hysteresis)}", reason, treatment.applied)

    @cached_property
    def _survey(self) -> Survey:
        return survey_of(self._signal)

    @cached_property
    def _low_passes(self) -> list[float]:
        """The round cut-offs that would make the sampling fine, the best first."""
        verdict, dt = self._analysis.sampling.verdict, self._signal.dt
        if verdict == FINE or self._analysis.rates.up.max() < FEWEST_UPCROSSINGS:
            return []
        lowest, nyquist = cutoff_range(self._signal.x.size, dt)
        lowest = max(lowest, self._treatment.high_pass or 0)
        highest = self._treatment.low_pass or nyquist
        by_cycles_per_sample = {
            cutoff * dt: cutoff for cutoff in round_numbers(2 * lowest, 0.9 * highest)
        }
        least_share = _LEAST_SHARE_IF_COARSE if verdict == COARSE else _LEAST_SHARE_IF_NOISY
        suitable = smoothing_cutoffs(self._survey, list(by_cycles_per_sample), least_share)
        return [by_cycles_per_sample[cutoff] for cutoff in suitable]

    def _has_lone_spikes(self) -> bool:
        """Tell whether the spikes matter, and most are single samples, not parts of peaks."""
        signal = self._signal
        times, values = signal.spikes
        share_of_variance = np.sum(((values - signal.mean) / signal.sigma_x) ** 2) / signal.x.size
        neighbour_count = np.count_nonzero(np.diff(times) < 1.5 * signal.dt)
        return bool(share_of_variance > _NOTABLE_SPIKE_SHARE and neighbour_count < times.size / 4)

    def _allows_the_filters(self, stretch: Stretch) -> bool:
        dt = self._signal.dt
        lowest, _ = cutoff_range(round((stretch.end - stretch.start) / dt), dt)
        return (self._treatment.high_pass or self._treatment.low_pass or math.inf) > 2 * lowest

    def _cut_to(self, stretch: Stretch) -> Treatment:
        decimals = _DIGITS_OF_A_STRETCH - 1 - math.floor(math.log10(stretch.end - stretch.start))
        start, end = round(stretch.start, decimals), round(stretch.end, decimals)
        return replace(self._treatment, start=start, end=end)

    def _treated(self, treatment: Treatment) -> Signal | None:
        try:
            return apply_treatment(self._record, treatment)
        except ValueError:
            return None

    def _first_described(
        self, treatments: list[Treatment], must_be_fine: bool = False
    ) -> Treatment | None:
        """Try the treatments in turn, until Rice's formula describes the record after one."""
        if not self._can_try:
            return None
        for treatment in treatments:
            signal = self._treated(treatment)
            if signal is None:
                continue
            sampling = sampling_of(signal, treatment.hysteresis)
            if must_be_fine and sampling.verdict != FINE:
                continue
            marginal, _ = fit_marginals(signal, resample_count=0)
            rates = rates_at(signal, marginal, usual_levels(signal), treatment.hysteresis)
            if is_described(rates, steadiness_of(signal), sampling):
                return treatment
        return None


def _percent(share: float) -> str:
    return "over 99%" if share > 0.99 else f"{share:.0%}"
