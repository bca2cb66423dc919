"""A record inside a worker process. serving/open_file.py is the server's side.

A visitor's file has a process to itself, so this module can hold it. The simulated example is
worked on in the processes that all visitors share.
"""

import io
import logging
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from rice_dashboard.dashboard.serving.memory import lack_of_memory, memory_for
from rice_dashboard.dashboard.serving.worker_process import report
from rice_dashboard.tabs.data.settings import RecordSettings
from rice_dashboard.tabs.data.work import Outcome, RecordWork

_FAILED = (
    "This file could not be read. "
    "Export it as CSV, with one column for the time and one for the signal."
)


@dataclass
class _Held:
    content: io.BytesIO = field(default_factory=io.BytesIO)
    outcome: Outcome = field(default_factory=Outcome)
    room: int = 0  # the bytes of memory that this process may use


_held = _Held()


def within(room: int, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Call a function, during which a record that needs more memory than this is refused."""
    _held.room = room
    return function(*arguments)


def add_to_file(piece: bytes) -> None:
    _held.content.write(piece)


def _admit(samples: int) -> None:
    needed = memory_for(_held.content.tell(), samples)
    if needed > _held.room:
        raise ValueError(lack_of_memory(needed))
    report(needed)


def _finished(work: RecordWork) -> Outcome:
    try:
        work.run()
    except Exception as error:
        # The log gets only the kind of the error, since its text may quote the record.
        logging.getLogger(__name__).error("A record could not be read: %s.", type(error).__name__)
        work.fail(_FAILED)
    return work.outcome


@lru_cache(maxsize=4)
def _example(settings: RecordSettings) -> Outcome:
    is_untreated = settings == RecordSettings()
    return _finished(
        RecordWork(settings, Outcome() if is_untreated else _example(RecordSettings()))
    )


def outcome_for(settings: RecordSettings, accepted: RecordSettings | None) -> Outcome:
    """Work on the file or the example. After a problem, the earlier analysis is kept."""
    if settings.file is None:
        outcome = _example(settings)
        if outcome.problem and accepted is not None and accepted.file is None:
            return _finished(RecordWork(settings, _example(accepted)))
        return outcome

    if settings != _held.outcome.settings:
        # The value of a BytesIO is no copy.
        work = RecordWork(settings, _held.outcome, _held.content.getvalue(), _admit)
        _held.outcome = _finished(work)
    return _held.outcome
