"""The browser's window around the page: its address, keys, clipboard, downloads and connection."""

import base64

import param
from panel.custom import JSComponent

from rice_dashboard.dashboard.markup import static
from rice_dashboard.dashboard.serving.patches import BOKEHJS_PATCHES


class Window(JSComponent):
    """Asks things of the visitor's browser, which static/window.js carries out."""

    query = param.String(
        doc="What the address bar shows after the question mark. Panel's own location would add "
        "an entry to the history for every step of a slider."
    )
    drops = param.Integer(0, doc="How many files have been dropped on the page.")

    _esm = BOKEHJS_PATCHES + static("window.js")
    _stylesheets = (static("markup.css"), static("buttons.css"), static("window.css"))

    def say(self, text: str) -> None:
        """Show a short message for a few seconds."""
        self._send_msg({"say": text})

    def copy(self, name: str, text: str | None = None, query: str = "") -> None:
        """Put a text on the clipboard, or else the page's address with this `query`.

        The message that confirms it calls the text by `name`.
        """
        self._send_msg({"copy": name, "text": text, "query": query})

    def download(self, name: str, data: bytes) -> None:
        """Have the browser save a file."""
        self._send_msg({"download": name, "data": base64.b64encode(data).decode()})

    def _handle_msg(self, _ping: str) -> None:
        """Answer the browser, which wants to know that the server is still there."""
        self._send_msg({})
