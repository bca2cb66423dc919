"""The header: the tabs, the buttons for a class, and the menus."""

from html import escape

from rice_dashboard.dashboard.downloads import WAYS
from rice_dashboard.dashboard.parts.choices import tabs
from rice_dashboard.dashboard.parts.form import Form
from rice_dashboard.dashboard.parts.markup import icon, true_or_false
from rice_dashboard.scenario.figures import CREDIT, FIGURES
from rice_dashboard.scenario.lessons import lesson_files, title_of
from rice_dashboard.tabs.controls import Tabs
from rice_dashboard.tabs.registry import tab_of


def _pin_button(form: Form) -> str:
    is_pinned = form.store.scenario.pin is not None
    hint = "Keep this curve, to compare it with the next"
    return form.button(
        "Pin",
        "pin=" if is_pinned else "pin=on",
        picture="pin",
        title="Remove the pinned curve" if is_pinned else hint,
        aria_pressed=true_or_false(is_pinned),
    )


def _present_button(form: Form) -> str:
    presenting = form.store.scenario.present == "on"
    return form.button(
        "Present",
        "present=off" if presenting else "present=on",
        style="wide",
        picture="present",
        title="Thick lines, large type and few controls",
        aria_pressed=true_or_false(presenting),
    )


def views(form: Form) -> str:
    return tabs(form, Tabs("view"))


def buttons(form: Form) -> str:
    parts = [f"<small>{CREDIT}</small>"]
    if not tab_of(form.store.scenario).uses_record:
        parts.append(_pin_button(form))
        parts.append(
            form.button(
                "Reset", "reset", form.store.reset, picture="reset", title="Undo all changes"
            )
        )
    parts.append(_present_button(form))
    return "".join(parts)


def theme_button(form: Form) -> str:
    is_dark = form.store.scenario.theme == "dark"
    return form.button(
        "Toggle theme",
        "theme=light" if is_dark else "theme=dark",
        style="icon",
        picture="moon" if is_dark else "sun",
        data_key="theme",
    )


def _menu(title: str, items: list[str]) -> str:
    """static/menus.js opens and closes it."""
    return (
        '<div class="menu"><button aria-haspopup="menu" aria-expanded="false">'
        f"<span>{escape(title)}</span>{icon('down')}</button>"
        f'<div role="menu" aria-label="{escape(title)}" hidden>{"".join(items)}</div></div>'
    )


def _share_item(form: Form, way: str) -> str:
    return form.button(
        WAYS[way], f"share {way}", lambda: form.commands.share(way), role="menuitem", tabindex=-1
    )


def menus(form: Form) -> str:
    figures = [
        form.button(f"{number}. {figure.title}", f"figure={number}", role="menuitem", tabindex=-1)
        for number, figure in FIGURES.items()
    ]
    if form.memory.lesson_titles is None:  # Finding them reads the folders.
        form.memory.lesson_titles = {name: title_of(name) for name in lesson_files()}
    lessons = [
        form.button(title, f"lesson={name}", role="menuitem", tabindex=-1)
        for name, title in form.memory.lesson_titles.items()
    ]
    ways = [_share_item(form, way) for way in WAYS]
    return _menu("Figures", figures) + _menu("Lessons", lessons) + _menu("Share", ways)
