"""The box that says what could not be used of a link, or could not be done."""

from html import escape

from rice_dashboard.dashboard.store import Store

_MOST_MESSAGES = 8
# These keys have no box or menu below which a refusal could appear.
_WITHOUT_A_FIELD = ("lesson", "step", "reveal", "pin", "suggestion", "zoom")


def _html(title: str, messages: list[str]) -> str:
    if not messages:
        return ""
    listed = messages[:_MOST_MESSAGES]
    if len(messages) > len(listed):
        listed.append(f"{len(messages) - len(listed)} more are not listed.")
    items = "".join(f"<li>{escape(message)}</li>" for message in listed)
    return f'<div class="notice" role="alert"><b>{title}</b><ul>{items}</ul></div>'


def notice(store: Store) -> str:
    if store.about_the_link:
        return _html("Part of this link could not be used", store.about_the_link)
    problems = [store.problems[key].reason for key in _WITHOUT_A_FIELD if key in store.problems]
    return _html("That could not be done", problems)
