"""The box for the rows of a spectrum, with the notes on how they were read."""

from base64 import b64decode
from html import escape

from rice_dashboard.dashboard.parts.form import Form
from rice_dashboard.dashboard.parts.markup import attributes
from rice_dashboard.dashboard.parts.numbers import refusal
from rice_dashboard.notation.typed import spell
from rice_dashboard.parameters.tables import MOST_BYTES, Points
from rice_dashboard.tabs.controls import TableBox

_FILE_ACTION = "drop a table"


def _rows(points: Points) -> str:
    if not points.fit_a_link:
        return ""
    return "\n".join(f"{spell(x)}  {spell(y)}" for x, y in zip(points.x, points.y, strict=True))


def table_box(form: Form, control: TableBox) -> str:
    """static/upload.js sends a file here while this box is on the page."""
    store, key = form.store, control.key
    points = store.value(key)
    invalid, reason = refusal(store, key)
    form.bind(_FILE_ACTION, lambda content: form.commands.read_table(b64decode(content)))
    settings = form.bind(f"type {key}", lambda text: form.commands.read_table(str(text).encode()))
    settings += invalid + attributes(
        rows=4,
        spellcheck="false",
        maxlength=MOST_BYTES,
        placeholder=f"{len(points.x):,} rows, from {points.x[0]:g} to {points.x[-1]:g} Hz",
        aria_description=store.declaration(key).doc,
        data_file_action=_FILE_ACTION,
        data_most_bytes=MOST_BYTES,
    )
    notes, table_noted = store.about_the_table
    said = " ".join(notes) if table_noted == points else ""
    return (
        f'<div class="field" data-key="table"><label><span>{escape(store.caption(key))}</span>'
        f"<textarea{settings}>{_rows(points)}</textarea></label>{reason}</div>"
        '<label class="drop small" data-key="drop"><input type="file" aria-label="Open a table">'
        "Paste rows above, or drop or choose a file</label>"
        f'<small data-key="notes" role="status">{escape(said)}</small>'
    )
