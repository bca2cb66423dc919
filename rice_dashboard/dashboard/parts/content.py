"""What surrounds the plots: the headline, their layout, and the cards, suggestions and remarks.

These follow the picture that is drawn, which may be of an earlier scenario than the store's.
"""

from html import escape

from rice_dashboard.charts.prepared import PreparedChart
from rice_dashboard.dashboard.parts.form import Form
from rice_dashboard.dashboard.parts.markup import explained, true_or_false
from rice_dashboard.dashboard.picture import Picture
from rice_dashboard.scenario.edits import is_changed
from rice_dashboard.tabs.data.settings import PREFIX
from rice_dashboard.tabs.shared.content import Suggestions

MOST_PLOTS = 6  # of one section
RECORD = MOST_PLOTS  # This is the place of the record's own plot, after those of the tabs.

_ABOUT_MU = "The crossing intensity μ is the mean number of crossings per second, over all paths."

_LEAST_HEIGHT = 24  # pixels, of any plot
_HEIGHT_OF_LABELS = 46  # pixels, below a horizontal axis
_HIDDEN = "position: fixed; top: 0; left: -600px; width: 600px; height: 300px; visibility: hidden"


def placed_charts(picture: Picture) -> dict[int, PreparedChart]:
    """Give each chart by the number of its place on the page."""
    charts = dict(enumerate(picture.plots))
    if picture.record is not None and picture.record.trace is not None:
        charts[RECORD] = picture.record.trace.chart
    return charts


def _suggestion(form: Form, label: str, changes: dict[str, object]) -> str:
    is_advice = any(key.startswith(PREFIX) for key in changes)  # It goes once it is followed.
    is_current = not is_advice and form.painter.request.scenario.values_of(changes) == changes
    return form.button(
        label,
        f"suggestion {label}",
        lambda: form.store.update(changes),
        style="outlined",
        aria_current="true" if is_current else None,
    )


def _suggestions(form: Form, suggestions: Suggestions) -> str:
    buttons = "".join(_suggestion(form, label, changes) for label, changes in suggestions.items())
    return f'<div class="row" data-key="suggestions">{buttons}</div>' if buttons else ""


def _headline(text: str) -> str:
    """A question is set in bold before its answer, and the symbol μ gets its help."""
    question, mark, answer = escape(text).partition("? ")
    html = f"<b>{question}?</b> {answer}" if mark else question
    html = html.replace(" μ = ", f" {explained('μ', _ABOUT_MU)} = ", 1)
    style = "headline question" if mark else "headline"
    return f'<p class="{style}">{html}</p>'


def _residuals_button(form: Form) -> str:
    is_on = form.store.scenario.residuals == "on"
    return form.button(
        "Residuals",
        "residuals=off" if is_on else "residuals=on",
        icon_name="up" if is_on else "down",
        data_key="residuals",
        aria_pressed=true_or_false(is_on),
        aria_description=form.store.declaration("residuals").doc,
    )


def above(form: Form, picture: Picture) -> str:
    if picture.numbers:
        return _headline(picture.headline) if picture.headline else ""
    reason, *others = [escape(remark) for remark in picture.remarks]
    text = f'<p role="status">{reason} <small>{" ".join(others)}</small></p>'
    return f'<div class="obstacle">{text}{_suggestions(form, picture.suggestions)}</div>'


def below(form: Form, picture: Picture) -> str:
    if not picture.numbers:
        if not picture.plots:
            return ""
        return "<p><small>Meanwhile, this plot shows the process itself.</small></p>"

    scenario = form.painter.request.scenario
    story, *others = [escape(remark) for remark in picture.remarks]
    small_print = " ".join(others)
    suggestions = picture.suggestions
    if scenario.present == "on" and picture.has_charts:
        small_print = ""
    if scenario.lesson:  # A lesson tells its own story, and must not be forestalled.
        story = ""
        if not is_changed(scenario):
            small_print = ""
        if not picture.frames or scenario.present == "on":
            suggestions = {}

    html = f'<div class="foot">{picture.numbers}{_suggestions(form, suggestions)}</div>'
    text = f"<p>{story} <small>{small_print}</small></p>" if story or small_print else ""
    button = _residuals_button(form) if picture.has_residuals else ""
    return f'{html}<div class="story">{text}{button}</div>'


def plot_layout(picture: Picture) -> str:
    """Write the CSS that shares out the room among the plots, and hides the places without one.

    A hidden place keeps a size, because BokehJS cannot lay out a plot that has none.
    """
    count = len(picture.plots)
    assert count <= MOST_PLOTS, f"A section may have up to {MOST_PLOTS} charts."
    rules = [f".slot:nth-child(n + {count + 1}) {{ {_HIDDEN} }}"]
    for place, chart in enumerate(picture.plots, start=1):
        is_labelled = not picture.shares_the_last_axis(place - 1)
        least_height = _LEAST_HEIGHT + (_HEIGHT_OF_LABELS if is_labelled else 0)
        flex = f"{chart.height} 1 {least_height * chart.palette.size:g}px"
        rules.append(f".slot:nth-child({place}) {{ flex: {flex} }}")
    rows = max((count + 1) // 2, 1)
    columns = 2 if count > 1 else 1
    grid = f"repeat({rows}, minmax(0, 1fr)) / repeat({columns}, minmax(0, 1fr))"
    if count % 2:  # Beside each other, the first of an odd number takes a whole row.
        rules.append(".slot:first-child { grid-column: 1 / -1 }")
    rules.append(f"#plots {{ grid-template: {grid} }}")
    return "\n".join(rules)
