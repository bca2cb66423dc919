"""The thread that works on one visitor's record, which reaches no link, no cache and no disk."""

import logging
import threading
from collections.abc import Callable
from functools import partial

import panel as pn
import param
from param.parameterized import Event

from rice_dashboard.dashboard.serving.turns import Abandoned, TimeSlice
from rice_dashboard.dashboard.store import Store
from rice_dashboard.processes.pause import PAUSE
from rice_dashboard.records.reading.record import require_small_file
from rice_dashboard.scenario.capacity import capacity
from rice_dashboard.tabs.data.settings import RecordSettings
from rice_dashboard.tabs.data.work import Outcome, RecordWork

_FAILED = (
    "This file could not be read. "
    "Export it as CSV, with one column for the time and one for the signal."
)
_bytes_held: dict[int, int] = {}  # for the id of each session, the size of its file


class RecordSession(param.Parameterized):
    """Follows the store's record settings, as `Simulator` follows its scenario."""

    outcome = param.Parameter[Outcome](doc="The latest result.")
    busy = param.Boolean(False)
    refusal = param.String(doc="Why a file was not taken. The record before it stays.")

    def __init__(self, store: Store) -> None:
        super().__init__(outcome=Outcome())
        self.cleanups: list[Callable[[], None]] = []  # Each lets go of a copy of the record.
        self._store = store
        self._document = pn.state.curdoc
        self._time_slice = TimeSlice()
        store.param.watch(self._on_settings, "record", precedence=0)
        pn.state.on_session_destroyed(self._forget)

    def admit(self, name: str, size: int) -> bool:
        """Return whether there is room for a file of so many bytes, and if so, reserve it."""
        held_by_others = sum(_bytes_held.values()) - _bytes_held.get(id(self), 0)
        megabytes = capacity().megabytes
        try:
            require_small_file(size)
            if size + held_by_others > 1e6 * megabytes:
                raise ValueError(
                    f"This server holds up to {megabytes:,} MB of visitors' files, and has no "
                    f"room for {size / 1e6:.3g} MB more. Try a shorter record, or try later."
                )
        except ValueError as error:
            self.refusal = f"{name} was not opened. {error}"
            return False
        _bytes_held[id(self)] = size
        self.refusal = ""
        return True

    def start(self) -> None:
        """Abandon the work in hand, and start on the present settings."""
        self._time_slice.abandoned = True
        self._time_slice = TimeSlice()
        self.param.update(busy=True, refusal="")
        work = partial(self._work, self._store.record, self._time_slice)
        threading.Thread(target=work, name="rice-record", daemon=True).start()

    def _on_settings(self, event: Event) -> None:
        if event.new.file is not event.old.file:
            _bytes_held[id(self)] = len(event.new.file.data) if event.new.file else 0
        if event.new != event.old:
            self.start()

    def _work(self, settings: RecordSettings, time_slice: TimeSlice) -> None:
        PAUSE.set(time_slice.pause)
        try:
            with time_slice:
                work = RecordWork(settings, self.outcome)
                _run_safely(work)
        except Abandoned:
            return
        if not time_slice.abandoned:
            self._document.add_next_tick_callback(partial(self._show, work.outcome, time_slice))

    def _show(self, outcome: Outcome, time_slice: TimeSlice) -> None:
        if not time_slice.abandoned:
            with pn.io.hold(self._document):
                self.param.update(outcome=outcome, busy=False)

    def _forget(self, _context: object) -> None:
        """Let go of the record at once, since the page itself may wait long to be collected."""
        self._time_slice.abandoned = True
        _bytes_held.pop(id(self), None)
        with param.discard_events(self), param.discard_events(self._store):
            self.outcome = Outcome()
            self._store.record = RecordSettings()
        for cleanup in self.cleanups:
            cleanup()


def _run_safely(work: RecordWork) -> None:
    try:
        work.run()
    except Abandoned:
        raise
    except Exception as error:
        # The log gets only the kind of the error, since its text may quote the record.
        logging.getLogger(__name__).error("A record could not be read: %s.", type(error).__name__)
        work.fail(_FAILED)
