"""Takes a file that is chosen, or dropped anywhere on the page, into memory."""

import io
from collections.abc import Callable
from typing import Any

import param
from panel.custom import JSComponent

from rice_dashboard.dashboard.markup import static
from rice_dashboard.records.reading.table import printable


class Upload(JSComponent):
    """The browser announces a file's size, and sends a piece only when asked for it.

    So a refused file is never sent, and no message is too large for the connection or holds up other visitors.
    """

    progress = param.Number(0.0)

    _esm = static("upload.js")
    _stylesheets = (static("upload.css"),)

    def __init__(
        self, admit: Callable[[str, int], bool], take: Callable[[str, bytes], None], **options: Any
    ) -> None:
        super().__init__(**options)
        self._admit, self._take = admit, take
        self.forget()

    def forget(self) -> None:
        self._file, self._name, self._size, self._ticket = io.BytesIO(), "", -1, None

    def _handle_msg(self, message: Any) -> None:
        if "size" in message:
            self.forget()
            name, size = printable(str(message["name"])), max(int(message["size"]), 0)
            if not self._admit(name, size):
                return
            self._name, self._size, self._ticket = name, size, message["ticket"]
        elif message["ticket"] != self._ticket:
            return
        else:
            self._file.write(bytes(message["piece"])[: self._size - self._file.tell()])
        if self._file.tell() < self._size:
            self.progress = self._file.tell() / self._size
            self._send_msg({"ticket": self._ticket, "from": self._file.tell()})
        else:
            name, data, self.progress = self._name, self._file.getvalue(), 0.0
            self.forget()
            self._take(name, data)
