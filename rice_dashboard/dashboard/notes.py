"""The typeset notes that a tab may have beside its plots."""

from typing import Any

import panel as pn

from rice_dashboard.dashboard.markup import laid, static
from rice_dashboard.dashboard.store import Store
from rice_dashboard.tabs.registry import tab_of


def _typeset(html: str) -> Any:
    return pn.pane.LaTeX(
        html,
        renderer="katex",
        margin=(0, 4, 0, 14),
        sizing_mode="stretch_width",
        stylesheets=[static("notes.css")],
    )


def notes(store: Store) -> Any:
    column = pn.Column(sizing_mode="stretch_width", **laid("notes"))

    def redraw() -> None:
        notes_of = tab_of(store.scenario).notes
        column.visible = notes_of is not None
        if notes_of is None:
            return
        if column.objects:
            column[0].object = notes_of(store.scenario)
        else:
            column.objects = [_typeset(notes_of(store.scenario))]

    redraw()
    store.on_change(redraw)
    return column
