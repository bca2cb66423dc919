"""One simulation, from its first batch to its result."""

import math
import threading
from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rice_dashboard.arguments import Array, whole
from rice_dashboard.processes.duffing import Duffing
from rice_dashboard.processes.levels import Level
from rice_dashboard.processes.process import Process
from rice_dashboard.runner.cluster import Cluster
from rice_dashboard.runner.threads import threads
from rice_dashboard.runner.workers import Workers
from rice_dashboard.simulation.ensemble import Simulation, bundles, estimate, make_plan
from rice_dashboard.simulation.gjf_plan import StepRule
from rice_dashboard.simulation.plan import Plan

Totals = tuple[Array, int]  # sums, and the trajectories in them
_AHEAD = 4  # times the slots: how many tasks may be done or under way beyond one that is late


class Run:
    """A simulation under way, which hands out a few tasks at a time.

    Batches are added up in their own order, first within a bundle and then bundle by bundle, whichever ends first.
    So the result does not depend on who did them. `doublings` has the totals at each doubling of the trajectories.
    """

    def __init__(
        self,
        plan: Plan,
        trajectories: int,
        seed: int,
        workers: Workers | None = None,
        most: float = math.inf,
        share: float = 1.0,
    ) -> None:
        """At `most` so many tasks run at once. `share` is its claim on the workers, beside other runs."""
        self.plan, self.trajectories, self.doublings = plan, trajectories, deque[Totals]()
        hired = self._workers = workers or threads(plan)
        self._tasks = (
            (task, b[-1].stop) for b in bundles(plan, trajectories) for task in hired.tasks(b)
        )
        self._submit, self._most, self._price = hired.for_run(plan, seed), most, plan.price / share
        self._lock, self._ended = threading.RLock(), threading.Event()
        self._early: dict[int, tuple[int, int, Array]] = {}
        self._closed = self._open = np.zeros(())
        self._done, self._running, self._place = 0, 0, 0.0
        self._failure: Exception | None = None
        self._hand_out()

    def _hand_out(self) -> None:
        slots = min(self._workers.slots, self._most)
        with self._lock:
            while (
                not self.ended
                and self._running < slots
                and self._running + len(self._early) < _AHEAD * slots
            ):
                task, end = next(self._tasks, (None, 0))
                if task is None:
                    return
                place, taken = (
                    max(self._place, self._workers.place),
                    range(task[0].start, task[-1].stop),
                )
                self._place, self._running = place + self._price * len(taken), self._running + 1
                self._submit(place, task, partial(self._finish, taken, end))

    def _finish(self, taken: range, end: int, sums: Callable[[], Array]) -> None:
        try:
            if not self.ended:
                self._add(taken, end, sums())
                self._hand_out()
        except Exception as failure:
            self._failure = failure
            self._ended.set()

    def _add(self, taken: range, end: int, sums: Array) -> None:
        with self._lock:
            self._early[taken.start], self._running = (taken.stop, end, sums), self._running - 1
            while self._done in self._early and not self.ended:
                before = self._done
                self._done, end, sums = self._early.pop(before)
                self._open = self._open + sums
                if self._done == end:
                    self._closed, self._open = self._closed + self._open, np.zeros(())
                if self._done.bit_length() > before.bit_length():
                    self.doublings.append(self.totals())
            if self._done == self.trajectories:
                self._ended.set()

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()

    def cancel(self) -> None:
        with self._lock:
            self._ended.set()

    @property
    def ended(self) -> bool:
        return self._ended.is_set()

    def totals(self) -> Totals:
        """Of what is finished, even after a failure."""
        with self._lock:
            return self._closed + self._open, self._done

    def checked(self) -> Totals:
        if self._failure:
            raise self._failure
        return self.totals()

    def wait(self, progress: Callable[[], object] = lambda: None) -> Totals:
        """Wait for the end, calling `progress` now and then. An interrupt cancels the run."""
        with self:
            while not self._ended.wait(0.1):  # on Windows, an endless wait would be deaf to Ctrl-C
                progress()
        return self.checked()


def simulate(
    p: Process | Duffing,
    edges: ArrayLike,
    levels: Level | Iterable[Level],
    *,
    trajectories: int = 100_000,
    seed: int = 0,
    method: str = "auto",
    dt: StepRule = None,
    workers: int | None = None,
    client: Any = None,
) -> Simulation:
    """Count the crossings of the levels in each time bin. The process starts at t = 0.

    `method="auto"` takes exact steps and finds the crossings between them. `method="gjf"` is the paper's
    integrator; its `dt` is a number, a function of t, or None for the paper's α√t rule. A bin from t = 0 in
    which the count is infinite is NaN. At most `workers` batches run at once: on threads, or on the cluster of
    a Dask `client`. A seed gives the same numbers either way.
    """
    trajectories, seed = whole("trajectories", trajectories, 1, 10**15), whole("seed", seed, 0)
    most = math.inf if workers is None else whole("workers", workers, 1)
    plan = make_plan(p, edges, levels, trajectories, method, dt)
    return estimate(
        plan,
        *Run(plan, trajectories, seed, None if client is None else Cluster(client), most).wait(),
    )
