"""Runs a simulation in short batches on one shared pool of threads, with progress and cancelling."""

import functools
import os
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from .processes.arguments import Array, whole
from .processes.levels import Level
from .processes.process import Process
from .simulation.ensemble import Simulation, batch_sums, batches, compile_kernels, estimate, make_plan
from .simulation.gjf_plan import StepRule
from .simulation.plan import Plan

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@functools.cache
def pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(CORES, thread_name_prefix="rice")


@functools.cache
def warm() -> Future[None]:
    """Get the kernels ready without holding up this process, whose other threads may be serving a page.

    Compiling takes the interpreter lock for seconds. So a child process fills the cache, and this one loads it.
    """

    def prepare() -> None:
        command = f"from {compile_kernels.__module__} import compile_kernels; compile_kernels()"
        subprocess.run(
            [sys.executable, "-c", command], cwd=Path(__file__).parent.parent, check=False, capture_output=True
        )
        compile_kernels()

    return ThreadPoolExecutor(1, thread_name_prefix="rice-warm").submit(prepare)


if hasattr(os, "register_at_fork"):  # threads do not survive a fork
    os.register_at_fork(after_in_child=pool.cache_clear)
    os.register_at_fork(after_in_child=warm.cache_clear)


class Run:
    """A simulation under way. After each batch a worker goes to the back of the queue, so runs take turns.

    Batches are added up in their own order, whichever ends first, so the result does not depend on the workers.
    """

    def __init__(self, plan: Plan, trajectories: int, seed: int, workers: int = CORES) -> None:
        self._plan, self._trajectories, self._seed = plan, trajectories, seed
        self._batches = batches(plan, trajectories)
        self._lock, self._ended = threading.Lock(), threading.Event()
        self._early: dict[int, tuple[int, Array]] = {}
        self._sums, self._done = np.zeros(()), 0
        self._doublings: deque[tuple[Array, int]] = deque()
        self._failure: Exception | None = None
        for _ in range(min(workers, CORES)):
            pool().submit(self._work)

    def _work(self) -> None:
        try:
            with self._lock:
                batch = None if self._ended.is_set() else next(self._batches, None)
            if batch is not None:
                self._add(batch, batch_sums(self._plan, self._seed, batch))
                pool().submit(self._work)
        except Exception as failure:
            self._failure = failure
            self._ended.set()

    def _add(self, batch: range, sums: Array) -> None:
        with self._lock:
            self._early[batch.start] = batch.stop, sums
            while self._done in self._early:
                before = self._done
                self._done, sums = self._early.pop(before)
                self._sums = self._sums + sums
                if self._done.bit_length() > before.bit_length():
                    self._doublings.append((self._sums, self._done))
            if self._done == self._trajectories:
                self._ended.set()

    def cancel(self) -> None:
        self._ended.set()

    @property
    def started(self) -> bool:
        """Whether `next_estimate` has something to give."""
        return bool(self._done or self._failure)

    @property
    def ended(self) -> bool:
        return self._ended.is_set()

    def totals(self) -> tuple[Array, int]:
        """The latest sums, and the trajectories in them."""
        if self._failure:
            raise self._failure
        with self._lock:
            return self._sums, self._done

    def next_estimate(self) -> Simulation:
        """The next estimate to show: one for each doubling of the trajectories in turn, then the latest."""
        latest = self.totals()
        return estimate(self._plan, *(self._doublings.popleft() if self._doublings else latest))

    def wait(self, progress: Callable[[int], None] = lambda _: None) -> None:
        """Wait for the end, telling `progress` how many trajectories are done. An interrupt cancels the run."""
        try:
            while not self._ended.wait(0.2):  # on Windows, an endless wait would be deaf to Ctrl-C
                progress(self._done)
        finally:
            self.cancel()

    def result(self, progress: Callable[[int], None] = lambda _: None) -> Simulation:
        self.wait(progress)
        return estimate(self._plan, *self.totals())


def simulate(
    p: Process,
    edges: ArrayLike,
    levels: Level | Iterable[Level],
    *,
    trajectories: int = 100_000,
    seed: int = 0,
    method: str = "auto",
    dt: StepRule = None,
    workers: int | None = None,
) -> Simulation:
    """Count the crossings of the levels in each time bin. The process starts at t = 0.

    `method="auto"` takes exact steps and finds the crossings between them. `method="gjf"` is the paper's
    integrator; its `dt` is a number, a function of t, or None for the paper's α√t rule. A bin from t = 0 in
    which the count is infinite is NaN. A seed gives the same numbers for any number of workers.
    """
    trajectories, seed = whole("trajectories", trajectories, 1, 10**15), whole("seed", seed, 0)
    workers = CORES if workers is None else whole("workers", workers, 1)
    return Run(make_plan(p, edges, levels, trajectories, method, dt), trajectories, seed, workers).result()
