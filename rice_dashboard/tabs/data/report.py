"""What a record's analysis says in words: what was understood, cautions, and three verdicts."""

from dataclasses import asdict

import numpy as np

from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.records.agreement import agreement
from rice_dashboard.records.analysis import Analysis
from rice_dashboard.records.rates import Rates
from rice_dashboard.records.reading.record import Reading, Record, described
from rice_dashboard.records.reading.table import Table
from rice_dashboard.records.sampling import FINE, ROUGH
from rice_dashboard.tabs.data.formats import Summary, as_csv, as_json, as_text

_FEWEST_UPCROSSINGS = 20  # of any one level, to test Rice's formula
_MOST_UNEVENNESS = 2  # the factor by which σx may differ between parts of a steady record
_LARGEST_FACTOR_SHOWN = 1000
_NOTABLE_JITTER = 0.1
_NOTABLE_LOSS = 0.1
_FIRST_ROWS = 3


def report(
    form: str, facts: dict[str, str], notes: list[str], analysis: Analysis, rates: Rates
) -> str:
    """Write all that is known of a record, in the `form` "text", "csv" or "json".

    `facts` are from `understood`, and `notes` from reading the file. The `rates` may be at other
    levels than those of the analysis.
    """
    notes = [*notes, *cautions(analysis)]
    verdicts = [rice_verdict(analysis), sampling_verdict(analysis), fit_verdict(analysis)]
    if form == "json":
        return as_json(facts, notes, verdicts, analysis, rates)
    summary = [
        *facts.items(),
        *(("note", note) for note in notes),
        *_treatment_and_statistics(analysis),
        *fitted_values(analysis).items(),
        *(("verdict", verdict) for verdict in verdicts),
    ]
    if form == "text":
        return as_text(summary, rates)
    return as_csv(summary, rates)


def understood(name: str, table: Table, reading: Reading) -> dict[str, str]:
    """Say how the file of that name was read."""
    record = reading.record
    rows = f"{record.x.size:,}"
    missing_count = np.count_nonzero(np.isnan(record.x))
    if missing_count:
        rows += f", {missing_count:,} without a value"

    facts = {"file": name, "read as": described(table), "rows": rows}
    if table.skipped:
        facts["lines skipped"] = f"{table.skipped:,}"
    facts["signal"] = reading.signal.label
    facts["time"] = reading.clock
    facts["mean step"] = quantity(record.dt, "s", digits=6, always=True)
    facts["first rows"] = _first_rows(record)
    return facts


def _first_rows(record: Record) -> str:
    """Write the first samples as they were understood, to be compared with the file."""
    times = record.t[:_FIRST_ROWS] - record.t[np.isnan(record.t).argmin()]
    samples = []
    for t, x in zip(times, record.x, strict=False):
        value = "missing" if np.isnan(x) else f"{x:.7g}"
        time = "no time" if np.isnan(t) else quantity(t, "s", digits=6, always=True)
        samples.append(f"{value} at {time}")
    return ", ".join(samples)


def cautions(analysis: Analysis) -> list[str]:
    """Say what was done to the record, and what to beware of in it."""
    signal, treatment = analysis.signal, analysis.how
    remarks = []
    spike_times, _ = signal.spikes
    if spike_times.size:
        first = quantity(spike_times[0], "s", digits=6, always=True)
        if treatment.drop_spikes:
            effect = "They are left out."
        else:
            effect = "They count, unless you leave them out under Treatment."
        remarks.append(
            f"Samples that look like spikes: {spike_times.size:,}, first at {first}. {effect}"
        )
    if signal.jumps:
        step = quantity(signal.dt, "s", always=True)
        remarks.append(
            f"Jumps in time: {signal.jumps:,}. "
            f"Nothing is counted across them, and between them the step is {step}."
        )
    if signal.jitter > _NOTABLE_JITTER:
        remarks.append(
            f"The steps vary by {signal.jitter:.0%}, but σy and the spectrum take them as even."
        )
    if treatment.hysteresis:
        remarks.append("Hysteresis leaves out small crossings, which Rice’s formula counts.")
    return remarks


