"""The simulation that belongs to a page's current scenario."""

import panel as pn
import param
from param.parameterized import Event, batch_call_watchers

from rice_dashboard.dashboard.serving.job_context import State
from rice_dashboard.dashboard.serving.pacing import JobFollower
from rice_dashboard.dashboard.store import Store
from rice_dashboard.tabs.registry import slow_work

# A simulation starts only when the scenario has stayed the same for so long.
_DELAY_AFTER_CHANGE_MILLISECONDS = 300


class Simulator(param.Parameterized):
    """Follows the job of the page's scenario, and leaves it when the scenario needs another.

    Its parameters change only in the page's own callbacks, and so only between other events.
    """

    counts = param.Parameter(
        (), doc="For each experiment, the exact crossings in each bin, once they are known."
    )
    found = param.Parameter(
        (), doc="For each experiment of the current scenario, a `Comparison` or an `Assessment`."
    )
    phase = param.Selector[str](
        objects=["waiting", "compiling", "running", "done", "stopped", "refused"]
    )
    refusal = param.String(doc="Why there is no simulation, in the phase 'refused'.")

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._document = pn.state.curdoc
        self._follower: JobFollower | None = None
        # It hears first, so that no view draws a simulation over the theory of other parameters.
        store.param.watch(self._on_scenario, "scenario", precedence=0)

    @property
    def trajectories_done(self) -> int:
        """How many trajectories each of the results has at least."""
        return min((result.trajectories for result in self.found), default=0)

    def start(self, delay: int = 0, replay: bool = False) -> None:
        """Drop the present result, and follow the scenario's job after `delay` milliseconds.

        With `replay`, work that was done before is shown from its first stage too.
        """
        self._leave_job()
        follower = JobFollower(self._document, show=self._show, on_disconnected=self.stop)
        self._follower = follower
        self.param.update(found=(), phase="waiting", refusal="")

        # Bokeh may run a plain function in a thread that has no event loop, so this is async.
        async def begin() -> None:
            if follower.cancelled:
                return
            wanted = slow_work(self._store.scenario)
            if wanted.experiments:
                follower.start(wanted, replay)

        self._document.add_timeout_callback(begin, delay)

    def stop(self) -> None:
        """Leave the job, and keep what has been shown of it."""
        self._leave_job()
        self.phase = "stopped"

    def _leave_job(self) -> None:
        if self._follower is not None:
            self._follower.cancel()

    def _on_scenario(self, event: Event) -> None:
        if slow_work(event.new) == slow_work(event.old):
            return
        with batch_call_watchers(self):  # The views then redraw once.
            self.counts = ()
            self.start(delay=_DELAY_AFTER_CHANGE_MILLISECONDS)

    def _show(self, state: State) -> None:
        self.param.update(
            counts=state.counts, found=state.found, phase=state.phase, refusal=state.refusal
        )
