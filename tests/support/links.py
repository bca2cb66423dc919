"""Opening a link as the page does."""

from urllib.parse import parse_qsl

from rice_dashboard.scenario.links import from_query
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.registry import slow_work


def opened(query):
    return from_query(dict(parse_qsl(query, keep_blank_values=True)))


def simulated(scenario):
    """The results of a scenario's slow work, once it has all been done."""
    return slow_work(scenario).finish()


def choices(key):
    return list(Scenario.declaration(key).choices)
