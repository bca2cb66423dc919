"""One visitor's page at work. It takes her actions, and keeps her screen up with their effect."""

import asyncio
import contextlib
import logging
from base64 import b64decode
from collections.abc import Coroutine, Sequence
from typing import Any

from bokeh.document import Document

from rice_dashboard.charts.holding import HeldAxes
from rice_dashboard.dashboard.downloads import Errand
from rice_dashboard.dashboard.history import History
from rice_dashboard.dashboard.painter import Painter
from rice_dashboard.dashboard.parts.content import placed_charts
from rice_dashboard.dashboard.parts.form import Commands, Form, PageMemory
from rice_dashboard.dashboard.parts.whole import write_parts
from rice_dashboard.dashboard.picture import Request
from rice_dashboard.dashboard.record_session import RecordSession
from rice_dashboard.dashboard.screen import Listeners, Screen
from rice_dashboard.dashboard.serving.garbage import note_an_ended_page
from rice_dashboard.dashboard.serving.hosting import start_workers
from rice_dashboard.dashboard.serving.precedence import answering
from rice_dashboard.dashboard.side_work import SideWork
from rice_dashboard.dashboard.simulator import Simulator
from rice_dashboard.dashboard.store import Store
from rice_dashboard.tabs.data.settings import AUTO, RecordSettings
from rice_dashboard.tabs.registry import tab_of

_MOVING_THE_TIME_AXIS = ("slide t_max", "zoom", "zoom the record")

_log = logging.getLogger(__name__)


class Visit:
    """After it has been made, all of it runs on the event loop, and none of it takes long.

    `parts` is the page's HTML as it was last written.
    """

    def __init__(self, document: Document, store: Store) -> None:
        self._store = store
        self._simulator = Simulator(store.scenario, self._refresh)
        self._session = RecordSession(store)
        self._accepted: RecordSettings | None = None
        self._held: tuple[HeldAxes, ...] = ()
        self._painter = Painter(self._request(), on_late=self._refresh)
        self._memory = PageMemory()
        self._history = History(store)
        self._errands: list[Errand] = self._history.note()
        self._side_work = SideWork(
            store, self._session, self._history, self._request, self._in_background, self._ask
        )
        self._last_action = 0  # The browser numbers them.
        self._answered = 0
        self._tasks: set[asyncio.Task[None]] = set()
        self._refreshing: asyncio.Task[None] | None = None
        self._is_stale = False
        self._has_ended = False

        self._write()
        self._screen = Screen(document, self.parts)
        document.add_next_tick_callback(self._begin)

    async def _begin(self) -> None:
        start_workers()
        listeners = Listeners(
            on_action=self._on_action,
            on_ready=self._on_ready,
            on_disconnected=self._on_disconnected,
            on_ended=self._on_ended,
        )
        self._screen.listen(listeners)
        self._refresh()

    # ---- What the browser does

    def _on_ready(self) -> None:
        self._simulator.start_unless_started()
        self._refresh()

    def _on_action(self, action: dict[str, Any]) -> None:
        self._last_action = action["number"]
        name, value = action["name"], action["value"]
        self._hold_axes(action)
        try:
            if name == "announce a file":
                self._store.change("view", "data")
                self._ask([self._session.announce(value["ticket"], value["name"], value["size"])])
            elif name == "send a piece":
                self._in_background(self._receive(value["ticket"], b64decode(value["piece"])))
            elif name == "revisit":
                self._history.revisit(str(value["entry"]), str(value["query"]))
            else:
                if self._form.is_button(name):
                    self._write()  # What a button sets may follow from a value just typed.
                self._form.act(name, value)
            if not action.get("is_held"):
                self._errands += self._history.note()
        finally:
            self._refresh()

    def _hold_axes(self, action: dict[str, Any]) -> None:
        """Keep the axes as they are from the first move of a drag until it ends."""
        picture = self._painter.picture
        if not action.get("is_held") or picture is None:
            self._held = ()
        elif not self._held:
            moves_time = action["name"] in _MOVING_THE_TIME_AXIS
            self._held = tuple(
                HeldAxes(chart.name, None if moves_time else chart.x, chart.y)
                for chart in placed_charts(picture).values()
            )

    def _on_disconnected(self) -> None:
        """A session outlives its tab by a minute, but the work for it need not."""
        self._simulator.stop()
        self._painter.leave_drawing()
        self._side_work.abandon_page()

    def _on_ended(self) -> None:
        self._has_ended = True
        self._on_disconnected()
        self._session.close()
        for task in self._tasks:
            task.cancel()
        note_an_ended_page()

    async def _receive(self, ticket: int, piece: bytes) -> None:
        self._ask([await self._session.receive(ticket, piece)])

    def _ask(self, errands: Sequence[Errand | None]) -> None:
        self._errands += [errand for errand in errands if errand is not None]
        self._refresh()

    # ---- Keeping the screen up to date

    def _refresh(self) -> asyncio.Task[None]:
        """Have the screen brought up to date, and give the task that does it.

        Only one refresh runs at a time, and it takes in all that has changed until then. So no
        backlog can build up, and the last value always wins.
        """
        self._simulator.change_to(self._store.scenario)
        self._session.catch_up()
        self._is_stale = True
        if self._refreshing is None or self._refreshing.done():
            self._refreshing = self._in_background(self._refresh_while_stale())
        return self._refreshing

    async def _refresh_while_stale(self) -> None:
        while self._is_stale and not self._has_ended:
            self._is_stale = False
            action = self._last_action
            precedence = answering if action > self._answered else contextlib.nullcontext
            with precedence():
                await self._painter.catch_up(self._request(), self._session.opened)
            if self._painter.picture is not None:
                await self._screen.add_plots(self._painter.picture)
            with precedence():
                self._learn_from_the_record()
                self._write()
                await self._screen.show(self.parts, self._painter.picture, action, self._errands)
            self._answered = action

    def _request(self) -> Request:
        store = self._store
        if tab_of(store.scenario).uses_record:
            return Request(
                store.scenario,
                held=self._held,
                record=store.record,
                window=store.window,
                accepted=self._accepted,
            )
        return Request(store.scenario, self._simulator.state, self._held)

    def _learn_from_the_record(self) -> None:
        """Note settings that work, and let go of a column that the table no longer has."""
        picture = self._painter.picture
        if not picture or not picture.record or self._painter.request.record != self._store.record:
            return
        if not picture.record.problem:
            self._accepted = self._store.record
        if picture.record.columns is not None:
            offered = [AUTO, *(str(column.position) for column in picture.record.columns)]
            for key in "record.column", "record.time":
                if self._store.value(key) not in offered:
                    self._store.change(key, AUTO)
                    self._is_stale = True

    def _write(self) -> None:
        commands = Commands(
            run=lambda: self._simulator.start(replay=True),
            stop=self._simulator.stop,
            share=self._side_work.share,
            open_spectrum=self._side_work.open_spectrum,
            read_table=self._side_work.read_table,
            save_page=self._side_work.save_page,
        )
        # The progress bar must not be ahead of the points that are drawn.
        drawn = self._painter.request
        is_current = drawn.scenario == self._store.scenario
        progress = drawn.simulation if is_current else self._simulator.state
        self._form = Form(
            self._store, self._memory, commands, self._painter, progress, self._session
        )
        self.parts = write_parts(self._form)

    def _in_background(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._on_task_done)
        return task

    def _on_task_done(self, task: asyncio.Task[None]) -> None:
        self._tasks.discard(task)
        if not task.cancelled() and task.exception() is not None:
            _log.error("A page could not be kept up to date.", exc_info=task.exception())
