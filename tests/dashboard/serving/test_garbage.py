"""Pages are frozen out of garbage collection, and are still freed in the end."""

import gc
import weakref

import pytest

from rice_dashboard.dashboard.serving import garbage


class Cycle:
    """Only the garbage collector can free this, as with the objects of a page."""

    def __init__(self):
        self.itself = self


@pytest.fixture(autouse=True)
def _restore_the_collector(monkeypatch):
    monkeypatch.setattr(garbage, "_pages", garbage._PageCounts())
    thresholds = gc.get_threshold()
    was_frozen = gc.get_freeze_count() > 0
    yield
    gc.set_threshold(*thresholds)
    if not was_frozen:
        gc.unfreeze()


def visit_and_leave():
    garbage.set_aside()
    garbage.note_an_ended_page()


@pytest.mark.parametrize(
    ("quiet_seconds", "pages"),
    [(1000, garbage._TOLERATED_ENDED_PAGES), (0, garbage._MOST_ENDED_PAGES)],
)
def test_ended_pages_are_freed_once_there_are_enough_and_sooner_if_nobody_would_wait(
    quiet_seconds, pages, monkeypatch
):
    monkeypatch.setattr(garbage, "seconds_without_an_action", lambda: quiet_seconds)
    cycle = Cycle()
    reference = weakref.ref(cycle)
    visit_and_leave()
    del cycle

    for _ in range(pages - 1):
        visit_and_leave()
    gc.collect()
    assert reference() is not None, "gc.freeze no longer keeps a page out of collection."

    visit_and_leave()
    assert reference() is None, "Ended pages are never freed. Mend serving/garbage.py."
