"""The slow work behind a sheet. A job is a generator: it hands work to the pool, and publishes what it has so far."""

from collections.abc import Callable, Generator, Iterable
from dataclasses import replace
from typing import Any, TypeVar

from ..results import assessment
from ..results.comparison import compare, exact_counts, plan_for, step_bias
from ..risk import SimulatedExceedance, advance, exceedance_search
from ..runner import Run, pool, warm
from ..scenario.scenario import Scenario

T = TypeVar("T")
Job = Generator[int, None, T]  # yields the milliseconds for which it has nothing to do
Publish = Callable[..., None]  # takes `counts`, `found`, `phase` and `refusal`
_POLL, _FRAME = 20, 160


def _in_background(work: Callable[..., T], *arguments: Iterable[Any]) -> Job[tuple[T, ...]]:
    """Like `map`."""
    future = pool().submit(lambda: tuple(map(work, *arguments)))
    try:
        while not future.done():
            yield _POLL
        return future.result()
    finally:
        future.cancel()


def _compiled(publish: Publish) -> Job[None]:
    while not warm().done():
        publish(phase="compiling")
        yield _FRAME
    publish(phase="running")


def comparing(wanted: tuple[Scenario, ...], publish: Publish) -> Job[None]:
    """Simulate the intensities of some processes side by side."""
    counts = yield from _in_background(exact_counts, wanted)
    publish(counts=counts)
    try:
        plans = yield from _in_background(plan_for, wanted)
    except ValueError as refusal:
        return publish(phase="refused", refusal=str(refusal))
    yield from _compiled(publish)
    biases = yield from _in_background(step_bias, plans, counts)
    runs, shown = [Run(plan, s.trajectories, s.seed) for plan, s in zip(plans, wanted, strict=True)], 0
    try:
        while shown < sum(s.trajectories for s in wanted):
            yield _FRAME if shown else _POLL
            estimates = [run.next_estimate() for run in runs] if all(run.started for run in runs) else []
            if (done := sum(estimate.trajectories for estimate in estimates)) > shown:
                shown = done
                publish(found=tuple(map(compare, wanted, estimates, counts, biases)))
        publish(phase="done")
    finally:
        for run in runs:
            run.cancel()


def _exceedance(s: Scenario, level: float, rtol: float) -> Job[SimulatedExceedance]:
    search, sums = exceedance_search(replace(assessment.limit_of(s), level=level), s.t_max, s.seed, rtol), None
    while True:
        (request,) = yield from _in_background(advance, [search], [sums])
        if isinstance(request, SimulatedExceedance):
            return request
        run = Run(*request)
        try:
            while not run.ended:
                yield _POLL
        finally:
            run.cancel()
        sums = run.totals()[0]


def assessing(s: Scenario, publish: Publish) -> Job[None]:
    """The parts of the Risk tab, the answer first. One that is refused does not hold up the others."""
    found = assessment.Assessment()

    def add(**parts: Any) -> None:
        nonlocal found
        found = replace(found, **parts)
        publish(found=(found,))

    def answer() -> Job[None]:
        add(answer=(yield from _exceedance(s, float(s.u[0]), 0.02)))

    def theory(name: str, work: Callable[[Scenario], Any]) -> Job[None]:
        add(**{name: (yield from _in_background(work, [s]))[0]})

    def tally() -> Job[None]:
        (plan,) = yield from _in_background(assessment.tally_plan, [s], [found.answer])
        run = Run(plan, s.trajectories, s.seed)
        try:
            while found.trajectories < s.trajectories:
                yield _FRAME
                if (totals := run.totals())[1] > found.trajectories:
                    add(tally=assessment.Tally(plan, *totals))
                    yield from waiting.pop(0) if waiting else ()
        finally:
            run.cancel()

    def points() -> Job[None]:
        for level in assessment.simulated_levels(s):
            add(points=found.points | {level: (yield from _exceedance(s, level, 0.05))})

    def attempt(part: Job[None]) -> Job[None]:
        try:
            yield from part
        except ValueError as refusal:
            add(refusals=(*found.refusals, str(refusal)))

    # These go on while the free paths run, which may be for long.
    waiting = [
        attempt(part)
        for part in (theory("curve", assessment.exact_curve), theory("band", assessment.count_band), points())
    ]
    yield from _compiled(publish)
    yield from attempt(answer())
    yield from attempt(tally())
    for part in waiting:
        yield from part
    publish(phase="done")
