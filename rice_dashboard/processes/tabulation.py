"""A user's function of time, checked and tabulated as polynomials between breaks."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from rice_dashboard.arguments import Array, finite, shown
from rice_dashboard.processes.pause import PAUSE

Function = Callable[[float], float]
Rule = Callable[[str, Any], float]

MOST_PANELS = 100_000
_DEGREE = 16
_NODES = (1 - np.cos(np.linspace(0, np.pi, _DEGREE + 1))) / 2
_TAIL = np.linalg.inv(chebyshev.chebvander(2 * _NODES - 1, _DEGREE))[-2:]
_SECANT = np.linalg.inv(chebyshev.chebvander(2 * _NODES[1:] - 1, _DEGREE - 1)) / _NODES[1:]
# As shares of the whole time. A pulse that falls between two of them, and between the nodes, is missed.
_PROBES = np.union1d(np.linspace(0, 1, 4097), np.geomspace(1e-9, 0.01, 400))
# The error allowed beside the values nearby and beside the largest, and the most panels in doubt at once.
# A function with rounding noise of its own, such as 1 − cos t near 0, never meets the first.
_STANDARDS = (1e-11, 1e-100, 500), (1e-11, 1e-15, MOST_PANELS // 8), (1e-7, 1e-7, MOST_PANELS // 2)


@dataclass(frozen=True, eq=False)
class TabulatedFunction:
    """At the share s of a panel it is first + s · secant(s), so that small changes keep their precision."""

    name: str
    function: Function
    breaks: Array
    first: Array  # (panels,)
    secant: Array  # (terms, panels): Chebyshev series
    largest: float
    jumps: Array  # their times

    def _place(self, t: Array) -> tuple[Any, Array, Array]:
        panel = np.clip(np.searchsorted(self.breaks, t, "right") - 1, 0, self.first.size - 1)
        width = self.breaks[panel + 1] - self.breaks[panel]
        return panel, (t - self.breaks[panel]) / width, width

    def above(self, t: Array, origin: float | Array) -> Array:
        panel, s, _ = self._place(t)
        return (self.first[panel] - origin) + s * chebyshev.chebval(
            2 * s - 1, self.secant[:, panel], tensor=False
        )

    def __call__(self, t: Any) -> Any:
        return self.above(t, 0.0)

    def slope(self, t: Array) -> Array:
        panel, s, width = self._place(t)
        secant, bend = (
            chebyshev.chebval(2 * s - 1, series[:, panel], tensor=False)
            for series in (self.secant, chebyshev.chebder(self.secant))
        )
        return (secant + 2 * s * bend) / width

    def __neg__(self) -> "TabulatedFunction":
        return replace(
            self, function=lambda t: -self.function(t), first=-self.first, secant=-self.secant
        )


def _sampled(name: str, function: Function, rule: Rule, times: Array) -> Array:
    """One float at a time, since a function with an `if` or a `max` in it means something else for an array."""
    PAUSE.get()()
    values = []
    for t in times.ravel().tolist():
        try:
            value = function(t)
        except Exception as error:
            raise ValueError(
                f"{name} must have a value at every time, but {name}({shown(t)}) raised {type(error).__name__}: "
                f"{error}. Define it from t = 0 to the last time asked for."
            ) from error
        usual = isinstance(value, float) and (0 if rule is not finite else -1e300) <= value < 1e300
        values.append(value if usual else rule(f"{name}({shown(t)})", value))
    return np.reshape(values, times.shape)


def _panels(
    sample: Callable[[Array], Array],
    t: Array,
    probed: Array,
    tolerance: float,
    floor: float,
    crowd: int,
) -> tuple[Array, Array, Array] | None:
    """Halve panels until a polynomial fits each, or it is too narrow to matter.

    Returns their starts, their values at the nodes, and what is left out of them, or None if there are too many.
    """
    # A function that begins at or near 0 is resolved at every scale of time.
    early = t[-1] * 0.25 ** np.arange(30, -1, -1)
    rising = np.abs(sample(early[:-1]) - probed[0]) > 1000 * abs(probed[0])
    breaks = np.concatenate([[0.0], early[:-1][rising], t[-1:]])
    lo, hi, done, count = breaks[:-1], breaks[1:], [], 0
    while lo.size:
        if lo.size > crowd or count > MOST_PANELS:
            return None
        values = sample(np.minimum(lo[:, None] + (hi - lo)[:, None] * _NODES, hi[:, None]))
        rise = values - values[:, :1]
        error = np.abs(rise @ _TAIL.T).max(axis=1)
        panel = np.maximum(np.searchsorted(lo, t, "right") - 1, 0)
        inside = (lo[panel] <= t) & (t < hi[panel])
        panel, s = panel[inside], ((t - lo[panel]) / (hi - lo)[panel])[inside]
        fitted = s * chebyshev.chebval(2 * s - 1, (_SECANT @ rise[:, 1:].T)[:, panel], tensor=False)
        np.maximum.at(error, panel, np.abs(probed[inside] - values[panel, 0] - fitted))

        size = np.abs(values).max(axis=1)
        allowed = (
            tolerance * np.minimum(size, np.ptp(probed))
            + 1e-14 * size
            + floor * np.abs(probed).max()
        )
        fits = (
            (error <= allowed * np.maximum(hi / (hi - lo) / 1000, 1))
            | (hi <= early[0])
            | (hi - lo < 1e-14 * hi)
        )
        # Across a jump or a kink a polynomial would overshoot. The sliver around one keeps its first value.
        broken = (error > 1e-4 * np.ptp(values, axis=1)) & (hi - lo < 1e-5 * hi)
        done.append(
            (
                lo[fits],
                np.where(broken[:, None], values[:, :1], values)[fits],
                (rise[:, -1] * broken)[fits],
            )
        )
        count += fits.sum()
        middle = (lo + hi) / 2
        lo, hi = (
            np.column_stack([lo, middle])[~fits].ravel(),
            np.column_stack([middle, hi])[~fits].ravel(),
        )
    starts, values, skipped = map(np.concatenate, zip(*done, strict=True))
    order = np.argsort(starts)
    return starts[order], values[order], skipped[order]


def tabulated(name: str, value: Any, end: float, rule: Rule = finite) -> Any:
    """A function as a `TabulatedFunction` from t = 0 to the end, and no further. Anything else is returned as it is."""
    if not callable(value) or (
        isinstance(value, TabulatedFunction) and end <= value.breaks[-1] * (1 + 1e-9)
    ):
        return value
    function = value.function if isinstance(value, TabulatedFunction) else value

    def sample(times: Array) -> Array:
        return _sampled(name, function, rule, times)

    t = (end or 1e-9) * _PROBES
    probed = sample(t)
    for standard in _STANDARDS:
        if found := _panels(sample, t, probed, *standard):
            starts, values, skipped = found
            secant = _SECANT @ (values[:, 1:] - values[:, :1]).T
            jumps = starts[np.abs(skipped) > 1e-5 * np.ptp(values)]
            return TabulatedFunction(
                name,
                function,
                np.append(starts, t[-1]),
                values[:, 0],
                secant,
                np.abs(values).max(),
                jumps,
            )
    raise ValueError(
        f"{name} must be smooth in up to {MOST_PANELS:,} pieces, but it is rougher before t = {shown(end)}. "
        "Smooth it, or end earlier."
    )


def value_at(value: Any, t: Array | float) -> Any:
    return value(t) if isinstance(value, TabulatedFunction) else value


def largest(value: Any) -> float:
    return value.largest if isinstance(value, TabulatedFunction) else abs(value)


def breaks_of(*values: Any) -> Array:
    """The times between which all of them are smooth. There are none for numbers."""
    return np.unique(
        np.concatenate(
            [[], *(value.breaks for value in values if isinstance(value, TabulatedFunction))]
        )
    )
