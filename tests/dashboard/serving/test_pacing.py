"""Which states of a simulation a page gets to draw."""

import asyncio
from types import SimpleNamespace

import pytest

from rice_dashboard.dashboard.serving import pacing
from rice_dashboard.dashboard.serving.progress import SimulationState
from tests.support.visitor import aside

ROUGH, BETTER, LAST_STAGE = (SimulationState(phase="running", has_results=True) for _ in range(3))
FINAL = SimulationState(phase="done", has_results=True, ended=True)


@pytest.fixture(autouse=True)
def viewers(monkeypatch):
    """Every page joins one finished simulation. This list has an entry for each that is there."""
    viewers = []
    simulation = SimpleNamespace(state=FINAL, stages=[ROUGH, BETTER, LAST_STAGE])

    def join(_slow_work):
        viewers.append(simulation)
        return simulation

    monkeypatch.setattr(pacing.simulations, "join", join)
    monkeypatch.setattr(pacing.simulations, "leave", viewers.remove)
    monkeypatch.setattr(pacing, "_SHORTEST_FRAME_SECONDS", 0)
    return viewers


async def follow(replay, draw=lambda: asyncio.sleep(0)):
    shown = []

    def show(state):
        shown.append(state)
        return asyncio.create_task(draw())

    await pacing.follow((), show, replay)
    return shown


@pytest.mark.parametrize(("replay", "expected"), [(False, [FINAL]), (True, [ROUGH, BETTER, FINAL])])
def test_earlier_stages_are_shown_only_in_a_replay(replay, expected, viewers):
    assert aside(follow(replay)) == expected
    assert viewers == []


def test_in_a_crowd_a_page_gets_only_the_latest_state():
    async def crowd():
        pages = range(2 * pacing._MOST_PAGES_WITH_STAGES + 2)
        return await asyncio.gather(*(follow(replay=True) for _ in pages))

    shown = aside(crowd())
    assert shown[1] == [FINAL]
    assert all(states[-1] is FINAL for states in shown)


def test_a_page_that_never_finishes_drawing_holds_up_no_other_and_can_leave(viewers):
    async def check():
        stuck = asyncio.create_task(follow(replay=False, draw=asyncio.Event().wait))
        await asyncio.sleep(0)
        assert await follow(replay=False) == [FINAL]
        stuck.cancel()
        await asyncio.wait([stuck])

    aside(check())
    assert viewers == []
