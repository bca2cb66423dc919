"""What a run needs of whatever does its batches."""

from collections.abc import Callable, Iterator
from typing import Protocol

from rice_dashboard.arguments import Array
from rice_dashboard.simulation.plan import Plan

# Takes a place in the queue, some batches to add up, and whom to give a function that returns their sums or raises.
Submit = Callable[[float, list[range], Callable[[Callable[[], Array]], None]], None]


class Workers(Protocol):
    """Tasks are served in the order of their places. A place is an amount of work, so runs get equal shares."""

    place: float  # that is being served

    @property
    def slots(self) -> int:
        """How many tasks keep all of them busy."""

    def tasks(self, bundle: list[range]) -> Iterator[list[range]]:
        """A bundle of batches as one task, or as one for each batch."""

    def for_run(self, plan: Plan, seed: int) -> Submit: ...


WorkerFactory = Callable[[Plan], Workers]  # finds workers for a plan
