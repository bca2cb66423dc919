"""Whether a record is sampled finely enough, told by what is lost when samples are left out.

For a smooth signal the count levels off as the step shrinks. For a random walk it grows as
1/√step without end, so that twice the step loses 29% of the crossings.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array, Mask
from rice_dashboard.records.rates import passages_of
from rice_dashboard.records.signal import Signal
from rice_dashboard.records.spectrum import survey_of

FINE = "fine"
COARSE = "coarse"
NOISY = "noisy"
ROUGH = "rough"

FINE_LOSS = 0.03
_ROUGH_LOSS = 0.15
_MANY_SAMPLES_PER_PERIOD = 10
# A signal has slow swings if this share of its variance has periods of at least so many samples.
_SLOW_SHARE = 0.25
_SAMPLES_IN_A_SLOW_SWING = 50
_STRIDE_COUNT = 12


@dataclass(frozen=True)
class Sampling:
    steps: Array  # the signal's own step, twice that, and longer ones
    rates: Array  # of upcrossings of the mean, at each of those steps
    loss: float  # the share of them that is lost at twice the step
    loss_with_hysteresis: float  # the same share of those that the hysteresis leaves
    verdict: str  # FINE, COARSE, NOISY or ROUGH, whatever the hysteresis


def sampling_of(signal: Signal, hysteresis: float) -> Sampling:
    """Count the crossings of the mean again, with ever more samples left out."""
    # This is the mean period by Rice's formula, in samples. It is at most 1e10.
    samples_per_period = signal.observed / max(
        signal.expected_upcrossings * signal.dt, 1e-10 * signal.observed
    )
    strides = _strides(samples_per_period, signal.x.size)
    rates = _upcrossing_rates(signal, signal.x > signal.mean, strides)
    loss = _loss(rates)
    if hysteresis:
        rates = _upcrossing_rates(signal, _is_held_above(signal, hysteresis), strides)
    return Sampling(
        steps=strides.astype(float) * signal.dt,
        rates=np.array(rates),
        loss=loss,
        loss_with_hysteresis=_loss(rates),
        verdict=_verdict(signal, loss, samples_per_period),
    )


def _loss(rates: list[float]) -> float:
    return 1 - rates[1] / rates[0] if rates[0] else 0.0


def _is_held_above(signal: Signal, hysteresis: float) -> Mask:
    """Tell for each sample whether the last crossing of the mean that counts was upwards."""
    passages = passages_of(signal, signal.mean, hysteresis)
    if not passages.after.size:
        return np.zeros(signal.x.size, bool)
    sides = np.append(~passages.is_up[0], passages.is_up)
    return np.repeat(sides, np.diff(passages.after, prepend=0, append=signal.x.size))


def _strides(samples_per_period: float, sample_count: int) -> NDArray[np.int_]:
    """Give strides from 1 up to a period or an eighth of the signal, but at least up to 4."""
    longest = np.clip(samples_per_period, 4, max(sample_count / 8, 4))
    longer = np.geomspace(2, longest, _STRIDE_COUNT).round().astype(int)
    return np.append(1, np.unique(longer))


def _upcrossing_rates(signal: Signal, is_above: Mask, strides: NDArray[np.int_]) -> list[float]:
    """Give the rate at each stride, from all the pairs of samples that are so far apart."""
    gaps_so_far = np.cumsum(np.isnan(signal.x), dtype=np.int32) if signal.gaps.size else None
    rates = []
    for stride in strides:
        crosses = is_above[stride:] != is_above[:-stride]
        pair_count = is_above.size - stride
        if gaps_so_far is not None:
            has_no_gap = gaps_so_far[stride:] == gaps_so_far[:-stride]
            has_no_gap &= ~np.isnan(signal.x[:-stride])
            crosses &= has_no_gap
            pair_count = np.count_nonzero(has_no_gap)
        # Half of the crossings are upwards.
        rates.append(np.count_nonzero(crosses) / (2 * stride * signal.dt * max(pair_count, 1)))
    return rates


def _verdict(signal: Signal, loss: float, samples_per_period: float) -> str:
    if loss < FINE_LOSS:
        return FINE
    # A signal that hardly moves from one sample to the next is not undersampled. If it still loses
    # many crossings, it is rough.
    if loss > _ROUGH_LOSS and samples_per_period > _MANY_SAMPLES_PER_PERIOD:
        return ROUGH
    # Noise shortens the period that Rice's formula gives, but the spectrum still shows the swings.
    survey = survey_of(signal)
    if survey.share[survey.frequency < 1 / _SAMPLES_IN_A_SLOW_SWING].sum() < _SLOW_SHARE:
        return COARSE
    return ROUGH if loss > _ROUGH_LOSS else NOISY
