"""Times as a reader sees and types them: in hours, days or years where they are long."""

import re

from rice_dashboard.notation.numbers import number, quantity, rounded
from rice_dashboard.notation.typed import typed_number
from rice_dashboard.notation.units import prefixed
from rice_dashboard.records.reading.units import SECONDS, time_unit
from rice_dashboard.records.rounding import nearest_round_number

# Each unit with its length, and the time from which it is used. Both are in seconds.
_LONG_UNITS = (
    ("years", SECONDS["a"], SECONDS["a"]),
    ("days", SECONDS["d"], 2 * SECONDS["d"]),
    ("h", SECONDS["h"], SECONDS["h"]),
)
_NUMBER_AND_WORD = re.compile(r"(.*[\d.])\s*([^\W\d]+)")


def unit_for(seconds: float) -> tuple[str, float]:
    """Give the unit in which a time reads best, and its length in seconds."""
    for unit, length, shortest in _LONG_UNITS:
        if seconds >= shortest:
            return unit, length
    unit, power = prefixed(seconds, "s")
    return unit, 10.0**power


def duration_text(seconds: float, digits: int = 4) -> str:
    """Write a time with its unit, as in 20 ms, 300 s, 3 h or 50 years."""
    if abs(seconds) < SECONDS["h"]:
        return quantity(seconds, "s", digits, always=True)
    unit, length = unit_for(abs(seconds))
    text = f"{number(seconds / length, digits)} {unit}"
    return "1 year" if text == "1 years" else text


def round_duration(seconds: float) -> float:
    """Give the nearest time that is 1, 2 or 5 times a power of ten, in the unit that suits it."""
    unit, length = unit_for(seconds)
    nearest = rounded(length * nearest_round_number(seconds / length), 12)
    # 5000 s is not round in hours, in which it would be written.
    if nearest > seconds and unit_for(nearest)[0] != unit:
        return round_duration(nearest)
    return nearest


def typed_duration(name: str, text: str) -> float | None:
    """Read a time in seconds, or with a unit such as ms, min, h, d or years. It may be left out."""
    match = _NUMBER_AND_WORD.fullmatch(text.strip())
    if match:
        unit = "a" if match[2] in ("a", "y") else time_unit(match[2])
        if unit and SECONDS[unit] > 1:
            return (typed_number(name, match[1]) or 0.0) * SECONDS[unit]
    return typed_number(name, text, "s")
