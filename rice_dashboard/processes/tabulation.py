"""A user's function of time, checked and tabulated as polynomials between breaks.

The table can be evaluated on arrays, has a slope, and says where the function is not smooth.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import cast, overload

import numpy as np
from numpy.polynomial import chebyshev

from rice_dashboard.arguments import Array, Indices, finite, shown
from rice_dashboard.processes.fitting import MOST_PANELS, fit_panels, series_at

Function = Callable[[float], float]
Rule = Callable[[str, object], float]  # It is `finite` or `not_negative`, from `arguments`.

_SHORTEST_TABLE = 1e-9  # A table that is wanted only at t = 0 reaches this far.
_SURELY_FINITE = 1e300


@dataclass(frozen=True, eq=False)
class TabulatedFunction:
    """A function of time as a polynomial in each of some panels.

    At the fraction s of a panel it is first + s · secant(s), so that small changes keep their
    precision.

    Attributes
    ----------
    name : str
        What error messages call the function.
    function : callable
        The function that was tabulated.
    breaks : array, shaped (panels + 1,)
        The edges of the panels, from t = 0 to the end of the table.
    first : array, shaped (panels,)
        The value at the start of each panel.
    secant : array, shaped (terms, panels)
        The Chebyshev series of each panel's secant.
    largest : float
        The largest absolute value.
    jumps : array
        The times at which the function jumps.
    """

    name: str
    function: Function
    breaks: Array
    first: Array
    secant: Array
    largest: float
    jumps: Array

    def _locate(self, t: Array | float) -> tuple[Indices, Array, Array]:
        """Return the panel of each time, the fraction of it that has passed, and its width."""
        panel = np.clip(np.searchsorted(self.breaks, t, "right") - 1, 0, self.first.size - 1)
        start = self.breaks[panel]
        width = self.breaks[panel + 1] - start
        return panel, (t - start) / width, width

    def above(self, t: Array | float, origin: Array | float) -> Array:
        """Return the value less an origin, without cancellation where the two are close."""
        panel, fraction, _ = self._locate(t)
        return (self.first[panel] - origin) + fraction * series_at(self.secant[:, panel], fraction)

    @overload
    def __call__(self, t: float) -> float: ...
    @overload
    def __call__(self, t: Array) -> Array: ...
    def __call__(self, t: Array | float) -> Array | float:
        return self.above(t, 0.0)

    def slope(self, t: Array) -> Array:
        """Return the derivative with respect to time."""
        panel, fraction, width = self._locate(t)
        secant = series_at(self.secant[:, panel], fraction)
        # The variable of a Chebyshev series is 2s − 1, which gives the factor 2.
        derivative = cast(Array, chebyshev.chebder(self.secant))
        secant_slope = series_at(derivative[:, panel], fraction)
        return (secant + 2 * fraction * secant_slope) / width

    def __neg__(self) -> "TabulatedFunction":
        return replace(
            self, function=lambda t: -self.function(t), first=-self.first, secant=-self.secant
        )


def _sample(name: str, function: Function, rule: Rule, times: Array) -> Array:
    """Call a user's function at each time, and check its values.

    It gets one float at a time, since an `if` or a `max` in it means something else for an array.
    """
    lowest = -_SURELY_FINITE if rule is finite else 0
    values = []
    for t in times.ravel().tolist():
        try:
            value = function(t)
        except Exception as error:
            raise ValueError(
                f"{name} must have a value at every time, but {name}({shown(t)}) raised "
                f"{type(error).__name__}: {error}. Define it from t = 0 to the last time asked for."
            ) from error
        # The rule is slow beside most functions, so it sees only the values that might break it.
        if not (isinstance(value, float) and lowest <= value < _SURELY_FINITE):
            value = rule(f"{name}({shown(t)})", value)
        values.append(value)
    return np.reshape(values, times.shape)


def tabulated(name: str, value: Function, end: float, rule: Rule = finite) -> TabulatedFunction:
    """Tabulate a function from t = 0 to the end, without calling it at any later time.

    A table that already reaches the end is returned as it is.
    """
    function = value
    if isinstance(value, TabulatedFunction):
        if end <= value.breaks[-1] * (1 + 1e-9):
            return value
        function = value.function

    last_break = end or _SHORTEST_TABLE
    panels = fit_panels(partial(_sample, name, function, rule), last_break)
    if panels is None:
        raise ValueError(
            f"{name} must be smooth in up to {MOST_PANELS:,} pieces, "
            f"but it is rougher before t = {shown(end)}. Smooth it, or end earlier."
        )
    return TabulatedFunction(
        name=name,
        function=function,
        breaks=np.append(panels.starts, last_break),
        first=panels.values[:, 0],
        secant=panels.secant(),
        largest=np.abs(panels.values).max(),
        jumps=panels.jumps(),
    )


@overload
def value_at(value: float | str | Function, t: float) -> float: ...
@overload
def value_at(value: float | str | Function, t: Array) -> Array | float: ...
def value_at(value: float | str | Function, t: Array | float) -> Array | float:
    """Evaluate a coefficient or a level that is a number or a tabulated function."""
    if isinstance(value, TabulatedFunction):
        return value(t)
    return cast(float, value)


def largest(value: float | str | Function) -> float:
    """Return the largest absolute value of a number or a tabulated function."""
    if isinstance(value, TabulatedFunction):
        return value.largest
    return abs(cast(float, value))


def breaks_of(*values: float | str | Function) -> Array:
    """Return the times between which all the values are smooth. A number contributes none."""
    breaks = [value.breaks for value in values if isinstance(value, TabulatedFunction)]
    if not breaks:
        return np.empty(0)
    return np.unique(np.concatenate(breaks))
