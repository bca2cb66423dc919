"""What a record's analysis says, in words and as a table."""

import csv
import io
import json
import re
from dataclasses import asdict
from importlib.metadata import version

import numpy as np

from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.notation.spreadsheets import comment_line
from rice_dashboard.records.analysis import Analysis
from rice_dashboard.records.rates import Rates
from rice_dashboard.records.reading.record import Reading
from rice_dashboard.records.reading.table import Table
from rice_dashboard.records.sampling import FINE, ROUGH

_STEADY = 2  # the most that σx may differ between parts of a record
_HEADINGS = "level", "up", "down", "up rate", "error", "Rice", "transformed"


def precise(value: float, scale: float) -> str:
    """With enough digits to show a hundredth of the scale."""
    return number(value, int(np.clip(3 + np.log10(abs(value) / scale + 1), 4, 15)))


def understood(name: str, table: Table, reading: Reading) -> dict[str, str]:
    record = reading.record
    missing = np.count_nonzero(np.isnan(record.x))
    return {
        "file": name,
        "read as": table.form,
        "rows": f"{record.x.size:,}" + f", {missing:,} without a value" * bool(missing),
        **({"lines skipped": f"{table.skipped:,}"} if table.skipped else {}),
        "signal": reading.signal.label,
        "time": reading.clock,
        "mean step": quantity(record.dt, "s", 6, always=True),
    }


def cautions(a: Analysis) -> list[str]:
    """What was done to the record, and what to beware of in it."""
    s, how, said = a.signal, a.how, []
    if count := s.spikes.shape[1]:
        fate = (
            "They are left out."
            if how.drop_spikes
            else "They count, unless you leave them out under Treatment."
        )
        said.append(
            f"Samples that look like spikes: {count:,}, first at {quantity(s.spikes[0, 0], 's', 6, True)}. {fate}"
        )
    if s.jumps:
        step = quantity(s.dt, "s", always=True)
        said.append(
            f"Jumps in time: {s.jumps:,}. Nothing is counted across them, and between them the step is {step}."
        )
    if s.jitter > 0.1:
        said.append(f"The steps vary by {s.jitter:.0%}, but σy and the spectrum take them as even.")
    if how.hysteresis:
        said.append("Hysteresis leaves out small crossings, which Rice’s formula counts.")
    return said


def _fits(rates: Rates, predicted: np.ndarray) -> tuple[bool, float]:
    """Whether a formula holds to a tenth, or else within the errors. Also by what factor it is off at worst.

    Neighbouring levels stray together, so it takes one that is far off, or a rms well above 1.
    """
    counted = np.maximum(rates.rate, rates.error)
    ratio = np.maximum(predicted / counted, 1e-200)
    judged = np.maximum(rates.up, 1) * np.maximum(ratio, 1) >= 15
    z = (np.abs(rates.rate - predicted) / rates.error / np.sqrt(np.maximum(ratio, 1)))[judged]
    factor = np.maximum(ratio, 1 / ratio)[judged]
    off = (factor > 1.1) & (z > (2 if np.mean(z * z) > 1.8**2 else 4))
    unheard_of = (rates.up > 0) & (
        rates.up * ratio < 1e-3
    )  # a level that should never have been reached
    return not (off.any() or unheard_of.any()), float(
        np.append(factor[off], 1 / ratio[unheard_of]).max(initial=1)
    )


def _untestable(a: Analysis) -> str:
    if a.rates.up.max() < 20:
        return f"There are too few crossings to test Rice’s formula: {a.rates.up.max()} at most, where 20 are needed."
    if (unevenness := a.unevenness) > _STEADY:
        factor = number(unevenness, 2) if unevenness < 1000 else "over 1000"
        return f"Rice’s formula needs a steady record, but here σx changes by a factor of {factor}. Choose a stretch."
    if a.sampling.verdict == ROUGH:
        return "This record is too rough for Rice’s formula: its count depends on how fast it was sampled."
    return ""


def can_extrapolate(a: Analysis) -> bool:
    return not _untestable(a) and _fits(a.rates, a.rates.transformed)[0]


def rice_verdict(a: Analysis) -> str:
    if reason := _untestable(a):
        return reason
    holds, factor = _fits(a.rates, a.rates.rice)
    if holds:
        return f"Rice’s formula describes this record{', as far as it is sampled' * (a.sampling.verdict != FINE)}."
    miss = f"Rice’s formula is off by a factor of {f'up to {number(factor, 2)}' if factor < 1000 else 'over 1000'}"
    return (
        f"{miss}, but a transformed Gaussian fits."
        if can_extrapolate(a)
        else f"{miss}, and a transformed Gaussian fails too."
    )


