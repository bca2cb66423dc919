"""What a visitor asks for beside the picture: a download, a saved page, or a spectrum."""

import asyncio
from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from typing import Any

from rice_dashboard.dashboard.downloads import Errand
from rice_dashboard.dashboard.history import History
from rice_dashboard.dashboard.picture import Request
from rice_dashboard.dashboard.record_session import RecordSession
from rice_dashboard.dashboard.share import errand_for, errand_for_page
from rice_dashboard.dashboard.spectrum_reading import spectrum_of_record, table_in
from rice_dashboard.dashboard.store import Store, TableReading

_MAKING = "The page is being made, which takes up to two minutes. You can go on meanwhile."
_STILL_MAKING = "The last page is still being made. It will be saved when it is ready."


@dataclass
class SideWork:
    """Each method returns at once, and the page goes on while a worker does the work.

    `request` gives what the open tab shows. `start` runs a coroutine in the background, and `ask`
    hands errands to the browser and brings the screen up to date.
    """

    store: Store
    session: RecordSession
    history: History
    request: Callable[[], Request]
    start: Callable[[Coroutine[Any, Any, None]], asyncio.Task[None]]
    ask: Callable[[list[Errand]], None]
    _page_in_making: asyncio.Task[None] | None = None

    def share(self, way: str) -> None:
        async def work() -> None:
            self.ask([await errand_for(way, self.request(), self.session.opened)])

        self.start(work())

    def save_page(self, keys: list[str]) -> None:
        """A visitor has one page made at a time."""
        if self._page_in_making is not None and not self._page_in_making.done():
            self.ask([{"say": _STILL_MAKING}])
            return

        async def work() -> None:
            self.ask([await errand_for_page(self.store.scenario, keys)])

        self.ask([{"say": _MAKING}])
        self._page_in_making = self.start(work())

    def abandon_page(self) -> None:
        if self._page_in_making is not None:
            self._page_in_making.cancel()

    def open_spectrum(self) -> None:
        async def work() -> None:
            reading = await spectrum_of_record(self.request(), self.session.opened)
            self._take(reading, problem_key="suggestion")

        self.start(work())

    def read_table(self, content: bytes) -> None:
        async def work() -> None:
            self._take(await table_in(content), problem_key="table")

        self.start(work())

    def _take(self, reading: TableReading, problem_key: str) -> None:
        self.store.take_table(reading, problem_key)
        self.ask(self.history.note())
