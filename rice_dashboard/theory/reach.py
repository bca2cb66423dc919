"""The range of levels in which the chance of an exit is neither 0 nor 1."""

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.process import Process, changing, period
from rice_dashboard.processes.transition import gaussian_state, smooth_between, stationary_state

_SURE_DEVIATIONS = 9  # A stationary start is surely above a level so many σx below the mean.
_GRID = 33  # So many times cover half a period, or the neighbourhood of a peak.
_MOST_ZOOMS = 10
_PEAK_PRECISION = 0.1  # A peak is found to within so many σx.


def lowest_level(process: Process, two_sided: bool) -> float:
    """Return the level below which the start is already beyond it."""
    if not process.stationary:
        return abs(process.x0) if two_sided else process.x0
    if two_sided:
        return 0.0
    state = stationary_state(process)
    return float(state.anchor) - _SURE_DEVIATIONS * float(state.sigma)


def reach(process: Process, duration: float, two_sided: bool, deviations: float) -> float:
    """Return the highest value of m_x + deviations · σx within the duration.

    If it is two-sided, |m_x| takes the place of m_x.
    """
    return max(
        _peak(process, np.clip(t, 0, duration), two_sided, deviations)
        for t in _search_grids(process, duration)
    )


def _search_grids(process: Process, duration: float) -> list[Array]:
    """List the grids of times on each of which to look for one peak.

    With constant coefficients the highest is, as a rule, in the first or the last period. Otherwise
    it may be anywhere, and each smooth stretch gets eight times.
    """
    logarithmic = duration * np.geomspace(1e-9, 1, 200)
    if changing(process):
        edges = smooth_between(process, 0.0)
        eighths = np.arange(8 * edges.size) / 8
        return [np.interp(eighths, np.arange(edges.size), edges), logarithmic]

    half_period = min(period(process) / 2, duration)
    first_half = half_period * np.linspace(0, 1, _GRID)
    return [
        first_half,
        first_half + half_period,
        duration - np.flip(first_half),
        duration - half_period - np.flip(first_half),
        logarithmic,
    ]


def _peak(process: Process, t: Array, two_sided: bool, deviations: float) -> float:
    """Zoom in on the highest point of a grid, until its neighbours are about as high."""
    for _ in range(_MOST_ZOOMS):
        state = gaussian_state(process, t)
        mean = state.height_above(0.0)
        if two_sided:
            mean = np.abs(mean)
        heights = mean + deviations * state.sigma

        best = int(heights.argmax())
        around = slice(max(best - 1, 0), best + 2)
        if np.ptp(heights[around]) <= _PEAK_PRECISION * state.sigma[around].max():
            break
        t = np.union1d(np.linspace(t[around][0], t[around][-1], _GRID), t[best])
    return float(heights.max())
