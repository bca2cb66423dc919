"""The chart of how the number of upcrossings N(t) grows with time."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import (
    Axis,
    Chart,
    Dots,
    Estimate,
    Key,
    Line,
    Mark,
    Patch,
    line_key,
)
from rice_dashboard.charts.ranges import rounded_up
from rice_dashboard.processes.process import constants
from rice_dashboard.records.durations import unit_for
from rice_dashboard.scenario.processes import process_at_one_time
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.risk.assessment import Assessment, CountBand
from rice_dashboard.tabs.risk.question import can_tally_paths, level_of
from rice_dashboard.tabs.risk.tally import Tally, tally_edges
from rice_dashboard.tabs.shared.intensity import time_axis
from rice_dashboard.theory.counts import expected_crossings
from rice_dashboard.theory.rice import intensity

_SIMULATED_POINTS = 15  # About so many of the tally's times are drawn.
_SMALLEST_COUNT = 1e-280

_MEAN_COLOUR = 0
_LAW_COLOUR = 1


class _GrowthLaw(NamedTuple):
    name: str
    upcrossings: Array  # They are right only up to an added constant.


@lru_cache(maxsize=64)
def mean_count(experiment: Scenario) -> Array:
    """Return ⟨N⁺⟩ = ∫μ⁺dt, Eq. (5), from t = 0 to each of the `tally_edges`."""
    t = tally_edges(experiment)
    in_bins = expected_crossings(
        process_at_one_time(experiment), t[:-1], t[1:], level_of(experiment)
    ).up
    return np.append(0, np.cumsum(in_bins))


def _growth_law(experiment: Scenario, t: Array) -> _GrowthLaw | None:
    """Return the count at long times, if a law is known for it.

        with a spring          μ⁺(∞) t
        Brownian motion        (1/π) √[βt / 2(1 + βτ)]
        random acceleration    (√3/4π) ln t

    For white noise, τ = 0, the last two are half the integrals of the diffusive and the
    random-acceleration intensities of Eq. (73). Without a spring, a constant force carries the
    process away from the level, and the count stops growing.
    """
    if experiment.model.depends_on_time:
        return None
    process = process_at_one_time(experiment)
    beta, omega0, _, gamma = constants(process)
    if omega0:
        return _GrowthLaw("∝ t", intensity(process, math.inf, level_of(experiment)).up * t)
    if gamma:
        return None
    if beta:
        return _GrowthLaw("∝ √t", np.sqrt(beta * t / 2 / (1 + beta * process.noise_time)) / math.pi)
    return _GrowthLaw("∝ ln t", math.sqrt(3) / (4 * math.pi) * np.log(t))


def _band_patch(band: CountBand, t: Array, mean: Array) -> Patch:
    """Fill one exact deviation to each side of the mean, from where the band starts."""
    from scipy.interpolate import PchipInterpolator  # It is slow to import.

    covered = t >= band.times[0]
    variance = PchipInterpolator(band.times, band.variance)(t[covered])
    deviation = np.sqrt(np.maximum(variance, 0))
    low = np.maximum(mean[covered] - deviation, 0)
    high = mean[covered] + deviation
    return Patch.between(t[covered], low, high, _MEAN_COLOUR, alpha=0.16)


def _simulated_marks(tally: Tally, edges: Array) -> list[Mark]:
    """Draw the mean count with its error at some times, and a faint bar for its deviation."""
    stride = max(edges.size // _SIMULATED_POINTS, 1)
    chosen = slice(None, None, -stride)  # Counting from the end takes in the whole duration.
    t = edges[1:][chosen]
    mean = tally.count.mean[chosen]
    variance = tally.count.variance[chosen]
    error = np.sqrt(variance / tally.trajectories)
    deviation = np.sqrt(variance)
    absent = np.full(t.size, np.nan)

    # The bars are one line, which a NaN breaks after each of them.
    bars = np.column_stack([np.maximum(mean - deviation, 0), mean + deviation, absent])
    return [
        Estimate(t, mean, error, upper_limit=absent, colour="ink", name="mean", joined=False),
        Line(np.repeat(t, 3), bars.ravel(), width=1, alpha=0.5),
    ]


def _legend(experiment: Scenario, assessment: Assessment, law: _GrowthLaw | None) -> Key:
    key: Key = {"mean": line_key(_MEAN_COLOUR)}
    if assessment.band or not assessment.refusals:  # The band is there, or still to come.
        key["± deviation"] = Patch([], [], _MEAN_COLOUR, alpha=0.25)
    if can_tally_paths(experiment):
        key["simulation"] = Dots([], [], colour="ink")
    if law:
        key[f"late slope, {law.name}"] = line_key(_LAW_COLOUR, dash="dashed", width=1.4)
    return key


def _duration_axis(experiment: Scenario) -> Axis:
    """A service life is drawn in hours, days or years."""
    unit, length = unit_for(experiment.t_max)
    if length <= 1 or experiment.t_axis == "log":
        return time_axis(experiment)
    return replace(time_axis(experiment), unit=unit, scale=length)


def growth_chart(experiment: Scenario, assessment: Assessment) -> Chart | None:
    """Draw the mean count with its deviation. There is no chart if the count is infinite."""
    t = tally_edges(experiment)
    mean = mean_count(experiment)
    if mean[-1] == math.inf:
        return None

    marks: list[Mark] = []
    highest = mean[-1] + math.sqrt(mean[-1])  # This leaves room for a Poisson deviation.
    if assessment.band:
        band = _band_patch(assessment.band, t, mean)
        marks.append(band)
        highest = max(highest, np.asarray(band.y).max())
    law = _growth_law(experiment, t[1:])
    if law:
        meeting_at_end = law.upcrossings - law.upcrossings[-1] + mean[-1]
        name = f"long-time law {law.name}"
        marks.append(Line(t[1:], meeting_at_end, _LAW_COLOUR, name, dash="dashed"))
    marks.append(Line(t, mean, _MEAN_COLOUR, "mean", width=2.2))
    if assessment.tally:
        marks += _simulated_marks(assessment.tally, t)

    top = rounded_up(1.1 * highest) if highest > _SMALLEST_COUNT else 1.0
    y = Axis("upcrossings N(t)", (0.0, top))
    return Chart(
        "growth", _duration_axis(experiment), y, marks, _legend(experiment, assessment, law)
    )
