"""The header: the tabs, the buttons for a class, and the menus."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from rice_dashboard.dashboard import controls
from rice_dashboard.dashboard.look import CREDIT, HEADER_TABS, MENU, MENU_THEME
from rice_dashboard.dashboard.markup import Buttons, button, laid
from rice_dashboard.dashboard.share import WAYS, Share
from rice_dashboard.dashboard.store import Store
from rice_dashboard.scenario.figures import FIGURES
from rice_dashboard.scenario.lessons import lesson_files, title_of
from rice_dashboard.scenario.scenario import Scenario

_VIEWS = {
    "crossings": "Crossings",
    "scaling": "Scaling",
    "risk": "Risk",
    "data": "Your data",
    "theory": "Theory",
}


def _menu(label: str, entries: dict[Any, str], choose: Callable[[Any], Any]) -> Any:
    # A label is not quite plain text: Material would put an icon in place of :material/name:.
    items = [
        {"label": text.replace(":material", ":\u200bmaterial"), "value": value}
        for value, text in entries.items()
    ]
    menu = pmui.MenuButton(
        label=label,
        items=items,
        variant="text",
        sx=MENU,
        theme_config=MENU_THEME,
        margin=0,
        align="center",
    )
    menu.on_click(lambda item: choose(item["value"]))
    return menu


def _buttons(s: Scenario) -> str:
    pinned, presenting = s.pin is not None, s.present == "on"
    pin = "Remove the pinned curve" if pinned else "Keep this curve, to compare it with the next"
    buttons = [
        button(
            "Pin", "pin=" + "on" * (not pinned), "", "push_pin", pin, pressed=str(pinned).lower()
        ),
        button("Reset", "reset=", "", "restart_alt", "Undo all changes"),
    ] * (s.view != "data")
    present, hint = (
        f"present={'off' if presenting else 'on'}",
        "Thick lines, large type and few controls",
    )
    buttons.append(
        button("Present", present, "wide", "co_present", hint, pressed=str(presenting).lower())
    )
    return f'<div class="header"><small>{CREDIT}</small>{"".join(buttons)}</div>'


def header(store: Store, share: Share) -> Any:
    def act(key: str, value: str) -> None:
        store.reset() if key == "reset" else store.change(key, value)

    figures = {number: f"{number}. {figure.title}" for number, figure in FIGURES.items()}
    return pn.Row(
        pn.Row(
            controls.tabs(store, "view", _VIEWS, HEADER_TABS),
            sizing_mode="stretch_width",
            **laid("views"),
        ),
        Buttons(
            act, html=pn.bind(_buttons, store.param.scenario), margin=(0, 6, 0, 0), align="center"
        ),
        _menu("Figures", figures, partial(store.change, "figure")),
        _menu(
            "Lessons",
            {name: title_of(name) for name in lesson_files()},
            partial(store.change, "lesson"),
        ),
        _menu(
            "Share",
            {way: text for text, way in WAYS.items()},
            lambda way: pn.state.execute(partial(share.take, way)),
        ),
        sizing_mode="stretch_width",
        **laid("top"),
    )
