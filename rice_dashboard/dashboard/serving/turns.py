"""Time slices for slow Python work, which one thread at a time does for all visitors.

Such work holds the interpreter lock, so more threads would starve the one that serves the page.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

_SLICE_SECONDS = 0.01


@dataclass
class _Schedule:
    """Who runs and who waits. Each change of it is announced through `changed`."""

    changed: threading.Condition = field(default_factory=threading.Condition)
    running: "TimeSlice | None" = None
    waiting: "list[TimeSlice]" = field(default_factory=list)
    urgent_tasks: int = 0

    def may_run(self, candidate: "TimeSlice") -> bool:
        if self.running is not None or self.urgent_tasks > 0:
            return False
        return candidate is min(self.waiting, key=lambda waiter: waiter.seconds_used)


_schedule = _Schedule()


@contextmanager
def urgently() -> Iterator[None]:
    """Mark work that a visitor is watching. All slow work stands still, from its next pause."""
    with _schedule.changed:
        _schedule.urgent_tasks += 1
    try:
        yield
    finally:
        with _schedule.changed:
            _schedule.urgent_tasks -= 1
            _schedule.changed.notify_all()


class Abandoned(Exception):
    """Nobody is waiting for the work any more."""


class TimeSlice:
    """One thread's right to do slow work, which it holds inside a `with` block.

    The thread that has used the least time goes next, so quick work never waits for slow work.
    The work must call `pause` often. Any thread may set `abandoned`, and the work then ends with
    `Abandoned` at its next pause.
    """

    def __init__(self) -> None:
        self.abandoned = False
        self.seconds_used = 0.0
        self._started_at = 0.0

    def __enter__(self) -> None:
        self._acquire()

    def __exit__(self, *_exception: object) -> None:
        self._release()

    def pause(self) -> None:
        """Let other work go first, if this slice is used up or there is urgent work."""
        used_up = time.perf_counter() > self._started_at + _SLICE_SECONDS
        if used_up or self.abandoned or _schedule.urgent_tasks > 0:
            self.sleep(0)

    def sleep(self, seconds: float) -> None:
        """Sleep, and let other work run meanwhile."""
        with self.given_up():
            time.sleep(seconds)

    @contextmanager
    def given_up(self) -> Iterator[None]:
        """Let other work run while this thread waits for something else."""
        self._release()
        try:
            yield
        finally:
            self._acquire()
        if self.abandoned:
            raise Abandoned

    def _acquire(self) -> None:
        with _schedule.changed:
            _schedule.waiting.append(self)
            while not _schedule.may_run(self):
                _schedule.changed.wait()
            _schedule.waiting.remove(self)
            _schedule.running = self
            self._started_at = time.perf_counter()

    def _release(self) -> None:
        with _schedule.changed:
            _schedule.running = None
            self.seconds_used += time.perf_counter() - self._started_at
            _schedule.changed.notify_all()