def sampling_verdict(a: Analysis) -> str:
    how = "too coarsely" if a.sampling.loss > 0.1 else "a little coarsely"
    loss = f"every second sample alone would lose {max(a.sampling.loss, 0):.1%} of the crossings"
    if a.sampling.verdict == FINE:
        return f"Sampled finely enough: {loss}."
    if a.sampling.verdict == ROUGH:
        return f"Too rough for Rice’s formula: {loss}, though it has many samples to a swing. Try a low-pass."
    return f"Sampled {how}: {loss}. Sample faster, or try a low-pass."


def fit_verdict(a: Analysis) -> str:
    if isinstance(a.fit, str):
        return a.fit
    return (
        f"The fit is poor: {a.fit.objection}."
        if a.fit.objection
        else "A noisy oscillator fits the spectrum."
    )


def fitted_values(a: Analysis) -> dict[str, str]:
    if isinstance(a.fit, str):
        return {}
    named = zip(("β (1/s)", "ω₀ (rad/s)", "k"), a.fit.values, a.fit.errors, strict=True)
    return {name: f"{number(value)} ± {number(error, 2)}" for name, value, error in named}


def table_rows(rates: Rates) -> list[list[str]]:
    """With the headings first."""
    columns = (
        [str(v) if isinstance(v, int) else f"{v:.{digits}g}" for v in own.tolist()]
        for own, digits in zip(asdict(rates).values(), (9, 0, 0, 4, 2, 4, 4), strict=True)
    )
    return [list(_HEADINGS), *map(list, zip(*columns, strict=True))]


def _summary(facts: dict[str, str], notes: list[str], a: Analysis) -> list[tuple[str, str]]:
    s, how = a.signal, {key: value for key, value in asdict(a.how).items() if value}
    rows = [*facts.items(), *(("note", note) for note in [*notes, *cautions(a)])]
    rows += [("treatment", " · ".join(f"{key} = {value}" for key, value in how.items()))] * bool(
        how
    )
    rows += [
        ("observed", f"{s.observed:.6g} s"),
        ("mean", f"{s.mean:.6g}"),
        ("σx", f"{s.sigma:.6g}"),
        ("σy", f"{s.speed:.6g}"),
    ]
    return [
        *rows,
        *fitted_values(a).items(),
        *(("verdict", say(a)) for say in (rice_verdict, sampling_verdict, fit_verdict)),
    ]


def report(form: str, facts: dict[str, str], notes: list[str], a: Analysis, rates: Rates) -> str:
    """As text, CSV or JSON."""
    summary, exact = (
        _summary(facts, notes, a),
        zip(*(own.tolist() for own in asdict(rates).values()), strict=True),
    )
    if form == "json":
        s, fit = a.signal, a.fit
        found = {
            "observed": s.observed,
            "dt": s.dt,
            "mean": s.mean,
            "sigma_x": s.sigma,
            "sigma_y": s.speed,
        }
        values = (
            ()
            if isinstance(fit, str)
            else zip(("beta", "omega0", "k"), fit.values, fit.errors, strict=True)
        )
        fitted = {name: {"value": value, "error": error} for name, value, error in values} or None
        said = {
            f"{name}s": [text for kind, text in summary if kind == name]
            for name in ("note", "verdict")
        }
        table = [dict(zip(asdict(rates), row, strict=True)) for row in exact]
        return (
            json.dumps(
                {"understood": facts, **found, "fit": fitted, **said, "table": table}, indent=1
            )
            + "\n"
        )
    if form == "text":
        lines = [f"{name:>14}  {text}" for name, text in summary] + [""]
        return (
            "\n".join(lines + ["".join(f"{cell:>13}" for cell in row) for row in table_rows(rates)])
            + "\n"
        )
    text = io.StringIO()
    text.write(f"# rice-dashboard {version('rice-dashboard')}\n")
    text.writelines(comment_line(_ungrouped(said), label=name) for name, said in summary)
    csv.writer(text, lineterminator="\n").writerows([list(asdict(rates)), *exact])
    return text.getvalue()


def _ungrouped(text: str) -> str:
    return re.sub(r"(?<=\d),(?=\d{3})", "", text)
