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
    highest = -np.inf
    grids = [np.clip(t, 0, duration) for t in _search_grids(process, duration)]
    for zooms_left in reversed(range(_MOST_ZOOMS)):
        # All the grids go into one call, which costs much the same for few times as for many.
        state = gaussian_state(process, np.concatenate(grids))
        mean = state.height_above(0.0)
        if two_sided:
            mean = np.abs(mean)
        starts = np.cumsum([t.size for t in grids])[:-1]
        heights_on_grids = np.split(mean + deviations * state.sigma, starts)

        finer_grids = []
        for t, heights, sigma in zip(
            grids, heights_on_grids, np.split(state.sigma, starts), strict=True
        ):
            finer = _around_the_peak(t, heights, sigma)
            if finer is not None and zooms_left:
                finer_grids.append(finer)
            else:
                highest = max(highest, heights.max())
        grids = finer_grids
        if not grids:
            break
    return float(highest)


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


def _around_the_peak(t: Array, heights: Array, sigma: Array) -> Array | None:
    """Give a finer grid around the highest point, unless its neighbours are about as high."""
    best = int(heights.argmax())
    around = slice(max(best - 1, 0), best + 2)
    if np.ptp(heights[around]) <= _PEAK_PRECISION * sigma[around].max():
        return None
    return np.union1d(np.linspace(t[around][0], t[around][-1], _GRID), t[best])
