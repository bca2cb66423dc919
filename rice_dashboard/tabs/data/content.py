"""The "Your data" tab: a record with its crossings, and what its analysis shows. Nothing here is cached."""

import math
from dataclasses import replace

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import (
    MARKERS,
    Axis,
    Chart,
    Dots,
    Estimate,
    Key,
    Label,
    Line,
    Mark,
    Patch,
    line_key,
)
from rice_dashboard.charts.ranges import Range, log_range, position_range, rounded_up
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.records.analysis import BLOCK, Analysis
from rice_dashboard.records.fit import Fit
from rice_dashboard.records.rates import rice_rates
from rice_dashboard.scenario.forms import STILL
from rice_dashboard.tabs.data import report as said
from rice_dashboard.tabs.shared.content import Card, Suggestions, TabContent

_COLUMNS, _MARKS, _WAVES = 1200, 600, 1500


def _outline(a: Analysis, first: int, last: int) -> tuple[Array, Array]:
    """The samples, or where they are too many, the least and the greatest in each column of the picture."""
    t, x = a.signal.t, a.signal.x
    if last - first <= 3 * _COLUMNS:
        return t[first:last].copy(), x[
            first:last
        ].copy()  # a view would keep the whole record alive
    size, (low, high) = (BLOCK, a.outline) if last - first > 2 * BLOCK * _COLUMNS else (1, (x, x))
    first, last = first // size, -(-last // size)
    starts = np.linspace(0, last - first, _COLUMNS, endpoint=False).astype(int)
    ends = np.fmin.reduceat(low[first:last], starts), np.fmax.reduceat(high[first:last], starts)
    times = t[(first + starts) * size]
    jumps = 2 * np.flatnonzero(np.diff(times) > 3 * np.median(np.diff(times))) + 2
    return np.insert(np.repeat(times, 2), jumps, np.nan), np.insert(
        np.column_stack(ends).ravel(), jumps, np.nan
    )


