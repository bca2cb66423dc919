"""The joint density of position and velocity at one time, and its slice along each level.

Rice's formula, Eq. (4), is the area under a slice that is weighted by the speed.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import Axis, Chart, Dots, Key, Label, Line, Mark, Patch, guide_key
from rice_dashboard.charts.ranges import position_range, rounded_up
from rice_dashboard.models.time_dependence import HELD_CONSTANT
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.processes.levels import MEAN, MOVING_MEAN
from rice_dashboard.processes.normal import density
from rice_dashboard.processes.tabulation import value_at
from rice_dashboard.processes.transition import GaussianState, gaussian_state
from rice_dashboard.scenario.processes import levels_of, process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import Comparisons, NotApplicable, TabContent, chosen_time
from rice_dashboard.tabs.shared.handles import level_handles
from rice_dashboard.tabs.shared.level_names import level_name
from rice_dashboard.theory.rice import intensity

_VELOCITY = 1  # This is the place of Y in the state (X, Y).
_FAINTEST_DEVIATION = 1e-140
_FAINTEST_FLUX = 1e-290

# These are multiples of a standard deviation, to be added to a mean.
_ELLIPSES = (3, 2, 1)
_ROOM_FOR_ELLIPSES = np.array([-3.1, 3.1])
_ROOM_FOR_SLICE = np.array([-3.6, 3.6])
_SLICE_POINTS = np.linspace(-6, 6, 481)
# At a level more deviations than this from the mean, the density is too small to need any room.
_FARTHEST_LEVEL = 36
_RARE_DEVIATIONS = 5.3  # Beyond these the density is below a millionth of its peak.

_ELLIPSE_ANGLES = np.linspace(0, 2 * math.pi, 121)


class _JointDensity(NamedTuple):
    """The normal density of Eq. (17), as that of X times that of Y at a given X.

    Given X = u, the velocity has the mean m_y + (σxy/σx²)(u − m_x) and the deviation Δ/σx.
    """

    mean_x: float
    mean_y: float
    sigma_x: float
    sigma_y: float
    correlation: float
    tilt: float  # σxy/σx²
    sigma_y_given_x: float  # Δ/σx

    def mean_y_given(self, above_mean: float) -> float:
        """Return the mean velocity of the paths that are so far above the mean position."""
        return self.mean_y + self.tilt * above_mean


class _LevelNow(NamedTuple):
    """A level at the chosen time."""

    name: str
    position: float
    above_mean: float  # This is u − m_x, computed without cancellation.
    velocity: float


def _joint_density(scenario: Scenario, state: GaussianState) -> _JointDensity:
    sigma_y_given_x = float(state.root[_VELOCITY, _VELOCITY])
    if not sigma_y_given_x > _FAINTEST_DEVIATION:
        raise NotApplicable(
            "At this time the noise is too faint to draw.",
            {"Hold everything constant": HELD_CONSTANT, "Later": {"t": scenario.t_max}},
        )
    (var_x, cov_xy), (_, var_y) = state.covariance
    sigma_x = var_x**0.5
    sigma_y = var_y**0.5
    return _JointDensity(
        mean_x=float(state.height_above(0.0)),
        mean_y=float(state.velocity),
        sigma_x=sigma_x,
        sigma_y=sigma_y,
        correlation=cov_xy / sigma_x / sigma_y,
        tilt=cov_xy / var_x,
        sigma_y_given_x=sigma_y_given_x,
    )


def _levels_now(scenario: Scenario, state: GaussianState) -> list[_LevelNow]:
    mean_x = float(state.height_above(0.0))
    velocity_of_mean = {MEAN: 0.0, MOVING_MEAN: float(state.velocity)}
    levels = []
    for written, level in zip(scenario.u, levels_of(scenario), strict=True):
        name = level_name(written)
        if isinstance(level, str):
            levels.append(_LevelNow(name, mean_x, above_mean=0.0, velocity=velocity_of_mean[level]))
        else:
            position = float(value_at(level, scenario.t))
            above_mean = -float(state.height_above(level))
            levels.append(_LevelNow(name, position, above_mean, velocity=scenario["drift"]))
    return levels


def _velocity_axis(joint: _JointDensity, levels: list[_LevelNow]) -> Axis:
    """Make room for the ellipses and for the slice along each level."""
    extents = [joint.mean_y + joint.sigma_y * _ROOM_FOR_ELLIPSES]
    for level in levels:
        if abs(level.above_mean) < _FARTHEST_LEVEL * joint.sigma_x:
            centre = joint.mean_y_given(level.above_mean)
            extents.append(centre + joint.sigma_y_given_x * _ROOM_FOR_SLICE)
    return Axis.of("velocity Y", "m/s", position_range(extents, levels=[0]))


def _position_axis(joint: _JointDensity, levels: list[_LevelNow]) -> Axis:
    extent = joint.mean_x + joint.sigma_x * _ROOM_FOR_ELLIPSES
    return Axis.of("position X", "m", position_range([extent], [each.position for each in levels]))


def _ellipse(joint: _JointDensity, deviations: float) -> Patch:
    """Fill the contour of the density that is so many deviations from the mean."""
    x_offset = joint.sigma_x * np.cos(_ELLIPSE_ANGLES)
    y_offset = joint.tilt * x_offset + joint.sigma_y_given_x * np.sin(_ELLIPSE_ANGLES)
    velocities = joint.mean_y + deviations * y_offset
    positions = joint.mean_x + deviations * x_offset
    return Patch(velocities, positions, alpha=0.2)


def _density_chart(joint: _JointDensity, levels: list[_LevelNow], summary: str) -> Chart:
    x = _velocity_axis(joint, levels)
    y = _position_axis(joint, levels)
    marks: list[Mark] = [_ellipse(joint, deviations) for deviations in _ELLIPSES]
    marks += [
        Line([0, 0], y.span, colour="muted", width=1),
        Dots([joint.mean_y], [joint.mean_x], size=6),
        Label(x.at(0.01), y.at(0.02), "◀ falling", colour="muted", align="left"),
        Label(x.at(0.99), y.at(0.02), "rising ▶", colour="muted", align="right"),
    ]
    key: Key = {"1, 2 and 3 deviations": Patch([], [], alpha=0.35)}
    for colour, level in enumerate(levels):
        marks.append(Line(x.span, [level.position, level.position], colour, width=2))
        key[level.name] = guide_key(colour)
    return Chart("density", x, y, marks, key, height=58, summary=summary)


def _flux(joint: _JointDensity, level: _LevelNow, velocities: Array) -> Array:
    """Return |y − u̇| p(u, y), the integrand of Rice's formula, for a level of velocity u̇."""
    centre = joint.mean_y_given(level.above_mean)
    return (
        np.abs(velocities - level.velocity)
        * density(np.array(level.above_mean / joint.sigma_x))
        * density((velocities - centre) / joint.sigma_y_given_x)
        / (joint.sigma_x * joint.sigma_y_given_x)
    )


