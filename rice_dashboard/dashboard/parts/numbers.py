"""Boxes to type in, and sliders."""

import math
from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

from rice_dashboard.dashboard.parts.form import Form
from rice_dashboard.dashboard.parts.markup import attributes
from rice_dashboard.dashboard.store import Store
from rice_dashboard.notation.numbers import rounded
from rice_dashboard.notation.typed import in_a_long_unit, spell, spell_with_unit
from rice_dashboard.parameters.numbers import NumberList, SliderRange
from rice_dashboard.scenario.family import unit_of_values
from rice_dashboard.scenario.level_list import last_number, with_last_number
from rice_dashboard.scenario.sliders import reaches_zero, slider_range, usual_range
from rice_dashboard.tabs.controls import Box, LevelSlider, Slider
from rice_dashboard.tabs.data.settings import PREFIX

_LONGEST_TEXT = 400


def refusal(store: Store, key: str) -> tuple[str, str]:
    """Give the attributes for a field whose value was refused, and the reason to go below it."""
    problem = store.problems.get(key)
    if problem is None:
        return "", ""
    name = f"problem-{key}"
    reason = f'<small class="problem" id="{name}">{escape(problem.reason)}</small>'
    return attributes(aria_invalid="true", aria_describedby=name), reason


def _text_of(store: Store, key: str) -> str:
    problem = store.problems.get(key)
    if problem is not None and isinstance(problem.given, str):
        return problem.given
    scenario = store.scenario
    declaration = store.declaration(key)
    value = store.value(key)
    unit = store.unit(key)
    if isinstance(declaration, NumberList):
        unit = unit_of_values(scenario)
        if not scenario.has(key):
            value = ()
    in_long_unit = in_a_long_unit(value) if key == "t_max" else ""
    if in_long_unit:
        return in_long_unit
    if scenario.model.has_own_scale and not key.startswith(PREFIX):
        return spell_with_unit(value, unit)
    return spell(value, ", ")


def _text_input(form: Form, name: str, text: str, take: Callable[[str], None], others: str) -> str:
    bound = form.bind(f"type {name}", lambda typed: take(str(typed)[:_LONGEST_TEXT]))
    value = attributes(value=text, maxlength=_LONGEST_TEXT)
    return f'<input type="text" autocomplete="off" spellcheck="false"{bound}{value}{others}>'


def _input_for(form: Form, key: str, others: str) -> str:
    """Write the field in which a key's whole value is typed."""
    store = form.store
    others += attributes(aria_description=store.declaration(key).doc)
    return _text_input(form, key, _text_of(store, key), partial(store.change, key), others)


def box(form: Form, control: Box) -> str:
    label = control.label or form.store.caption(control.key)
    invalid, reason = refusal(form.store, control.key)
    field = _input_for(form, control.key, invalid + attributes(placeholder=control.placeholder))
    return (
        f'<div class="field" data-key="box {control.key}">'
        f"<label><span>{escape(label)}</span>{field}</label>{reason}</div>"
    )


def _range_for(form: Form, key: str, value: float, usual: SliderRange) -> SliderRange:
    """A slider's range follows any value that was not reached by dragging it."""
    if key in form.memory.dragged:
        dragged_to, dragged_range = form.memory.dragged[key]
        if dragged_to == value:
            return dragged_range
        del form.memory.dragged[key]
    return slider_range(form.store.scenario, key, value, usual)


def _log_scale(key: str, value: float, bounds: SliderRange) -> str:
    """The thumb stands at the logarithm of the value. static/controls.js turns that back."""
    has_zero = reaches_zero(key)
    left_end = math.log10(bounds.start) - (bounds.step if has_zero else 0)
    return attributes(
        min=round(left_end, 6),
        max=round(math.log10(bounds.end), 6),
        step=bounds.step,
        value=round(math.log10(value) if value else left_end, 6),
        data_scale="log from zero" if has_zero else "log",
        aria_valuemin=0 if has_zero else bounds.start,
        aria_valuemax=bounds.end,
        aria_valuenow=value,
    )


def _bare_slider(
    form: Form,
    control: Slider,
    read: Callable[[], float],
    write: Callable[[float], Any],
    usual: SliderRange,
) -> str:
    """`read` gives the slider's value, and `write` the key's value for one of the slider."""
    key = control.key
    bounds = _range_for(form, key, read(), usual)

    def on_move(text: Any) -> None:
        # The steps of a slider add up with rounding errors.
        form.store.change(key, write(rounded(float(text), 12)))
        form.memory.dragged[key] = read(), bounds

    declaration = form.store.declaration(key)
    label = control.label or form.store.caption(key)
    if bounds.log:
        settings = _log_scale(key, read(), bounds)
    else:
        settings = attributes(min=bounds.start, max=bounds.end, step=bounds.step, value=read())
    # The thumb can stand only on a step, but a value need not.
    settings += attributes(aria_valuetext=spell(read()), aria_description=declaration.doc)
    bound = form.bind(f"slide {key}", on_move)
    return f'<label><span>{escape(label)}</span><input type="range"{bound}{settings}></label>'


def slider(form: Form, control: Slider) -> str:
    store, key = form.store, control.key
    bare = _bare_slider(form, control, lambda: store.value(key), float, usual_range(key))
    invalid, reason = refusal(store, key)
    label = attributes(aria_label=control.label or store.caption(key))
    small_box = _input_for(form, key, invalid + label)
    return f'<div class="slider" data-key="slider {key}">{bare}{small_box}{reason}</div>'


def _level_box(form: Form, label: str, level: float | None) -> str:
    """Write the box for the slider's level, with the reason for a refusal."""
    store = form.store
    problem = store.problems.get("level")
    if problem is not None:
        text = str(problem.given)
    elif store.scenario.model.has_own_scale:
        text = spell_with_unit(level, store.unit("u"))
    else:
        text = spell(level)
    invalid, reason = refusal(store, "level")
    others = invalid + attributes(aria_label=label, aria_description=store.declaration("u").doc)
    return _text_input(form, "level", text, partial(store.change, "level"), others) + reason


def level_slider(form: Form, control: LevelSlider) -> str:
    """It moves the last number in the list of levels, and adds one if there is none."""
    store = form.store
    start, end, step, _ = usual_range("u")
    bare = _bare_slider(
        form,
        Slider("u", control.label),
        read=lambda: last_number(store.scenario.u) or 0.0,
        write=lambda value: with_last_number(store.scenario.u, value),
        usual=SliderRange(control.reach * start, control.reach * end, step),
    )
    label = control.label or store.caption("u")
    small_box = _level_box(form, label, last_number(store.scenario.u))
    return f'<div class="slider" data-key="slider u">{bare}{small_box}</div>'
