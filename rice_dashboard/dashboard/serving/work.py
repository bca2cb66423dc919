"""What a job does for each kind of sheet. Each publishes what it has so far, and returns why it refuses, if it does."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from rice_dashboard.arguments import Array
from rice_dashboard.dashboard.serving.turns import TimeSlice
from rice_dashboard.runner.cluster import VARIABLE, workers_at
from rice_dashboard.runner.run import Run
from rice_dashboard.runner.warming import warm
from rice_dashboard.runner.workers import WorkerFactory
from rice_dashboard.scenario.capacity import capacity
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.simulation.plan import Plan, kernel_name
from rice_dashboard.tabs.risk.work import assessed
from rice_dashboard.tabs.shared.comparison import exact_counts, plan_for
from rice_dashboard.tabs.shared.simulation_group import SimulationGroup

_LESS_WORK = "Lower the trajectories, the time range or the number of levels."


@dataclass(frozen=True, eq=False)
class State:
    counts: tuple[Array, ...] = ()  # for each experiment, the exact crossings in each bin
    found: tuple[Any, ...] = ()  # for each experiment, a `Comparison` or an `Assessment`
    phase: str = "waiting"
    refusal: str = ""
    ended: bool = False


@dataclass(frozen=True)
class JobContext:
    publish: Callable[..., None]  # takes fields of `State`
    remember: Callable[
        [tuple[Any, ...]], None
    ]  # takes a stage of `found` that is worth showing in its turn
    turn: TimeSlice = field(default_factory=TimeSlice)

    def workers(self, kernel: str) -> WorkerFactory:
        """Once they are ready."""
        if not (ready := warm()[kernel]).done():
            self.publish(phase="compiling")
        while not ready.done():
            self.turn.sleep(0.05)
        with self.turn.given_up():
            return workers_at(os.environ.get(VARIABLE), background=True)

    def watching(self, work: Run | SimulationGroup) -> Iterator[None]:
        """Wakes ever less often, and a last time when the work has ended."""
        rest, ended = 0.004, False
        while not ended:
            self.turn.sleep(rest)
            rest, ended = min(1.5 * rest, 0.2), work.ended
            yield


def _require_room(s: Scenario) -> None:
    capacity().require("trajectories", s.trajectories, "Lower the trajectories.")
    capacity().require("levels", len(s.u), "Leave some levels out.")
    capacity().require("bins", s.bins, "Lower the time bins, under More settings.")


def simulate(wanted: Sequence[Scenario], desk: JobContext) -> str:
    """The intensities of some processes side by side."""
    refusal = ""
    try:
        _require_room(wanted[0])
        plans = [plan_for(s) for s in wanted]
        capacity().require(
            "steps", sum(plan.cost for plan in plans) * wanted[0].trajectories, _LESS_WORK
        )
    except ValueError as error:
        desk.publish(phase="refused", refusal=(refusal := str(error)))
    desk.publish(counts=(counts := tuple(map(exact_counts, wanted))))
    if refusal:
        return refusal
    with SimulationGroup(wanted, plans, counts, desk.workers(plans[0].kernel)) as trial:
        shown = 0
        for _ in desk.watching(trial):
            trial.check()
            for stage in trial.doublings():
                desk.remember(stage)
            if trial.done > shown and all(found := trial.each()):
                shown = sum(one.trajectories for one in found if one)
                desk.publish(found=found, phase="running")
    return ""


def assess(wanted: Sequence[Scenario], desk: JobContext) -> str:
    """The parts of the Risk tab."""
    (s,) = wanted
    workers = desk.workers(kernel_name("path", s.model))

    def started(plan: Plan, paths: int, seed: int) -> Run:
        capacity().require("steps", plan.cost * paths, "Lower the trajectories or the duration.")
        return Run(plan, paths, seed, workers(plan))

    assessed(
        s,
        lambda found: desk.publish(found=(found,), phase="running"),
        started,
        desk.watching,
        _require_room,
    )
    return ""
