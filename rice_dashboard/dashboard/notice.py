"""The box that says what could not be used of a link, or could not be done."""

from html import escape
from typing import Any

from rice_dashboard.dashboard.markup import Markup
from rice_dashboard.dashboard.store import Store

_MOST_MESSAGES = 8
# These keys have no box or menu below which a refusal could appear.
_WITHOUT_A_FIELD = ("lesson", "step", "reveal", "pin", "suggestion")


def _html(title: str, messages: list[str]) -> str:
    if not messages:
        return ""
    listed = messages[:_MOST_MESSAGES]
    if len(messages) > len(listed):
        listed.append(f"{len(messages) - len(listed)} more are not listed.")
    items = "".join(f"<li>{escape(message)}</li>" for message in listed)
    return f'<div class="notice" role="alert"><b>{title}</b><ul>{items}</ul></div>'


def notice(store: Store, about_the_link: list[str]) -> Any:
    """It goes when the visitor changes something."""
    html = _html("Part of this link could not be used", about_the_link)
    box = Markup(html=html, visible=bool(html), sizing_mode="stretch_width", margin=(8, 12, 0, 12))

    def redraw() -> None:
        problems = [store.problems[key] for key in _WITHOUT_A_FIELD if key in store.problems]
        box.param.update(html=_html("That could not be done", problems), visible=bool(problems))

    store.on_change(redraw)
    return box
