"""Keeps garbage collection rare and short.

Every visitor waits for a collection, and Panel asks for one after every visit. With thirty pages
open, looking through their objects takes most of a second. So libraries and pages are frozen out
of collection, and are looked through only when more pages have ended than are open.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

# So many ended pages, of about 6 MB each, are never worth a collection.
_TOLERATED_ENDED_PAGES = 10
# Nearly all that is made for a page stays, so looking at new objects often would find little.
_ALLOCATIONS_BETWEEN_COLLECTIONS = 20_000


@dataclass
class _PageCounts:
    open: int = 0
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
    """Freeze the page that is being built out of collection, with all that came before it."""
    import panel as pn  # This module is also used while Panel has yet to be imported.

    _pages.open += 1
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    gc.freeze()
    pn.state.on_session_destroyed(_on_page_ended)


def _on_page_ended(_context: object) -> None:
    _pages.open -= 1
    _pages.ended += 1
    if _pages.ended > _pages.open + _TOLERATED_ENDED_PAGES:
        _pages.ended = 0
        gc.unfreeze()
        gc.collect()
        gc.freeze()
