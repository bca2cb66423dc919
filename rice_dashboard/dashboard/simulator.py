"""Runs the current scenario's simulations in the background, and abandons them when they are no longer wanted."""

from functools import partial
from typing import Any

import panel as pn
import param

from ..sheets.views import experiments
from .jobs import Job, assessing, comparing
from .store import Store

_REST = 300  # ms for which a hand must rest


class Simulator(param.Parameterized):
    """Its job is resumed by the page's own timers, so it changes the page only between other events."""

    counts = param.Parameter((), doc="For each experiment, the exact crossings in each bin, once known.")
    found = param.Parameter((), doc="For each experiment of the current scenario a `Comparison` or an `Assessment`.")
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
        if wanted := experiments(self._store.scenario):
            risk = wanted[0].view == "risk"
            self._job = assessing(wanted[0], self.param.update) if risk else comparing(wanted, self.param.update)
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
