"""Follows the job of a page's current scenario, and leaves it when it is no longer wanted."""

import asyncio
import time
from concurrent.futures import Future
from dataclasses import replace
from functools import cache
from typing import Any

import panel as pn
import param

from rice_dashboard.dashboard.serving import jobs
from rice_dashboard.dashboard.serving.turns import urgently
from rice_dashboard.dashboard.serving.work import State
from rice_dashboard.dashboard.store import Store
from rice_dashboard.tabs.views import experiments

_REST = 300  # ms for which a hand must rest
_POLL, _FRAME, _SLOWEST = 0.02, 0.16, 5.0  # seconds
_CROWD = 3  # pages that may watch a simulation sharpen stage by stage; with more, each gets only the latest
_SHARE = 0.3  # of the server's thread, the most that goes to drawing simulations. The rest is kept for sliders.
_following: set[asyncio.Task[None]] = set()


@cache
def _easel(_: asyncio.AbstractEventLoop) -> asyncio.Lock:
    """Pages queue here to be drawn."""
    return asyncio.Lock()


class Simulator(param.Parameterized):
    """It changes the page only from the page's own callbacks, and so only between other events."""

    counts = param.Parameter(
        (), doc="For each experiment, the exact crossings in each bin, once known."
    )
    found = param.Parameter(
        (), doc="For each experiment of the current scenario a `Comparison` or an `Assessment`."
    )
    phase = param.Selector(
        objects=["waiting", "compiling", "running", "done", "stopped", "refused"]
    )
    refusal = param.String()

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store, self._document = store, pn.state.curdoc
        self._request: object = None
        store.param.watch(self._on_scenario, "scenario", precedence=0)

    def _on_scenario(self, event: Any) -> None:
        if experiments(event.new) != experiments(event.old):
            with param.parameterized.batch_call_watchers(self):  # so that the views redraw once
                self.counts = ()
                self.start(_REST)

    def start(self, delay: int = 0, replay: bool = False) -> None:
        """With `replay`, work that was done before is shown from its first stage too."""
        self._request = request = object()
        self.param.update(found=(), phase="waiting", refusal="")

        async def begin() -> None:  # a plain function may be run in a thread that has no event loop
            if request is self._request and (wanted := experiments(self._store.scenario)):
                _following.add(task := asyncio.create_task(self._follow(request, wanted, replay)))
                task.add_done_callback(_following.discard)

        self._document.add_timeout_callback(begin, delay)

    def stop(self) -> None:
        self._request, self.phase = None, "stopped"

    def _wants(self, request: object) -> bool:
        """A session outlives its tab by a minute, but the simulation need not."""
        context = self._document.session_context
        return request is self._request and bool(context and context.session.connection_count)

    async def _follow(self, request: object, wanted: Any, replay: bool) -> None:
        job, shown = jobs.join(wanted), State()
        stage = 0 if replay else len(job.history)

        async def rest(seconds: float) -> None:
            for _ in range(round(seconds / _POLL)):
                if self._wants(request) and not job.state.ended:
                    await asyncio.sleep(_POLL)

        try:
            while self._wants(request) and not shown.ended:
                if job.state is shown or job.state.phase == "waiting":
                    await asyncio.sleep(_POLL)
                    continue
                if (
                    len(_following) > _CROWD and not shown.found
                ):  # a quick job then needs only one frame
                    await rest(_FRAME)
                async with _easel(asyncio.get_running_loop()):
                    shown, stage = (
                        job.state,
                        len(job.history) if len(_following) > _CROWD else stage,
                    )
                    if stage < len(job.history) - shown.ended:
                        shown, stage = (
                            replace(shown, found=job.history[stage], phase="running", ended=False),
                            stage + 1,
                        )
                    took = await self._draw(request, shown)
                    await asyncio.sleep(took / _SHARE - took)
                if (
                    shown.found and not shown.ended
                ):  # the more pages, the more is left for their first frames
                    await asyncio.sleep(_FRAME - took / _SHARE)
                    await rest(min(took / _SHARE * len(_following) ** 2, _SLOWEST) - _FRAME)
        finally:
            jobs.leave(job)
        if (
            request is self._request and not shown.ended and self._document.session_context
        ):  # it may connect again
            self._document.add_next_tick_callback(self.stop)

    async def _draw(self, request: object, state: State) -> float:
        """Returns the seconds that it took."""
        took = Future[float]()

        def draw() -> None:
            start = time.thread_time()
            try:
                if request is self._request:
                    with urgently(), pn.io.hold(self._document):
                        self.param.update(
                            counts=state.counts,
                            found=state.found,
                            phase=state.phase,
                            refusal=state.refusal,
                        )
            finally:
                took.set_result(time.thread_time() - start)

        if not self._wants(request):
            return 0.0
        self._document.add_next_tick_callback(draw)
        await asyncio.wait(
            [asyncio.wrap_future(took)], timeout=1
        )  # a page that never answers must not hold up others
        return took.result() if took.done() else 0.0
