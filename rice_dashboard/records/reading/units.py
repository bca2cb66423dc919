"""Units, as the headers of files spell them."""

import math
import re
import unicodedata
from itertools import product

# The units of time, in seconds. "a" is a Julian year.
SECONDS = {
    "s": 1.0,
    "ms": 1e-3,
    "µs": 1e-6,
    "ns": 1e-9,
    "ps": 1e-12,
    "fs": 1e-15,
    "min": 60.0,
    "h": 3600.0,
    "d": 86400.0,
    "a": 31557600.0,
}
_TIME_SPELLINGS = {
    "s": "s|secs?|sek|seconds?|sekunden?|secondes?|segundos?|秒|с",
    "ms": "ms|msecs?|millis|milli ?se[ck](ond|unde)?[sn]?|мс|ミリ秒|毫秒",
    "µs": "[µμu]s(ecs?)?|micros|micro ?sec(ond)?s?",
    "ns": "ns|nsecs?|nanos|nano ?sec(ond)?s?",
    "ps": "ps|pico ?sec(ond)?s?",
    "fs": "fs|femto ?sec(ond)?s?",
    "min": "mins?|minutes?|minuten|minutos|мин|分",
    "h": "h|hrs?|hours?|stunden",
    "d": "d|days?|tage|jours|m?jd",
    "a": "yrs?|years?|jahre",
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
_BRACKETED = re.compile(r"[(\[]([^)\]]{1,20})[)\]]")
_PREFIXES = {"p": 1e-12, "n": 1e-9, "µ": 1e-6, "μ": 1e-6, "u": 1e-6, "m": 1e-3, "c": 1e-2}
_PREFIXES |= {"": 1.0, "h": 1e2, "k": 1e3, "M": 1e6}


def is_unit(text: str) -> bool:
    return len(text) <= _LONGEST_UNIT and _UNIT.fullmatch(text) is not None


def unit_in(name: str) -> str:
    """Give the unit in a column's name, or "" if it has none. It may precede a remark."""
    name = unicodedata.normalize("NFKC", name) if "（" in name else name
    for text in _BRACKETED.findall(name)[::-1]:
        if is_unit(text.strip()):
            return text.strip()
    match = _UNIT_IN_NAME.search(name)
    if match is None:
        return ""
    return next(group for group in match.groups() if group).strip()


def conversion_factor(unit: str, wanted: str) -> float:
    """Give the size of a unit in the `wanted` one, as 0.001 for mV in V, or NaN if it has none."""
    if unit == wanted:
        return 1.0
    time_units = time_unit(unit), time_unit(wanted)
    if time_units[0] and time_units[1]:
        return SECONDS[time_units[0]] / SECONDS[time_units[1]]
    for prefix, wanted_prefix in product(_PREFIXES, repeat=2):
        base = unit.removeprefix(prefix)
        is_simple = base.isalpha()  # A prefix would be raised to the power in mm².
        if is_simple and unit == prefix + base and wanted == wanted_prefix + base:
            return _PREFIXES[prefix] / _PREFIXES[wanted_prefix]
    return math.nan


def time_unit(text: str) -> str | None:
    """Give the key in `SECONDS` of a unit as it is spelled, or None if it is no unit of time."""
    spelled = re.sub(r" (since|from|after) .*", "", text.strip())
    for unit, spellings in _TIME_SPELLINGS.items():
        if re.fullmatch(spellings, spelled, re.IGNORECASE):
            return unit
    return None
