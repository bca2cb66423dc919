"""Controls for single keys of the scenario. Each writes to the store and redraws itself from it."""

import math
import operator
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from rice_dashboard.dashboard.conditional import shown
from rice_dashboard.dashboard.serving import patches
from rice_dashboard.dashboard.store import Store
from rice_dashboard.notation.units import QUANTITIES
from rice_dashboard.scenario.rules import CHOICES
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.scenario.text import parse, spell, spell_with_unit

WIDTH = 288
HALF = WIDTH // 2 - 5
_FIELD = 84
_ECHO = 2.0  # seconds
_TYPE = "calc(14px * var(--large, 1))"  # the presenter mode sets that factor
_COMPACT = {
    "& input": {"padding": "9px 10px 6px", "fontSize": _TYPE},
    "& .MuiFormHelperText-root": {"margin": "3px 0 4px"},
    "& label[data-shrink=false]": {"fontSize": _TYPE, "top": "-1px"},
}
# The start, end and step of each key's slider, until a value needs another scale.
_USUAL: dict[str, tuple[float, float, float]] = {
    "beta": (0, 3, 0.01),
    "omega0": (0, 3, 0.01),
    "k": (0.02, 3, 0.02),
    "y0": (-5, 5, 0.05),
    "x0": (-5, 5, 0.05),
    "gamma": (-2, 2, 0.02),
    "alpha": (-3, 3, 0.02),
    "cubic": (0, 3, 0.02),
    "t_max": (1, 100, 1),
    "t": (0.1, 30, 0.1),
    "noise_time": (0, 5, 0.02),
    "drive": (-3, 3, 0.02),
    "drive_omega": (0, 3, 0.01),
    "ageing": (-1, 1, 0.01),
    "burst": (0, 20, 0.1),
    "drift": (-1, 1, 0.01),
    "radius": (5e-8, 5e-6, 5e-8),
    "density": (100, 20_000, 100),
    "viscosity": (1e-5, 2e-3, 1e-5),
    "temperature": (1, 600, 1),
    "stiffness": (0, 5e-4, 5e-6),
}
_close = partial(math.isclose, rel_tol=1e-11)  # but for the rounding of a slider's steps


def _bind(
    store: Store,
    key: str,
    widget: Any,
    read: Callable[[Scenario], Any],
    write: Callable[[Any], Any],
    same: Callable[[Any, Any], bool] = operator.eq,
    parameter: str = "value",
) -> Any:
    """Tie a widget's value to a key: `read` gives the value for a scenario, and `write` the key's for a value.

    A widget is left alone while its value is the `same`. Tidying it would tug at the visitor's hand.
    When it is given two values in quick succession, Panel may send the first back as if the visitor had chosen it.
    """
    given: deque[tuple[float, Any]] = deque(maxlen=8)

    def redraw(*_: Any) -> None:
        if key not in store.problems and not same(
            getattr(widget, parameter), value := read(store.scenario)
        ):
            given.append((time.monotonic(), value))
            setattr(widget, parameter, value)

    def changed(event: Any) -> None:
        if key not in store.problems and same(event.new, read(store.scenario)):
            return
        if any(
            value == event.new and time.monotonic() - moment < _ECHO
            for moment, value in list(given)[:-1]
        ):
            pn.state.execute(redraw, schedule=True)
        else:
            store.change(key, write(event.new))

    redraw()
    given.clear()
    store.param.watch(redraw, ["scenario", "problems"], precedence=3)
    widget.param.watch(changed, parameter)
    return widget


def _when_it_applies(store: Store, key: str, view: Any) -> Any:
    """A family's own values take the place of its key."""
    return shown(store, lambda s: s.has(key) and not (s.varied == key and s.values), view)


def _explains(store: Store, key: str, widget: Any) -> Any:
    def explain(*_: Any) -> None:
        widget.param.update(
            error_state=key in store.problems, helper_text=store.problems.get(key, "")
        )

    store.param.watch(explain, "problems")
    return widget


def _text(s: Scenario, key: str) -> str:
    """A particle's lengths and times are written with their units."""
    value = getattr(s, key) if key != "values" or s.has(key) else ()
    return (
        spell_with_unit(s.varied if key == "values" else key, value)
        if s.has("radius")
        else spell(value, ", ")
    )


def text_box(label: str, **options: Any) -> Any:
    options = {"width": WIDTH, "margin": (8, 0, 4, 0), "sx": _COMPACT} | options
    return pmui.TextInput(label=label, size="small", max_length=400, **options)


def menu(label: str, values: dict[str, Any], **options: Any) -> Any:
    sx = {"& .MuiSelect-select": {"padding": "8px 10px 5px", "fontSize": _TYPE}}
    return pmui.Select(
        label=label,
        options=values,
        size="small",
        **{"width": WIDTH, "margin": (8, 0, 4, 0), "sx": sx} | options,
    )


def field(store: Store, key: str, label: str, **options: Any) -> Any:
    """A box to type a value in, with the reason below it when the value is refused."""
    text = text_box(label, **options)

    def same(typed: str, spelled: str) -> bool:
        if "," in typed and key not in (
            "u",
            "values",
        ):  # so that 2,200 is seen to have been read as 2.2
            return False
        try:
            return parse(key, typed, store.scenario.varied) == parse(
                key, spelled, store.scenario.varied
            )
        except ValueError:
            return False

    _bind(store, key, text, partial(_text, key=key), str, same)
    return _explains(store, key, text)


