"""Parameters whose values are numbers."""

import re
from typing import Any, NamedTuple

import param

from rice_dashboard.arguments import finite, not_negative, positive, shown, whole
from rice_dashboard.notation.typed import list_items, read_decimal, spell
from rice_dashboard.parameters.declaration import Declaration

# Between these sizes, products such as k²t³ stay within double precision.
SMALLEST = 1e-30
LARGEST = 1e30


def require_size(name: str, value: float) -> None:
    if value != 0 and not SMALLEST <= abs(value) <= LARGEST:
        raise ValueError(
            f"The size of {name} must be from {SMALLEST:g} to {LARGEST:g}, "
            f"but it is {shown(value)}. Use other units."
        )


class SliderRange(NamedTuple):
    """The usual reach of a slider. For a value outside it, the page scales it by powers of ten.

    On a `log` slider each step multiplies the value, by 10 to the power `step`.
    """

    start: float
    end: float
    step: float
    log: bool = False


def log_slider(start: float, end: float) -> SliderRange:
    """Make a slider for a rate or another value that ranges over decades.

    If the parameter may be 0, the slider has one more step for that, at its left end.
    """
    return SliderRange(start, end, step=0.02, log=True)


class Bounds(NamedTuple):
    """The range of a number. None leaves that side open."""

    low: float | None = None
    high: float | None = None
    low_is_allowed: bool = True


ANY_NUMBER = Bounds()
NOT_NEGATIVE = Bounds(low=0)
POSITIVE = Bounds(low=0, low_is_allowed=False)


class Number(Declaration[float], param.Number[float]):
    """A real number. With a default of None, it may be left empty.

    Parameters
    ----------
    bounds
        `POSITIVE`, `NOT_NEGATIVE`, or any other `Bounds`.
    slider
        The start, end and step of its slider, or a `log_slider`. Without one it gets only a box.
    time_power
        Stretching time by a factor λ, at the same noise strength k, multiplies it by λ to this
        power. Lengths then go as λ^1.5, so a velocity has 0.5, and a rate has −1. It may be left
        out where no power would do, as for a temperature.
    optional
        Whether it has no effect at 0, and is then left out of the presenter's few controls.
    goes_with
        The key of an optional parameter without which this one has no effect.
    can_vary
        Whether a family may differ in it. That needs a linear process at each of its values.
    short_label
        A label for the presenter mode's large type, if the usual one is too long for it.
    **declaration
        See `Declaration`.
    """

    def __init__(
        self,
        default: float | None,
        *,
        bounds: Bounds = ANY_NUMBER,
        slider: tuple[float, float, float] | SliderRange | None = None,
        time_power: float | None = None,
        optional: bool = False,
        goes_with: str = "",
        can_vary: bool = True,
        short_label: str = "",
        **declaration: Any,
    ) -> None:
        super().__init__(
            None if default is None else float(default),
            bounds=(bounds.low, bounds.high),
            inclusive_bounds=(bounds.low_is_allowed, True),
            **declaration,
        )
        self.range = bounds
        self.slider = SliderRange(*slider) if slider else None
        self.time_power = time_power
        self.optional = optional
        self.goes_with = goes_with
        self.can_vary = can_vary
        self.short_label = short_label or self.label

    def parse(self, text: str, unit: str | None = None) -> float | None:
        """Read a number in a unit, which by default is the declared one."""
        if self.default is None and not text.strip():
            return None
        return float(read_decimal(self.name, text, self.unit if unit is None else unit))

    def checked(self, value: Any) -> float | None:
        if value is None and self.default is None:
            return None
        number = self._within_bounds(value)
        require_size(self.name, number)
        return number

    def _within_bounds(self, value: Any) -> float:
        if self.range == POSITIVE:
            return positive(self.name, value)
        if self.range == NOT_NEGATIVE:
            return not_negative(self.name, value)
        number = finite(self.name, value)
        low, high, low_is_allowed = self.range
        too_low = low is not None and (number < low if low_is_allowed else number <= low)
        too_high = high is not None and number > high
        if too_low or too_high:
            raise ValueError(
                f"{self.name} must be {self.allowed_values()}, but it is {shown(number)}. "
                "Give a number in that range."
            )
        return number

    def allowed_values(self) -> str:
        low, high, low_is_allowed = self.range
        conditions = []
        if low is not None:
            conditions.append(f"{spell(low)} or more" if low_is_allowed else f"above {spell(low)}")
        if high is not None:
            conditions.append(f"at most {spell(high)}")
        return " and ".join(conditions) or "any number"


class WholeNumber(Declaration[int], param.Integer[int]):
    """A whole number from `least` to `most`."""

    def __init__(self, default: int, *, least: int, most: int, **declaration: Any) -> None:
        super().__init__(default, **declaration)
        # These are not handed to `param`, which would compare a seed as a float.
        self.least = least
        self.most = most

    def parse(self, text: str) -> float:
        text = text.strip()
        if re.fullmatch(r"\d{1,3}(,\d{3})+", text):
            raise ValueError(
                f"A comma in {self.name} is a decimal mark, but it is {shown(text)}. "
                "Leave the comma out."
            )
        number = read_decimal(self.name, text, kind="a whole number", example="100 or 1e5")
        return int(number) if number == int(number) else float(number)

    def checked(self, value: Any) -> int:
        return whole(self.name, value, self.least, self.most)

    def allowed_values(self) -> str:
        return f"a whole number from {self.least} to {self.most:,}"


class TimeRange(Declaration[tuple[float, ...]]):
    """A start and an end, separated by a comma. It is empty at first."""

    def __init__(self, **declaration: Any) -> None:
        super().__init__((), unit="s", **declaration)

    def parse(self, text: str) -> tuple[float, ...]:
        return tuple(float(read_decimal(self.name, item, self.unit)) for item in list_items(text))

    def checked(self, value: Any) -> tuple[float, ...]:
        times = tuple(not_negative(self.name, time) for time in value)
        for time in times:
            require_size(self.name, time)
        if times and (len(times) != 2 or times[0] >= times[1]):
            raise ValueError(
                f"{self.name} must be a start and a later end, but it is {shown(spell(times))}. "
                "Give them like 0,30."
            )
        return times

    def allowed_values(self) -> str:
        return "a start and an end"


class NumberList(Declaration[tuple[float, ...]]):
    """The values of a family: up to `most` distinct numbers, separated by commas."""

    def __init__(self, *, most: int, **declaration: Any) -> None:
        super().__init__((), **declaration)
        self.most = most

    def parse(self, text: str, unit: str = "") -> tuple[float, ...]:
        numbers = [float(read_decimal("A value", item, unit)) for item in list_items(text)]
        return tuple(dict.fromkeys(numbers))

    def checked(self, value: Any) -> tuple[float, ...]:
        if len(value) > self.most:
            raise ValueError(
                f"A family has up to {self.most} values, but got {len(value)}. Leave some out."
            )
        return tuple(value)

    def allowed_values(self) -> str:
        return f"up to {self.most} numbers"
