"""A view as one HTML file, whose sliders work without a server or a network."""

import itertools
import time
from collections.abc import Sequence
from importlib.metadata import version

from rice_dashboard.arguments import one_of, shown
from rice_dashboard.charts.slider_page import PageSlider, SliderPage
from rice_dashboard.notation.typed import spell_with_unit
from rice_dashboard.scenario.figures import CREDIT
from rice_dashboard.scenario.keys import TABS
from rice_dashboard.scenario.links import to_plain_query
from rice_dashboard.scenario.page_names import in_page_names
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.scenario.sliders import (
    round_stops,
    slider_value,
    with_slider_at,
)
from rice_dashboard.tabs.exact_curves import ExactCurves, exact_curves
from rice_dashboard.tabs.registry import keys_with_sliders

MOST_BYTES = 10_000_000
MOST_SECONDS = 120

_BYTES_OF_THE_REST = 1_800_000  # Most of this is BokehJS.
# For one slider and for two, these numbers of stops are tried in turn, until the page fits.
_STOPS = {1: (51, 21, 9), 2: (21, 11, 6)}
# The time that the work will take is judged from so many settings.
_SETTINGS_TO_JUDGE_BY = 8


class _OverLimit(ValueError):
    """The page would be too large, or take too long, with so many stops."""


def _checked_keys(scenario: Scenario, keys: object) -> list[str]:
    if not isinstance(keys, list | tuple) or len(keys) not in _STOPS:
        raise ValueError(
            f"sliders must be a list of one or two keys, but it is {shown(keys)}. "
            "Give one such as ['beta']."
        )
    checked = [one_of("A slider", key, keys_with_sliders(scenario)) for key in keys]
    if len(set(checked)) < len(checked):
        raise ValueError(f"The two sliders must differ, but both are {checked[0]}. Give one.")
    return checked


def _slider(scenario: Scenario, key: str, stops: list[float]) -> PageSlider:
    declaration = scenario.declaration(key)
    unit = scenario.unit_of(key)
    texts = [spell_with_unit(stop, unit if scenario.model.has_own_scale else "") for stop in stops]
    start = stops.index(slider_value(scenario, key) or 0.0)
    return PageSlider(declaration.caption_in(unit), declaration.help_for(), texts, start)


def _curves_at(scenario: Scenario, keys: Sequence[str], values: Sequence[float]) -> ExactCurves:
    try:
        for key, value in zip(keys, values, strict=True):
            scenario = with_slider_at(scenario, key, value)
    except ValueError as error:
        return ExactCurves([], in_page_names(str(error)))
    return exact_curves(scenario)


def _gather(scenario: Scenario, keys: list[str], most_stops: int, deadline: float) -> SliderPage:
    """Work out each setting of the sliders, but give up as soon as a limit is seen to be passed."""
    stops = [round_stops(scenario, key, most_stops) for key in keys]
    sliders = [_slider(scenario, key, values) for key, values in zip(keys, stops, strict=True)]
    page = SliderPage(exact_curves(scenario).charts, sliders)
    settings = list(itertools.product(*(range(len(values)) for values in stops)))
    start = time.monotonic()
    for done, places in enumerate(settings, start=1):
        values = [of_slider[place] for of_slider, place in zip(stops, places, strict=True)]
        page.add(places, *_curves_at(scenario, keys, values))

        if page.size > MOST_BYTES - _BYTES_OF_THE_REST:
            raise _OverLimit(f"A page may have up to {MOST_BYTES / 1e6:g} MB, but this needs more.")
        now = time.monotonic()
        to_come = (now - start) / done * (len(settings) - done)
        if now > deadline or (done >= _SETTINGS_TO_JUDGE_BY and now + to_come > deadline):
            raise _OverLimit(f"A page may take {MOST_SECONDS} s to make, but this needs longer.")
    return page


def _html(scenario: Scenario, page: SliderPage) -> bytes:
    footnote = (
        f"The curves are exact, and were worked out beforehand. {CREDIT} Made by rice-dashboard "
        f"{version('rice-dashboard')}, with these settings: {to_plain_query(scenario)}"
    )
    return page.html(f"{scenario.model.title}: {TABS[scenario.view]}", footnote).encode()


def saved_page(scenario: Scenario, sliders: object) -> bytes:
    """Return the file, with a slider for each of one or two keys.

    If it would pass a limit, the sliders get fewer stops. Past that, a `ValueError` is raised.
    """
    keys = _checked_keys(scenario, sliders)
    if not exact_curves(scenario).charts:
        raise ValueError(
            "A page with sliders shows exact curves, but this view has none. Choose another view."
        )
    deadline = time.monotonic() + MOST_SECONDS
    for most_stops in _STOPS[len(keys)]:
        try:
            return _html(scenario, _gather(scenario, keys, most_stops, deadline))
        except _OverLimit as error:
            reason = str(error)
    raise ValueError(f"{reason} Take one slider, fewer curves or a shorter time range.")
