"""The widgets for the visitor's file: choosing it, and choosing its columns."""

from html import escape
from typing import Any

import panel as pn

from rice_dashboard.dashboard.markup import Markup
from rice_dashboard.dashboard.upload import Upload
from rice_dashboard.dashboard.visit import Visit
from rice_dashboard.dashboard.widgets.base import WIDTH, Widget
from rice_dashboard.dashboard.widgets.choices import MenuWidget, plain_label
from rice_dashboard.tabs.controls import ColumnMenu, FileChooser, Menu
from rice_dashboard.tabs.data.settings import AUTO, AUTOMATIC, File


class FileChooserWidget(Widget[FileChooser]):
    def build(self) -> Any:
        session = self.visit.record_session
        upload = Upload(session.admit, self._open, width=WIDTH, margin=(8, 0))
        session.cleanups.append(upload.forget)
        session.param.watch(lambda *events: self.redraw(), ["outcome", "refusal"])
        self._facts = Markup(width=WIDTH, margin=0)
        return pn.Column(upload, self._facts)

    def _open(self, name: str, data: bytes) -> None:
        self.store.change("record.file", File(name, data))

    def _warning(self) -> str:
        session = self.visit.record_session
        if session.refusal:
            return session.refusal
        if session.outcome.problem and session.outcome.analysis:
            return f"{session.outcome.problem} The plots are as they were."
        return ""

    def redraw(self) -> None:
        outcome = self.visit.record_session.outcome
        rows = "".join(
            f'<tr><th scope="row">{name}</th><td>{escape(text)}</td></tr>'
            for name, text in outcome.facts.items()
        )
        notes = "".join(f"<small>{escape(note)}</small>" for note in outcome.notes)
        html = f'<div class="card facts"><table>{rows}</table>{notes}</div>'
        if self._warning():
            html = f'<div class="notice" role="alert">{escape(self._warning())}</div>{html}'
        self._facts.html = html


class ColumnMenuWidget(MenuWidget):
    def __init__(self, control: ColumnMenu, visit: Visit) -> None:
        self._with_dates = control.with_dates
        self._columns = dict(AUTOMATIC)
        super().__init__(Menu(control.key), visit)
        visit.record_session.param.watch(lambda event: self._offer_columns(), "outcome")
        self._offer_columns()

    def options(self) -> dict[str, str]:
        return {plain_label(label): value for value, label in self._columns.items()}

    def read(self) -> str:
        chosen = self.store.value(self.key)
        return chosen if chosen in self._columns else AUTO

    def _offer_columns(self) -> None:
        table = self.visit.record_session.outcome.table
        chosen = self.store.value(self.key)
        if table is None and chosen != AUTO:
            return  # The choice is kept for when the table can be read again.
        self._columns = dict(AUTOMATIC)
        for column in table.columns if table else ():
            if self._with_dates or not column.stamped:
                self._columns[str(column.position)] = f"{column.position}: {column.label}"
        self.redraw()
        if chosen not in self._columns:
            self.store.change(self.key, AUTO)
