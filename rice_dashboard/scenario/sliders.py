"""The values that the slider of a key reaches."""

import math

import numpy as np

from rice_dashboard.notation.numbers import rounded
from rice_dashboard.parameters.numbers import NOT_NEGATIVE, Number, SliderRange
from rice_dashboard.scenario.level_list import LevelList, last_number, with_last_number
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.scenario.zoom import without_zoom

_ROUND_STEPS = (1, 2, 2.5, 5, 10)
# A log slider stops at these values in each decade, or at the first list that gives few enough.
_ROUND_DIGITS = (
    (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8),
    (1, 1.5, 2, 3, 5, 7),
    (1, 2, 5),
    (1, 3),
    (1,),
)


def _tidied(value: float) -> float:
    """Take away the error of rounding that a product or a sum has left."""
    return rounded(value, 12)


def usual_range(key: str) -> SliderRange:
    declaration = Scenario.declaration(key)
    assert isinstance(declaration, Number | LevelList)
    assert declaration.slider, f"A slider needs a range, and {key} declares none."
    return declaration.slider


def reaches_zero(key: str) -> bool:
    """Tell whether a log slider has one more step, for the value 0."""
    declaration = Scenario.declaration(key)
    return isinstance(declaration, Number) and declaration.range == NOT_NEGATIVE


def slider_range(scenario: Scenario, key: str, value: float, usual: SliderRange) -> SliderRange:
    """Return the usual range, times the power of ten that brings a value within its reach."""
    size = abs(value) or scenario.model.typical_size(key, scenario.t_max)
    least = usual.start if usual.log else usual.step
    if least <= size <= usual.end:
        return usual
    if usual.log:
        factor = 10.0 ** round(math.log10(size / math.sqrt(usual.start * usual.end)))
        step = usual.step
    else:
        factor = 10.0 ** math.ceil(math.log10(1.5 * size / usual.end))
        step = _tidied(usual.step * factor)
    return SliderRange(_tidied(usual.start * factor), _tidied(usual.end * factor), step, usual.log)


def slider_value(scenario: Scenario, key: str) -> float | None:
    """The slider of `u` has the last level that is a number, if there is one."""
    return last_number(scenario.u) if key == "u" else scenario[key]


def with_slider_at(scenario: Scenario, key: str, value: float) -> Scenario:
    if key == "u":
        return scenario.replace(u=with_last_number(scenario.u, value))
    if key == "t_max" and value != scenario.t_max:
        scenario = without_zoom(scenario)
    return scenario.replace(**{key: value})


def _log_stops(bounds: SliderRange, most: int) -> list[float]:
    decades = range(round(math.log10(bounds.start)), round(math.log10(bounds.end)))
    digits = next((row for row in _ROUND_DIGITS if len(row) * len(decades) < most), (1,))
    return [*np.outer(10.0 ** np.array(decades), digits).ravel(), bounds.end]


def _linear_stops(bounds: SliderRange, most: int) -> list[float]:
    least_step = (bounds.end - bounds.start) / (most - 1)
    power = 10.0 ** math.floor(math.log10(least_step))
    step = next(digits * power for digits in _ROUND_STEPS if digits * power >= 0.999 * least_step)
    first, last = math.ceil(bounds.start / step - 1e-9), math.floor(bounds.end / step + 1e-9)
    return [count * step for count in range(first, last + 1)]


def round_stops(scenario: Scenario, key: str, most: int) -> list[float]:
    """Return about `most` round values along a key's slider, and its present value among them."""
    present = slider_value(scenario, key)
    assert present is not None
    bounds = slider_range(scenario, key, present, usual_range(key))
    stops = _log_stops(bounds, most) if bounds.log else _linear_stops(bounds, most)
    if bounds.log and reaches_zero(key):
        stops.append(0.0)
    return sorted({present, *map(_tidied, stops)})