def record_chart(a: Analysis, name: str, window: Range | None) -> Chart:
    """Only what is in the window, so that it costs the same for any length of record."""
    s = a.signal
    x = Axis.of("time from the first sample", "s", (s.t[0], s.t[-1]))
    x = replace(x, span=window or x.span)
    first, last = np.clip(np.searchsorted(s.t, x.span) + np.array([-1, 1]), 0, s.t.size)
    t, values = _outline(a, first, last)
    marks: list[Mark] = [
        Line(t, values, "ink", width=1, alpha=0.8),
        Line(x.span, [a.level] * 2, 0, width=1.5),
    ]
    key: Key = {f"level {said.precise(a.level, s.sigma)}": line_key(0)}
    times = [
        own[slice(*np.searchsorted(own, x.span))]
        for own in (a.counted.up_times, a.counted.down_times)
    ]
    if (count := times[0].size + times[1].size) <= _MARKS:
        marks += [
            Dots(own, a.level, 0, MARKERS[way], 8 if count < 200 else 5)
            for way, own in zip(("up", "down"), times, strict=True)
        ]
        key |= {
            f"{own.size} {way}": Dots([], [], 0, MARKERS[way])
            for way, own in zip(("up", "down"), times, strict=True)
        }
    else:
        key[f"zoom in to mark these {count:,} crossings"] = Dots([], [], 0, MARKERS["up"])
    spikes = s.spikes[:, slice(*np.searchsorted(s.spikes[0], x.span))]
    y = Axis(
        name,
        position_range(
            [values[np.isfinite(values)], s.mean + s.sigma * np.array([-0.2, 0.2])], [a.level]
        ),
    )
    if spikes.size:
        some = spikes[:, :: -(-spikes.shape[1] // _MARKS)]
        marks += [Dots(some[0], np.clip(some[1], *y.span), "alert", "diamond", 9)]
        key["spikes, left out" if a.how.drop_spikes else "spikes"] = Dots(
            [], [], "alert", "diamond"
        )
    return Chart("record", x, y, marks, key)


def _rate_chart(a: Analysis, name: str) -> Chart:
    r, one = a.rates, 1 / a.signal.observed
    margin = (r.level[-1] - r.level[0]) / 20
    levels = np.linspace(r.level[0] - margin, r.level[-1] + margin, 200)
    marks: list[Mark] = [
        Line(levels, rice_rates(a.signal, levels), 1, "Rice’s formula", width=2),
        Line(levels, a.marginal.rates(levels), 2, "transformed Gaussian", "dashed", 2),
        Estimate(
            r.level, r.rate, r.error, np.where(r.up, np.nan, 3 * one), 0, "counted", joined=False
        ),
    ]
    key: Key = {
        "counted": Dots([], [], 0),
        "Rice": line_key(1),
        "transformed Gaussian": line_key(2, "dashed"),
    }
    top = rounded_up(2 * max(r.rate.max(), r.rice.max(), r.transformed.max(), 3 * one))
    y = Axis("upcrossings", (1 / rounded_up(3 / one), top), True, "1/s")
    return Chart("rates", Axis(f"level of {name}", (levels[0], levels[-1])), y, marks, key)


def _return_chart(a: Analysis) -> Chart:
    s, (level, low, high), r = a.signal, a.returns, a.rates
    gaussian = s.mean + s.sigma * np.sqrt(
        2 * np.log(np.maximum(rice_rates(s, np.array(s.mean)) * a.periods, 1))
    )
    seen = (r.level > s.mean) & (r.up > 0)
    x, y = (
        Axis.of("return period", "s", (a.periods[0], a.periods[-1]), True),
        Axis("return level", position_range([low, high, gaussian])),
    )
    marks: list[Mark] = [
        Patch.between(a.periods, low, high, 2, 0.18),
        Line([s.observed] * 2, y.span, "muted", dash="dotted"),
        Label(x.at(x.share(s.observed) + 0.01), y.at(0.02), "beyond the record", "muted", "left"),
        Line(a.periods, gaussian, 1, "Rice’s formula", width=2),
        Line(a.periods, level, 2, "transformed Gaussian", "dashed", 2),
        Dots(1 / r.rate[seen], r.level[seen], 0, size=6),
    ]
    return Chart("returns", x, y, marks, {"95% interval, transformed": Patch([], [], 2, 0.3)})


def _sampling_chart(a: Analysis) -> Chart:
    steps, rates = a.sampling.steps, np.maximum(a.sampling.rates, 0.3 / a.signal.observed)
    x = Axis.of("sampling step", "s", (steps[0] / 1.3, steps[-1] * 1.3), True)
    ends = np.array(x.span)
    marks: list[Mark] = [
        Line(ends, [rates[0]] * 2, 2, dash="dashed"),
        Line(ends, rates[0] * np.sqrt(steps[0] / ends), 1, dash="dashed"),
        Line(steps, rates, 0, "counted", width=2),
        Dots(steps, rates, 0),
    ]
    key: Key = {
        "counted at the mean": line_key(0),
        "if smooth": line_key(2, "dashed"),
        "if a random walk": line_key(1, "dashed"),
    }
    return Chart("sampling", x, Axis("upcrossings", log_range([rates]), True, "1/s"), marks, key)


def _wave_chart(a: Analysis) -> Chart:
    c = a.counted
    some = slice(None, None, max(-(-c.heights.size // _WAVES), 1))
    x = Axis.of(
        "wave period", "s", (0.0, rounded_up(1.1 * c.periods[some].max(initial=a.signal.dt)))
    )
    y = Axis("wave height", (0.0, rounded_up(1.1 * c.heights[some].max(initial=a.signal.sigma))))
    name = (
        f"{c.heights[some].size:,} of {c.heights.size:,} waves"
        if c.heights.size > _WAVES
        else f"{c.heights.size:,} waves"
    )
    marks: list[Mark] = [Dots(c.periods[some], c.heights[some], 0, size=4, alpha=0.45)]
    return Chart(
        "waves", x, y, marks, {f"{name}, from one upcrossing to the next": Dots([], [], 0)}
    )


def _fit_charts(fit: Fit) -> list[Chart]:
    f, band = fit.frequency, fit.in_band
    x, none = Axis("frequency", (f[0] / 1.2, f[-1] * 1.2), True, "Hz"), f * np.nan
    y = Axis(
        "spectral density",
        log_range([np.maximum(fit.measured, 1e-8 * fit.measured.max()), fit.fitted[band]]),
        True,
    )
    edge = f[band].max(initial=f[0])
    marks: list[Mark] = [
        Patch.between([edge, x.span[1]], *y.span, "muted", 0.1),
        Estimate(
            f,
            fit.measured,
            fit.measured * np.minimum(fit.scatter, 0.9),
            none,
            0,
            "measured",
            joined=False,
        ),
        Line(f, fit.fitted, 1, "fitted", width=2),
    ]
    key: Key = {
        "measured": Dots([], [], 0),
        "fitted": line_key(1),
        "not fitted": Patch([], [], alpha=0.25),
    }
    ratio = np.maximum(fit.measured / fit.fitted, 1e-3)[band]
    compared: list[Mark] = [
        Line(x.span, [1, 1], 1, width=2),
        Estimate(
            f[band],
            ratio,
            ratio * np.minimum(fit.scatter[band], 0.9),
            none[band],
            0,
            "ratio",
            joined=False,
        ),
    ]
    across = Axis("measured / fitted", log_range([ratio, np.array([0.3, 3])]), True)
    return [
        Chart("spectrum", x, y, marks, key),
        Chart("ratio", replace(x, span=(x.span[0], edge * 1.2)), across, compared),
    ]


def _fitted_process(a: Analysis, fit: Fit) -> Suggestions:
    """Stationary about a mean of 0, over ten periods, with a level two deviations out."""
    beta, omega0, k = (float(f"{value:.4g}") for value in fit.values)
    end, level = float(f"{20 * math.pi / omega0:.2g}"), float(f"{2 * a.signal.sigma:.2g}")
    process = {
        "process": "damped",
        "beta": beta,
        "omega0": omega0,
        "k": k,
        "gamma": 0.0,
        "noise_time": 0.0,
        "x0": 0.0,
        "y0": 0.0,
    }
    shown = {
        "u": (level,),
        "t_min": 0.0,
        "t_max": end,
        "t": end / 4,
        "vary": "auto",
        "figure": 0,
        "method": "auto",
    }
    keys, name = (
        process | STILL | shown | {"start": "stationary"},
        "this poor fit" if fit.objection else "this oscillator",
    )
    return {
        f"Open {name} in Crossings": keys | {"view": "crossings", "plots": "all"},
        "Open it in Risk": keys | {"view": "risk"},
    }


def _waves_card(a: Analysis) -> Card:
    c = a.counted
    card = {"Upcrossings": f"{c.up:,}", "Downcrossings": f"{c.down:,}"}
    if c.heights.size:
        highest = np.partition(c.heights, third := 2 * c.heights.size // 3)[third:]
        card |= {"Mean period": quantity(float(c.periods.mean()), "s", always=True)}
        card |= {
            "Significant height": number(float(highest.mean())),
            "Largest": number(float(highest.max())),
        }
    return card


def sheet(a: Analysis, part: str, name: str) -> TabContent:
    """`name` is the signal's."""
    s, cautions = a.signal, said.cautions(a)
    if part == "sampling":
        remarks = [
            "A smooth signal’s count levels off as the step shrinks, and a rough one’s grows without end.",
            *cautions,
        ]
        return TabContent(
            [_sampling_chart(a), _wave_chart(a)],
            remarks,
            {},
            said.sampling_verdict(a),
            True,
            [_waves_card(a)],
        )
    if part == "fit":
        if isinstance(a.fit, str):
            return TabContent([], [a.fit])
        remarks = ["The errors are one deviation, and hold only if the model does.", *cautions]
        return TabContent(
            _fit_charts(a.fit),
            remarks,
            _fitted_process(a, a.fit),
            said.fit_verdict(a),
            True,
            [said.fitted_values(a)],
        )
    cards = [
        {
            "Mean": said.precise(s.mean, s.sigma),
            "σx": number(s.sigma),
            "σy, of the velocity": f"{number(s.speed)} /s",
        }
    ]
    remarks = [
        "Rice’s formula uses only σx and σy. A transformed Gaussian also uses the shape of the distribution."
    ]
    if said.can_extrapolate(a):
        i = np.abs(np.log(a.periods / (10 * s.observed))).argmin()
        (level, _, high), period = (
            a.returns[:, i],
            quantity(float(a.periods[i]), "s", 2, always=True),
        )
        cards += [
            {
                f"Crossed once in {period}, if transformed": f"{said.precise(level, s.sigma)} ± {number(high - level, 2)}"
            }
        ]
    else:
        remarks += ["Do not rely on these return levels."]
    remarks += cautions
    if part == "table":
        return TabContent([], remarks, headline=said.rice_verdict(a), rows=said.table_rows(a.rates))
    return TabContent(
        [_rate_chart(a, name), _return_chart(a)], remarks, {}, said.rice_verdict(a), True, cards
    )
