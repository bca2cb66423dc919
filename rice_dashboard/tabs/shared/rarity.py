"""Whether practically nothing crosses. A fitted axis would blow such a curve up like any other."""

from functools import lru_cache

import numpy as np

from rice_dashboard.scenario.processes import levels_of, process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.curves import intensity_curves
from rice_dashboard.tabs.shared.directions import shown_directions
from rice_dashboard.tabs.shared.family import members
from rice_dashboard.theory.counts import expected_crossings

NEGLIGIBLE_CROSSINGS = 1e-6  # of one path


@lru_cache(maxsize=64)
def crossings_in_range(member: Scenario, place: int, direction: str) -> float:
    """Return the expected crossings of the level at this place of `u`."""
    count = expected_crossings(process_of(member), *member.span, levels_of(member)[place])
    return float(getattr(count, direction))


def is_negligible(member: Scenario, place: int, direction: str) -> bool:
    """Tell whether fewer than one path in a million crosses the level at this place of `u`."""
    rates = getattr(intensity_curves(member).by_level[place], direction)
    if np.nanmax(rates, initial=0) * member.t_max >= NEGLIGIBLE_CROSSINGS:
        return False
    # Under a very faint noise the drawn points could miss a spike, but this integral cannot.
    return crossings_in_range(member, place, direction) < NEGLIGIBLE_CROSSINGS


def nothing_crosses(scenario: Scenario) -> bool:
    """Tell whether every curve that is shown is negligible."""
    for member in members(scenario).values():
        for place in range(len(scenario.u)):
            for direction in shown_directions(scenario):
                if not is_negligible(member, place, direction):
                    return False
    return True
