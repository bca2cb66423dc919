"""A visitor's file, in a worker process of its own.

The file goes to that process piece by piece, and reaches no cache and no disk. When it is closed
the process is killed, and all its memory is free at once.
"""

import asyncio
import logging
from collections.abc import Callable
from typing import Any

from rice_dashboard.dashboard import record_worker
from rice_dashboard.dashboard.serving import memory
from rice_dashboard.dashboard.serving.pools import FOR_RECORDS
from rice_dashboard.dashboard.serving.workers import Result, TaskFailed, Worker, WorkerLost
from rice_dashboard.tabs.data.settings import File

_SECONDS_BETWEEN_LOOKS_AT_THE_MEMORY = 0.02
_LOST = "The process that held this file has ended, perhaps for lack of memory. Open it again."
_FAILED = "This could not be worked out for this record. Try another treatment, or another signal."

_log = logging.getLogger(__name__)


class FileProblem(Exception):
    """Its message tells the visitor why the work on her file has failed."""


class OpenFile:
    def __init__(self, file: File, claim: memory.Claim) -> None:
        self.file = file
        self.claim = claim
        self.received = 0  # bytes
        self._starting = asyncio.create_task(FOR_RECORDS.worker())
        self._bytes_at_first: int | None = None
        self._lock = asyncio.Lock()  # The worker does one task at a time.
        self._reason_for_closing = ""

    @property
    def size(self) -> int:
        return self.claim.file_bytes

    async def add(self, piece: bytes) -> None:
        """Take no more than was announced, since only that size was admitted."""
        piece = piece[: self.size - self.received]
        self.received += len(piece)
        await self.run(record_worker.add_to_file, piece)

    async def run(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Have the worker call a function, or raise a `FileProblem`.

        If this is cancelled before its turn, the function is not called. Later it runs to its end,
        because killing the worker would lose the file.
        """
        await self._lock.acquire()
        running = asyncio.create_task(self._run(function, arguments))
        running.add_done_callback(self._on_done)
        return await asyncio.shield(running)

    def _on_done(self, running: asyncio.Task[Any]) -> None:
        self._lock.release()
        if not running.cancelled():
            running.exception()  # asyncio would log a failure that nobody awaits any more.

    async def _run(self, function: Callable[..., Result], arguments: tuple[Any, ...]) -> Result:
        try:
            worker = await self._starting
            if self._bytes_at_first is None:
                self._bytes_at_first = worker.resident_bytes()
            room = memory.room_for(self.claim)
            task = worker.run(
                record_worker.within, room, function, arguments, listener=self._set_aside
            )
            while not task.done():
                await asyncio.wait([task], timeout=_SECONDS_BETWEEN_LOOKS_AT_THE_MEMORY)
                self._check_memory(worker, self._bytes_at_first)
            result: Result = task.result()
            return result
        except WorkerLost:
            if not self._reason_for_closing:
                _log.warning("The process of a record has died.")
            self.close(_LOST)
            raise FileProblem(self._reason_for_closing) from None
        except TaskFailed:
            # The traceback stays out of the log, since its text may quote the record.
            _log.error("The work on a record failed in %s.", function.__name__)
            raise FileProblem(_FAILED) from None

    def _set_aside(self, needed: int) -> None:
        """The worker has counted the samples, and says what any later treatment may need."""
        self.claim.memory = max(self.claim.memory, needed)

    def _check_memory(self, worker: Worker, bytes_at_first: int) -> None:
        """What it takes to read a file cannot be known in advance, so it is watched."""
        used = memory.BYTES_OF_A_WORKER + worker.resident_bytes() - bytes_at_first
        if used <= self.claim.memory:
            return
        if used > memory.room_for(self.claim):
            self.close(memory.lack_of_memory(used))
        else:
            self.claim.memory = used

    def close(self, reason: str = "The file has been closed.") -> None:
        self._reason_for_closing = self._reason_for_closing or reason
        memory.release(self.claim)
        if self._starting.done():
            _kill_once_started(self._starting)
        else:
            self._starting.add_done_callback(_kill_once_started)


def _kill_once_started(starting: asyncio.Task[Worker]) -> None:
    if not starting.cancelled() and starting.exception() is None:
        starting.result().kill()
