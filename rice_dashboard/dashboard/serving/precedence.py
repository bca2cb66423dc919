"""Lets a visitor's action go before all other work on the server's thread.

An answer takes several turns of the event loop. If a plot were built for a newcomer in each of
them, a slider would wait for all of her page.
"""

import asyncio
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from dataclasses import dataclass
from functools import cache

# A message that has just arrived needs about so long to become an action.
_SECONDS_BETWEEN_LOOKS = 0.003
# Other work waits for at most so many looks, since in a class someone is always moving a slider.
_MOST_LOOKS = 20


@dataclass
class _Actions:
    unanswered: int = 0
    last_time: float = 0.0


_actions = _Actions()


@contextmanager
def answering() -> Iterator[None]:
    """Mark work that a visitor has just asked for."""
    _actions.unanswered += 1
    _actions.last_time = time.monotonic()
    try:
        yield
    finally:
        _actions.unanswered -= 1


def seconds_without_an_action() -> float:
    return time.monotonic() - _actions.last_time


@cache
def _queue(_loop: asyncio.AbstractEventLoop) -> asyncio.Lock:
    return asyncio.Lock()


@asynccontextmanager
async def between_actions() -> AsyncIterator[None]:
    """Wait for a moment in which no action is being answered. Such work goes one at a time."""
    async with _queue(asyncio.get_running_loop()):
        for _ in range(_MOST_LOOKS):
            await asyncio.sleep(_SECONDS_BETWEEN_LOOKS)
            if not _actions.unanswered:
                break
        yield
