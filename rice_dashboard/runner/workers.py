"""What a run needs of whatever does its batches.

Runs share the workers equally. Each task is queued at a *position*, which is the work that its run
has had so far, and the task with the lowest position goes next. A run that is new, or was idle,
joins at the position that is being served, so it gets no credit for the time before.
"""

from collections.abc import Callable, Iterator
from typing import Protocol

from rice_dashboard.arguments import Array
from rice_dashboard.simulation.plan import Plan

# A task is some successive batches, which one worker adds up.
Task = list[range]

# This returns the sums of a task, or raises what went wrong with it.
GetSums = Callable[[], Array]

# This takes a position in the queue, a task, and a callback to which the task's `GetSums` is given.
Submit = Callable[[float, Task, Callable[[GetSums], None]], None]


class Workers(Protocol):
    """The threads of this process, or the workers of a cluster."""

    position: float  # This is the position that is being served.

    @property
    def slots(self) -> int:
        """This many tasks keep all the workers busy."""

    def tasks(self, bundle: list[range]) -> Iterator[Task]:
        """Yield a bundle of batches as one task, or as one for each batch."""

    def for_run(self, plan: Plan, seed: int) -> Submit:
        """Return the function by which one run submits its tasks."""


# This finds the workers for a plan.
WorkerFactory = Callable[[Plan], Workers]
