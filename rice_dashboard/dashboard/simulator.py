"""The simulation that belongs to a page's current scenario."""

import asyncio
from collections.abc import Callable
from dataclasses import replace

from rice_dashboard.dashboard.serving import pacing
from rice_dashboard.dashboard.serving.progress import WAITING, SimulationState
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.registry import slow_work

# A simulation starts only when the scenario has stayed the same for so long.
_SECONDS_OF_REST_AFTER_A_CHANGE = 0.3
_SECONDS_TO_ASK_FOR_THE_PICTURE = 0.002


class Simulator:
    """Follows the simulation of a scenario, and leaves it when the scenario needs another.

    `state` is what the page is to show. After it has advanced, `redraw` is called.
    """

    def __init__(self, scenario: Scenario, redraw: Callable[[], asyncio.Task[None]]) -> None:
        self.state = WAITING
        self._scenario = scenario
        self._redraw = redraw
        self._following: asyncio.Task[None] | None = None

    def change_to(self, scenario: Scenario) -> None:
        """The old result goes at once, so that it is never drawn over other parameters' theory."""
        earlier, self._scenario = self._scenario, scenario
        # Comparing the models is quick, and settles it for most moves of a slider.
        if scenario.model != earlier.model or slow_work(scenario) != slow_work(earlier):
            self.start(delay=_SECONDS_OF_REST_AFTER_A_CHANGE)

    def start(self, delay: float = 0, replay: bool = False) -> None:
        """Drop the present result, and follow the simulation after `delay` seconds.

        With `replay`, work that was done before is shown from its first stage too.
        """
        self._leave()
        self.state = WAITING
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
        # The work is found while a worker draws the picture. The sidebar needs it for the answer.
        await asyncio.sleep(_SECONDS_TO_ASK_FOR_THE_PICTURE)
        wanted = slow_work(self._scenario)
        await asyncio.sleep(delay)
        if wanted.experiments:
            await pacing.follow(wanted, self._show, replay)

    def _show(self, state: SimulationState) -> asyncio.Task[None]:
        self.state = state
        return self._redraw()