def _scale(value: float, usual: tuple[float, float, float]) -> dict[str, float]:
    """The usual (start, end, step), times the power of ten that brings the value within reach."""
    start, end, step = usual
    fits = step <= abs(value) <= end
    factor = 1.0 if fits else 10.0 ** math.ceil(math.log10(1.5 * abs(value) / end))
    return {"start": start * factor, "end": end * factor, "step": float(f"{step * factor:.3g}")}


def label_of(key: str) -> str:
    return "{}  {} ({})".format(*QUANTITIES[key])


def slider(
    store: Store,
    key: str,
    usual: tuple[float, float, float],
    read: Callable[[Scenario], float],
    write: Callable[[float], Any],
    width: int = WIDTH - _FIELD - 10,
    label: str = "",
) -> Any:
    sx = {
        "& .MuiFormLabel-root": {
            "fontSize": "calc(13.5px * var(--large, 1))",
            "lineHeight": 1.2,
            "color": "text.primary",
        },
        "&.MuiSlider-root": {"padding": "9px 0"},
    }
    widget = pmui.FloatSlider(
        label=label or label_of(key),
        show_value=False,
        tooltips=False,
        format="",
        size="small",
        width=width,
        margin=0,
        sx=sx,
        track=usual[0] >= 0 and "normal",
        **_scale(read(store.scenario) or store.scenario.typical(key), usual),
    )

    patches.shorten_debounce(widget)

    def rescale(event: Any) -> None:
        value = read(event.new)
        if (
            not _close(widget.value, value) or value == read(event.old) == 0
        ):  # it was not dragged there
            widget.param.update(**_scale(value or event.new.typical(key), usual))

    store.param.watch(rescale, "scenario", precedence=2)
    return _bind(store, key, widget, read, lambda value: write(float(f"{value:.12g}")), _close)


def number(store: Store, key: str, label: str = "") -> Any:
    """A slider with a small box to type in. The box's label is for screen readers only."""
    sx = _COMPACT | {
        "& input": {"padding": "6px 8px", "fontSize": _TYPE},
        "& label": {"opacity": 0},
        "& legend": {"width": 0},
        "& .MuiFormHelperText-root": {"width": WIDTH, "margin": f"8px 0 4px {_FIELD - WIDTH}px"},
    }
    dragged = slider(store, key, _USUAL[key], lambda s: getattr(s, key), float, label=label)
    typed = field(store, key, label or label_of(key), width=_FIELD, margin=(2, 0, 0, 10), sx=sx)
    return _when_it_applies(store, key, pn.Row(dragged, typed, margin=(3, 0)))


def choice(
    store: Store,
    key: str,
    label: str,
    names: dict[str, str],
    read: Callable[[Scenario], str] | None = None,
    **options: Any,
) -> Any:
    widget = menu(label, {name: value for value, name in names.items()}, **options)
    _bind(store, key, widget, read or operator.attrgetter(key), str)
    return _explains(store, key, widget)


def tabs(store: Store, key: str, names: dict[str, str], style: dict[str, Any] | None = None) -> Any:
    sx = {"minHeight": "38px", "& .MuiTab-root": {"minHeight": "38px", "padding": "6px 14px"}} | (
        style or {}
    )
    bar = pmui.TabMenu(
        items=list(names.values()),
        variant="scrollable",
        margin=0,
        sx=sx,
        sizing_mode="stretch_width",
    )
    values = list(names)
    return _bind(
        store,
        key,
        bar,
        lambda s: values.index(getattr(s, key)),
        values.__getitem__,
        parameter="active",
    )


def tick(kind: Any, label: str, bold: bool = False) -> Any:
    text = (
        {"fontSize": "calc(16px * var(--large, 1))", "fontWeight": 600}
        if bold
        else {"fontSize": _TYPE}
    )
    sx = {"& + .MuiFormControlLabel-label": {"whiteSpace": "nowrap"} | text}
    return kind(
        label=label, size="medium" if bold else "small", margin=(0, 8, 0, 0), align="center", sx=sx
    )


def switch(store: Store, key: str, label: str, bold: bool = False, on: str = "") -> Any:
    """Off is a key's first choice, and on its second unless another is named."""
    off, on = CHOICES[key][0], on or CHOICES[key][1]
    return _bind(
        store,
        key,
        tick(pmui.Switch, label, bold),
        lambda s: getattr(s, key) == on,
        lambda value: on if value else off,
    )


def member(store: Store, key: str, item: str, label: str, switch: bool = False) -> Any:
    """For whether a key's list holds an item. With tick boxes, the last item cannot be taken out."""

    def write(ticked: bool) -> tuple[Any, ...]:
        others = tuple(other for other in getattr(store.scenario, key) if other != item)
        return (*others, item) if ticked else others

    def lock(*_: Any) -> None:
        box.disabled = not switch and getattr(store.scenario, key) == (item,)

    box = tick(pmui.Switch if switch else pmui.Checkbox, label)
    _bind(store, key, box, lambda s: item in getattr(s, key), write)
    lock()
    store.param.watch(lock, "scenario", precedence=3)
    return box
