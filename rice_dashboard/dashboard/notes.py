"""The typeset notes of the Theory tab."""

from functools import cache
from typing import Any

import panel as pn

from .controls import when
from .markup import STATIC
from .store import Store


@cache
def _text(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")


def notes(store: Store) -> Any:
    def build() -> Any:
        text = pn.bind(lambda s: _text(f"notes/{s.topic}.html"), store.param.scenario)
        options = {"width": 380, "margin": (0, 4, 0, 14), "stylesheets": [_text("notes.css")]}
        return pn.pane.LaTeX(text, renderer="katex", **options)

    return when(store, lambda s: s.view == "theory", build, styles={"height": "100%", "overflow-y": "auto"})
