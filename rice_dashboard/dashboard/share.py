"""Taking the view away: as a link, as a script, or as a file."""

import asyncio
from dataclasses import asdict, dataclass

from rice_dashboard.dashboard.content_view import ContentView
from rice_dashboard.dashboard.visit import Visit
from rice_dashboard.dashboard.window import Window
from rice_dashboard.scenario.links import to_query
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.data.script import record_script
from rice_dashboard.tabs.registry import experiments, script_of, tab_of
from rice_dashboard.tabs.shared.content import TabContent

WAYS = {
    "link": "Copy the link",
    "python": "Copy as Python",
    "csv": "Download the data (CSV)",
    "svg": "Download the plot (SVG)",
    "png": "Download the plot (PNG)",
}
_NO_PLOT = (
    "This setting has no plot of its own to take away. "
    "Choose one of the offers under the message first."
)
_NO_FILE = (
    "A script counts a file of your own, but this is the simulated example. Open a file first."
)


def _exported(scenario: Scenario, content: TabContent, form: str, notes: tuple[str, ...]) -> bytes:
    # This imports Matplotlib, which is slow, and most visits do without it.
    from rice_dashboard.export import exported

    return exported(scenario, content, form, notes)


def _file_name(scenario: Scenario, form: str) -> str:
    if scenario.figure:
        return f"rice-figure-{scenario.figure:02}.{form}"
    return f"rice-{scenario[tab_of(scenario).file_key]}.{form}"


@dataclass(frozen=True)
class Share:
    visit: Visit
    content_view: ContentView
    window: Window

    async def take(self, way: str) -> None:
        """Do what one of `WAYS` stands for."""
        scenario = self.visit.store.scenario
        content = self.content_view.content_for_a_file()
        if way == "link":
            self._copy_link(scenario)
        elif not content.charts:
            self.window.say(_NO_PLOT)
        elif way == "python":
            self._copy_script(scenario)
        else:
            data = await asyncio.to_thread(_exported, scenario, content, way, self._notes(scenario))
            self.window.download(_file_name(scenario, way), data)

    def _copy_link(self, scenario: Scenario) -> None:
        name = "The link, without your file," if tab_of(scenario).uses_record else "The link"
        # The link is for others, who are not presenting.
        self.window.copy(name, query=to_query(scenario.replace(present="off")))

    def _copy_script(self, scenario: Scenario) -> None:
        outcome = self.visit.record_session.outcome
        if not tab_of(scenario).uses_record:
            self.window.copy("The script", script_of(scenario))
        elif outcome.settings.file is None:
            self.window.say(_NO_FILE)
        else:
            self.window.copy("The script", record_script(outcome.settings.file.name, outcome))

    def _notes(self, scenario: Scenario) -> tuple[str, ...]:
        """Return what a file must say because the link does not."""
        if tab_of(scenario).uses_record:
            outcome = self.visit.record_session.outcome
            treatment = asdict(outcome.analysis.how) if outcome.analysis else {}
            facts = outcome.facts | {name: value for name, value in treatment.items() if value}
            return tuple(f"{name}: {value}" for name, value in facts.items())
        simulator = self.visit.simulator
        if experiments(scenario) and simulator.phase != "done":
            done = simulator.trajectories_done
            return (f"partial: {done} of {scenario.trajectories} trajectories",)
        return ()
