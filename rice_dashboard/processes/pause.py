"""A hook with which long calculations take turns, and can be abandoned.

Nearly all of them, theory and simulation plans alike, need a transition every few milliseconds,
and call the hook there. A plan for the `gjf` method needs no transition.
"""

from collections.abc import Callable
from contextvars import ContextVar

# Whoever schedules a calculation sets this to a function that may wait, or raise to abandon it.
PAUSE: ContextVar[Callable[[], None]] = ContextVar("pause", default=lambda: None)


def pause() -> None:
    """Give the scheduler of this calculation, if it has one, a chance to hold it or to end it."""
    hook = PAUSE.get()
    hook()
