"""The simulation that belongs to a page's current scenario."""

import asyncio
from collections.abc import Callable
from dataclasses import replace

from rice_dashboard.dashboard.serving import pacing
from rice_dashboard.dashboard.serving.progress import WAITING, State
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.registry import slow_work

# A simulation starts only when the scenario has stayed the same for so long.
_SECONDS_OF_REST_AFTER_A_CHANGE = 0.3


class Simulator:
    """Follows the simulation of a scenario, and leaves it when the scenario needs another.

    `state` is what the page is to show. After it has advanced, `redraw` is called.
    """

    def __init__(self, scenario: Scenario, redraw: Callable[[], asyncio.Task[None]]) -> None:
        self.state = WAITING
        self._slow_work = slow_work(scenario)
        self._redraw = redraw
        self._following: asyncio.Task[None] | None = None

    def change_to(self, scenario: Scenario) -> None:
        """The old result goes at once, so that it is never drawn over other parameters' theory."""
        wanted = slow_work(scenario)
        if wanted != self._slow_work:
            self._slow_work = wanted
            self.start(delay=_SECONDS_OF_REST_AFTER_A_CHANGE)

    def start(self, delay: float = 0, replay: bool = False) -> None:
        """Drop the present result, and follow the simulation after `delay` seconds.

        With `replay`, work that was done before is shown from its first stage too.
        """
        self._leave()
        self.state = WAITING
        if self._slow_work.experiments:
            self._following = asyncio.create_task(self._follow(delay, replay))

    def start_unless_started(self) -> None:
        if self._following is None and self.state is WAITING:
            self.start()

    def stop(self) -> None:
        """Leave the simulation, and keep what has been shown of it."""
        self._leave()
        if self.state.is_busy:
            self.state = replace(self.state, phase="stopped")

    def _leave(self) -> None:
        if self._following is not None:
            self._following.cancel()
            self._following = None

    async def _follow(self, delay: float, replay: bool) -> None:
        await asyncio.sleep(delay)
        await pacing.follow(self._slow_work, self._show, replay)

    def _show(self, state: State) -> asyncio.Task[None]:
        self.state = state
        return self._redraw()
