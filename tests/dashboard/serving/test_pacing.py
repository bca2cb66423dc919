"""Which states of a job a page gets to draw."""

import asyncio
from types import SimpleNamespace

import pytest
from bokeh.document import Document

from rice_dashboard.dashboard.serving import pacing
from rice_dashboard.dashboard.serving.job_context import State
from tests.support.visitor import aside

ROUGH, BETTER, FINAL = ("rough",), ("better",), ("final",)


class Page:
    """A follower, and what it has been given to show."""

    def __init__(self):
        self.shown = []
        self.follower = pacing.JobFollower(Document(), self.show, on_disconnected=lambda: None)

    def show(self, state):
        self.shown.append(state.found)


@pytest.fixture(autouse=True)
def viewers(monkeypatch):
    """Every follower joins one finished job. This list has an entry for each that has not left."""
    viewers = []
    job = SimpleNamespace(
        state=State(found=FINAL, phase="done", ended=True), history=[ROUGH, BETTER, FINAL]
    )

    def join(_experiments):
        viewers.append(job)
        return job

    def call_soon(_document, callback):
        asyncio.get_running_loop().call_soon(callback)

    monkeypatch.setattr(pacing.jobs, "join", join)
    monkeypatch.setattr(pacing.jobs, "leave", viewers.remove)
    monkeypatch.setattr(pacing.patches, "is_connected", lambda document: True)
    monkeypatch.setattr(pacing, "_SHORTEST_FRAME_SECONDS", 0)
    monkeypatch.setattr(Document, "add_next_tick_callback", call_soon)
    return viewers


def follow(pages, replay):
    async def to_the_end():
        for page in pages:
            page.follower.start((), replay)
        await asyncio.gather(*pacing._tasks)

    aside(to_the_end())


@pytest.mark.parametrize(("replay", "expected"), [(False, [FINAL]), (True, [ROUGH, BETTER, FINAL])])
def test_earlier_stages_are_shown_only_in_a_replay(replay, expected, viewers):
    page = Page()
    follow([page], replay)
    assert page.shown == expected
    assert viewers == []


def test_in_a_crowd_a_page_gets_only_the_latest_state():
    pages = [Page() for _ in range(pacing._MOST_PAGES_WITH_STAGES + 1)]
    follow(pages, replay=True)
    assert pages[0].shown == [FINAL]
    assert all(page.shown[-1] == FINAL for page in pages)


def test_a_cancelled_follower_shows_nothing_and_leaves_its_job(viewers):
    page = Page()
    page.follower.cancel()
    follow([page], replay=True)
    assert page.shown == []
    assert viewers == []
