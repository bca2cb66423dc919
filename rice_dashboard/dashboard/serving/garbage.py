"""Keeps garbage collection short, or out of everyone's way.

Every visitor waits for a collection, and Panel asks for one after every visit. Looking through the
objects of the libraries and the open pages takes most of a second. So they are frozen out of
collection, and are looked through only when many pages have ended, at a quiet moment if one comes.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from rice_dashboard.dashboard.serving.precedence import seconds_without_an_action

# An ended page holds about a megabyte. So many are never worth a collection.
_TOLERATED_ENDED_PAGES = 10
# So many are worth one even while someone is moving a slider.
_MOST_ENDED_PAGES = 200
_QUIET_SECONDS = 10
# Nearly all that is made for a page stays, so looking at new objects often would find little.
_ALLOCATIONS_BETWEEN_COLLECTIONS = 20_000


@dataclass
class _PageCounts:
    ended: int = 0  # since the last full collection


_pages = _PageCounts()


@contextmanager
def paused() -> Iterator[None]:
    """Importing makes no garbage, and looking for some would take a fifth of its time."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def set_aside() -> None:
    """Freeze all that has been made so far out of collection."""
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    gc.freeze()


def note_an_ended_page() -> None:
    _pages.ended += 1
    is_quiet = seconds_without_an_action() > _QUIET_SECONDS
    if _pages.ended > (_TOLERATED_ENDED_PAGES if is_quiet else _MOST_ENDED_PAGES):
        _pages.ended = 0
        gc.unfreeze()
        gc.collect()
        gc.freeze()
