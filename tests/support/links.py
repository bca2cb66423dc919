"""Opening a link as the page does."""

from urllib.parse import parse_qsl

from rice_dashboard.scenario.links import from_query


def opened(query):
    return from_query(dict(parse_qsl(query, keep_blank_values=True)))
