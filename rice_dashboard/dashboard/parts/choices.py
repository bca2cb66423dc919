"""Menus, rows of tabs, switches and tick boxes."""

from collections.abc import Callable
from html import escape

from rice_dashboard.dashboard.parts.form import Form
from rice_dashboard.dashboard.parts.markup import attributes, true_or_false
from rice_dashboard.dashboard.parts.numbers import refusal
from rice_dashboard.dashboard.store import Store
from rice_dashboard.parameters.choices import Choice, Labels
from rice_dashboard.tabs.controls import Menu, Switch, Tabs, Tick, Toggle


def _declared_choices(store: Store, key: str) -> Labels:
    declaration = store.declaration(key)
    assert isinstance(declaration, Choice), (
        f"This kind of control needs a Choice, and {key} is not."
    )
    return declaration.choices


def menu(form: Form, control: Menu) -> str:
    store, key = form.store, control.key
    choices = control.choices or _declared_choices(store, key)
    chosen = store.value(key) if control.chosen is None else control.chosen

    def on_choice(value: str) -> None:
        if value in choices:
            store.change(key, value)

    options = "".join(
        f"<option{attributes(value=value, selected=value == chosen)}>{escape(label)}</option>"
        for value, label in choices.items()
    )
    label = control.label or store.declaration(key).caption
    invalid, reason = refusal(store, key)
    bound = form.bind(f"choose {key}", on_choice) + attributes(aria_label=label)
    bound += attributes(aria_description=control.hint or store.declaration(key).doc)
    width = attributes(style=f"width: {control.width}px" if control.width else None)
    return (
        f'<div class="field" data-key="menu {key}"{width}><label><span>{escape(label)}</span>'
        f"<select{bound}{invalid}>{options}</select></label>{reason}</div>"
    )


def tabs(form: Form, control: Tabs) -> str:
    """The Tab key stops only at the chosen one, and the arrow keys lead to the others."""
    buttons = ""
    for value, label in _declared_choices(form.store, control.key).items():
        is_chosen = value == form.store.value(control.key)
        buttons += form.button(
            label,
            f"{control.key}={value}",
            role="tab",
            aria_selected=true_or_false(is_chosen),
            tabindex=0 if is_chosen else -1,
            aria_description=form.store.declaration(control.key).meanings.get(value),
        )
    settings = attributes(
        class_="tabs close" if control.close_together else "tabs",
        data_key=f"tabs {control.key}",
        aria_label=form.store.declaration(control.key).caption,
    )
    return f'<div role="tablist"{settings}>{buttons}</div>'


def _two_states(
    form: Form, name: str, label: str, on_change: Callable[[bool], None], style: str, settings: str
) -> str:
    bound = form.bind(f"tick {name}", on_change)
    return (
        f"<label{attributes(class_=style, data_key=f'tick {name}')}>"
        f'<input type="checkbox"{bound}{settings}><span>{escape(label)}</span></label>'
    )


def switch(form: Form, control: Switch) -> str:
    store, key = form.store, control.key
    off, second, *_ = _declared_choices(store, key)
    on = control.on or second
    return _two_states(
        form,
        name=f"{key} {on}",
        label=control.label or store.declaration(key).caption,
        on_change=lambda is_on: store.change(key, on if is_on else off),
        style="tick prominent" if control.prominent else "tick",
        settings=attributes(
            role="switch",
            checked=store.value(key) == on,
            aria_description=store.declaration(key).help_for(on),
        ),
    )


def tick(form: Form, control: Tick) -> str:
    store, key = form.store, control.key

    def on_change(is_on: bool) -> None:
        others = tuple(item for item in store.value(key) if item != control.item)
        store.change(key, (*others, control.item) if is_on else others)

    is_toggle = isinstance(control, Toggle)
    settings = attributes(
        role="switch" if is_toggle else None,
        checked=control.item in store.value(key),
        disabled=not is_toggle and store.value(key) == (control.item,),
        aria_description=store.declaration(key).help_for(control.item),
    )
    return _two_states(form, f"{key} {control.item}", control.label, on_change, "tick", settings)
