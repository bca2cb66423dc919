"""Boxes to type in, and sliders."""

import math
from collections.abc import Callable
from html import escape
from typing import Any

from rice_dashboard.dashboard.parts.form import Form
from rice_dashboard.dashboard.parts.markup import attributes
from rice_dashboard.dashboard.store import Store
from rice_dashboard.notation.typed import spell, spell_with_unit
from rice_dashboard.parameters.numbers import Number, NumberList, SliderRange
from rice_dashboard.scenario.family import unit_of_values
from rice_dashboard.scenario.level_list import LevelList, Levels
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
    unit = declaration.unit
    if isinstance(declaration, NumberList):
        unit = unit_of_values(scenario)
        if not scenario.has(key):
            value = ()
    if scenario.model.has_own_scale and not key.startswith(PREFIX):
        return spell_with_unit(value, unit)
    return spell(value, ", ")


def _text_input(form: Form, key: str, others: str) -> str:
    def on_text(text: Any) -> None:
        form.store.change(key, str(text)[:_LONGEST_TEXT])

    bound = form.bind(f"type {key}", on_text)
    value = attributes(value=_text_of(form.store, key), maxlength=_LONGEST_TEXT)
    return f'<input type="text" autocomplete="off" spellcheck="false"{bound}{value}{others}>'


def box(form: Form, control: Box) -> str:
    label = control.label or form.store.declaration(control.key).caption
    invalid, reason = refusal(form.store, control.key)
    field = _text_input(form, control.key, invalid + attributes(placeholder=control.placeholder))
    return (
        f'<div class="field" data-key="box {control.key}">'
        f"<label><span>{escape(label)}</span>{field}</label>{reason}</div>"
    )


def slider_range(value: float, usual: SliderRange) -> SliderRange:
    """Return the usual range, times the power of ten that brings a value within its reach."""
    if usual.step <= abs(value) <= usual.end:
        factor = 1.0
    else:
        factor = 10.0 ** math.ceil(math.log10(1.5 * abs(value) / usual.end))
    return SliderRange(*(float(f"{bound * factor:.12g}") for bound in usual))


def _usual_range(store: Store, key: str) -> SliderRange:
    declaration = store.declaration(key)
    assert isinstance(declaration, Number | LevelList)
    assert declaration.slider, f"A slider needs a range, and {key} declares none."
    return declaration.slider


def _range_for(form: Form, key: str, value: float, usual: SliderRange) -> SliderRange:
    """A slider's range follows any value that was not reached by dragging it."""
    if key in form.memory.dragged:
        dragged_to, dragged_range = form.memory.dragged[key]
        if dragged_to == value:
            return dragged_range
        del form.memory.dragged[key]
    scenario = form.store.scenario
    return slider_range(value or scenario.model.typical_size(key, scenario.t_max), usual)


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
        form.store.change(key, write(float(f"{float(text):.12g}")))
        form.memory.dragged[key] = read(), bounds

    label = control.label or form.store.declaration(key).caption
    settings = attributes(
        min=bounds.start,
        max=bounds.end,
        step=bounds.step,
        value=read(),
        aria_valuetext=spell(read()),  # The thumb can stand only on a step, but a value need not.
    )
    bound = form.bind(f"slide {key}", on_move)
    return f'<label><span>{escape(label)}</span><input type="range"{bound}{settings}></label>'


def slider(form: Form, control: Slider) -> str:
    store, key = form.store, control.key
    bare = _bare_slider(form, control, lambda: store.value(key), float, _usual_range(store, key))
    invalid, reason = refusal(store, key)
    label = attributes(aria_label=control.label or store.declaration(key).caption)
    small_box = _text_input(form, key, invalid + label)
    return f'<div class="slider" data-key="slider {key}">{bare}{small_box}{reason}</div>'


def level_slider(form: Form, control: LevelSlider) -> str:
    """It moves the last number in the list of levels, and adds one if there is none."""
    store = form.store

    def last_number() -> int | None:
        levels = store.scenario.u
        places = [place for place, level in enumerate(levels) if not isinstance(level, str)]
        return places[-1] if places else None

    def read() -> float:
        place = last_number()
        return 0.0 if place is None else float(store.scenario.u[place])

    def write(value: float) -> Levels:
        levels = list(store.scenario.u)
        place = last_number()
        if place is None:
            levels.append(value)
        else:
            levels[place] = value
        return tuple(levels)

    start, end, step = _usual_range(store, "u")
    usual = SliderRange(control.reach * start, control.reach * end, step)
    bare = _bare_slider(form, Slider("u", control.label), read, write, usual)
    return f'<div class="slider wide" data-key="slider u">{bare}</div>'
