"""The slow work of a tab, and the context in which it runs."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from rice_dashboard.arguments import Array
from rice_dashboard.runner.run import Run
from rice_dashboard.runner.threads import threads
from rice_dashboard.runner.workers import WorkerFactory
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.simulation.plan import Plan
from rice_dashboard.tabs.shared.comparison import exact_counts, plan_for
from rice_dashboard.tabs.shared.content import Experiments
from rice_dashboard.tabs.shared.simulation_group import SimulationGroup


class WorkContext:
    """Where slow work gets its workers, and leaves its results.

    This one is for a script. It has no limits, waits for each simulation to end, and keeps only
    the latest results. A server has its own, `JobContext`, which shows them as they come.
    """

    def __init__(self) -> None:
        self.results: tuple[Any, ...] = ()

    def publish(self, results: tuple[Any, ...]) -> None:
        """Take the results so far, one for each experiment."""
        self.results = results

    def publish_counts(self, counts: tuple[Array, ...]) -> None:
        """Take the exact crossings in each bin, for each experiment."""

    def remember(self, results: tuple[Any, ...]) -> None:
        """Take a stage of the results that is worth showing in its turn."""

    def refuse(self, reason: str) -> None:
        """Take the reason why nothing is simulated."""
        raise ValueError(reason)

    def admit(self, experiment: Scenario) -> None:
        """Raise a `ValueError` if an experiment has too many trajectories, levels or bins."""

    def admit_steps(self, steps: float, remedy: str) -> None:
        """Raise a `ValueError` with the remedy if this is too much work."""

    def workers(self, kernel: str) -> WorkerFactory:
        """Wait until a kernel can be run, and return the workers that will run it."""
        return threads

    def watching(self, simulation: Run | SimulationGroup) -> Iterator[None]:
        """Yield now and then while a simulation runs, and a last time when it has ended."""
        simulation.wait()
        yield


Work = Callable[[Experiments, WorkContext], None]


class SlowWork(NamedTuple):
    """A tab's work with what it is to be done for. This is the key of the cache of results."""

    work: Work
    experiments: Experiments

    def finish(self) -> tuple[Any, ...]:
        """Do all of it in this thread, and return the results."""
        context = WorkContext()
        if self.experiments:
            self.work(self.experiments, context)
        return context.results


def _admitted_plans(experiments: Experiments, context: WorkContext) -> list[Plan]:
    """Return a plan for each experiment, or raise a `ValueError` if they are too much work."""
    context.admit(experiments[0])
    plans = [plan_for(experiment) for experiment in experiments]
    steps = sum(plan.cost for plan in plans) * experiments[0].trajectories
    context.admit_steps(steps, "Lower the trajectories, the time range or the number of levels.")
    return plans


def simulate_intensities(experiments: Experiments, context: WorkContext) -> None:
    """Simulate some processes side by side. The result for each is a `Comparison`."""
    try:
        plans = _admitted_plans(experiments, context)
    except ValueError as error:
        context.refuse(str(error))
        plans = []

    # The exact counts are shown even without a simulation.
    counts = tuple(exact_counts(experiment) for experiment in experiments)
    context.publish_counts(counts)
    if not plans:
        return

    with SimulationGroup(experiments, plans, counts, context.workers(plans[0].kernel)) as group:
        published = 0
        for _ in context.watching(group):
            group.check()
            for stage in group.doublings():
                context.remember(stage)
            if group.done > published:
                comparisons = tuple(each for each in group.each() if each is not None)
                if len(comparisons) == len(experiments):
                    published = sum(comparison.trajectories for comparison in comparisons)
                    context.publish(comparisons)
