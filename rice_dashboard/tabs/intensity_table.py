"""A scenario's crossing intensities as a table: one row for each process, level, direction and time bin."""

import csv
import io
from collections.abc import Sequence
from importlib.metadata import version

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.notation.spreadsheets import cell
from rice_dashboard.scenario.links import to_plain_query
from rice_dashboard.scenario.rules import BEYOND
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.scenario.text import spell
from rice_dashboard.tabs.crossings import extrema
from rice_dashboard.tabs.crossings import overview as crossings
from rice_dashboard.tabs.crossings import potential as duffing
from rice_dashboard.tabs.scaling import content as scaling
from rice_dashboard.tabs.shared.comparison import ROWS, Comparison
from rice_dashboard.tabs.views import experiments

_PROCESS = "beta", "omega0", "k", "gamma", "x0", "y0"
_EXTRA = *BEYOND, "alpha", "cubic"  # columns only where they are in use


def tabulated(s: Scenario) -> tuple[Scenario, ...]:
    """What the page simulates for it. For a sheet without intensities, what the Crossings tab would."""
    if s.process == "duffing":
        return duffing.experiments(s)[:1]
    if s.view == "crossings" and s.plots == "extrema":
        return extrema.experiments(s)
    if s.view == "scaling":
        return scaling.experiments(s)
    return (s.view != "risk" and experiments(s)) or crossings.experiments(s)


def source(s: Scenario) -> str:
    return f"# rice-dashboard {version('rice-dashboard')}: /app?{to_plain_query(s)}\n"


def intensity_csv(
    s: Scenario,
    wanted: Sequence[Scenario],
    counts: Sequence[Array],
    found: Sequence[Comparison | None],
) -> str:
    text, done = io.StringIO(), [one.trajectories if one else 0 for one in found]
    text.write(source(s))
    if sum(done) < (total := s.trajectories * len(wanted)):
        text.write(f"# partial: {sum(done)} of {total} trajectories\n")
    table = csv.writer(text, lineterminator="\n")
    extra = [
        key
        for key in _EXTRA
        if any(one.value("drive" if key == "drive_omega" else key) for one in wanted)
    ]
    table.writerow(
        [
            *_PROCESS,
            "level",
            "direction",
            "t_start",
            "t_end",
            "theory",
            "simulation",
            "error",
            "trajectories",
            *extra,
        ]
    )
    for member, count, one, trajectories in zip(wanted, counts, found, done, strict=True):
        process, edges = (
            [spell(getattr(member, key)) if member.has(key) else "" for key in _PROCESS],
            member.edges,
        )
        more = [spell(member.value(key)) for key in extra]
        values = np.stack(
            [
                count / np.diff(edges),
                *((one.simulated, one.error) if one else np.full((2, *count.shape), np.nan)),
            ],
            -1,
        )
        for level, direction, n in np.ndindex(len(member.u), len(ROWS), member.bins):
            numbers = map(cell, [*edges[n : n + 2], *values[direction, level, n]])
            table.writerow(
                [*process, spell(member.u[level]), ROWS[direction], *numbers, trajectories, *more]
            )
    return text.getvalue()
