"""Worker processes that all visitors share, arranged so that quick tasks never wait for slow ones.

Nobody can tell in advance how long a task will take. So a pool has two groups of workers. A task
starts in the quick group. If it overstays, its worker moves to the slow group and to a lower
priority, and a new worker takes its place.
"""

import asyncio
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from rice_dashboard.dashboard.serving.workers import (
    Launcher,
    Listener,
    Priority,
    Result,
    Worker,
    WorkerLost,
)

_SECONDS_OF_IDLENESS_BEFORE_ENDING = 120


class _Group:
    """Up to `most` workers of one priority. So many of them as are `kept` are always there."""

    def __init__(self, launcher: Launcher, priority: Priority, kept: int, most: int) -> None:
        self.priority = priority
        self.busy: set[Worker] = set()
        self._launcher = launcher
        self._kept = kept
        self._most = most
        self._idle: dict[Worker, asyncio.TimerHandle] = {}  # The one idle for longest comes first.
        self._starting: set[asyncio.Task[None]] = set()
        self._waiting: deque[asyncio.Future[Worker]] = deque()

    @property
    def _size(self) -> int:
        return len(self.busy) + len(self._idle) + len(self._starting)

    def knows(self, subject: object) -> bool:
        """Say whether an idle worker has just worked on this."""
        return subject is not None and any(worker.subject == subject for worker in self._idle)

    async def take(self, subject: object) -> Worker:
        """Wait for a worker. One that knows the subject is preferred, for its filled caches."""
        for worker in sorted(self._idle, key=lambda worker: worker.subject != subject):
            self._idle.pop(worker).cancel()
            if worker.is_alive:
                self.busy.add(worker)
                return worker
            worker.kill()

        turn: asyncio.Future[Worker] = asyncio.get_running_loop().create_future()
        self._waiting.append(turn)
        self.fill()
        try:
            return await turn
        except asyncio.CancelledError:
            if turn in self._waiting:
                self._waiting.remove(turn)
            elif not turn.cancelled() and turn.exception() is None:
                self.give_back(turn.result())
            raise

    def give_back(self, worker: Worker) -> None:
        """Pass a worker to whoever has waited longest, or else let it rest."""
        if not worker.is_alive:
            self.remove(worker)
            return
        turn = self._next_turn()
        if turn is not None:
            self.busy.add(worker)
            turn.set_result(worker)
            return
        self.busy.discard(worker)
        self._idle[worker] = asyncio.get_running_loop().call_later(
            _SECONDS_OF_IDLENESS_BEFORE_ENDING, self._end_if_spare, worker
        )

    def remove(self, worker: Worker) -> None:
        """Give up a busy worker, and start another if one is needed."""
        self.busy.discard(worker)
        self.fill()

    def adopt(self, worker: Worker) -> bool:
        """Take over a busy worker from another group, and say whether there was room for it."""
        if self._size >= self._most and self._idle:
            self._end(next(iter(self._idle)))
        if self._size >= self._most:
            return False
        self.busy.add(worker)
        worker.lower_priority(self.priority)
        return True

    def fill(self) -> None:
        """Start the workers that are to be kept, and one for each task that waits."""
        while self._size < self._most:
            if self._size >= self._kept and len(self._starting) >= len(self._waiting):
                return
            self._starting.add(asyncio.create_task(self._start_worker()))

    async def _start_worker(self) -> None:
        try:
            worker = await self._launcher.worker()
        except WorkerLost as error:
            self._starting.discard(asyncio.current_task())
            # Those who wait are told, unless a worker is left that will come to them.
            while not self._size and (turn := self._next_turn()):
                turn.set_exception(error)
            return
        self._starting.discard(asyncio.current_task())
        worker.lower_priority(self.priority)
        self.give_back(worker)

    def _next_turn(self) -> asyncio.Future[Worker] | None:
        while self._waiting:
            turn = self._waiting.popleft()
            if not turn.cancelled():
                return turn
        return None

    def _end_if_spare(self, worker: Worker) -> None:
        if self._size > self._kept:
            self._end(worker)

    def _end(self, worker: Worker) -> None:
        self._idle.pop(worker).cancel()
        worker.kill()


@dataclass(frozen=True, kw_only=True)
class Rules:
    """How a pool shares out its workers."""

    ready_workers: int
    """So many quick workers are kept ready."""

    most_quick_workers: int
    most_slow_workers: int

    quick_seconds: float
    """A task that takes longer counts as slow."""

    slow_priority: Priority

    seconds_to_stop: float
    """A task that is no longer wanted has so long to end, before its worker is killed."""


class Pool:
    """All of its methods must be called on the event loop."""

    def __init__(self, launcher: Launcher, rules: Rules) -> None:
        self.launcher = launcher
        self.rules = rules
        self._quick = _Group(
            launcher, Priority.NORMAL, kept=rules.ready_workers, most=rules.most_quick_workers
        )
        self._slow = _Group(launcher, rules.slow_priority, kept=0, most=rules.most_slow_workers)

    @property
    def tasks_running(self) -> int:
        return len(self._quick.busy) + len(self._slow.busy)

    def start(self) -> None:
        """Start the workers that are kept ready, ahead of the first task."""
        self._quick.fill()

    async def run(
        self,
        function: Callable[..., Result],
        *arguments: Any,
        is_slow: bool = False,
        subject: object = None,
        listener: Listener | None = None,
        on_slow: Callable[[], None] = lambda: None,
    ) -> Result:
        """Have a worker call a function. Cancelling this abandons the work.

        Parameters
        ----------
        is_slow
            Whether the task is expected to be slow. It then leaves the quick workers alone.
        subject
            Tasks with equal subjects go to the same worker, if that is free.
        listener
            It gets all that the task reports.
        on_slow
            It is called if the task turns out to be slow.

        Raises
        ------
        WorkerLost, TaskFailed
        """
        group = self._slow if is_slow or self._slow.knows(subject) else self._quick
        worker = await group.take(subject)
        worker.subject = subject
        task = worker.run(function, *arguments, listener=listener)
        task.add_done_callback(lambda task: self._release(worker, task))
        try:
            if group is self._slow or await self._ends_quickly(task):
                return await asyncio.shield(task)
            on_slow()
            if self._slow.adopt(worker):
                self._quick.remove(worker)
                return await asyncio.shield(task)
        except asyncio.CancelledError:
            self._abandon(worker, task)
            raise

        # The slow group is full, so the task begins again when its turn comes there.
        worker.kill()
        return await self.run(
            function, *arguments, is_slow=True, subject=subject, listener=listener
        )

    async def _ends_quickly(self, task: asyncio.Future[Any]) -> bool:
        """The time is waited in two halves, in case it was the server's thread that was held up."""
        for _ in range(2):
            await asyncio.wait([task], timeout=self.rules.quick_seconds / 2)
            if task.done():
                return True
        return False

    def _abandon(self, worker: Worker, task: asyncio.Future[Any]) -> None:
        if task.done():
            return
        worker.should_stop = True
        killing = asyncio.get_running_loop().call_later(self.rules.seconds_to_stop, worker.kill)
        task.add_done_callback(lambda task: killing.cancel())

    def _release(self, worker: Worker, task: asyncio.Future[Any]) -> None:
        task.exception()  # asyncio would log the failure of a task that nobody awaits any more.
        group = self._slow if worker in self._slow.busy else self._quick
        group.give_back(worker)
