"""Runs the current scenario's simulations in the background, and abandons them when they are no longer wanted."""

from collections.abc import Callable, Generator, Iterable
from functools import partial
from typing import Any, TypeVar

import panel as pn
import param

from ..results.comparison import compare, exact_counts, plan_for, step_bias
from ..runner import Run, pool, warm
from ..scenario.scenario import Scenario
from ..sheets.views import experiments
from .store import Store

T = TypeVar("T")
Job = Generator[int, None, T]  # yields the milliseconds for which it has nothing to do
_REST, _POLL, _FRAME = 300, 20, 160


def _in_background(work: Callable[..., T], *arguments: Iterable[Any]) -> Job[tuple[T, ...]]:
    """Like `map`."""
    future = pool().submit(lambda: tuple(map(work, *arguments)))
    try:
        while not future.done():
            yield _POLL
        return future.result()
    finally:
        future.cancel()


class Simulator(param.Parameterized):
    """Its job is resumed by the page's own timers, so it changes the page only between other events."""

    counts = param.Parameter((), doc="For each experiment, the exact crossings in each bin, once known.")
    found = param.Parameter((), doc="For each experiment of the current scenario a `Comparison`, or none yet.")
    phase = param.Selector(objects=["waiting", "compiling", "running", "done", "stopped", "refused"])
    refusal = param.String()

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store, self._document = store, pn.state.curdoc
        self._job: Job[None] | None = None
        store.param.watch(self._on_scenario, "scenario", precedence=0)

    def _on_scenario(self, event: Any) -> None:
        if experiments(event.new) != experiments(event.old):
            with param.parameterized.batch_call_watchers(self):  # so that the views redraw once
                self.counts = ()
                self.start(_REST)

    def start(self, delay: int = 0) -> None:
        self._abandon()
        self.param.update(found=(), phase="waiting", refusal="")
        self._job = self._simulate(experiments(self._store.scenario))
        self._resume_after(delay, self._job)

    def stop(self) -> None:
        self._abandon()
        self.phase = "stopped"

    def _abandon(self) -> None:
        if self._job:
            self._job.close()
        self._job = None

    def _resume_after(self, delay: int, job: Job[None]) -> None:
        self._document.add_timeout_callback(partial(self._resume, job), delay)

    def _resume(self, job: Job[None]) -> None:
        if job is not self._job:
            return
        # A session outlives its tab by half a minute, but the simulation need not.
        if not self._document.session_context.session.connection_count:
            return self.stop()
        with pn.io.hold(self._document):
            try:
                delay = next(job, None)
            except Exception:
                self.param.update(phase="refused", refusal="The simulation failed. The server's log has the reason.")
                raise
        if delay is not None:
            self._resume_after(delay, job)

    def _simulate(self, wanted: tuple[Scenario, ...]) -> Job[None]:
        if not self.counts:
            self.counts = yield from _in_background(exact_counts, wanted)
        try:
            plans = yield from _in_background(plan_for, wanted)
        except ValueError as refusal:
            self.param.update(phase="refused", refusal=str(refusal))
            return
        while wanted and not warm().done():
            self.phase = "compiling"
            yield _FRAME
        biases = yield from _in_background(step_bias, plans, self.counts)
        runs = [Run(plan, s.trajectories, s.seed) for plan, s in zip(plans, wanted, strict=True)]
        try:
            self.phase, shown = "running", 0
            while shown < sum(s.trajectories for s in wanted):
                yield _FRAME if shown else _POLL
                estimates = [run.next_estimate() for run in runs if all(run.started for run in runs)]
                if (done := sum(estimate.trajectories for estimate in estimates)) > shown:
                    self.found, shown = tuple(map(compare, wanted, estimates, self.counts, biases)), done
            self.phase = "done"
        finally:
            for run in runs:
                run.cancel()
