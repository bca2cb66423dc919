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
    return (STATIC / name).read_text(encoding="utf-8")


def laid(name: str) -> dict[str, Any]:
    """The options of a Panel layout that follows the rules for this name in layout.css."""
    return {"css_classes": [name], "stylesheets": [static("layout.css")]}


class Markup(JSComponent):
    """HTML that changes while a slider moves. Panel's HTML pane would lay out every plot again each time.

    The HTML is trusted: escape whatever a visitor wrote.
    """

    html = param.String()
    live = param.Boolean(False, doc="Whether a change is read aloud.")

    _stylesheets = (static("markup.css"),)
    _esm = static("markup.js")


class Buttons(Markup):
    """Markup with buttons, each of which hands a key and a value to `act`. A widget would cost a visit 10 ms."""

    _stylesheets = (static("markup.css"), static("buttons.css"))  # type: ignore[assignment]

    def __init__(self, act: Callable[[str, str], None], **options: Any) -> None:
        super().__init__(**options)
        self._act = act

    def _handle_msg(self, action: str) -> None:
        if (
            f'data-action="{escape(str(action))}"' in self.html
        ):  # or it has gone since it was pressed
            self._act(*action.partition("=")[::2])


def button(
    text: str, action: str, style: str = "", icon: str = "", hint: str = "", **aria: str
) -> str:
    """`action` is written key=value, and `style` names classes of buttons.css."""
    attributes = {"id": icon or text, "data-action": action}
    attributes |= {"class": style, "title": hint} | {
        f"aria-{name}": value for name, value in aria.items()
    }
    written = " ".join(f'{name}="{escape(value)}"' for name, value in attributes.items() if value)
    picture = f'<i aria-hidden="true">{icon}</i>' * bool(icon)
    return f"<button {written}>{picture}<span>{escape(text)}</span></button>"


def heading(text: str, width: int) -> Markup:
    return Markup(html=f"<h2>{text}</h2>", width=width, margin=(10, 0, 4, 0))
