"""Controls for single keys of the scenario. Each writes to the store and redraws itself from it."""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from ..scenario.scenario import CHOICES, Scenario
from ..scenario.text import parse, spell
from .store import Store

WIDTH = 288
_FIELD = 84
_DEBOUNCE = 20  # ms for which a slider's moves are gathered. Panel's 50 would be most of the wait for a curve.
_COMPACT = {
    "& input": {"padding": "9px 10px 6px", "fontSize": "14px"},
    "& .MuiFormHelperText-root": {"margin": "3px 0 4px"},
}
_close = partial(math.isclose, rel_tol=1e-11)  # but for the rounding of a slider's steps


def _bind(
    store: Store,
    key: str,
    widget: Any,
    read: Callable[[Scenario], Any],
    write: Callable[[Any], Any],
    same: Callable[[Any, Any], bool] = operator.eq,
) -> Any:
    """Tie a widget's value to a key: `read` gives the value for a scenario, and `write` the key's for a value.

    A widget is left alone while its value is the `same`. Tidying it would tug at the visitor's hand.
    """

    def redraw(*_: Any) -> None:
        if key not in store.problems and not same(widget.value, value := read(store.scenario)):
            widget.value = value

    def changed(event: Any) -> None:
        if key in store.problems or not same(event.new, read(store.scenario)):
            store.change(key, write(event.new))

    redraw()
    store.param.watch(redraw, ["scenario", "problems"], precedence=3)
    widget.param.watch(changed, "value")
    return widget


def _when_it_applies(store: Store, key: str, view: Any) -> Any:
    view.visible = store.scenario.has(key)
    store.param.watch(lambda event: setattr(view, "visible", event.new.has(key)), "scenario", precedence=3)
    return view


def _explains(store: Store, key: str, widget: Any) -> Any:
    def explain(*_: Any) -> None:
        widget.param.update(error_state=key in store.problems, helper_text=store.problems.get(key, ""))

    store.param.watch(explain, "problems")
    return widget


def field(store: Store, key: str, label: str, **options: Any) -> Any:
    """A box to type a value in, with the reason below it when the value is refused."""
    options = {"width": WIDTH, "margin": (8, 0, 4, 0), "sx": _COMPACT} | options
    text = pmui.TextInput(label=label, size="small", max_length=400, **options)

    def same(typed: str, spelled: str) -> bool:
        try:
            return parse(key, typed) == parse(key, spelled)
        except ValueError:
            return False

    _bind(store, key, text, lambda s: spell(getattr(s, key), ", "), str, same)
    return _when_it_applies(store, key, _explains(store, key, text))


def _scale(value: float, usual: tuple[float, float, float]) -> dict[str, float]:
    """A slider's usual (start, end, step), times the power of ten that brings the value within its reach."""
    start, end, step = usual
    fits = not value or step <= abs(value) <= end
    factor = 1.0 if fits else 10.0 ** math.ceil(math.log10(abs(value) / end))
    return {"start": start * factor, "end": end * factor, "step": float(f"{step * factor:.3g}")}


def slider(
    store: Store, key: str, label: str, usual: tuple[float, float, float],
    read: Callable[[Scenario], float], write: Callable[[float], Any], width: int = WIDTH - _FIELD - 10,
) -> Any:  # fmt: skip
    sx = {
        "& .MuiFormLabel-root": {"fontSize": "13.5px", "lineHeight": 1.2, "color": "text.primary"},
        "&.MuiSlider-root": {"padding": "9px 0"},
    }
    widget = pmui.FloatSlider(
        label=label, show_value=False, tooltips=False, format="", size="small", track=usual[0] >= 0 and "normal",
        width=width, margin=0, sx=sx, **_scale(read(store.scenario), usual),
    )  # fmt: skip

    widget._debounce = _DEBOUNCE

    def rescale(event: Any) -> None:
        if not _close(widget.value, value := read(event.new)):  # it was typed, not dragged
            widget.param.update(**_scale(value, usual))

    store.param.watch(rescale, "scenario", precedence=2)
    return _bind(store, key, widget, read, lambda value: write(float(f"{value:.12g}")), _close)


def number(store: Store, key: str, label: str, usual: tuple[float, float, float]) -> Any:
    """A slider with a small box to type in. The box's label is for screen readers only."""
    sx = _COMPACT | {
        "& input": {"padding": "6px 8px", "fontSize": "14px"},
        "& label": {"opacity": 0},
        "& legend": {"width": 0},
        "& .MuiFormHelperText-root": {"width": WIDTH, "margin": f"8px 0 4px {_FIELD - WIDTH}px"},
    }
    dragged = slider(store, key, label, usual, lambda s: getattr(s, key), float)
    typed = field(store, key, label, width=_FIELD, margin=(2, 0, 0, 10), sx=sx)
    return _when_it_applies(store, key, pn.Row(dragged, typed, margin=(3, 0)))


def choice(store: Store, key: str, label: str, names: dict[str, str]) -> Any:
    options = {name: value for value, name in names.items()}
    sx = {"& .MuiSelect-select": {"padding": "8px 10px 5px", "fontSize": "14px"}}
    widget = pmui.Select(label=label, options=options, size="small", width=WIDTH, margin=(8, 0, 4, 0), sx=sx)
    return _when_it_applies(
        store, key, _explains(store, key, _bind(store, key, widget, lambda s: getattr(s, key), str))
    )


def _tick(kind: Any, label: str) -> Any:
    sx = {"& + .MuiFormControlLabel-label": {"fontSize": "14px", "whiteSpace": "nowrap"}}
    return kind(label=label, size="small", margin=(0, 10, 0, 0), align="center", sx=sx)


def switch(store: Store, key: str, label: str) -> Any:
    """For a key with two choices: off is the first, on the second."""
    off, on = CHOICES[key]
    return _bind(
        store, key, _tick(pmui.Switch, label), lambda s: getattr(s, key) == on, lambda value: on if value else off
    )


def member(store: Store, key: str, item: str, label: str) -> Any:
    """A tick box for whether a key's list holds an item. The last item cannot be taken out."""

    def write(ticked: bool) -> tuple[Any, ...]:
        others = tuple(other for other in getattr(store.scenario, key) if other != item)
        return (*others, item) if ticked else others

    def lock(*_: Any) -> None:
        box.disabled = getattr(store.scenario, key) == (item,)

    box = _bind(store, key, _tick(pmui.Checkbox, label), lambda s: item in getattr(s, key), write)
    lock()
    store.param.watch(lock, "scenario", precedence=3)
    return box
