"""Works out the parts of an `Assessment`. One that is refused does not hold up the others."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from rice_dashboard.arguments import Array
from rice_dashboard.risk import CERTAIN, DIRECT, SimulatedExceedance, exceedance_search
from rice_dashboard.runner.run import Run
from rice_dashboard.scenario.processes import gaussian_process_of, process_at_one_time, spectrum_in
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.simulation.plan import Plan, kernel_name
from rice_dashboard.tabs.risk import curve
from rice_dashboard.tabs.risk.assessment import Assessment, CountBand
from rice_dashboard.tabs.risk.question import can_tally_paths, level_of, threshold_of
from rice_dashboard.tabs.risk.tally import Tally, tally_plan
from rice_dashboard.tabs.shared.content import Experiments
from rice_dashboard.tabs.shared.work import WorkContext
from rice_dashboard.theory.maximum import expected_maximum
from rice_dashboard.theory.variance import count_variance_within

# These are the relative errors to which a chance is simulated.
_ANSWER_RTOL = 0.02
_POINT_RTOL = 0.05

_STEPS_OF_A_LONG_PATH = 20_000

_BAND_TIMES = 31
_MOST_BAND_PANELS = 150_000  # So many panels of quadrature take a few seconds.


def assess(experiments: Experiments, context: WorkContext) -> None:
    """Publish the `Assessment` of the one experiment whenever a part of it is ready.

    The answer comes first. The free paths may run for long, so the other parts are worked out
    meanwhile, one after each new tally.
    """
    (experiment,) = experiments
    assessor = _Assessor(experiment, context)
    assessor.find_answer()
    other_parts = assessor.other_parts()
    if can_tally_paths(experiment):
        assessor.tally_free_paths(meanwhile=other_parts)
    _finish(other_parts)


def _finish(steps: Iterator[None]) -> None:
    for _ in steps:
        pass


def _count_band(experiment: Scenario) -> CountBand:
    t = experiment.times(_BAND_TIMES)
    try:
        variance = count_variance_within(
            gaussian_process_of(experiment), 0, t, level_of(experiment), _MOST_BAND_PANELS
        )
    except ValueError as error:
        raise ValueError(
            "The exact deviation would take too long here, so it is left out."
        ) from error
    return CountBand(t, variance)


def _with_tally(assessment: Assessment, tally: Tally) -> Assessment:
    """The free paths take over the answer, once there are enough to give it more precisely."""
    assessment = replace(assessment, tally=tally)
    answer = assessment.answer
    if answer is None or answer.estimator == CERTAIN:
        return assessment
    if answer.estimator == DIRECT:
        is_better = tally.trajectories > assessment.answer_paths
    else:  # The answer so far says what error to expect. The tally's own would favour a low count.
        variance = answer.probability * (1 - answer.probability)
        is_better = variance / tally.trajectories < answer.error**2
    if is_better:
        return replace(assessment, answer=tally.chance, answer_paths=tally.trajectories)
    return assessment


class _Assessor:
    """Holds the assessment so far, and adds to it."""

    def __init__(self, experiment: Scenario, context: WorkContext) -> None:
        self.experiment = experiment
        self.context = context
        kernel = kernel_name("path", process_at_one_time(experiment))
        self.workers = context.workers("spectrum" if spectrum_in(experiment) else kernel)
        self.assessment = Assessment()
        self._paths_of_last_run = 0

    def find_answer(self) -> None:
        with self._noting_refusal():
            answer = self._simulate_chance(level_of(self.experiment), _ANSWER_RTOL)
            self._publish(
                replace(self.assessment, answer=answer, answer_paths=self._paths_of_last_run)
            )

    def tally_free_paths(self, meanwhile: Iterator[None]) -> None:
        """Publish the tally whenever it has grown, and then take one step of other work."""
        experiment = self.experiment
        with self._noting_refusal():
            self.context.admit(experiment)
            tallied = 0
            plan = tally_plan(experiment, self.assessment.answer)
            if plan.cost > _STEPS_OF_A_LONG_PATH:  # Its tallies come seconds apart.
                _finish(meanwhile)
            with self._start(plan, experiment.trajectories, experiment.seed) as run:
                for _ in self.context.watching(run):
                    sums, trajectories = run.totals_or_raise()
                    if trajectories > tallied:
                        tallied = trajectories
                        self._publish(_with_tally(self.assessment, Tally(plan, sums, trajectories)))
                        next(meanwhile, None)

    def other_parts(self) -> Iterator[None]:
        """Work out the curve, the maximum, the band and each point, and yield after each."""
        experiment = self.experiment
        # After a stationary start the exact curve is quick, and has been drawn already.
        if not process_at_one_time(experiment).stationary:
            with self._noting_refusal():
                self._publish(replace(self.assessment, curve=curve.exact_curve(experiment)))
        yield
        with self._noting_refusal():
            two_sided = experiment.sides == "two"
            maximum = expected_maximum(gaussian_process_of(experiment), experiment.t_max, two_sided)
            self._publish(replace(self.assessment, maximum=maximum))
        yield
        with self._noting_refusal():
            self._publish(replace(self.assessment, band=_count_band(experiment)))
        yield
        with self._noting_refusal():
            for level in curve.simulated_levels(experiment):
                points = self.assessment.points | {level: self._simulate_chance(level, _POINT_RTOL)}
                self._publish(replace(self.assessment, points=points))
                yield

    def _publish(self, assessment: Assessment) -> None:
        self.assessment = assessment
        self.context.publish((assessment,))

    @contextmanager
    def _noting_refusal(self) -> Iterator[None]:
        """Publish the reason of a `ValueError`, and go on with the next part."""
        try:
            yield
        except ValueError as refusal:
            refusals = (*self.assessment.refusals, str(refusal))
            self._publish(replace(self.assessment, refusals=refusals))

    def _start(self, plan: Plan, paths: int, seed: int) -> Run:
        self.context.admit_steps(plan.cost * paths, "Lower the trajectories or the duration.")
        return Run(plan, paths, seed, self.workers(plan))

    def _run_to_end(self, plan: Plan, paths: int, seed: int) -> Array:
        with self._start(plan, paths, seed) as run:
            _finish(self.context.watching(run))
        sums, self._paths_of_last_run = run.totals_or_raise()
        return sums

    def _simulate_chance(self, level: float, rtol: float) -> SimulatedExceedance:
        experiment = self.experiment
        threshold = replace(threshold_of(experiment), level=level)
        return exceedance_search(
            threshold, experiment.t_max, experiment.seed, rtol, self._run_to_end
        )
