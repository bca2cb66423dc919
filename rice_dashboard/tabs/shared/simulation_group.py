"""The simulations of some experiments, run side by side and compared with the theory as they go."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from rice_dashboard.arguments import Array
from rice_dashboard.runner.run import Run, Totals
from rice_dashboard.runner.threads import threads
from rice_dashboard.runner.workers import WorkerFactory
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.simulation.ensemble import estimate
from rice_dashboard.simulation.plan import Plan
from rice_dashboard.tabs.shared.comparison import Comparison, compare, step_bias
from rice_dashboard.tabs.shared.content import Comparisons


class _Expectation(NamedTuple):
    """What the simulation of one experiment is compared with."""

    experiment: Scenario
    counts: Array
    bias: Array


class SimulationGroup:
    """A run for each experiment. Together they get as much of the workers as one run would.

    The runs start at once. Leaving the group's `with` block cancels what is left of them.
    """

    def __init__(
        self,
        experiments: Sequence[Scenario],
        plans: Sequence[Plan],
        counts: Sequence[Array],
        workers: WorkerFactory = threads,
    ) -> None:
        """Take the results of `plan_for` and of `exact_counts` for each experiment."""
        self._expectations = [
            _Expectation(experiment, exact, step_bias(experiment, plan, exact))
            for experiment, plan, exact in zip(experiments, plans, counts, strict=True)
        ]
        self.runs = [
            Run(plan, experiment.trajectories, experiment.seed, workers(plan), share=1 / len(plans))
            for experiment, plan in zip(experiments, plans, strict=True)
        ]

    def __enter__(self) -> "SimulationGroup":
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()

    def cancel(self) -> None:
        for run in self.runs:
            run.cancel()

    def check(self) -> None:
        """Raise the error of a run that has failed."""
        for run in self.runs:
            run.totals_or_raise()

    @property
    def ended(self) -> bool:
        return all(run.ended for run in self.runs)

    @property
    def done(self) -> int:
        """The number of trajectories that are finished, in all the runs together."""
        totals = [run.totals() for run in self.runs]
        return sum(trajectories for _, trajectories in totals)

    def _compare(self, index: int, totals: Totals) -> Comparison:
        experiment, counts, bias = self._expectations[index]
        return compare(experiment, estimate(self.runs[index].plan, *totals), counts, bias)

    def each(self) -> tuple[Comparison | None, ...]:
        """Return the latest comparison of each run, or None for one that has finished no batch."""
        latest = []
        for index, run in enumerate(self.runs):
            totals = run.totals()
            _, trajectories = totals
            latest.append(self._compare(index, totals) if trajectories else None)
        return tuple(latest)

    def doublings(self) -> Iterator[tuple[Comparison, ...]]:
        """Yield the comparisons at each new doubling of the trajectories that all runs have met."""
        while all(run.doublings for run in self.runs):
            yield tuple(
                self._compare(index, run.doublings.popleft()) for index, run in enumerate(self.runs)
            )

    def wait(self, progress: Callable[[int], object] = lambda done: None) -> Comparisons:
        """Wait for the end. Now and then, `progress` is told how many trajectories are done."""
        with self:
            for run in self.runs:
                run.wait(lambda: progress(self.done))
        return tuple(comparison for comparison in self.each() if comparison is not None)
