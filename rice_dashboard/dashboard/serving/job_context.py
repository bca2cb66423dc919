"""A tab's slow work, as a worker process does it. simulations.py is the server's side."""

import os
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

from rice_dashboard.arguments import Array
from rice_dashboard.dashboard.serving.progress import Findings, SimulationState
from rice_dashboard.dashboard.serving.worker_process import report
from rice_dashboard.runner.cluster import SCHEDULER_VARIABLE, workers_at
from rice_dashboard.runner.run import Run
from rice_dashboard.runner.workers import WorkerFactory
from rice_dashboard.scenario.capacity import capacity
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.simulation.ensemble import compile_kernels, load_kernel
from rice_dashboard.tabs.shared.simulation_group import SimulationGroup
from rice_dashboard.tabs.shared.work import SlowWork, WorkContext

_SHORTEST_REST_SECONDS = 0.01
_LONGEST_REST_SECONDS = 0.2

_loaded_kernels: set[str] = set()


class News(NamedTuple):
    """What has happened since the last report."""

    state: SimulationState | None
    stages: dict[int, SimulationState]  # by their numbers


class Ending(NamedTuple):
    """Why the work has ended early, if it has."""

    missing_kernel: str = ""
    cluster_problem: str = ""


class _NotCompiled(Exception):
    """Its argument is the name of a kernel."""


def do_slow_work(slow_work: SlowWork, may_compile: bool) -> Ending:
    """Do the work, and report `News` as it goes.

    Compiling is left to the server unless it is allowed, because it would be lost if the visitor
    moved on meanwhile.
    """
    try:
        slow_work.work(slow_work.experiments, JobContext(may_compile))
    except _NotCompiled as missing:
        return Ending(missing_kernel=str(missing))
    except ConnectionError as error:
        return Ending(cluster_problem=str(error))
    return Ending()


class JobContext(WorkContext):
    """It keeps to the server's capacity, and reports each result as it comes."""

    def __init__(self, may_compile: bool) -> None:
        self._may_compile = may_compile
        self._findings = Findings()
        self._refusal = ""
        self._stages = 0
        self._new_stages: dict[int, SimulationState] = {}

    def publish(self, results: tuple[Any, ...]) -> None:
        self._findings = Findings(self._findings.counts, results)
        self._report()

    def publish_counts(self, counts: tuple[Array, ...]) -> None:
        self._findings = Findings(counts, self._findings.results)
        self._report()

    def remember(self, results: tuple[Any, ...]) -> None:
        self._new_stages[self._stages] = SimulationState.of(
            Findings(self._findings.counts, results)
        )
        self._stages += 1

    def refuse(self, reason: str) -> None:
        self._refusal = reason
        self._report()

    def _report(self) -> None:
        report(News(SimulationState.of(self._findings, self._refusal), self._new_stages))
        self._new_stages = {}

    def admit(self, experiment: Scenario) -> None:
        capacity().require("trajectories", experiment.trajectories, "Lower the trajectories.")
        capacity().require("levels", len(experiment.u), "Leave some levels out.")
        capacity().require("bins", experiment.bins, "Lower the time bins, under More settings.")

    def admit_steps(self, steps: float, remedy: str) -> None:
        capacity().require("steps", steps, remedy)

    def workers(self, kernel: str) -> WorkerFactory:
        if kernel not in _loaded_kernels:
            if self._may_compile:
                compile_kernels(kernel)  # It is loaded, unless no cache could be written.
            elif not load_kernel(kernel):
                raise _NotCompiled(kernel)
            _loaded_kernels.add(kernel)
        return workers_at(os.environ.get(SCHEDULER_VARIABLE))

    def watching(self, simulation: Run | SimulationGroup) -> Iterator[None]:
        """Wake ever less often, since the first results matter most."""
        rest = _SHORTEST_REST_SECONDS
        ended = False
        while not ended:
            time.sleep(rest)
            rest = min(1.5 * rest, _LONGEST_REST_SECONDS)
            report(News(None, {}))  # This ends the work if nobody is waiting for it.
            ended = simulation.ended
            yield
