"""The context in which a server does a tab's slow work, and the state that the pages see of it."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from rice_dashboard.arguments import Array
from rice_dashboard.dashboard.serving.turns import TimeSlice
from rice_dashboard.runner.cluster import SCHEDULER_VARIABLE, workers_at
from rice_dashboard.runner.run import Run
from rice_dashboard.runner.warming import warm
from rice_dashboard.runner.workers import WorkerFactory
from rice_dashboard.scenario.capacity import capacity
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.simulation_group import SimulationGroup
from rice_dashboard.tabs.shared.work import WorkContext

_SECONDS_BETWEEN_LOOKS_AT_THE_COMPILER = 0.05
_SHORTEST_REST_SECONDS = 0.004
_LONGEST_REST_SECONDS = 0.2


@dataclass(frozen=True, eq=False)
class State:
    counts: tuple[Array, ...] = ()  # for each experiment, the exact crossings in each bin
    found: tuple[Any, ...] = ()  # for each experiment, its result so far
    phase: str = "waiting"
    refusal: str = ""
    ended: bool = False


class JobContext(WorkContext):
    """It keeps to the server's capacity, and takes turns with the other jobs and the sliders.

    The job's thread only ever replaces `state` and adds to `history`, so pages need no lock to
    read them.
    """

    def __init__(self) -> None:
        self.state = State()
        self.history: list[tuple[Any, ...]] = []
        self.time_slice = TimeSlice()

    def publish(self, results: tuple[Any, ...]) -> None:
        self.state = replace(self.state, found=results, phase="running")

    def publish_counts(self, counts: tuple[Array, ...]) -> None:
        self.state = replace(self.state, counts=counts)

    def remember(self, results: tuple[Any, ...]) -> None:
        self.history.append(results)

    def refuse(self, reason: str) -> None:
        self.state = replace(self.state, phase="refused", refusal=reason)

    def end(self) -> None:
        phase = "refused" if self.state.refusal else "done"
        self.state = replace(self.state, phase=phase, ended=True)

    def admit(self, experiment: Scenario) -> None:
        capacity().require("trajectories", experiment.trajectories, "Lower the trajectories.")
        capacity().require("levels", len(experiment.u), "Leave some levels out.")
        capacity().require("bins", experiment.bins, "Lower the time bins, under More settings.")

    def admit_steps(self, steps: float, remedy: str) -> None:
        capacity().require("steps", steps, remedy)

    def workers(self, kernel: str) -> WorkerFactory:
        compiled = warm()[kernel]
        if not compiled.done():
            self.state = replace(self.state, phase="compiling")
        while not compiled.done():
            self.time_slice.sleep(_SECONDS_BETWEEN_LOOKS_AT_THE_COMPILER)
        with self.time_slice.given_up():  # Connecting to a cluster may take seconds.
            return workers_at(os.environ.get(SCHEDULER_VARIABLE), background=True)

    def watching(self, simulation: Run | SimulationGroup) -> Iterator[None]:
        """Wake ever less often, since the first results matter most."""
        rest = _SHORTEST_REST_SECONDS
        ended = False
        while not ended:
            self.time_slice.sleep(rest)
            rest = min(1.5 * rest, _LONGEST_REST_SECONDS)
            ended = simulation.ended
            yield
