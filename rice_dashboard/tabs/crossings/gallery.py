"""Sample paths alone, large. The members of a family stand one above another."""

import numpy as np

from rice_dashboard.charts.chart import Axis, Chart, Key, Label, Line, Mark, Patch, line_key
from rice_dashboard.charts.ranges import position_range, round_step
from rice_dashboard.notation.numbers import quantity
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import Comparisons, TabContent
from rice_dashboard.tabs.shared.family import members
from rice_dashboard.tabs.shared.intensity import time_axis
from rice_dashboard.tabs.shared.paths import paths_end, sample_paths

_PATHS = 5


def sheet(s: Scenario, _: Comparisons) -> TabContent:
    family, x = members(s), time_axis(s)
    single = len(family) == 1
    samples = [
        sample_paths(member.replace(seed=s.seed), _PATHS if single else 3)
        for member in family.values()
    ]
    marks, drawn, shift, roof = list[Mark](), [], 0.0, None
    for i, (name, paths) in reversed(list(enumerate(zip(family, samples, strict=True)))):
        band = np.array([paths.mean - paths.sigma, paths.mean + paths.sigma])
        low, high = min(band.min(), paths.x.min()), max(band.max(), paths.x.max())
        if roof is not None:
            step = round_step(max(high - low, 1e-9 * abs(high)) / 2)
            shift = step * np.ceil((roof - low) / step)
        roof = high + shift + (high - low) / 8
        marks += [
            Patch.between(paths.t, band[0] + shift, band[1] + shift, "muted" if single else i, 0.13)
        ]
        for n, path in enumerate(paths.x):
            label = f"{name} path {n + 1}".strip()
            marks += [
                Line(
                    paths.t,
                    path + shift,
                    n if single else "ink",
                    label,
                    width=1.4 if single else 0.8,
                )
            ]
        marks += [
            Line(
                paths.t,
                paths.mean + shift,
                "ink" if single else i,
                f"{name} mean".strip(),
                width=2.6,
            )
        ]
        if not single:
            note = f", shifted up by {quantity(shift, 'm', 3)}" if shift else ""
            marks += [
                Label(
                    x.at(0.01),
                    high + shift,
                    name + note,
                    i,
                    "left",
                    "top" if i == len(family) - 1 else "bottom",
                )
            ]
        drawn += [np.array([low + shift, high + shift if single else roof])]
    key: Key = {
        "mean ± σₓ": Patch([], [], alpha=0.25),
        "mean": line_key("ink" if single else 0, width=2.6),
    }
    key |= {"sample paths": line_key(0 if single else "ink", width=1)}
    remarks = [
        "Sample paths by exact steps."
        + ("" if single else " All the processes are driven by the same noise.")
    ]
    if (end := min(map(paths_end, family.values()))) < s.t_max:
        remarks.append(f"Paths oscillate too densely to draw beyond t = {quantity(end, 's', 3)}.")
    return TabContent(
        [Chart("paths", x, Axis.of("position X", "m", position_range(drawn)), marks, key)], remarks
    )
