"""The browser's window around the page: its address, keys and dropped files, its clipboard, and its connection."""

import base64
from typing import Any

import param
from panel.custom import JSComponent

from rice_dashboard.dashboard.markup import static


class Window(JSComponent):
    """See window.js."""

    query = param.String(
        doc="For the address bar. Panel's location would add a history entry for every slider step."
    )
    drops = param.Integer(0, doc="How many files were dropped on the page.")

    _esm = static("window.js")
    _stylesheets = (static("markup.css"), static("buttons.css"), static("window.css"))

    def _handle_msg(self, _ping: Any) -> None:
        self._send_msg({})

    def say(self, text: str) -> None:
        self._send_msg({"say": text})

    def copy(self, name: str, text: str | None = None, query: str = "") -> None:
        """Without a text, the page's address with that query."""
        self._send_msg({"copy": name, "text": text, "query": query})

    def download(self, name: str, data: bytes) -> None:
        self._send_msg({"download": name, "data": base64.b64encode(data).decode()})
