"""What a record's analysis says in words: three verdicts, and cautions."""

from rice_dashboard.notation.numbers import with_error
from rice_dashboard.records.agreement import agreement
from rice_dashboard.records.analysis import Analysis
from rice_dashboard.records.durations import duration_text
from rice_dashboard.records.rates import Rates
from rice_dashboard.records.rounding import factor_text
from rice_dashboard.records.sampling import COARSE, FINE, FINE_LOSS, ROUGH, Sampling
from rice_dashboard.records.steadiness import MOST_UNEVENNESS, Steadiness

FEWEST_UPCROSSINGS = 20  # of any one level, to test Rice's formula

_UPCROSSINGS_FOR_A_SHARP_TEST = 100
_NOTABLE_JITTER = 0.1
_NOTABLE_LOSS = 0.1


def verdicts(analysis: Analysis) -> tuple[str, str, str]:
    return rice_verdict(analysis), sampling_verdict(analysis), fit_verdict(analysis)


def cautions(analysis: Analysis) -> list[str]:
    """Say what was done to the record, and what to beware of in it."""
    signal, treatment = analysis.signal, analysis.treatment
    remarks = []
    spike_times, _ = signal.spikes
    if spike_times.size:
        first = duration_text(spike_times[0], digits=6)
        effect = "are left out" if treatment.drop_spikes else "count, unless you leave them out"
        remarks.append(
            f"Samples that look like spikes: {spike_times.size:,}, first at {first}. They {effect}."
        )
    if signal.jumps:
        remarks.append(
            f"Jumps in time: {signal.jumps:,}. Nothing is counted across them, "
            f"and between them the step is {duration_text(signal.dt)}."
        )
    if signal.jitter > _NOTABLE_JITTER:
        remarks.append(
            f"The steps vary by {signal.jitter:.0%}, but σy and the spectrum take them as even."
        )
    most_upcrossings = analysis.rates.up.max()
    if most_upcrossings < _UPCROSSINGS_FOR_A_SHARP_TEST and not extrapolation_caveat(analysis):
        remarks.append(
            f"No level has over {most_upcrossings} upcrossings, so only a large misfit would show."
        )
    if treatment.hysteresis:
        remarks.append("Hysteresis leaves out small crossings, which Rice’s formula counts.")
    if treatment.low_pass or treatment.high_pass:
        remarks.append("All levels are those of the filtered signal. The record may reach further.")
    return remarks


def is_described(rates: Rates, steadiness: Steadiness, sampling: Sampling) -> bool:
    """Tell whether Rice's formula can be tested on a signal, and passes."""
    return not _why_untestable(rates, steadiness, sampling) and agreement(rates, rates.rice).holds


def rice_verdict(analysis: Analysis) -> str:
    """Say whether Rice's formula describes the record, or else a transformed Gaussian does."""
    reason = _why_untestable(analysis.rates, analysis.steadiness, analysis.sampling)
    if reason:
        return reason
    rice = agreement(analysis.rates, analysis.rates.rice)
    if rice.holds:
        if analysis.sampling.verdict == FINE:
            return "Rice’s formula describes this record."
        return "Rice’s formula describes this record, as far as it is sampled."

    miss = f"Rice’s formula is off by a factor of {factor_text(rice.worst_factor, prefix='up to ')}"
    if extrapolation_caveat(analysis):
        return f"{miss}, and a transformed Gaussian fails too."
    return f"{miss}, but a transformed Gaussian fits."


def extrapolation_caveat(analysis: Analysis) -> str:
    """Say why return levels and chances cannot be relied on, or nothing if they can."""
    reason = _why_untestable(analysis.rates, analysis.steadiness, analysis.sampling)
    if not reason and not agreement(analysis.rates, analysis.rates.transformed).holds:
        reason = "A transformed Gaussian, from which they come, does not fit this record."
    return f"Do not rely on return levels or chances. {reason}" if reason else ""


def sampling_verdict(analysis: Analysis) -> str:
    sampling = analysis.sampling
    loss = _loss_text(sampling.loss)
    if sampling.verdict == FINE:
        return f"Sampled finely enough: {loss}."
    if sampling.verdict == COARSE:
        degree = "too coarsely" if sampling.loss > _NOTABLE_LOSS else "a little coarsely"
        return f"Sampled {degree}: {loss}. Sample faster."
    if sampling.loss_with_hysteresis < FINE_LOSS:
        return f"Hysteresis keeps the noise out: {_loss_text(sampling.loss_with_hysteresis)}."
    cause = "Too rough for Rice’s formula" if sampling.verdict == ROUGH else "Noise adds crossings"
    return f"{cause}: {loss}, though it has many samples to a swing."


def fit_verdict(analysis: Analysis) -> str:
    fit = analysis.fit
    if isinstance(fit, str):
        return fit
    if fit.corner is None:
        if fit.objection:
            return f"The fit is poor: {fit.objection}."
        return "A noisy oscillator fits the spectrum."

    corner = f"The motion is overdamped, with a corner frequency of {with_error(*fit.corner)} Hz."
    if fit.objection:
        return f"{corner} The true error is larger, since {fit.objection}."
    if fit.is_determined.all():
        return f"A noisy oscillator fits the spectrum. {corner}"
    return f"{corner} The record does not determine β, ω₀ and k apart."


def _loss_text(loss: float) -> str:
    decimals = 1 if loss < _NOTABLE_LOSS else 0
    return f"every second sample alone would lose {max(loss, 0):.{decimals}%} of the crossings"


def _why_untestable(rates: Rates, steadiness: Steadiness, sampling: Sampling) -> str:
    """Say why Rice's formula cannot be tested on a signal, or nothing if it can."""
    most_upcrossings = rates.up.max()
    if most_upcrossings < FEWEST_UPCROSSINGS:
        return (
            f"There are too few crossings to test Rice’s formula: {most_upcrossings} at most, "
            f"where {FEWEST_UPCROSSINGS} are needed."
        )
    if steadiness.unevenness > MOST_UNEVENNESS:
        return (
            "Rice’s formula needs a steady record, but here σx changes by a factor of "
            f"{factor_text(steadiness.unevenness)}."
        )
    if steadiness.wander > MOST_UNEVENNESS:
        return (
            "Rice’s formula needs a steady record, but here the mean wanders, which raises σx by a "
            f"factor of {factor_text(steadiness.wander)}."
        )
    if sampling.verdict == ROUGH:
        return (
            "This record is too rough for Rice’s formula: "
            "its count depends on how fast it was sampled."
        )
    return ""
