"""The file that one visitor has open, and the one that she may be sending."""

import itertools

from rice_dashboard.dashboard.downloads import Errand
from rice_dashboard.dashboard.serving import memory
from rice_dashboard.dashboard.serving.open_file import FileProblem, OpenFile
from rice_dashboard.dashboard.store import Store
from rice_dashboard.records.reading.table import printable
from rice_dashboard.tabs.data.settings import File

_LONGEST_NAME = 1000  # characters, which is more than any file system allows

_numbers = itertools.count(1)


class RecordSession:
    """The browser announces a file's name and size, and sends each piece only when it is asked to.

    So a refused file is never sent, and no message is too large for the connection or holds up
    other visitors. The browser numbers its files with tickets, to tell their pieces apart.

    Attributes
    ----------
    opened
        The file that the store's record settings name.
    refusal
        Why a file was not taken. The record before it stays.
    """

    def __init__(self, store: Store) -> None:
        self.opened: OpenFile | None = None
        self.refusal = ""
        self._store = store
        self._arriving: OpenFile | None = None
        self._ticket = 0

    @property
    def progress(self) -> float | None:
        """The fraction that has arrived of a file that is on its way."""
        if self._arriving is None:
            return None
        return self._arriving.received / max(self._arriving.size, 1)

    def announce(self, ticket: int, name: str, size: int) -> Errand | None:
        """Make room for a file, and ask for its first piece."""
        self._drop_arriving()
        file = File(printable(name), next(_numbers), exact_name=name[:_LONGEST_NAME])
        try:
            claim = memory.claim(max(size, 0), self.opened.claim if self.opened else None)
        except ValueError as error:
            self.refusal = f"{file.name} was not opened. {error}"
            return None
        self.refusal = ""
        self._ticket = ticket
        self._arriving = OpenFile(file, claim)
        return self._ask_or_finish(self._arriving)

    async def receive(self, ticket: int, piece: bytes) -> Errand | None:
        """Take a piece, and ask for the next."""
        arriving = self._arriving
        if arriving is None or ticket != self._ticket:
            return None  # The piece belongs to a file that has been dropped or replaced.
        try:
            await arriving.add(piece)
        except FileProblem as problem:
            if arriving is self._arriving:
                self.refusal = f"{arriving.file.name} was not opened. {problem}"
                self._drop_arriving()
        return self._ask_or_finish(arriving) if arriving is self._arriving else None

    def catch_up(self) -> None:
        """Close the open file if the store no longer names it."""
        if self.opened is not None and self.opened.file != self._store.record.file:
            self.opened.close()
            self.opened = None
            self.refusal = ""

    def close(self) -> None:
        self._drop_arriving()
        if self.opened is not None:
            self.opened.close()

    def _ask_or_finish(self, arriving: OpenFile) -> Errand | None:
        if arriving.received < arriving.size:
            return {"ticket": self._ticket, "from": arriving.received}
        self._arriving = None
        self._store.change("record.file", arriving.file)
        self.catch_up()
        self.opened = arriving
        return None

    def _drop_arriving(self) -> None:
        if self._arriving is not None:
            self._arriving.close()
            self._arriving = None
