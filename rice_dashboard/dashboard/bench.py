"""One visitor's record, and the thread that works on it. None of it reaches a link, a cache or a disk."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import panel as pn
import param

from rice_dashboard.dashboard.serving.turns import Abandoned, TimeSlice
from rice_dashboard.processes.pause import PAUSE
from rice_dashboard.records.analysis import (
    EXAMPLE,
    Analysis,
    analyse_record,
    simulated_record,
    with_marked_level,
)
from rice_dashboard.records.reading.record import (
    Choice,
    Dialect,
    Reading,
    read_table,
    require_small_file,
    select_record,
)
from rice_dashboard.records.reading.table import Column, Table
from rice_dashboard.records.signal import Treatment
from rice_dashboard.scenario.capacity import capacity
from rice_dashboard.tabs.data.report import understood

_FAILED = "This file could not be read. Export it as CSV, with one column for the time and one for the signal."
_POSITION = Column(0, np.empty(0), "position", "m")  # the example's signal
_held: dict[int, int] = {}  # the bytes of each visitor's file


@dataclass(frozen=True)
class Request:
    """Without data, it is for the example."""

    name: str = ""
    data: bytes | None = field(default=None, repr=False)
    dialect: Dialect = field(default_factory=Dialect)
    choice: Choice = field(default_factory=Choice)
    how: Treatment = field(default_factory=Treatment)
    level: float | None = None


@dataclass(frozen=True, eq=False)
class Outcome:
    """As far as the work got. The `problem` says why it got no further, and an analysis is then from before."""

    request: Request = Request()
    table: Table | None = None
    reading: Reading | None = None
    analysis: Analysis | None = None
    problem: str = ""

    @property
    def facts(self) -> dict[str, str]:
        if self.request.data is None:
            p = EXAMPLE
            return {
                "record": "a simulated example",
                "made with": f"β = {p.beta:g}, ω₀ = {p.omega0:g}, k = {p.k:g}",
            }
        return (
            understood(self.request.name, self.table, self.reading)
            if self.table and self.reading
            else {"file": self.request.name}
        )


def worked(request: Request, last: Outcome) -> Outcome:
    """Only the stages that the request changes are done again."""
    done, old = Outcome(request), last.request
    same_table = request.data is old.data and request.dialect == old.dialect
    try:
        if request.data is None:
            reading = (same_table and last.reading) or Reading(simulated_record(), _POSITION, "")
        else:
            table = (same_table and last.table) or read_table(request.data, request.dialect)
            done = replace(done, table=table)
            reading = (
                same_table and request.choice == old.choice and last.reading
            ) or select_record(table, request.choice)
        done = replace(
            done, reading=reading, analysis=last.analysis if reading is last.reading else None
        )
        if done.analysis and done.analysis.how == request.how:
            return replace(done, analysis=with_marked_level(done.analysis, request.level))
        return replace(done, analysis=analyse_record(reading.record, request.how, request.level))
    except ValueError as error:
        return replace(done, problem=str(error))
    except Abandoned:
        raise
    except (
        Exception
    ) as error:  # The log gets no more than its kind, since its text may quote the record.
        logging.getLogger(__name__).error("A record could not be read: %s.", type(error).__name__)
        return replace(done, problem=_FAILED)


class RecordSession(param.Parameterized):
    request = param.ClassSelector(class_=Request, default=Request(), instantiate=False)
    outcome = param.ClassSelector(class_=Outcome, default=Outcome(), instantiate=False)
    busy = param.Boolean(False)
    refusal = param.String(doc="Why a file was not taken. The record before it stays.")

    def __init__(self) -> None:
        super().__init__()
        self._document, self._turn = pn.state.curdoc, TimeSlice()
        self.cleanups: list[Callable[[], None]] = []
        pn.state.on_session_destroyed(self._ended)

    def _ended(self, _: object) -> None:
        """At once: the page itself may wait long for a collection."""
        self._turn.abandoned = True
        _held.pop(id(self), None)
        with param.discard_events(self):
            self.request, self.outcome = Request(), Outcome()
        for cleanup in self.cleanups:
            cleanup()

    def admit(self, name: str, size: int) -> bool:
        try:
            require_small_file(size)
            if size + sum(_held.values()) - _held.get(id(self), 0) > 1e6 * capacity().megabytes:
                raise ValueError(
                    f"This server holds up to {capacity().megabytes:,} MB of visitors' files, and has no room for "
                    f"{size / 1e6:.3g} MB more. Try a shorter record, or try later."
                )
        except ValueError as error:
            self.refusal = f"{name} was not opened. {error}"
            return False
        _held[id(self)], self.refusal = size, ""
        return True

    def take(self, name: str = "", data: bytes | None = None) -> None:
        """A new record starts afresh."""
        _held[id(self)] = len(data or b"")
        self.ask(Request(name, data))

    def change(self, part: str, **changes: Any) -> None:
        """Of the request itself, or of one of its parts."""
        changes = {part: replace(getattr(self.request, part), **changes)} if part else changes
        if (request := replace(self.request, **changes)) != self.request:
            self.ask(request)

    def ask(self, request: Request) -> None:
        self._turn.abandoned, self._turn = True, TimeSlice()
        self.param.update(request=request, busy=True, refusal="")
        threading.Thread(
            target=self._work, args=(request, self._turn), name="rice-record", daemon=True
        ).start()

    def _work(self, request: Request, turn: TimeSlice) -> None:
        PAUSE.set(turn.pause)
        try:
            with turn:
                outcome = worked(request, self.outcome)
        except Abandoned:
            return
        if not turn.abandoned:
            self._document.add_next_tick_callback(partial(self._show, outcome, turn))

    def _show(self, outcome: Outcome, turn: TimeSlice) -> None:
        if not turn.abandoned:
            with pn.io.hold(self._document):
                self.param.update(outcome=outcome, busy=False)
