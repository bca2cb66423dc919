"""Taking the view away: as a link, as a script, or as a file."""

import asyncio
from dataclasses import asdict, dataclass, replace
from typing import Any

from rice_dashboard.dashboard.bench import RecordSession
from rice_dashboard.dashboard.sheet_view import SheetView
from rice_dashboard.dashboard.simulator import Simulator
from rice_dashboard.dashboard.store import Store
from rice_dashboard.dashboard.window import Window
from rice_dashboard.scenario.links import to_query
from rice_dashboard.tabs.script import record_script, script
from rice_dashboard.tabs.shared.content import TabContent
from rice_dashboard.tabs.views import experiments, kind

WAYS = {
    "Copy the link": "link",
    "Copy as Python": "python",
    "Download the data (CSV)": "csv",
    "Download the plot (SVG)": "svg",
    "Download the plot (PNG)": "png",
}
_NOTHING = "This setting has no plot of its own to take away. Choose one of the offers under the message first."
_NO_FILE = (
    "A script counts a file of your own, but this is the simulated example. Open a file first."
)


def _exported(*what: Any) -> bytes:
    from rice_dashboard.export import (
        exported,  # Matplotlib is slow to import, and most visits do without
    )

    return exported(*what)


@dataclass(frozen=True)
class Share:
    store: Store
    simulator: Simulator
    bench: RecordSession
    view: SheetView
    window: Window

    def _treatment(self) -> dict[str, Any]:
        return asdict(analysis.how) if (analysis := self.bench.outcome.analysis) else {}

    def _notes(self) -> tuple[str, ...]:
        """What the link does not tell."""
        s, simulator = self.store.scenario, self.simulator
        if s.view == "data":
            how = {key: value for key, value in self._treatment().items() if value}
            return tuple(
                f"{name}: {said}" for name, said in (self.bench.outcome.facts | how).items()
            )
        done = min((one.trajectories for one in simulator.found), default=0)
        unfinished = bool(experiments(s)) and simulator.phase != "done"
        return (f"partial: {done} of {s.trajectories} trajectories",) * unfinished

    def _script(self) -> None:
        request = self.bench.outcome.request
        if self.store.scenario.view != "data":
            self.window.copy("The script", script(self.store.scenario))
        elif request.data is None:
            self.window.say(_NO_FILE)
        else:
            options = asdict(request.dialect) | asdict(request.choice) | self._treatment()
            options["time_unit"] = options.pop("unit")
            self.window.copy("The script", record_script(request.name, options))

    async def _download(self, shown: TabContent, form: str) -> None:
        s = self.store.scenario
        name = f"rice-{f'figure-{s.figure:02}' if s.figure else s.view if s.view == 'crossings' else kind(s)}.{form}"
        self.window.download(
            name, await asyncio.to_thread(_exported, s, shown, form, self._notes())
        )

    async def take(self, way: str) -> None:
        if way == "link":
            s = replace(self.store.scenario, present="off")  # it is for others
            self.window.copy(
                "The link, without your file," if s.view == "data" else "The link",
                query=to_query(s),
            )
        elif not (shown := self.view.taken_away()).charts:
            self.window.say(_NOTHING)
        elif way == "python":
            self._script()
        else:
            await self._download(shown, way)
