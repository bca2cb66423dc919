"""The typeset notes of the Theory tab."""

from typing import Any

import panel as pn

from rice_dashboard.dashboard.conditional import when
from rice_dashboard.dashboard.markup import laid, static
from rice_dashboard.dashboard.store import Store


def notes(store: Store) -> Any:
    def build() -> Any:
        text = pn.bind(lambda s: static(f"notes/{s.topic}.html"), store.param.scenario)
        options = {
            "margin": (0, 4, 0, 14),
            "sizing_mode": "stretch_width",
            "stylesheets": [static("notes.css")],
        }
        return pn.pane.LaTeX(text, renderer="katex", **options)

    return when(
        store, lambda s: s.view == "theory", build, sizing_mode="stretch_width", **laid("notes")
    )
