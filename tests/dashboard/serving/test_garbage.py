"""Pages are frozen out of garbage collection, and are still freed in the end."""

import gc
import weakref

import pytest
from bokeh.document import Document
from panel.io.state import set_curdoc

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
    document = Document()
    with set_curdoc(document):
        garbage.set_aside()
    (on_ended,) = document.session_destroyed_callbacks
    on_ended(None)


def test_ended_pages_are_freed_only_once_there_are_enough_of_them():
    cycle = Cycle()
    reference = weakref.ref(cycle)
    visit_and_leave()
    del cycle

    for _ in range(garbage._TOLERATED_ENDED_PAGES - 1):
        visit_and_leave()
    gc.collect()
    assert reference() is not None, "gc.freeze no longer keeps a page out of collection."

    visit_and_leave()
    assert reference() is None, "Ended pages are never freed. Mend serving/garbage.py."
