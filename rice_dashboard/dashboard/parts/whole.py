"""All the parts of the page. static/page.html has an element for each, with its name as the id."""

from typing import Any

from rice_dashboard.dashboard.parts import bars, content, header
from rice_dashboard.dashboard.parts.form import Form
from rice_dashboard.dashboard.parts.gestures import gestures
from rice_dashboard.dashboard.parts.guide import guide
from rice_dashboard.dashboard.parts.markup import with_formulas
from rice_dashboard.dashboard.parts.notice import notice
from rice_dashboard.dashboard.parts.record import record_bar
from rice_dashboard.dashboard.picture import Picture
from rice_dashboard.tabs.registry import tab_of

_WORKING = '<p role="status"><span class="spinner"></span>{}…</p>'


def _classes(form: Form) -> str:
    """Give the classes of the page's body, on which the style sheets depend."""
    scenario, picture = form.store.scenario, form.painter.picture
    conditions = {
        scenario.theme: True,
        "presenting": scenario.present == "on",
        "in-lesson": bool(scenario.lesson),
        "behind": form.painter.is_behind,
        "playing": bool(picture and picture.frames),
        "beside": bool(picture and picture.beside),
        "with-paths": bool(picture and len(picture.plots) > 1 and picture.plots[0].name == "paths"),
        "without-plots": bool(picture and not picture.plots),
        "with-trace": bool(picture and picture.record and picture.record.trace),
    }
    return " ".join(name for name, holds in conditions.items() if holds)


def _notes(form: Form) -> str:
    scenario = form.store.scenario
    notes_of = tab_of(scenario).notes
    return with_formulas(notes_of(scenario), style="notes") if notes_of else ""


def _working(form: Form) -> str:
    if not form.painter.is_behind:
        return ""
    uses_record = tab_of(form.store.scenario).uses_record
    return _WORKING.format("Working on the record" if uses_record else "Calculating")


def _parts_of_the_picture(form: Form, picture: Picture) -> dict[str, Any]:
    legends = {f"legend{place}": "" for place in range(content.MOST_PLOTS)}
    legends |= {f"legend{place}": chart.legend for place, chart in enumerate(picture.plots)}
    return legends | {
        "above": content.above(form, picture),
        "below": content.below(form, picture),
        "plot-layout": content.plot_layout(picture),
        "gestures": gestures(form, picture),
        # It plays from the start when it comes into view, or when it has another version.
        "player": {"frames": picture.frames, "version": form.painter.request.scenario.paths},
    }


def write_parts(form: Form) -> dict[str, Any]:
    """Give the HTML of each part. "classes", "gestures" and "player" are for static/start.js."""
    parts: dict[str, Any] = {
        "classes": _classes(form),
        "views": header.views(form),
        "buttons": header.buttons(form),
        "menus": header.menus(form),
        "theme": header.theme_button(form),
        "sidebar": bars.sidebar(form),
        "notice": notice(form.store),
        "guide": guide(form),
        "record-bar": record_bar(form),
        "toolbar": bars.toolbar(form),
        "notes": _notes(form),
        "working": _working(form),
    }
    if form.painter.picture is not None:
        parts |= _parts_of_the_picture(form, form.painter.picture)
    return parts
