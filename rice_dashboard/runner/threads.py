"""The threads of this process, which all simulations share."""

import contextlib
import functools
import heapq
import itertools
import os
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

from rice_dashboard.arguments import Array
from rice_dashboard.runner.workers import Submit
from rice_dashboard.simulation.ensemble import BATCH_STEPS, batch_sums
from rice_dashboard.simulation.plan import LANES, Plan

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _give_way(niceness: int) -> None:
    """Only on Linux does a thread have a priority of its own."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.nice(niceness)


class Threads:
    def __init__(self, niceness: int) -> None:
        self.place, self.slots = 0.0, CORES
        self._pool = ThreadPoolExecutor(CORES, "rice", _give_way, (niceness,))
        self._queue: list[tuple[float, int, Callable[[], None]]] = []
        self._lock, self._arrivals = threading.Lock(), itertools.count()

    def tasks(self, bundle: list[range]) -> Iterator[list[range]]:
        return ([batch] for batch in bundle)

    def for_run(self, plan: Plan, seed: int) -> Submit:
        def submit(
            place: float, task: list[range], done: Callable[[Callable[[], Array]], None]
        ) -> None:
            with self._lock:
                heapq.heappush(
                    self._queue,
                    (
                        place,
                        next(self._arrivals),
                        lambda: done(lambda: batch_sums(plan, seed, *task)),
                    ),
                )
            self._pool.submit(self._serve)

        return submit

    def _serve(self) -> None:
        with self._lock:
            self.place, _, work = heapq.heappop(self._queue)
        work()


_threads = functools.cache(Threads)
if hasattr(os, "register_at_fork"):  # threads do not survive a fork
    os.register_at_fork(after_in_child=_threads.cache_clear)


def threads(plan: Plan, background: bool = False) -> Threads:
    """In the `background` they give way to the thread that serves the page.

    A batch cannot be interrupted, and holds at least one block. Blocks too long to wait for get threads apart.
    """
    return _threads(10 * background + (LANES * plan.cost > 3 * BATCH_STEPS))
