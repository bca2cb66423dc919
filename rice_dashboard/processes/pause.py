"""Lets long calculations take turns, and be abandoned.

Nearly all, theory and plans alike, need a transition every few milliseconds, and pause there. `gjf` needs none.
"""

from collections.abc import Callable
from contextvars import ContextVar

PAUSE: ContextVar[Callable[[], None]] = ContextVar(
    "pause", default=lambda: None
)  # may wait, or raise