def rice_verdict(analysis: Analysis) -> str:
    """Say whether Rice's formula describes the record, or else a transformed Gaussian does."""
    reason = _why_untestable(analysis)
    if reason:
        return reason
    rice = agreement(analysis.rates, analysis.rates.rice)
    if rice.holds:
        if analysis.sampling.verdict == FINE:
            return "Rice’s formula describes this record."
        return "Rice’s formula describes this record, as far as it is sampled."

    miss = f"Rice’s formula is off by a factor of {_factor(rice.worst_factor, prefix='up to ')}"
    if can_extrapolate(analysis):
        return f"{miss}, but a transformed Gaussian fits."
    return f"{miss}, and a transformed Gaussian fails too."


def can_extrapolate(analysis: Analysis) -> bool:
    """Tell whether the return levels can be relied on: whether a transformed Gaussian fits."""
    if _why_untestable(analysis):
        return False
    return agreement(analysis.rates, analysis.rates.transformed).holds


def sampling_verdict(analysis: Analysis) -> str:
    sampling = analysis.sampling
    loss = f"every second sample alone would lose {max(sampling.loss, 0):.1%} of the crossings"
    if sampling.verdict == FINE:
        return f"Sampled finely enough: {loss}."
    if sampling.verdict == ROUGH:
        return (
            f"Too rough for Rice’s formula: {loss}, though it has many samples to a swing. "
            "Try a low-pass."
        )
    degree = "too coarsely" if sampling.loss > _NOTABLE_LOSS else "a little coarsely"
    return f"Sampled {degree}: {loss}. Sample faster, or try a low-pass."


def fit_verdict(analysis: Analysis) -> str:
    if isinstance(analysis.fit, str):
        return analysis.fit
    if analysis.fit.objection:
        return f"The fit is poor: {analysis.fit.objection}."
    return "A noisy oscillator fits the spectrum."


def fitted_values(analysis: Analysis) -> dict[str, str]:
    """Give β, ω₀ and k with their errors, or nothing if there is no fit."""
    fit = analysis.fit
    if isinstance(fit, str):
        return {}
    parameters = zip(("β (1/s)", "ω₀ (rad/s)", "k"), fit.values, fit.errors, strict=True)
    return {name: f"{number(value)} ± {number(error, 2)}" for name, value, error in parameters}


def level_text(level: float, sigma: float) -> str:
    """Write a level with enough digits to show a hundredth of the signal's deviation."""
    digits = 3 + np.log10(abs(level) / sigma + 1)
    return number(level, int(np.clip(digits, 4, 15)))


def _why_untestable(analysis: Analysis) -> str:
    """Say why Rice's formula cannot be tested on the record, or nothing if it can."""
    most_upcrossings = analysis.rates.up.max()
    if most_upcrossings < _FEWEST_UPCROSSINGS:
        return (
            f"There are too few crossings to test Rice’s formula: {most_upcrossings} at most, "
            f"where {_FEWEST_UPCROSSINGS} are needed."
        )
    if analysis.unevenness > _MOST_UNEVENNESS:
        return (
            "Rice’s formula needs a steady record, but here σx changes by a factor of "
            f"{_factor(analysis.unevenness)}. Choose a stretch."
        )
    if analysis.sampling.verdict == ROUGH:
        return (
            "This record is too rough for Rice’s formula: "
            "its count depends on how fast it was sampled."
        )
    return ""


def _factor(factor: float, prefix: str = "") -> str:
    """Write a factor after its prefix. A huge one is only said to be over a bound."""
    if factor < _LARGEST_FACTOR_SHOWN:
        return prefix + number(factor, 2)
    return f"over {_LARGEST_FACTOR_SHOWN}"


def _treatment_and_statistics(analysis: Analysis) -> Summary:
    signal = analysis.signal
    lines = []
    applied = [f"{name} = {value}" for name, value in asdict(analysis.how).items() if value]
    if applied:
        lines.append(("treatment", " · ".join(applied)))
    return [
        *lines,
        ("observed", f"{signal.observed:.6g} s"),
        ("mean", f"{signal.mean:.6g}"),
        ("σx", f"{signal.sigma_x:.6g}"),
        ("σy", f"{signal.sigma_y:.6g}"),
    ]
