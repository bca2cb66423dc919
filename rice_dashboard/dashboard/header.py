"""The header: the tabs, the buttons for a class, and the menus."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from rice_dashboard.dashboard.look import HEADER_TABS, MENU, MENU_THEME
from rice_dashboard.dashboard.markup import Buttons, button, laid
from rice_dashboard.dashboard.share import WAYS, Share
from rice_dashboard.dashboard.visit import Visit
from rice_dashboard.dashboard.widgets.choices import TabsWidget, plain_label
from rice_dashboard.scenario.figures import CREDIT, FIGURES
from rice_dashboard.scenario.lessons import lesson_files, title_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.controls import Tabs
from rice_dashboard.tabs.registry import tab_of


def _tabs(visit: Visit) -> Any:
    tabs = TabsWidget(Tabs("view"), visit)
    tabs.view.sx = tabs.view.sx | HEADER_TABS
    visit.store.on_change(tabs.redraw)
    return pn.Row(tabs.view, sizing_mode="stretch_width", **laid("views"))


def _menu(title: str, labels: dict[Any, str], choose: Callable[[Any], Any]) -> Any:
    menu = pmui.MenuButton(
        label=title,
        items=[{"label": plain_label(label), "value": value} for value, label in labels.items()],
        variant="text",
        sx=MENU,
        theme_config=MENU_THEME,
        margin=0,
        align="center",
    )
    menu.on_click(lambda item: choose(item["value"]))
    return menu


def _pin_button(scenario: Scenario) -> str:
    if scenario.pin is None:
        hint = "Keep this curve, to compare it with the next"
        return button("Pin", "pin=on", icon="push_pin", hint=hint, pressed="false")
    return button("Pin", "pin=", icon="push_pin", hint="Remove the pinned curve", pressed="true")


def _present_button(scenario: Scenario) -> str:
    presenting = scenario.present == "on"
    return button(
        "Present",
        "present=off" if presenting else "present=on",
        "wide",
        icon="co_present",
        hint="Thick lines, large type and few controls",
        pressed="true" if presenting else "false",
    )


def _buttons(scenario: Scenario) -> str:
    buttons = []
    if not tab_of(scenario).uses_record:
        buttons.append(_pin_button(scenario))
        buttons.append(button("Reset", "reset=", icon="restart_alt", hint="Undo all changes"))
    buttons.append(_present_button(scenario))
    return f'<div class="header"><small>{CREDIT}</small>{"".join(buttons)}</div>'


def header(visit: Visit, share: Share) -> Any:
    store = visit.store

    def act(key: str, value: str) -> None:
        if key == "reset":
            store.reset()
        else:
            store.change(key, value)

    html = pn.bind(_buttons, store.param.scenario)
    figures = {number: f"{number}. {figure.title}" for number, figure in FIGURES.items()}
    lessons = {name: title_of(name) for name in lesson_files()}
    return pn.Row(
        _tabs(visit),
        Buttons(act, html=html, margin=(0, 6, 0, 0), align="center"),
        _menu("Figures", figures, partial(store.change, "figure")),
        _menu("Lessons", lessons, partial(store.change, "lesson")),
        _menu("Share", WAYS, lambda way: pn.state.execute(partial(share.take, way))),
        sizing_mode="stretch_width",
        **laid("top"),
    )
