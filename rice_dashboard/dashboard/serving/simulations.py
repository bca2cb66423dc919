"""The slow work of the tabs, as the server follows it. job_context.py is the worker's side."""

import logging
from dataclasses import replace

from rice_dashboard.dashboard.serving import compiling
from rice_dashboard.dashboard.serving.job_context import News, do_slow_work
from rice_dashboard.dashboard.serving.pools import SIMULATING
from rice_dashboard.dashboard.serving.progress import WAITING, SimulationState
from rice_dashboard.dashboard.serving.sharing import Job, SharedJobs
from rice_dashboard.dashboard.serving.workers import TaskFailed, WorkerLost
from rice_dashboard.tabs.shared.work import SlowWork

_FAILED = "The simulation failed. The server's log has the reason."
_LOST = "The process that ran it has ended, perhaps for lack of memory. Press Run to try again."
_COMPILING = SimulationState(phase="compiling")

_log = logging.getLogger(__name__)


class Simulation(Job):
    """Its key is a `SlowWork`.

    Attributes
    ----------
    state
        How far it has come. This is replaced, and never changed.
    stages
        Earlier states that are worth showing in their turn.
    """

    def __init__(self, slow_work: SlowWork) -> None:
        self.state = WAITING if SIMULATING.launcher.has_launched else _COMPILING
        self.stages: list[SimulationState] = []
        super().__init__(slow_work)

    async def work(self) -> None:
        try:
            await self._simulate()
        except TaskFailed as failure:
            _log.error("A simulation failed.\n%s", failure)
            self._end(_FAILED)
        except WorkerLost:
            _log.warning("The process of a simulation has died.")
            self._end(_LOST)

    async def _simulate(self) -> None:
        ending = await SIMULATING.run(do_slow_work, self.key, False, listener=self._hear)
        if ending.missing_kernel:
            self.state = replace(self.state, phase="compiling")
            await compiling.wait_for(ending.missing_kernel)
            ending = await SIMULATING.run(do_slow_work, self.key, True, listener=self._hear)
        if not ending.cluster_problem:  # A cluster may be back for the next visitor.
            self.size = 1 + sum(state.size for state in [self.state, *self.stages])
        self._end(ending.cluster_problem or self.state.refusal)

    def _hear(self, news: News) -> None:
        # Work that had to begin again tells of the same stages a second time.
        for number, stage in news.stages.items():
            self.stages[number : number + 1] = [stage]
        if news.state is not None:
            self.state = news.state

    def _end(self, refusal: str) -> None:
        phase = "refused" if refusal else "done"
        self.state = replace(self.state, phase=phase, refusal=refusal, ended=True)


_simulations = SharedJobs[Simulation]()


def join(slow_work: SlowWork) -> Simulation:
    return _simulations.join(slow_work, lambda: Simulation(slow_work))


def leave(simulation: Simulation) -> None:
    _simulations.leave(simulation)
