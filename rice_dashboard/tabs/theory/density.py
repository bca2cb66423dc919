"""The joint density of position and velocity at one time, and the slice along each level that Rice's formula sums."""

import math

import numpy as np

from rice_dashboard.charts.chart import Axis, Chart, Dots, Key, Label, Line, Mark, Patch, line_key
from rice_dashboard.charts.ranges import position_range, rounded_up
from rice_dashboard.models.time_dependence import HELD_CONSTANT
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.processes.levels import MEAN, MOVING_MEAN
from rice_dashboard.processes.normal import density
from rice_dashboard.processes.tabulation import value_at
from rice_dashboard.processes.transition import gaussian_state
from rice_dashboard.scenario.processes import levels_of, process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import Comparisons, NotApplicable, TabContent, chosen_time
from rice_dashboard.tabs.shared.level_names import level_name
from rice_dashboard.theory.rice import intensity


def sheet(s: Scenario, _: Comparisons) -> TabContent:
    state = gaussian_state(process_of(s), chosen_time(s))
    if not state.root[1, 1] > 1e-140:
        raise NotApplicable(
            "At this time the noise is too faint to draw.",
            {"Hold everything constant": HELD_CONSTANT, "Later": {"t": s.t_max}},
        )
    (var_x, cov_xy), (_, var_y) = state.covariance
    mean_x, mean_y, sigma_x, sigma_y = (
        float(state.height_above(0.0)),
        float(state.velocity),
        var_x**0.5,
        var_y**0.5,
    )
    slope, spread = cov_xy / var_x, float(state.root[1, 1])
    levels = [
        mean_x if isinstance(level, str) else float(value_at(level, s.t)) for level in levels_of(s)
    ]
    gaps = np.array(
        [0.0 if isinstance(level, str) else -state.height_above(level) for level in levels_of(s)]
    )
    lobes = (
        mean_y + slope * gaps[np.abs(gaps) < 36 * sigma_x, None] + spread * np.array([-3.6, 3.6])
    )
    x = Axis.of(
        "velocity Y", "m/s", position_range([mean_y + sigma_y * np.array([-3.1, 3.1]), *lobes], [0])
    )
    y = Axis.of(
        "position X", "m", position_range([mean_x + sigma_x * np.array([-3.1, 3.1])], levels)
    )

    turn = np.linspace(0, 2 * math.pi, 121)
    away, aside = sigma_x * np.cos(turn), spread * np.sin(turn)
    joint: list[Mark] = [
        Patch(mean_y + n * (slope * away + aside), mean_x + n * away, alpha=0.2) for n in (3, 2, 1)
    ]
    joint += [Line([0, 0], y.span, "muted", width=1), Dots([mean_y], [mean_x], size=6)]
    joint += [
        Label(x.at(0.01), y.at(0.02), "◀ falling", "muted", "left"),
        Label(x.at(0.99), y.at(0.02), "rising ▶", "muted", "right"),
    ]

    slices, peak = list[Mark](), 0.0
    for i, (level, u, gap) in enumerate(zip(s.u, levels, gaps, strict=True)):
        own = (
            mean_y if level == MOVING_MEAN else s["drift"] * (level != MEAN)
        )  # the velocity of the level
        centre = mean_y + slope * gap
        v = np.union1d(centre + spread * np.linspace(-6, 6, 481), [own, *x.span])
        flux = (
            np.abs(v - own)
            * density(gap / sigma_x)
            * density((v - centre) / spread)
            / (sigma_x * spread)
        )
        joint += [Line(x.span, [u, u], i, width=2)]
        slices += [
            Patch.between(v[side], 0, flux[side], i, alpha)
            for side, alpha in ((v >= own, 0.35), (v <= own, 0.12))
        ]
        slices += [Line(v, flux, i, level_name(level), width=2)]
        peak = max(peak, flux.max())
    flux_axis = y.rate(
        "speed × density\non the level", (0.0, rounded_up(1.3 * peak) if peak > 1e-290 else 1.0)
    )
    rates = intensity(process_of(s), s.t, levels_of(s)[0])
    down, up = (f"{number(float(rate))} /s" for rate in (rates.down, rates.up))
    slices += [Label(x.at(0.01), flux_axis.at(0.98), f"▼ left area\nμ⁻ = {down}", 0, "left", "top")]
    slices += [Label(x.at(0.99), flux_axis.at(0.98), f"▲ right area\nμ⁺ = {up}", 0, "right", "top")]

    key: Key = {"1, 2 and 3 deviations": Patch([], [], alpha=0.35)}
    key |= {level_name(level): line_key(i) for i, level in enumerate(s.u)}
    remark = (
        f"At t = {quantity(s.t, 's', 4)}, position and velocity have the correlation "
        f"{number(round(cov_xy / sigma_x / sigma_y, 3), 3)}."
    )
    said = f"The joint density, as ellipses cut by the levels: {remark[0].lower()}{remark[1:]}"
    return TabContent(
        [
            Chart("density", x, y, joint, key, 58, said),
            Chart("flux", x, flux_axis, slices, height=42),
        ],
        [remark],
    )
