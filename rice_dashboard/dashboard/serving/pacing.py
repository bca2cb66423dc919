"""Decides when each page draws the progress of its job.

One thread serves all pages, and drawing a simulation takes it tens of milliseconds. So the pages
queue to be drawn, together they get a fixed fraction of that thread, and the more of them there
are, the fewer frames each one gets.
"""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from functools import cache

import panel as pn
from bokeh.document import Document

from rice_dashboard.dashboard.serving import jobs, patches
from rice_dashboard.dashboard.serving.job_context import State
from rice_dashboard.dashboard.serving.turns import urgently
from rice_dashboard.tabs.shared.work import SlowWork

# At most this fraction of the server's thread draws simulations. The rest is kept for sliders.
_DRAWING_FRACTION = 0.3
# So many pages may watch a simulation sharpen stage by stage. With more, each gets the latest.
_MOST_PAGES_WITH_STAGES = 3

_POLL_SECONDS = 0.02
_SHORTEST_FRAME_SECONDS = 0.16
_LONGEST_FRAME_SECONDS = 5.0
# A page that does not get round to drawing must not hold up the others for longer.
_DRAWING_TIMEOUT_SECONDS = 1

# There is one task for each page that is following a job.
_tasks: set[asyncio.Task[None]] = set()


@cache
def _drawing_queue(_loop: asyncio.AbstractEventLoop) -> asyncio.Lock:
    """Give the lock at which the pages of one event loop queue to be drawn."""
    return asyncio.Lock()


def _is_crowded() -> bool:
    return len(_tasks) > _MOST_PAGES_WITH_STAGES


class JobFollower:
    """Hands the states of one job to one page, until the job ends or the follower is cancelled.

    `show` gets each state that is to be drawn. `on_disconnected` is called if the visitor's
    connection is lost before the end. Both run as callbacks of the page's document.
    """

    def __init__(
        self,
        document: Document,
        show: Callable[[State], None],
        on_disconnected: Callable[[], None],
    ) -> None:
        self.cancelled = False
        self._document = document
        self._show = show
        self._on_disconnected = on_disconnected
        self._shown = State()
        self._next_stage = 0  # an index into the job's history

    def start(self, slow_work: SlowWork, replay: bool) -> None:
        """Join the job for this work. This must be called on the event loop.

        With `replay`, the stages that the job has already passed are shown too.
        """
        task = asyncio.create_task(self._follow(slow_work, replay))
        _tasks.add(task)
        task.add_done_callback(_tasks.discard)

    def cancel(self) -> None:
        """Show nothing more, and leave the job."""
        self.cancelled = True

    def _is_watched(self) -> bool:
        """A session outlives its tab by a minute, but the simulation need not."""
        return not self.cancelled and patches.is_connected(self._document)

    async def _follow(self, slow_work: SlowWork, replay: bool) -> None:
        job = jobs.join(slow_work)
        self._next_stage = 0 if replay else len(job.history)
        try:
            while self._is_watched() and not self._shown.ended:
                if job.state is self._shown or job.state.phase == "waiting":
                    await asyncio.sleep(_POLL_SECONDS)
                else:
                    await self._show_frame(job)
        finally:
            jobs.leave(job)

        # While the session lives, the visitor may connect again, and must not find it running.
        disconnected = not self.cancelled and not self._shown.ended
        if disconnected and self._document.session_context is not None:
            self._document.add_next_tick_callback(self._on_disconnected)

    async def _show_frame(self, job: jobs.Job) -> None:
        """Queue, draw one state of the job, and wait until the next may be drawn."""
        if _is_crowded() and not self._shown.found:
            # A quick job ends meanwhile, and then needs only one frame.
            await self._wait_unless_ended(job, _SHORTEST_FRAME_SECONDS)

        async with _drawing_queue(asyncio.get_running_loop()):
            self._shown = self._next_state(job)
            drawing_seconds = await self._draw(self._shown)
            # The queue is held for so long that drawing takes only its fraction of the time.
            held_seconds = drawing_seconds / _DRAWING_FRACTION
            await asyncio.sleep(held_seconds - drawing_seconds)

        if self._shown.found and not self._shown.ended:
            await asyncio.sleep(_SHORTEST_FRAME_SECONDS - held_seconds)
            # The more pages there are, the more time is left for their first frames.
            frame_seconds = min(held_seconds * len(_tasks) ** 2, _LONGEST_FRAME_SECONDS)
            await self._wait_unless_ended(job, frame_seconds - _SHORTEST_FRAME_SECONDS)

    def _next_state(self, job: jobs.Job) -> State:
        """Take the next stage that the page has not seen, or else the job's latest state."""
        latest = job.state
        stages = len(job.history)
        if _is_crowded():
            self._next_stage = stages
        if latest.ended:
            stages -= 1  # The result takes the place of the last stage.
        if self._next_stage >= stages:
            return latest
        stage = job.history[self._next_stage]
        self._next_stage += 1
        return replace(latest, found=stage, phase="running", ended=False)

    async def _wait_unless_ended(self, job: jobs.Job, seconds: float) -> None:
        for _ in range(round(seconds / _POLL_SECONDS)):
            if job.state.ended or not self._is_watched():
                return
            await asyncio.sleep(_POLL_SECONDS)

    async def _draw(self, state: State) -> float:
        """Have the page show a state, and return the seconds of CPU time that it took."""
        if not self._is_watched():
            return 0.0
        seconds = Future[float]()

        def draw() -> None:
            start = time.thread_time()
            try:
                if not self.cancelled:
                    with urgently(), pn.io.hold(self._document):
                        self._show(state)
            finally:
                seconds.set_result(time.thread_time() - start)

        self._document.add_next_tick_callback(draw)
        await asyncio.wait([asyncio.wrap_future(seconds)], timeout=_DRAWING_TIMEOUT_SECONDS)
        return seconds.result() if seconds.done() else 0.0
