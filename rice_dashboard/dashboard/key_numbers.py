"""The cards below the plots, and the sentence on what the setting shows."""

import math
from typing import Any

import panel as pn

from ..plots.style import PALETTES
from ..results.summary import counted, sentences, time_scales
from ..results.verdict import Verdict, verdict
from ..results.wording import level_name, number
from ..theory.rice import intensity
from .markup import Markup
from .simulator import Simulator
from .store import Store


def _card(body: str, classes: str = "") -> str:
    return f'<section class="card {classes}">{body}</section>'


def _table(headings: list[str], rows: list[list[str]]) -> str:
    head = "".join(f'<th scope="col">{heading}</th>' for heading in headings)
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<table><tr>{head}</tr>{body}</table>"


class KeyNumbers(pn.viewable.Viewer):
    def __init__(self, store: Store, simulator: Simulator) -> None:
        super().__init__()
        self._store, self._simulator = store, simulator
        self._markup = Markup(sizing_mode="stretch_width", margin=(4, 12, 8, 12))
        self._draw()
        store.param.watch(self._draw, "scenario", precedence=2)
        simulator.param.watch(self._draw, ["counts", "comparison", "phase"])

    def _levels(self) -> str:
        s, counts = self._store.scenario, self._simulator.counts
        totals, rows = [] if counts is None else counted(s, counts), []
        for i, level in enumerate(s.u):
            expected = "…"
            if totals:
                start, count = totals[i]
                since = f" <small>from t = {number(start, 3)}</small>" if start else ""
                expected = f"<b>{number(count, 6)}</b>{since}"
            name = f'<b style="color:{PALETTES[s.theme].levels[i]}">{level_name(level)}</b>'
            rows.append([name, f"<b>{number(float(intensity(s.model, math.inf, level).total), 6)}</b> /s", expected])
        return _table(["Level", "Long-time rate", "Expected crossings"], rows)

    def _verdict(self) -> Verdict:
        simulator = self._simulator
        if simulator.phase == "refused":
            return Verdict(False, "Not simulated", simulator.refusal)
        if simulator.comparison:
            return verdict(simulator.comparison)
        return Verdict(None, "Stopped" if simulator.phase == "stopped" else "Waiting for the simulation", "")

    def _draw(self, *_: Any) -> None:
        s, judged = self._store.scenario, self._verdict()
        scales = {name: f"<b>{number(value, 3)}</b> s" for name, value in time_scales(s).items()}
        scales = scales or {"time scales": "none: it looks alike at all times"}
        tone, sign = {True: ("good", "✓ "), False: ("bad", "⚠ "), None: ("", "")}[judged.agrees]
        cards = [
            _card(self._levels()),
            _card(_table(list(scales), [list(scales.values())])),
            _card(f"<b>{sign}{judged.headline}</b><small>{judged.detail}</small>", f"verdict {tone}"),
        ]
        story, *notes = sentences(s)
        self._markup.html = f'<div class="cards">{"".join(cards)}</div><p>{story} <small>{" ".join(notes)}</small></p>'

    def __panel__(self) -> Any:
        return self._markup
