"""Lets long calculations take turns, and be abandoned.

All of them, theory and plans alike, need a transition every few milliseconds. So that is where they pause.
"""

from collections.abc import Callable
from contextvars import ContextVar

PAUSE: ContextVar[Callable[[], None]] = ContextVar("pause", default=lambda: None)  # may wait, or raise
