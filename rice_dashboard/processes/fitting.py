"""Piecewise polynomials that follow a function of time, found by halving panels until they fit.

At the fraction s of its width, a panel's polynomial is written as first + s · secant(s), where
`first` is the value at its start and `secant` is a Chebyshev series.
"""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np
from numpy.polynomial import chebyshev

from rice_dashboard.arguments import Array, Mask

MOST_PANELS = 100_000

Sampler = Callable[[Array], Array]  # It gives the function's values at an array of times.

_DEGREE = 16
_NODES = (1 - np.cos(np.linspace(0, np.pi, _DEGREE + 1))) / 2  # Chebyshev points on [0, 1]
# From values at the nodes, this gives the last two Chebyshev coefficients, which measure the error.
_TO_TAIL = np.linalg.inv(chebyshev.chebvander(2 * _NODES - 1, _DEGREE))[-2:]
# From the rise at each node after the first, this gives the series of the secant.
_TO_SECANT = np.linalg.inv(chebyshev.chebvander(2 * _NODES[1:] - 1, _DEGREE - 1)) / _NODES[1:]
# Every fit is also checked at these fractions of the whole time. A pulse that falls between two of
# them, and between the nodes, is missed.
_PROBES = np.union1d(np.linspace(0, 1, 4097), np.geomspace(1e-9, 0.01, 400))
# Panels may start at these fractions of the whole time. None is split below the first.
_EARLY = 0.25 ** np.arange(30, 0, -1)


class _Standard(NamedTuple):
    """How well the polynomials must fit."""

    local_error: float  # The error allowed, relative to the values in the panel.
    global_error: float  # The error allowed, relative to the largest value anywhere.
    most_open: int  # The most panels that may be in doubt at once.


# These are tried in turn. A function with rounding noise of its own, such as 1 − cos t near 0,
# never meets the first.
_STANDARDS = (
    _Standard(local_error=1e-11, global_error=1e-100, most_open=500),
    _Standard(local_error=1e-11, global_error=1e-15, most_open=MOST_PANELS // 8),
    _Standard(local_error=1e-7, global_error=1e-7, most_open=MOST_PANELS // 2),
)


class Panels(NamedTuple):
    """Panels in which a polynomial fits the function."""

    starts: Array  # (panels,)
    values: Array  # (panels, nodes)
    skipped: Array  # (panels,): the rise that is left out of a sliver around a jump or a kink

    def secant(self) -> Array:
        """Return the Chebyshev series of each panel's secant, shaped (terms, panels)."""
        return _TO_SECANT @ (self.values[:, 1:] - self.values[:, :1]).T

    def jumps(self) -> Array:
        """Return the times at which the function jumps by a noticeable part of its range."""
        return self.starts[np.abs(self.skipped) > 1e-5 * np.ptp(self.values)]


class _Probes(NamedTuple):
    """The function at the times at which every fit is checked."""

    t: Array
    values: Array


def series_at(series: Array, fraction: Array) -> Array:
    """Evaluate Chebyshev series, shaped (terms, ...), each at a fraction of its own panel."""
    return cast(Array, chebyshev.chebval(2 * fraction - 1, series, tensor=False))


def fit_panels(sample: Sampler, end: float) -> Panels | None:
    """Fit a function from t = 0 to the end. The result is None if it needs too many panels."""
    t = end * _PROBES
    probes = _Probes(t, sample(t))
    for standard in _STANDARDS:
        panels = _fit_to_standard(sample, probes, standard)
        if panels is not None:
            return panels
    return None


def _fit_to_standard(sample: Sampler, probes: _Probes, standard: _Standard) -> Panels | None:
    """Halve panels until a polynomial fits each, or it is too narrow to matter."""
    breaks = _first_breaks(sample, probes)
    lo, hi = breaks[:-1], breaks[1:]
    finished: list[Panels] = []
    count = 0
    while lo.size:
        if lo.size > standard.most_open or count > MOST_PANELS:
            return None
        width = hi - lo
        values = sample(np.minimum(lo[:, None] + width[:, None] * _NODES, hi[:, None]))
        error = _fitting_error(lo, hi, values, probes)
        too_narrow = (hi <= probes.t[-1] * _EARLY[0]) | (width < 1e-14 * hi)
        done = (error <= _allowed_error(lo, hi, values, probes, standard)) | too_narrow

        # Across a jump or a kink a polynomial would overshoot.
        # So the sliver around one keeps its first value.
        broken = (error > 1e-4 * np.ptp(values, axis=1)) & (width < 1e-5 * hi)
        skipped = np.where(broken, values[:, -1] - values[:, 0], 0.0)
        values = np.where(broken[:, None], values[:, :1], values)

        finished.append(Panels(lo[done], values[done], skipped[done]))
        count += done.sum()
        lo, hi = _halves(lo, hi, chosen=~done)
    return _in_order(finished)


def _first_breaks(sample: Sampler, probes: _Probes) -> Array:
    """Begin with one panel, or with one for each scale of time if the function starts near 0."""
    early = probes.t[-1] * _EARLY
    initial = probes.values[0]
    has_grown = np.abs(sample(early) - initial) > 1000 * abs(initial)
    return np.concatenate([[0.0], early[has_grown], probes.t[-1:]])


def _fitting_error(lo: Array, hi: Array, values: Array, probes: _Probes) -> Array:
    """Estimate each panel's error from the tail of its series and from the probes inside it."""
    rise = values - values[:, :1]
    error = np.abs(rise @ _TO_TAIL.T).max(axis=1)

    panel = np.maximum(np.searchsorted(lo, probes.t, "right") - 1, 0)
    inside = (lo[panel] <= probes.t) & (probes.t < hi[panel])
    panel = panel[inside]
    fraction = (probes.t[inside] - lo[panel]) / (hi - lo)[panel]
    secant = _TO_SECANT @ rise[:, 1:].T
    fitted_rise = fraction * series_at(secant[:, panel], fraction)
    np.maximum.at(error, panel, np.abs(probes.values[inside] - values[panel, 0] - fitted_rise))
    return error


def _allowed_error(
    lo: Array, hi: Array, values: Array, probes: _Probes, standard: _Standard
) -> Array:
    """Allow what the standard does, and rounding. A panel that is narrow for its time gets more."""
    size = np.abs(values).max(axis=1)
    allowed = (
        standard.local_error * np.minimum(size, np.ptp(probes.values))
        + 1e-14 * size
        + standard.global_error * np.abs(probes.values).max()
    )
    narrowness = hi / (hi - lo)
    return allowed * np.maximum(narrowness / 1000, 1)


def _halves(lo: Array, hi: Array, chosen: Mask) -> tuple[Array, Array]:
    """Return the starts and the ends of both halves of the chosen panels, in order of time."""
    lo, hi = lo[chosen], hi[chosen]
    middle = (lo + hi) / 2
    return np.column_stack([lo, middle]).ravel(), np.column_stack([middle, hi]).ravel()


def _in_order(groups: list[Panels]) -> Panels:
    starts = np.concatenate([group.starts for group in groups])
    values = np.concatenate([group.values for group in groups])
    skipped = np.concatenate([group.skipped for group in groups])
    order = np.argsort(starts)
    return Panels(starts[order], values[order], skipped[order])
