"""The simulations of some scenarios, run side by side and compared with the theory as they go."""

from collections.abc import Callable, Iterator, Sequence

from rice_dashboard.arguments import Array
from rice_dashboard.runner.run import Run, Totals
from rice_dashboard.runner.threads import threads
from rice_dashboard.runner.workers import WorkerFactory
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.simulation.ensemble import estimate
from rice_dashboard.simulation.plan import Plan
from rice_dashboard.tabs.shared.comparison import Comparison, compare, step_bias

Comparisons = tuple[Comparison, ...]


class SimulationGroup:
    """Together they get the share of one run. Leaving its `with` block cancels what is left."""

    def __init__(
        self,
        wanted: Sequence[Scenario],
        plans: Sequence[Plan],
        counts: Sequence[Array],
        workers: WorkerFactory = threads,
    ) -> None:
        self._theory = list(zip(wanted, counts, map(step_bias, wanted, plans, counts), strict=True))
        self.runs = [
            Run(plan, s.trajectories, s.seed, workers(plan), share=1 / len(plans))
            for s, plan in zip(wanted, plans, strict=True)
        ]

    def __enter__(self) -> "SimulationGroup":
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()

    def cancel(self) -> None:
        for run in self.runs:
            run.cancel()

    def check(self) -> None:
        for run in self.runs:
            run.checked()

    @property
    def ended(self) -> bool:
        return all(run.ended for run in self.runs)

    @property
    def done(self) -> int:
        return sum(run.totals()[1] for run in self.runs)

    def _compared(self, i: int, totals: Totals) -> Comparison:
        s, counts, bias = self._theory[i]
        return compare(s, estimate(self.runs[i].plan, *totals), counts, bias)

    def each(self) -> tuple[Comparison | None, ...]:
        """The latest of each run, or None before its first batch."""
        return tuple(
            self._compared(i, own) if own[1] else None
            for i, own in enumerate(map(Run.totals, self.runs))
        )

    def doublings(self) -> Iterator[Comparisons]:
        """Those that all runs have reached since the last call."""
        while all(run.doublings for run in self.runs):
            yield tuple(
                self._compared(i, run.doublings.popleft()) for i, run in enumerate(self.runs)
            )

    def wait(self, progress: Callable[[int], object] = lambda done: None) -> Comparisons:
        """`progress` is told how many trajectories are done in all."""
        with self:
            for run in self.runs:
                run.wait(lambda: progress(self.done))
        return tuple(filter(None, self.each()))
