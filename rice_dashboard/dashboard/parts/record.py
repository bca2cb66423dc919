"""The controls for the visitor's file, and the bar above the plot of its record."""

from html import escape

from rice_dashboard.dashboard.downloads import RECORD_TABLE
from rice_dashboard.dashboard.parts.choices import menu
from rice_dashboard.dashboard.parts.form import Form
from rice_dashboard.dashboard.record_summary import RecordSummary
from rice_dashboard.dashboard.store import Store
from rice_dashboard.tabs.controls import (
    ColumnMenu,
    FileChooser,
    Menu,
    SheetMenu,
    SpectrumOpener,
    TableDownload,
)
from rice_dashboard.tabs.data.settings import AUTOMATIC

_KINDS_OF_FILE = "CSV, Excel, NumPy, MATLAB, WAV and more"


def _summary(form: Form) -> RecordSummary | None:
    """Give what is known of the record, unless that is of an earlier file."""
    picture, request = form.painter.picture, form.painter.request
    if picture is None or request.record is None or request.record.file != form.store.record.file:
        return None
    return picture.record


def _facts(form: Form) -> str:
    summary = _summary(form)
    if summary is None:
        file = form.store.record.file
        summary = RecordSummary({"file": file.name} if file else {})
    rows = "".join(
        f'<tr><th scope="row">{name}</th><td>{escape(text)}</td></tr>'
        for name, text in summary.facts.items()
    )
    notes = "".join(f"<small>{escape(note)}</small>" for note in summary.notes)
    card = f'<div class="card facts"><table>{rows}</table>{notes}</div>' if rows else ""

    warning = form.session.refusal
    if not warning and summary.problem and summary.trace:
        warning = f"{summary.problem} The plots are as they were."
    if not warning:
        return card
    return f'<div class="notice" role="alert" data-key="warning">{escape(warning)}</div>{card}'


def file_chooser(form: Form, control: FileChooser) -> str:
    """static/upload.js takes the file that is chosen here."""
    progress = form.session.progress
    bar = (
        "" if progress is None else f'<progress aria-label="Upload" value="{progress}"></progress>'
    )
    return (
        '<div class="chooser" data-key="chooser"><label class="drop" data-key="drop">'
        '<input type="file" aria-label="Open a record"><b>Drop a file here, or choose one</b>'
        f"<small>{_KINDS_OF_FILE}</small>{bar}</label>{_facts(form)}</div>"
    )


def sheet_menu(form: Form, control: SheetMenu) -> str:
    summary = _summary(form)
    sheets = summary.sheets if summary else ()
    choices = AUTOMATIC | {str(position): name for position, name in enumerate(sheets)}
    chosen = form.store.value("record.sheet")
    choices.setdefault(chosen, f"number {chosen}")  # It may be one that cannot be read.
    return menu(form, Menu("record.sheet", choices=choices)) if len(choices) > 1 else ""


def column_menu(form: Form, control: ColumnMenu) -> str:
    summary = _summary(form)
    columns = summary.columns if summary and summary.columns else []
    choices = dict(AUTOMATIC)
    for column in columns:
        if control.with_dates or not column.has_dates:
            choices[str(column.position)] = f"{column.position}: {column.label}"
    # A choice is kept for when the table can be read again.
    chosen = form.store.value(control.key)
    choices.setdefault(chosen, f"column {chosen}")
    return menu(form, Menu(control.key, choices=choices))


def table_download(form: Form, control: TableDownload) -> str:
    return form.button("Table as CSV", "save the table", lambda: form.commands.share(RECORD_TABLE))


def spectrum_opener(form: Form, control: SpectrumOpener) -> str:
    hint = "Ask for the chance of passing a level, for a Gaussian signal with this very spectrum."
    return form.button(
        "Open its spectrum in Risk",
        "open the spectrum",
        form.commands.open_spectrum,
        aria_description=hint,
    )


def _keep_the_window(store: Store) -> None:
    if store.window is None:
        return
    start, end = store.window
    # The ends are rounded to four digits of the window's width.
    digits = 4 + len(f"{abs(end) / (end - start):.0f}")
    store.update({"record.start": f"{start:.{digits}g}", "record.end": f"{end:.{digits}g}"})


def _show_all(store: Store) -> None:
    store.window = None
    store.update({"record.start": None, "record.end": None})


def record_bar(form: Form) -> str:
    """It is empty unless the record's plot is drawn."""
    store, picture = form.store, form.painter.picture
    if picture is None or picture.record is None or picture.record.trace is None:
        return ""
    parts = ["<small>Scroll to zoom, drag to move.</small>"]
    if store.record.file is None:
        parts.insert(0, "<b>Simulated example.</b>")
    is_cut = store.record.start is not None or store.record.end is not None
    if store.window is not None:
        parts.append(form.button("Keep this stretch", "keep", lambda: _keep_the_window(store)))
    if store.window is not None or is_cut:
        parts.append(form.button("Whole record", "show all", lambda: _show_all(store)))
    parts.append(f'<div class="key" data-key="key">{picture.record.trace.chart.legend}</div>')
    return "".join(parts)
