"""HTML of our own, for what Panel's components do too slowly, and the layout's style sheet."""

from collections.abc import Callable
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

import param
from panel.custom import JSComponent

STATIC = Path(__file__).parent / "static"


@cache
def static(name: str) -> str:
    """Read a file from the folder of scripts and style sheets."""
    return (STATIC / name).read_text(encoding="utf-8")


def laid(name: str) -> dict[str, Any]:
    """Give the options that make a Panel layout follow the rules for this class in layout.css."""
    return {"css_classes": [name], "stylesheets": [static("layout.css")]}


class Markup(JSComponent):
    """HTML that may change while a slider moves.

    Panel's HTML pane would lay out every plot again at each change. The HTML is trusted, so
    whatever a visitor wrote must be escaped.
    """

    html = param.String()
    live = param.Boolean(False, doc="Whether a screen reader announces each change.")

    _esm = static("markup.js")
    _stylesheets: tuple[str, ...] = (static("markup.css"),)


class Buttons(Markup):
    """Markup that may hold buttons from `button`. A widget for each would cost a visit 10 ms.

    When one is pressed, `act` gets the key and the value of its action.
    """

    _stylesheets = (static("markup.css"), static("buttons.css"))

    def __init__(self, act: Callable[[str, str], None], **options: Any) -> None:
        super().__init__(**options)
        self._act = act

    def _handle_msg(self, action: str) -> None:
        if f'data-action="{escape(str(action))}"' not in self.html:
            return  # The button has gone since it was pressed.
        key, _, value = action.partition("=")
        self._act(key, value)


def button(
    text: str, action: str, style: str = "", icon: str = "", hint: str = "", **aria: str
) -> str:
    """Write the HTML of a button for `Buttons`.

    Parameters
    ----------
    text
        The button's label.
    action
        What it does, written as "key=value".
    style
        Classes of buttons.css, separated by spaces.
    icon
        The name of a Material icon to go before the label.
    hint
        A tooltip.
    **aria
        ARIA attributes without their prefix, such as `pressed="true"`. Empty ones are left out.
    """
    # The id lets markup.js give the focus back to the same button after a redraw.
    attributes = {"id": icon or text, "data-action": action, "class": style, "title": hint}
    for name, value in aria.items():
        attributes[f"aria-{name}"] = value
    written = " ".join(f'{name}="{escape(value)}"' for name, value in attributes.items() if value)
    picture = f'<i aria-hidden="true">{icon}</i>' if icon else ""
    return f"<button {written}>{picture}<span>{escape(text)}</span></button>"
