"""The cards below the plots."""

import math
from collections.abc import Sequence
from functools import lru_cache

from rice_dashboard.arguments import Array
from rice_dashboard.charts.palette import PALETTES
from rice_dashboard.dashboard.simulator import Simulator
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import Card
from rice_dashboard.tabs.shared.family import members, series_names
from rice_dashboard.tabs.shared.summary import counted, named_scales
from rice_dashboard.tabs.shared.verdict import Verdict, verdict
from rice_dashboard.tabs.views import experiments, kind
from rice_dashboard.theory.rice import intensity
from rice_dashboard.theory.scaling import time_scales


def _card(body: str, classes: str = "") -> str:
    scrolling = ' tabindex="0"' * body.startswith("<table")  # on a narrow screen
    return f'<div class="card {classes}"{scrolling}>{body}</div>'


def _table(headings: list[str], rows: list[list[str]]) -> str:
    head = "".join(f'<th scope="col">{heading}</th>' for heading in headings)
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<table><tr>{head}</tr>{body}</table>"


def listing(rows: list[list[str]]) -> str:
    return _card(_table(rows[0], rows[1:]))


@lru_cache(maxsize=64)
def _long_time_rates(s: Scenario) -> list[str]:
    return [
        "none"
        if member.changes
        else f"<b>{number(float(intensity(member.model, math.inf, level).total), 6)}</b> /s"
        for member in experiments(s)
        for level in s.u
    ]


def _levels(s: Scenario, counts: Sequence[Array]) -> str:
    totals = [
        total
        for member, own in zip(experiments(s), counts, strict=False)
        for total in counted(member, own)
    ]
    rows, starts = [], {start for start, _ in totals}
    shared = starts.pop() if len(starts) == 1 else 0  # it is then said once, in the heading

    def since(start: float) -> str:
        return f" <small>from t = {quantity(start, 's', 3)}</small>" if start else ""

    for i, (name, rate) in enumerate(zip(series_names(s), _long_time_rates(s), strict=True)):
        expected = "…"
        if totals:
            start, count = totals[i]
            expected = f"<b>{number(count, 6)}</b>{since(start - shared)}"
        rows.append(
            [
                f'<i class="swatch" style="background:{PALETTES[s.theme][i]}"></i><b>{name}</b>',
                rate,
                expected,
            ]
        )
    headings = ["Level", "Long-time rate", f"Expected crossings{since(shared)}"]
    if len(rows) <= 2:
        return _table(headings, rows)
    names, *cells = (
        [f"<small>{heading}</small>", *column]
        for heading, *column in zip(headings, *rows, strict=True)
    )
    return _table(names, cells)


def _scales(s: Scenario) -> str:
    """Of the one process, or of the middle one of a family."""
    family = members(s)
    name, member = list(family.items())[len(family) // 2]
    scales = named_scales(member, s.view == "scaling")
    cells = {
        label: "<b>{}</b> {}".format(*quantity(t, "s", 3, always=True).split())
        for label, t in scales.items()
    }
    if s.view == "scaling" and member.base.beta and (tau1 := time_scales(member.base).tau1):
        cells["τ₂/τ₁"] = f"<b>{number(1 / member.base.beta / tau1)}</b>"
    cells = ({"middle member": name} if name and s.varied != "time" else {}) | (
        cells or {"time scales": "none: it looks alike at all times"}
    )
    return _table(list(cells), [list(cells.values())])


def _verdict(simulator: Simulator) -> Verdict:
    if simulator.phase == "refused":
        return Verdict(False, "Not simulated", simulator.refusal)
    if simulator.found:
        return verdict(simulator.found)
    return Verdict(
        None, "Stopped" if simulator.phase == "stopped" else "Waiting for the simulation", ""
    )


def key_numbers(s: Scenario, simulator: Simulator, own: Sequence[Card]) -> str:
    """For a scenario whose sheet has charts, and may have cards of its own."""
    cards = [
        _card(_table(list(card), [[f"<b>{value}</b>" for value in card.values()]])) for card in own
    ]
    if s.present == "on":
        return f'<div class="cards">{"".join(cards[:1])}</div>'
    if not own:
        cards = [_card(_levels(s, simulator.counts))] if kind(s) in ("all", "intensity") else []
        cards.append(_card(_scales(s)))
    if experiments(s) and s.view != "risk":
        judged = _verdict(simulator)
        tone, sign = {True: ("good", "✓ "), False: ("bad", "⚠ "), None: ("", "")}[judged.agrees]
        cards.append(
            _card(
                f"<b>{sign}{judged.headline}</b><small>{judged.detail}</small>", f"verdict {tone}"
            )
        )
    return f'<div class="cards">{"".join(cards)}</div>'
