"""Works out the parts of an `Assessment`, the answer first. One that is refused does not hold up the others."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from rice_dashboard.arguments import Array
from rice_dashboard.risk import SimulatedExceedance, exceedance_search
from rice_dashboard.runner.run import Run
from rice_dashboard.scenario.processes import process_of
from rice_dashboard.simulation.plan import Plan, kernel_name
from rice_dashboard.tabs.risk import assessment
from rice_dashboard.tabs.shared.content import Experiments
from rice_dashboard.tabs.shared.work import WorkContext


def assess(experiments: Experiments, context: WorkContext) -> None:
    """Publish the `Assessment` of the one experiment whenever a part of it is ready."""
    (s,) = experiments
    workers = context.workers(kernel_name("path", process_of(s)))
    found = assessment.Assessment()

    def add(**parts: Any) -> None:
        nonlocal found
        found = replace(found, **parts)
        context.publish((found,))

    @contextmanager
    def attempt() -> Iterator[None]:
        try:
            yield
        except ValueError as refusal:
            add(refusals=(*found.refusals, str(refusal)))

    def started(plan: Plan, paths: int, seed: int) -> Run:
        context.admit_steps(plan.cost * paths, "Lower the trajectories or the duration.")
        return Run(plan, paths, seed, workers(plan))

    def sums(plan: Plan, paths: int, seed: int) -> Array:
        with started(plan, paths, seed) as run:
            list(context.watching(run))
        return run.checked()[0]

    def exceedance(level: float, rtol: float) -> SimulatedExceedance:
        return exceedance_search(
            replace(assessment.threshold_of(s), level=level), s.t_max, s.seed, rtol, sums
        )

    def others() -> Iterator[None]:
        """These go on while the free paths run, which may be for long."""
        if not process_of(s).stationary:  # or it is drawn already
            with attempt():
                add(curve=assessment.exact_curve(s))
        yield
        with attempt():
            add(band=assessment.count_band(s))
        yield
        with attempt():
            for level in assessment.simulated_levels(s):
                add(points=found.points | {level: exceedance(level, 0.05)})
                yield

    with attempt():
        add(answer=exceedance(float(s.u[0]), 0.02))
    waiting = others()
    with attempt():
        context.admit(s)
        with started(plan := assessment.tally_plan(s, found.answer), s.trajectories, s.seed) as run:
            for _ in context.watching(run):
                if (totals := run.checked())[1] > found.trajectories:
                    add(tally=assessment.Tally(plan, *totals))
                    next(waiting, None)
    list(waiting)
