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

from rice_dashboard.runner.workers import GetSums, Submit, Task
from rice_dashboard.simulation.ensemble import BATCH_STEPS, batch_sums
from rice_dashboard.simulation.plan import LANES, Plan

_LONG_BLOCK_STEPS = 3 * BATCH_STEPS  # A block of more steps is too long for other runs to wait for.


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


CORES = _usable_cores()


def _lower_priority(niceness: int) -> None:
    """Lower the priority of the calling thread. Only on Linux does a thread have one of its own."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.nice(niceness)


class Threads:
    """A thread for each core, which do the waiting tasks in the order of their positions."""

    def __init__(self, niceness: int) -> None:
        self.position = 0.0
        self.slots = CORES
        self._pool = ThreadPoolExecutor(
            CORES, thread_name_prefix="rice", initializer=_lower_priority, initargs=(niceness,)
        )
        self._lock = threading.Lock()
        # This is a heap of the position, the order of arrival, which breaks ties, and the work.
        self._queue: list[tuple[float, int, Callable[[], None]]] = []
        self._arrivals = itertools.count()

    def tasks(self, bundle: list[range]) -> Iterator[Task]:
        """Yield each batch as a task, so that no thread is taken for long."""
        for batch in bundle:
            yield [batch]

    def for_run(self, plan: Plan, seed: int) -> Submit:
        """Return the function by which one run submits its tasks."""

        def submit(position: float, task: Task, finish: Callable[[GetSums], None]) -> None:
            (batch,) = task

            def work() -> None:
                # The batch is computed only if `finish` asks for it. A cancelled run does not.
                finish(lambda: batch_sums(plan, seed, batch))

            with self._lock:
                heapq.heappush(self._queue, (position, next(self._arrivals), work))
            # The pool's own queue is in order of arrival, so it is only told that there is work.
            self._pool.submit(self._do_next_task)

        return submit

    def _do_next_task(self) -> None:
        with self._lock:
            self.position, _, work = heapq.heappop(self._queue)
        work()


_shared_threads = functools.cache(Threads)  # There is one set of threads for each niceness.
if hasattr(os, "register_at_fork"):  # Threads do not survive a fork.
    os.register_at_fork(after_in_child=_shared_threads.cache_clear)


def threads(plan: Plan) -> Threads:
    """Return the threads for a plan.

    A batch cannot be interrupted, and holds at least one block. So blocks that are too long to wait
    for get threads of their own, of a slightly lower priority.
    """
    is_long = LANES * plan.cost > _LONG_BLOCK_STEPS
    return _shared_threads(niceness=1 if is_long else 0)
