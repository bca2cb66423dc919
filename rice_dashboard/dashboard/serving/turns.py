"""Slow Python work, for all visitors, done by one thread at a time. More would starve the one that serves the page."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_SLICE = 0.01  # seconds
_CHANGED = threading.Condition()
_waiting: list["TimeSlice"] = []
_urgent: list[None] = []


@contextmanager
def urgently() -> Iterator[None]:
    """For work that a visitor is watching. All other work stands still meanwhile, from its next pause."""
    _urgent.append(None)
    try:
        yield
    finally:
        with _CHANGED:
            _urgent.pop()
            _CHANGED.notify_all()


class Abandoned(Exception):
    """Nobody is waiting for the work any more."""


class TimeSlice:
    """One thread's claim. Whoever has had the least time goes next, so quick work never waits for slow work."""

    _holder: "TimeSlice | None" = None

    def __init__(self) -> None:
        self.abandoned, self._used, self._since = False, 0.0, 0.0

    def __enter__(self) -> None:
        with _CHANGED:
            _waiting.append(self)
            while (
                TimeSlice._holder
                or _urgent
                or min(_waiting, key=lambda turn: turn._used) is not self
            ):
                _CHANGED.wait()
            _waiting.remove(self)
            TimeSlice._holder, self._since = self, time.perf_counter()

    def __exit__(self, *_: object) -> None:
        with _CHANGED:
            TimeSlice._holder, self._used = None, self._used + time.perf_counter() - self._since
            _CHANGED.notify_all()

    @contextmanager
    def given_up(self) -> Iterator[None]:
        """For waiting on something else."""
        self.__exit__()
        try:
            yield
        finally:
            self.__enter__()
        if self.abandoned:
            raise Abandoned

    def sleep(self, seconds: float) -> None:
        with self.given_up():
            time.sleep(seconds)

    def pause(self) -> None:
        if self.abandoned or _urgent or time.perf_counter() > self._since + _SLICE:
            self.sleep(0)
