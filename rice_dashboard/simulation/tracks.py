"""The track of a level: how the mean path stands to it, over each step.

A kernel follows only the departure from the mean, so this is all that it knows of a level.
"""

from collections.abc import Sequence

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.levels import EXTREMA, MEAN, MOVING_MEAN, CheckedLevel
from rice_dashboard.processes.process import Process, as_number, changing, constants
from rice_dashboard.processes.transition import (
    GaussianState,
    gaussian_state,
    propagate_mean,
    transition,
)
from rice_dashboard.simulation.moves import (
    fitted_force,
    frozen_at_middles,
    frozen_transition,
    white_equivalent,
)
from rice_dashboard.simulation.steps import Steps

# These are the columns of a track. The first four are the height of the mean above the level and
# its velocity relative to the level, at both ends of the step. FORCE is the downward force on a
# path that is at the level. TRAVEL is how far the mean goes relative to the level, free of the
# rounding of the heights.
START_HEIGHT, START_VELOCITY, END_HEIGHT, END_VELOCITY, FORCE, TRAVEL = range(6)
AT_START = np.s_[START_HEIGHT : START_VELOCITY + 1]
AT_END = np.s_[END_HEIGHT : END_VELOCITY + 1]


def _fill_held_mean(track: Array, process: Process, steps: Steps, state: GaussianState) -> Array:
    """Fill in the motion against a level held at the mean in mid-step, and return that level."""
    position = state.height_above(0.0)[:-1]
    # As differences of m_x, the distances in a short step would be lost to rounding.
    half_and_whole = transition(process, steps.length * np.array([[0.5], [1.0]]), steps.start)
    to_middle, to_end = propagate_mean(process, half_and_whole, position, state.velocity[:-1])[0]
    track[START_HEIGHT] = -to_middle
    track[START_VELOCITY] = state.velocity[:-1]
    track[END_HEIGHT] = to_end - to_middle
    track[END_VELOCITY] = state.velocity[1:]
    track[TRAVEL] = to_end
    return position + to_middle


def _fill_level(track: Array, steps: Steps, state: GaussianState, level: CheckedLevel) -> None:
    """Fill in the motion against a number or a function of t, or that of the velocity."""
    height, velocity, _ = state.against(level)
    if steps.start[0] == 0 and height[0] == 0:
        # Leaving the level at the start is not a crossing, so the path starts just on its way.
        height = height.copy()
        height[0] = np.copysign(np.finfo(float).tiny, velocity[0])
    track[START_HEIGHT] = height[:-1]
    track[START_VELOCITY] = velocity[:-1]
    track[END_HEIGHT] = height[1:]
    track[END_VELOCITY] = velocity[1:]
    if level == EXTREMA or callable(level):
        track[TRAVEL] = np.diff(height)
    else:
        track[TRAVEL] = np.diff(state.anchor) + np.diff(state.shift)


def _track(process: Process, steps: Steps, state: GaussianState, level: CheckedLevel) -> Array:
    """Return the track of one level, shaped (6, steps). `state` is the law at the nodes."""
    track = np.zeros((6, steps.start.size))
    if level == MOVING_MEAN:
        return track
    extrema = level == EXTREMA

    # The spring pulls on a path at this position, when that path is at the level.
    position: Array | float
    if level == MEAN:
        position = _fill_held_mean(track, process, steps, state)
    else:
        _fill_level(track, steps, state, level)
        is_number = not (isinstance(level, str) or callable(level))
        position = as_number(level) if is_number else state.height_above(0.0)[:-1]

    if changing(process) or callable(level):
        frozen = frozen_at_middles(process, steps)
        step = frozen_transition(frozen, steps.length, extrema)
        damped = white_equivalent(frozen, extrema).beta * steps.length > 1
        track[FORCE] = fitted_force(step, damped, track[AT_START], track[AT_END])
    else:
        _, omega0, _, gamma = constants(process)
        track[FORCE] = gamma + omega0**2 * position
    return track


def level_tracks(process: Process, steps: Steps, levels: Sequence[CheckedLevel]) -> Array:
    """Return the tracks, shaped (steps, levels, 6). That of the moving mean is all zeros."""
    state = gaussian_state(process, steps.nodes)
    tracks = np.empty((steps.start.size, len(levels), 6))
    for place, level in enumerate(levels):
        tracks[:, place] = _track(process, steps, state, level).T
    return tracks
