"""One simulation, from its first batch to its result."""

import math
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rice_dashboard.arguments import Array, whole
from rice_dashboard.processes.kinds import AnyProcess
from rice_dashboard.processes.levels import Level
from rice_dashboard.runner.cluster import Cluster
from rice_dashboard.runner.threads import threads
from rice_dashboard.runner.workers import GetSums, Task, Workers
from rice_dashboard.simulation.ensemble import Simulation, bundles, estimate, make_plan
from rice_dashboard.simulation.gjf_plan import StepRule
from rice_dashboard.simulation.plan import Plan

if TYPE_CHECKING:  # Dask is optional, and slow to import.
    from distributed import Client

Totals = tuple[Array, int]  # These are sums, and the number of trajectories in them.

_MAX_TRAJECTORIES = 10**15

# While a task is late, this many tasks for each slot may be under way, or done and waiting for it.
_MAX_AHEAD = 4

# A wait wakes this often to report progress. On Windows, an endless one would be deaf to Ctrl-C.
_WAKE_SECONDS = 0.1


class _Span(NamedTuple):
    """The trajectories of one task, and whether they are the last of their bundle."""

    start: int
    stop: int
    ends_bundle: bool


def _tasks(plan: Plan, trajectories: int, workers: Workers) -> Iterator[tuple[Task, _Span]]:
    for bundle in bundles(plan, trajectories):
        for task in workers.tasks(bundle):
            stop = task[-1].stop
            yield task, _Span(task[0].start, stop, ends_bundle=stop == bundle[-1].stop)


class Run:
    """A simulation under way. It starts at once, and hands out a few tasks at a time.

    Batches are added up in their own order, first within a bundle and then bundle by bundle,
    whichever ends first. So even the rounding of the result does not depend on who did them.

    Parameters
    ----------
    plan, trajectories, seed
        What to simulate.
    workers
        Who does the batches. The default is the threads of this process.
    most
        At most this many tasks run at once.
    share
        The run's claim on the workers, beside that of other runs.

    Attributes
    ----------
    doublings
        The totals at each doubling of the trajectories that are done.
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
        self.plan = plan
        self.trajectories = trajectories
        self.doublings: deque[Totals] = deque()

        self._workers = threads(plan) if workers is None else workers
        self._submit = self._workers.for_run(plan, seed)
        self._tasks = _tasks(plan, trajectories, self._workers)
        self._most_running = most
        self._running = 0
        self._position = 0.0  # The next task is queued here; see `workers`.
        self._position_per_trajectory = plan.cost_with_start / share

        self._done = 0  # The trajectories up to this one have been added up.
        self._sums_of_whole_bundles = np.zeros(())
        self._sums_of_open_bundle = np.zeros(())
        # These tasks finished before an earlier one. They are listed by their first trajectory.
        self._out_of_turn: dict[int, tuple[_Span, Array]] = {}

        self._lock = threading.RLock()
        self._ended = threading.Event()
        self._failure: Exception | None = None
        self._hand_out()

    def _has_room(self, slots: float) -> bool:
        ahead = self._running + len(self._out_of_turn)
        return self._running < slots and ahead < _MAX_AHEAD * slots

    def _hand_out(self) -> None:
        """Submit tasks until the workers are busy, or there are none left."""
        slots = min(self._workers.slots, self._most_running)
        with self._lock:
            while not self.ended and self._has_room(slots):
                upcoming = next(self._tasks, None)
                if upcoming is None:
                    return
                task, span = upcoming
                position = max(self._position, self._workers.position)
                self._position = position + self._position_per_trajectory * (span.stop - span.start)
                self._running += 1
                self._submit(position, task, partial(self._finish, span))

    def _finish(self, span: _Span, get_sums: GetSums) -> None:
        """Take in the sums of a task, in a worker's thread. A failure is kept for the caller."""
        if self.ended:
            return
        try:
            self._add(span, get_sums())
            self._hand_out()
        except Exception as failure:
            self._failure = failure
            self._ended.set()

    def _add(self, span: _Span, sums: Array) -> None:
        """Note the sums of a task, and add up all those whose turn has come."""
        with self._lock:
            self._running -= 1
            self._out_of_turn[span.start] = span, sums
            while self._done in self._out_of_turn and not self.ended:
                self._add_in_turn(*self._out_of_turn.pop(self._done))
            if self._done == self.trajectories:
                self._ended.set()

    def _add_in_turn(self, span: _Span, sums: Array) -> None:
        self._done = span.stop
        self._sums_of_open_bundle = self._sums_of_open_bundle + sums
        if span.ends_bundle:
            self._sums_of_whole_bundles = self._sums_of_whole_bundles + self._sums_of_open_bundle
            self._sums_of_open_bundle = np.zeros(())
        reached_power_of_two = span.stop.bit_length() > span.start.bit_length()
        if reached_power_of_two:
            self.doublings.append(self.totals())

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()

    def cancel(self) -> None:
        """End the run. Its totals stay as they are."""
        with self._lock:
            self._ended.set()

    @property
    def ended(self) -> bool:
        """This is true once the run is complete, has failed, or was cancelled."""
        return self._ended.is_set()

    def totals(self) -> Totals:
        """Return the totals of what is finished, even after a failure."""
        with self._lock:
            return self._sums_of_whole_bundles + self._sums_of_open_bundle, self._done

    def totals_or_raise(self) -> Totals:
        """Return the totals of what is finished, or raise what made a task fail."""
        if self._failure is not None:
            raise self._failure
        return self.totals()

    def wait(self, progress: Callable[[], object] = lambda: None) -> Totals:
        """Wait for the end, calling `progress` now and then. An interrupt cancels the run."""
        with self:
            while not self._ended.wait(_WAKE_SECONDS):
                progress()
        return self.totals_or_raise()


