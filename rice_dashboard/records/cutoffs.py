"""Cut-offs that suit a signal, from a rough spectrum of it. Here time is in samples."""

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.records.filters import low_pass_gain
from rice_dashboard.records.sampling import FINE_LOSS
from rice_dashboard.records.spectrum import FIRST_BIN, Survey

_SPARE_LOSS = 0.7  # the share of the tolerated loss that a low-pass aims at
_LEVELLED_OFF = 0.93  # the share of the crossings that is left at half the cut-off

_LEAST_SLOW_SHARE = 0.15  # of the variance, for a slow part to be worth removing
_LEAST_WAVE_SHARE = 1e-4  # of the variance, in the strongest octave of the waves
_VALLEY_DEPTH = 0.1  # of the variance in an octave, beside the lower of the two peaks


def kept_share(survey: Survey, cutoff: float) -> float:
    """Give the share of the variance that a low-pass keeps."""
    return float(_filtered(survey, cutoff).sum())


def removed_share(survey: Survey, cutoff: float) -> float:
    """Give the variance of what a low-pass takes away, as a share of the signal's."""
    return float(survey.share @ (1 - low_pass_gain(survey.frequency, cutoff)) ** 2)


def smoothing_cutoffs(survey: Survey, cutoffs: list[float], least_share: float) -> list[float]:
    """Keep the low-passes that leave a finely sampled signal, and enough of it. The best is first.

    Where swings stand out of noise, the count levels off as the cut-off falls, and higher ones
    would leave some of the noise's crossings. Otherwise the highest changes the signal least.
    """
    suitable = [
        cutoff
        for cutoff in sorted(cutoffs, reverse=True)
        if _loss(survey, cutoff) < _SPARE_LOSS * FINE_LOSS
        and kept_share(survey, cutoff) >= least_share
    ]
    for place, cutoff in enumerate(suitable):
        rate = _crossing_rate(survey, cutoff, stride=1)
        if _crossing_rate(survey, cutoff / 2, stride=1) > _LEVELLED_OFF * rate:
            return suitable[place:]
    return suitable


def valley_below_waves(survey: Survey) -> float | None:
    """Find a frequency that parts a slow motion, such as a tide, from waves well above it.

    The variance in each octave must fall deeply between the two. Waves have a peak of their own,
    whereas the variance of white noise rises up to the last octave.
    """
    edges = np.append(0, FIRST_BIN * 2 ** np.arange(int(np.log2(survey.share.size / FIRST_BIN))))
    octaves = np.add.reduceat(survey.share, edges)
    is_peak = (octaves[1:-1] > octaves[:-2]) & (octaves[1:-1] > octaves[2:])
    peaks = 1 + np.flatnonzero(is_peak & (octaves[1:-1] > _LEAST_WAVE_SHARE))
    for peak in sorted(peaks, key=lambda peak: -octaves[peak]):
        slow_peak = int(octaves[:peak].argmax())
        floor = _VALLEY_DEPTH * min(octaves[slow_peak], octaves[peak])
        valley = slow_peak + np.flatnonzero(octaves[slow_peak:peak] < floor)
        if valley.size and octaves[: valley[0]].sum() > _LEAST_SLOW_SHARE:
            low, high = survey.frequency[edges[[valley[0], valley[-1] + 1]]]
            return float(np.sqrt(low * high))
    return None


def _filtered(survey: Survey, cutoff: float) -> Array:
    return survey.share * low_pass_gain(survey.frequency, cutoff) ** 2


def _loss(survey: Survey, cutoff: float) -> float:
    """Give the share of the crossings that every second sample would lose after a low-pass."""
    rate = _crossing_rate(survey, cutoff, stride=1)
    return 1 - _crossing_rate(survey, cutoff, stride=2) / rate if rate else 0.0


def _crossing_rate(survey: Survey, cutoff: float, stride: int) -> float:
    """Give the upcrossings of the mean per sample, after a low-pass and at a stride.

    Two Gaussian samples with the correlation ρ lie on opposite sides with the chance arccos(ρ)/π.
    That is computed as 2 arcsin √((1 − ρ)/2)/π, which keeps its digits when ρ is near 1.
    """
    share = _filtered(survey, cutoff)
    half_decorrelation = share @ np.sin(np.pi * stride * survey.frequency) ** 2 / share.sum()
    return float(np.arcsin(np.sqrt(min(half_decorrelation, 1))) / (np.pi * stride))
