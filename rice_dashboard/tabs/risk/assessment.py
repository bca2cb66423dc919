"""The slow results of the Risk tab, which arrive one after another."""

from dataclasses import dataclass, field
from typing import NamedTuple

from rice_dashboard.arguments import Array
from rice_dashboard.risk import SimulatedExceedance
from rice_dashboard.tabs.risk.tally import Tally
from rice_dashboard.theory.exceedance import Exceedance
from rice_dashboard.theory.maximum import Maximum


class CountBand(NamedTuple):
    """The exact variance of the upcrossings from t = 0 to each of some times."""

    times: Array
    variance: Array


@dataclass(frozen=True)
class Assessment:
    """All that is known so far. A part is missing until it is ready, or if it was refused.

    Attributes
    ----------
    answer, answer_paths
        The simulated chance of passing the threshold, and how many paths it rests on.
    tally
        What the free paths did.
    curve
        The three approximations at `curve_levels`.
    band
        The exact variance of the count, which is drawn as a band around its mean.
    maximum
        The mean and the deviation of the highest value that a path reaches.
    points
        The simulated chance at each of the `simulated_levels`.
    refusals
        The reason for each part that was refused.
    """

    answer: SimulatedExceedance | None = None
    answer_paths: int = 0
    tally: Tally | None = None
    curve: Exceedance | None = None
    band: CountBand | None = None
    maximum: Maximum | None = None
    points: dict[float, SimulatedExceedance] = field(default_factory=dict)
    refusals: tuple[str, ...] = ()

    @property
    def trajectories(self) -> int:
        return self.tally.trajectories if self.tally else self.answer_paths
