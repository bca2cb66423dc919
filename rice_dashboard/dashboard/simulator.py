"""Runs the current scenario's simulation in the background, and abandons it when it is no longer wanted."""

from collections.abc import Callable, Generator
from functools import partial
from typing import Any, TypeVar

import panel as pn
import param

from ..results.comparison import Comparison, compare, exact_counts, plan_for, step_bias
from ..runner import Run, pool, warm
from ..scenario.scenario import Scenario
from .store import Store

T = TypeVar("T")
Job = Generator[int, None, T]  # yields the milliseconds for which it has nothing to do
_REST, _POLL, _FRAME = 300, 20, 160


def _in_background(work: Callable[[], T]) -> Job[T]:
    future = pool().submit(work)
    try:
        while not future.done():
            yield _POLL
        return future.result()
    finally:
        future.cancel()


class Simulator(param.Parameterized):
    """Its job is resumed by the page's own timers, so it changes the page only between other events."""

    counts = param.Parameter(doc="The exact crossings in each bin, once known.")
    comparison = param.ClassSelector(class_=Comparison, doc="Of the current scenario, or None.")
    phase = param.Selector(objects=["waiting", "compiling", "running", "done", "stopped", "refused"])
    refusal = param.String()

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store, self._document = store, pn.state.curdoc
        self._job: Job[None] | None = None
        store.param.watch(self._on_scenario, "scenario", precedence=0)

    def _on_scenario(self, event: Any) -> None:
        if event.new.experiment != event.old.experiment:
            with param.parameterized.batch_call_watchers(self):  # so that the views redraw once
                self.counts = None
                self.start(_REST)

    def start(self, delay: int = 0) -> None:
        self._abandon()
        self.param.update(comparison=None, phase="waiting", refusal="")
        self._job = self._simulate(self._store.scenario)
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

    def _simulate(self, s: Scenario) -> Job[None]:
        if self.counts is None:
            self.counts = yield from _in_background(partial(exact_counts, s))
        try:
            plan = yield from _in_background(partial(plan_for, s))
        except ValueError as refusal:
            self.param.update(phase="refused", refusal=str(refusal))
            return
        while not warm().done():
            self.phase = "compiling"
            yield _FRAME
        bias = yield from _in_background(partial(step_bias, plan, self.counts))
        run, shown = Run(plan, s.trajectories, s.seed), 0
        try:
            self.phase = "running"
            while shown < s.trajectories:
                yield _FRAME if shown else _POLL
                if (estimate := run.next_estimate()) and estimate.trajectories > shown:
                    shown = estimate.trajectories
                    self.comparison = compare(s, estimate, self.counts, bias)
            self.phase = "done"
        finally:
            run.cancel()
