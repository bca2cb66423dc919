"""What the parts of one visitor's page have in common."""

from rice_dashboard.dashboard.record_session import RecordSession
from rice_dashboard.dashboard.simulator import Simulator
from rice_dashboard.dashboard.store import Store
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.declaration import Results
from rice_dashboard.tabs.registry import tab_of


class Visit:
    """The store of a page, and the two that do slow work for it."""

    def __init__(self, scenario: Scenario) -> None:
        self.store = Store(scenario)
        self.simulator = Simulator(self.store)
        self.record_session = RecordSession(self.store)

    def results(self) -> Results:
        """Return what the slow work of the open tab has found so far."""
        if tab_of(self.store.scenario).uses_record:
            return (self.record_session.outcome,)
        return self.simulator.found