def simulate(
    p: AnyProcess,
    edges: ArrayLike,
    levels: Level | Iterable[Level],
    *,
    trajectories: int = 100_000,
    seed: int = 0,
    method: str = "auto",
    dt: StepRule = None,
    workers: int | None = None,
    client: "Client | None" = None,
) -> Simulation:
    """Simulate trajectories, and count their crossings of some levels in each time bin.

    The simulation does not use Rice's formula, so it is a check on `intensity` and
    `expected_crossings`. The first call compiles its kernel, which takes some seconds. The compiled
    code is kept on disk.

    Parameters
    ----------
    p : Process, Spectrum, Resetting or Duffing
        The process. It starts at t = 0, wherever the first bin begins.
    edges : array_like
        The edges of the time bins: two or more finite times from 0 on, in increasing order.
    levels : float, str, callable, or an iterable of these
        The levels. Each is a number, a continuous function of t, "mean", "moving-mean", or under
        coloured noise "extrema". A Duffing oscillator takes numbers, functions and "hops". All but
        "extrema" are counted on the same trajectories. A `Resetting` takes only numbers.
    trajectories : int, default 100_000
        How many trajectories to simulate. The error falls as one over the square root of this.
    seed : int, default 0
        A whole number from 0 up. A seed gives the same numbers for any `workers` and `client`,
        within one version of this package and one kind of processor.
    method : {"auto", "gjf"}, default "auto"
        "auto" takes exact steps, and finds the crossings between them. "gjf" is the paper's
        integrator, which needs white noise, and misses a share of about β dt/4 of the crossings. A
        Duffing oscillator is stepped by that integrator under either name. A `Spectrum` and a
        `Resetting` have only "auto".
    dt : float or callable, optional
        The step of the integrator: a number, or a function of t. The default is the paper's α√t
        rule, or for a Duffing oscillator a step that suits its force. "auto" takes none for a
        linear process.
    workers : int, optional
        At most this many batches of trajectories run at once. The default uses every core.
    client : distributed.Client, optional
        A Dask client, on whose cluster the batches run. The default is the threads of this process.

    Returns
    -------
    Simulation
        The mean intensity in each bin and its standard error, shaped (levels, bins). A bin in which
        the count is infinite is NaN, as can happen from t = 0 for a start on the level.

    Raises
    ------
    ValueError
        If an argument is out of range, if `dt` is too long to be stable, or if one trajectory would
        take too many steps.
    ConnectionError
        If the cluster is lost, or one of its workers has other simulation code.

    Examples
    --------
    A stationary oscillator crosses 0 at the rate ω₀/π = 0.318, and the level 1 less often.

    >>> import rice_dashboard as rd
    >>> process = rd.Process(beta=0.5, omega0=1, stationary=True)
    >>> result = rd.simulate(process, edges=[0, 10, 20], levels=[0, 1])
    >>> result.intensity.total.round(2).tolist()
    [[0.32, 0.32], [0.19, 0.19]]

    Times the width of its bin, an intensity is a count, which can be held against the theory.

    >>> simulated = 10 * result.intensity.total[1, 0]
    >>> exact = rd.expected_crossings(process, 0, 10, 1).total
    >>> print(f"{simulated:.1f} {exact:.1f}")
    1.9 1.9
    """
    trajectories = whole("trajectories", trajectories, 1, _MAX_TRAJECTORIES)
    seed = whole("seed", seed, 0)
    most = math.inf if workers is None else whole("workers", workers, 1)
    plan = make_plan(p, edges, levels, trajectories, method, dt)
    cluster = None if client is None else Cluster(client)
    sums, done = Run(plan, trajectories, seed, workers=cluster, most=most).wait()
    return estimate(plan, sums, done)
