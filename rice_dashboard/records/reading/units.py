"""Units, as the headers of files spell them."""

import re

# The units of time, in seconds. "a" is a Julian year.
SECONDS = {
    "s": 1.0,
    "ms": 1e-3,
    "µs": 1e-6,
    "ns": 1e-9,
    "ps": 1e-12,
    "min": 60.0,
    "h": 3600.0,
    "d": 86400.0,
    "a": 31557600.0,
}
_TIME_SPELLINGS = {
    "s": "s|secs?|sek|seconds?|sekunden?|secondes?|segundos?|秒|с",
    "ms": "ms|msecs?|millis|milli ?sec(ond)?s?|мс",
    "µs": "[µμu]s(ecs?)?|micros|micro ?sec(ond)?s?",
    "ns": "ns|nsecs?|nanos|nano ?sec(ond)?s?",
    "ps": "ps",
    "min": "mins?|minutes?|minuten",
    "h": "h|hrs?|hours?|stunden",
    "d": "d|days?|tage",
    "a": "yrs?|years?",
}

_ANY_TIME_UNIT = "|".join(_TIME_SPELLINGS.values())
_SIMPLE_UNIT = (
    r"[kmµμunchdM]?(m|s|g|V|A|N|Pa|Hz|W|T|bar|rad|mol|l|L|G|Ω)"  # with or without a prefix
    r"|°[CF]?|deg ?[CF]?|[CK%1-]|dB"
    rf"|(?i:volts?|amps?|counts?|a\.?u\.?|ppm|rpm|psi|in|ft|sequence|{_ANY_TIME_UNIT})"
)
_UNIT_WITH_POWER = rf"({_SIMPLE_UNIT})(\^?-?[\d²³])?"
_UNIT = re.compile(
    r"[(\[].*[)\]]"  # anything in brackets
    rf"|{_UNIT_WITH_POWER}([/*· ]{_UNIT_WITH_POWER}){{0,3}}"  # a product or a quotient
)
_LONGEST_UNIT = 23  # characters

_UNIT_IN_NAME = re.compile(
    r"[(\[{]([^)\]}]{1,20})[)\]}]\s*$"  # x (m) or x [m]
    r"|\s(?:/|in)\s(\S{1,12})$"  # x / m or x in m
    r"|^\w+/(\S{1,12})$"  # x/m
)


def is_unit(text: str) -> bool:
    return len(text) <= _LONGEST_UNIT and _UNIT.fullmatch(text) is not None


def unit_in(name: str) -> str:
    """Give the unit at the end of a column's name, or "" if it has none."""
    match = _UNIT_IN_NAME.search(name)
    if match is None:
        return ""
    return next(group for group in match.groups() if group).strip()


def time_unit(text: str) -> str | None:
    """Give the key in `SECONDS` of a unit as it is spelled, or None if it is no unit of time."""
    for unit, spellings in _TIME_SPELLINGS.items():
        if re.fullmatch(spellings, text.strip(), re.IGNORECASE):
            return unit
    return None
