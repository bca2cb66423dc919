"""Takes a file that is chosen, or dropped anywhere on the page, into memory."""

import io
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import param
from panel.custom import JSComponent

from rice_dashboard.dashboard.markup import static
from rice_dashboard.records.reading.table import printable


@dataclass
class _Transfer:
    """A file on its way. The browser numbers the files with tickets, to tell their pieces apart."""

    ticket: int
    name: str
    size: int  # in bytes, as announced
    content: io.BytesIO = field(default_factory=io.BytesIO)

    @property
    def received(self) -> int:
        return self.content.tell()

    def add(self, piece: bytes) -> None:
        """Take no more than was announced, since only that size was admitted."""
        self.content.write(piece[: self.size - self.received])


class Upload(JSComponent):
    """A place to choose or drop a file.

    The browser announces the file's name and size, and `admit` says whether it is welcome. The
    browser then sends each piece only when it is asked for it. So a refused file is never sent,
    and no message is too large for the connection or holds up other visitors. In the end `take`
    gets the name and the content.
    """

    progress = param.Number(0.0, doc="The fraction of the file that has arrived.")

    _esm = static("upload.js")
    _stylesheets = (static("upload.css"),)

    def __init__(
        self, admit: Callable[[str, int], bool], take: Callable[[str, bytes], None], **options: Any
    ) -> None:
        super().__init__(**options)
        self._admit = admit
        self._take = take
        self._transfer: _Transfer | None = None

    def forget(self) -> None:
        """Drop a file that has arrived only in part."""
        self._transfer = None

    def _handle_msg(self, message: dict[str, Any]) -> None:
        if "size" in message:
            self._on_announcement(message["ticket"], str(message["name"]), int(message["size"]))
        else:
            self._on_piece(message["ticket"], message["piece"])

    def _on_announcement(self, ticket: int, name: str, size: int) -> None:
        self.forget()
        transfer = _Transfer(ticket, printable(name), max(size, 0))
        if self._admit(transfer.name, transfer.size):
            self._transfer = transfer
            self._ask_or_finish(transfer)

    def _on_piece(self, ticket: int, piece: bytes | memoryview) -> None:
        transfer = self._transfer
        if transfer is None or ticket != transfer.ticket:
            return  # The piece belongs to a file that has been dropped or replaced.
        transfer.add(bytes(piece))
        self._ask_or_finish(transfer)

    def _ask_or_finish(self, transfer: _Transfer) -> None:
        """Ask for the next piece, or hand over the file if it is whole."""
        if transfer.received < transfer.size:
            self.progress = transfer.received / transfer.size
            self._send_msg({"ticket": transfer.ticket, "from": transfer.received})
        else:
            self.progress = 0.0
            self.forget()
            self._take(transfer.name, transfer.content.getvalue())
