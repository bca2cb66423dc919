"""Decides when each page draws the progress of its simulation.

One thread serves all pages, and sliders come first. So the pages queue to be drawn, together they
get a fixed fraction of the time, and the more of them there are, the fewer frames each one gets.
"""

import asyncio
import time
from collections.abc import Callable
from functools import cache

from rice_dashboard.dashboard.serving import simulations
from rice_dashboard.dashboard.serving.precedence import between_actions
from rice_dashboard.dashboard.serving.progress import WAITING, SimulationState
from rice_dashboard.tabs.shared.work import SlowWork

# For at most this fraction of the time, some page is drawing its simulation.
_DRAWING_FRACTION = 0.5
# So many pages may watch a simulation sharpen stage by stage. With more, each gets the latest.
_MOST_PAGES_WITH_STAGES = 3

_POLL_SECONDS = 0.02
_SHORTEST_FRAME_SECONDS = 0.16
_LONGEST_FRAME_SECONDS = 5.0
# A page whose theory is slow, or whose connection is, must not hold up the others for longer.
_LONGEST_TURN_SECONDS = 0.1

# This starts to draw a state, and gives the task that does it.
Show = Callable[[SimulationState], asyncio.Task[None]]

_followers: set["_Follower"] = set()


@cache
def _drawing_queue(_loop: asyncio.AbstractEventLoop) -> asyncio.Lock:
    """Give the lock at which the pages of one event loop queue to be drawn."""
    return asyncio.Lock()


def _is_crowded() -> bool:
    return len(_followers) > _MOST_PAGES_WITH_STAGES


async def follow(slow_work: SlowWork, show: Show, replay: bool) -> None:
    """Join the simulation for some work, and `show` its states until it ends or this is cancelled.

    With `replay`, the stages that it has already passed are shown too.
    """
    simulation = simulations.join(slow_work)
    follower = _Follower(simulation, show, replay)
    _followers.add(follower)
    try:
        await follower.follow()
    finally:
        _followers.discard(follower)
        simulations.leave(simulation)


class _Follower:
    def __init__(self, simulation: simulations.Simulation, show: Show, replay: bool) -> None:
        self._simulation = simulation
        self._show = show
        self._shown = WAITING
        self._next_stage = 0 if replay else len(simulation.stages)

    async def follow(self) -> None:
        while not self._shown.ended:
            latest = self._simulation.state
            if latest is self._shown or latest.phase == "waiting":
                await asyncio.sleep(_POLL_SECONDS)
            else:
                await self._show_frame()

    async def _show_frame(self) -> None:
        """Queue, draw one state of the simulation, and wait until the next may be drawn."""
        if _is_crowded() and not self._shown.has_results:
            # A quick simulation ends meanwhile, and then needs only one frame.
            await self._wait_unless_ended(_SHORTEST_FRAME_SECONDS)

        async with _drawing_queue(asyncio.get_running_loop()):
            async with between_actions():
                self._shown = self._next_state()
                drawn = self._show(self._shown)
            start = time.perf_counter()
            await asyncio.wait([drawn], timeout=_LONGEST_TURN_SECONDS)
            drawing_seconds = time.perf_counter() - start
            # The queue is held for so long that drawing takes only its fraction of the time.
            held_seconds = drawing_seconds / _DRAWING_FRACTION
            await asyncio.sleep(held_seconds - drawing_seconds)
        await asyncio.wait([drawn])

        if self._shown.has_results and not self._shown.ended:
            await asyncio.sleep(_SHORTEST_FRAME_SECONDS - held_seconds)
            # The more pages there are, the more time is left for their first frames.
            frame_seconds = min(held_seconds * len(_followers) ** 2, _LONGEST_FRAME_SECONDS)
            await self._wait_unless_ended(frame_seconds - _SHORTEST_FRAME_SECONDS)

    def _next_state(self) -> SimulationState:
        """Take the next stage that the page has not seen, or else the latest state."""
        latest = self._simulation.state
        stages = len(self._simulation.stages)
        if _is_crowded():
            self._next_stage = stages
        if latest.ended:
            stages -= 1  # The result takes the place of the last stage.
        if self._next_stage >= stages:
            return latest
        self._next_stage += 1
        return self._simulation.stages[self._next_stage - 1]

    async def _wait_unless_ended(self, seconds: float) -> None:
        for _ in range(round(seconds / _POLL_SECONDS)):
            if self._simulation.state.ended:
                return
            await asyncio.sleep(_POLL_SECONDS)
