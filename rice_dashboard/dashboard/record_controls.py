"""The sidebar of the "Your data" tab: the file, how it is read, and how it is treated."""

from collections.abc import Callable
from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui

from rice_dashboard.dashboard import controls
from rice_dashboard.dashboard.bench import RecordSession
from rice_dashboard.dashboard.conditional import lazy
from rice_dashboard.dashboard.controls import HALF, WIDTH
from rice_dashboard.dashboard.markup import Markup, heading
from rice_dashboard.dashboard.upload import Upload
from rice_dashboard.records.reading.layout import SEPARATORS
from rice_dashboard.records.reading.units import SECONDS
from rice_dashboard.scenario.text import spell, typed_number

_AUTO = "automatic"


def _tied(
    bench: RecordSession,
    part: str,
    key: str,
    widget: Any,
    shown: Callable[[Any], Any],
    meant: Callable[[Any], Any],
) -> Any:
    """A widget for one key of the request. `shown` and `meant` turn a value into the widget's, and back."""

    def value() -> Any:
        return getattr(getattr(bench.request, part) if part else bench.request, key)

    def redraw(event: Any = None) -> None:
        old = event and getattr(getattr(event.old, part) if part else event.old, key)
        if not event or old != value() or event.old.data is not event.new.data:
            widget.value = shown(value())

    def changed(event: Any) -> None:
        try:
            changes = {key: meant(event.new)}
            if changes[key] != value():  # a step and a column of times exclude each other
                bench.change(
                    part, **changes, **{"dt": {"time": None}, "time": {"dt": None}}.get(key, {})
                )
            problem = ""
        except ValueError as error:
            problem = str(error)
        if "helper_text" in widget.param:
            widget.param.update(error_state=bool(problem), helper_text=problem)

    redraw()
    bench.param.watch(redraw, "request")
    widget.param.watch(changed, "value")
    return widget


def _number(
    bench: RecordSession,
    part: str,
    key: str,
    label: str,
    unit: str = "",
    empty: Any = None,
    **options: Any,
) -> Any:
    def meant(text: str) -> Any:
        return (
            empty if (number := typed_number(key.replace("_", "-"), text, unit)) is None else number
        )

    widget = controls.text_box(label, **{"width": HALF} | options)
    return _tied(
        bench, part, key, widget, lambda value: "" if value == empty else spell(value), meant
    )


def _select(
    bench: RecordSession, part: str, key: str, label: str, names: dict[str, Any], **options: Any
) -> Any:
    widget = controls.menu(label, {_AUTO: _AUTO} | names, **options)
    return _tied(
        bench,
        part,
        key,
        widget,
        lambda v: _AUTO if v is None else v,
        lambda v: None if v == _AUTO else v,
    )


def _columns(bench: RecordSession, key: str, label: str) -> Any:
    def offer(*_: Any) -> None:
        if (table := bench.outcome.table) is None and getattr(
            bench.request.choice, key
        ) is not None:
            return  # the choice is kept for when the table can be read again
        columns = [c for c in table.columns if key == "time" or not c.stamped] if table else []
        # A menu takes :material/…: for an icon.
        names = {
            f"{c.position}: {c.label}".replace(":material", ":\u200bmaterial"): c.position
            for c in columns
        }
        select.options = {_AUTO: _AUTO} | names

    select = _select(bench, "choice", key, label, {})
    offer()
    bench.param.watch(offer, "outcome")
    return select


def _pair(left: Any, right: Any) -> Any:
    left.margin = 8, 10, 4, 0
    return pn.Row(left, right)


def _text_controls(bench: RecordSession) -> Any:
    separator = _select(
        bench, "dialect", "separator", "Separator", {name: name for name in SEPARATORS}, width=HALF
    )
    decimal = _select(
        bench, "dialect", "decimal", "Decimal mark", {"point": ".", "comma": ","}, width=HALF
    )
    return pn.Column(
        heading("If the text was misread", WIDTH),
        _pair(separator, decimal),
        _number(bench, "dialect", "skip", "Lines above the first row", width=WIDTH),
    )


def _reading_controls(bench: RecordSession) -> Any:
    unit = _select(
        bench, "choice", "unit", "Unit of time", {name: name for name in SECONDS}, width=HALF
    )
    example = pmui.Button(
        label="Close the file",
        size="small",
        variant="text",
        margin=0,
        on_click=lambda _: bench.take(),
    )
    return pn.Column(
        _columns(bench, "column", "Signal"),
        _columns(bench, "time", "Time"),
        _pair(unit, _number(bench, "choice", "dt", "Or a step, dt (s)", "s")),
        example,
    )


def _understood(bench: RecordSession) -> str:
    outcome = bench.outcome
    rows = "".join(
        f'<tr><th scope="row">{name}</th><td>{escape(text)}</td></tr>'
        for name, text in outcome.facts.items()
    )
    notes = "".join(
        f"<small>{escape(note)}</small>"
        for note in (outcome.reading.record.notes if outcome.reading else ())
    )
    said = bench.refusal or f"{outcome.problem} The plots are as they were." * bool(
        outcome.problem and outcome.analysis
    )
    refusal = f'<div class="notice" role="alert">{escape(said)}</div>' * bool(said)
    return f'{refusal}<div class="card facts"><table>{rows}</table>{notes}</div>'


def record_controls(bench: RecordSession) -> Any:
    def redraw(*_: Any) -> None:
        facts.html, reading.visible = _understood(bench), bench.request.data is not None
        text.visible = reading.visible

    def switch(key: str, label: str) -> Any:
        return _tied(
            bench, "how", key, controls.tick(pmui.Switch, label).clone(align="start"), bool, bool
        )

    upload = Upload(bench.admit, bench.take, width=WIDTH, margin=(8, 0))
    bench.cleanups.append(upload.forget)
    facts, reading = (
        Markup(width=WIDTH, margin=0),
        lazy(lambda: _reading_controls(bench), visible=False),
    )
    text = lazy(lambda: _text_controls(bench), visible=False)
    redraw()
    bench.param.watch(redraw, ["outcome", "refusal", "request"])
    return pn.Column(
        upload,
        facts,
        reading,
        heading("Treatment", WIDTH),
        _pair(
            _number(bench, "how", "start", "From (s)", "s"),
            _number(bench, "how", "end", "To (s)", "s"),
        ),
        _pair(
            _number(bench, "how", "low_pass", "Low-pass (Hz)", "Hz"),
            _number(bench, "how", "hysteresis", "Hysteresis", empty=0.0),
        ),
        _number(bench, "", "level", "Marked level; empty for the mean", width=WIDTH),
        switch("detrend", "Remove a linear trend"),
        switch("drop_spikes", "Leave out the spikes"),
        text,
        margin=(6, 14),
    )
