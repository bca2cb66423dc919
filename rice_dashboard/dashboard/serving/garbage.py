"""Keeps garbage collection rare and short. Everybody waits for it, and Panel asks for it after every visit.

With thirty pages open, looking through them takes most of a second. So libraries and pages are frozen out of it,
and only looked through when more pages have ended than are open.
"""

import gc
from collections import Counter

import panel as pn

_SPARE = 10  # ended pages, of about 6 MB each, that are never worth a collection
_pages = Counter[str]()


def _ended(_: object) -> None:
    _pages.update(open=-1, ended=1)
    if _pages["ended"] > _pages["open"] + _SPARE:
        _pages["ended"] = 0
        gc.unfreeze()
        gc.collect()
        gc.freeze()


def set_aside() -> None:
    """The page that is being built, and all that came before it."""
    _pages["open"] += 1
    gc.set_threshold(20_000)  # nearly all that is made for a page stays
    gc.freeze()
    pn.state.onload(gc.freeze)
    pn.state.on_session_destroyed(_ended)
