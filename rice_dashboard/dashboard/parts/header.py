"""The header: the tabs, the buttons for a class, and the menus."""

from html import escape

from rice_dashboard.dashboard.downloads import WAYS
from rice_dashboard.dashboard.parts.choices import tabs
from rice_dashboard.dashboard.parts.form import Form
from rice_dashboard.dashboard.parts.markup import attributes, icon, true_or_false
from rice_dashboard.scenario.figures import CREDIT, FIGURES, PAPER
from rice_dashboard.scenario.lessons import lesson_files, step_of, title_of
from rice_dashboard.tabs.controls import Tabs
from rice_dashboard.tabs.registry import tab_of, usual_sliders

_ABOUT_THE_PAGE = (
    "One file of up to 10 MB, which needs no server or network. It has the exact curves under the "
    "two sliders that you used last, and takes up to two minutes to make."
)


def _pin_button(form: Form) -> str:
    is_pinned = form.store.scenario.pin is not None
    hint = "Keep this curve, to compare it with the next"
    return form.button(
        "Pin",
        "pin=" if is_pinned else "pin=on",
        icon_name="pin",
        aria_description="Remove the pinned curve" if is_pinned else hint,
        aria_pressed=true_or_false(is_pinned),
    )


def _present_button(form: Form) -> str:
    presenting = form.store.scenario.present == "on"
    return form.button(
        "Present",
        "present=off" if presenting else "present=on",
        style="wide",
        icon_name="present",
        aria_description="Thick lines, large type and few controls",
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
                "Reset",
                "reset",
                form.store.reset,
                icon_name="reset",
                aria_description="Undo all changes",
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
        icon_name="moon" if is_dark else "sun",
        data_key="theme",
    )


def _menu(title: str, items: list[str], hint: str) -> str:
    """static/menus.js opens and closes it, and it stays open when an item changes."""
    return (
        '<div class="menu"><button aria-haspopup="menu" aria-expanded="false"'
        f"{attributes(aria_description=hint, data_keeps='aria-expanded')}>"
        f"<span>{escape(title)}</span>{icon('down')}</button>"
        f'<div role="menu" aria-label="{escape(title)}" hidden data-keeps="hidden">'
        f"{''.join(items)}</div></div>"
    )


def _share_item(form: Form, way: str) -> str:
    return form.button(
        WAYS[way], f"share {way}", lambda: form.commands.share(way), role="menuitem", tabindex=-1
    )


def _page_item(form: Form) -> str:
    """The page gets the two sliders that the visitor has used last, or else those of the step."""
    scenario = form.store.scenario
    step = step_of(scenario)
    of_the_step = step.controls if step and step.controls else ()
    favourites = [*reversed(of_the_step), *form.store.own.for_model(scenario.process)]
    keys = usual_sliders(scenario, favourites)
    symbols = " and ".join(scenario.declaration(key).symbol for key in keys)
    return form.button(
        f"Download a page with sliders for {symbols} (HTML)",
        "share html",
        lambda: form.commands.save_page(keys),
        role="menuitem",
        tabindex=-1,
        data_key="share html",
        aria_description=_ABOUT_THE_PAGE,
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
    if not tab_of(form.store.scenario).uses_record:
        ways.append(_page_item(form))
    return (
        _menu("Figures", figures, f"The figures of {PAPER}, drawn live.")
        + _menu("Lessons", lessons, "Short lessons, in which you predict and then see.")
        + _menu("Share", ways, "Take this view away as a link, a script or a file.")
    )