def _area_labels(scenario: Scenario, x: Axis, y: Axis) -> list[Mark]:
    """Give the areas of the two lobes of the first level, which are its intensities μ⁻ and μ⁺."""
    rates = intensity(process_of(scenario), scenario.t, levels_of(scenario)[0])
    down = f"▼ left area\nμ⁻ = {number(float(rates.down))} /s"
    up = f"▲ right area\nμ⁺ = {number(float(rates.up))} /s"
    return [
        Label(x.at(0.01), y.at(0.98), down, colour=0, align="left", baseline="top"),
        Label(x.at(0.99), y.at(0.98), up, colour=0, align="right", baseline="top"),
    ]


def _flux_chart(
    scenario: Scenario, joint: _JointDensity, levels: list[_LevelNow], density_chart: Chart
) -> Chart:
    """Draw the weighted slice along each level, over the velocity axis of the density."""
    x = density_chart.x
    marks: list[Mark] = []
    peak = 0.0
    for colour, level in enumerate(levels):
        around_centre = joint.mean_y_given(level.above_mean) + joint.sigma_y_given_x * _SLICE_POINTS
        velocities = np.union1d(around_centre, [level.velocity, *x.span])
        flux = _flux(joint, level, velocities)
        up = velocities >= level.velocity
        down = velocities <= level.velocity
        marks += [
            Patch.between(velocities[up], low=0, high=flux[up], colour=colour, alpha=0.35),
            Patch.between(velocities[down], low=0, high=flux[down], colour=colour, alpha=0.12),
            Line(velocities, flux, colour, level.name, width=2),
        ]
        peak = max(peak, flux.max())
    top = rounded_up(1.5 * peak) if peak > _FAINTEST_FLUX else 1.0
    y = density_chart.y.rate("speed × density\non the level", (0.0, top))
    return Chart("flux", x, y, marks + _area_labels(scenario, x, y), height=42)


def draw(scenario: Scenario, _: Comparisons) -> TabContent:
    state = gaussian_state(process_of(scenario), chosen_time(scenario))
    joint = _joint_density(scenario, state)
    levels = _levels_now(scenario, state)

    time = quantity(scenario.t, "s", digits=4)
    correlation = number(round(joint.correlation, 3), digits=3)
    statement = f"t = {time}, position and velocity have the correlation {correlation}."
    summary = f"The joint density, as ellipses cut by the levels: at {statement}"
    density_chart = _density_chart(joint, levels, summary)
    flux_chart = _flux_chart(scenario, joint, levels, density_chart)
    handles = [] if scenario.model.uses("drift") else level_handles(scenario)
    remark = f"At {statement}"
    if all(abs(level.above_mean) > _RARE_DEVIATIONS * joint.sigma_x for level in levels):
        remark += " Practically nothing crosses so far out: note the tiny scale of the lobes."
    return TabContent([replace(density_chart, handles=handles), flux_chart], [remark])
