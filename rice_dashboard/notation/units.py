"""Units and their prefixes: which one reads best, and which ones may be typed."""

import math
from decimal import Decimal

FRACTION = "fraction or %"  # This is the unit of a ratio or a chance.
# These longer units of time are given with their lengths in seconds. A year has 365.25 days.
LONG_TIMES = {"year": 31_557_600, "day": 86_400, "h": 3600, "min": 60}

# Each prefix with its power of ten, from large to small.
PREFIXES = {"m": -3, "µ": -6, "n": -9, "p": -12, "f": -15}
# Micro is also typed as a u, or as the Greek letter, which is not the micro sign.
_OTHER_MICROS = {"u": -6, "μ": -6}
_UNITS_WITH_PREFIXES = ("m", "s", "m/s", "Pa·s", "N/m")
_LABORATORY_UNITS = {
    "N/m": {"pn/nm": -3, "pn/µm": -6, "pn/μm": -6, "pn/um": -6, "fn/nm": -6},
    "Pa·s": {"cp": -3},
    "kg/m³": {"kg/m3": 0, "g/cm3": 3, "g/cm³": 3},
}
_WORDS_FOR_TIMES = {
    "year": ("a", "y", "yr", "year", "years"),
    "day": ("d", "day", "days"),
    "h": ("h", "hr", "hour", "hours"),
    "min": ("min", "minute", "minutes"),
}
# These multiples are given by their factors.
_OTHER_MULTIPLES: dict[str, dict[str, float]] = {
    "s": {word: LONG_TIMES[unit] for unit, words in _WORDS_FOR_TIMES.items() for word in words}
    | {"sec": 1, "second": 1, "seconds": 1},
    "Hz": {"khz": 1000, "rad/s": 1 / math.tau},
    "rad/s": {"hz": math.tau, "khz": 1000 * math.tau},
    FRACTION: {"%": 0.01},
}


def prefixed(size: float, unit: str) -> tuple[str, int]:
    """Return the multiple of a unit in which a size reads best, and its power of ten.

    From 0.01 up, a size reads well without a prefix.
    """
    if unit in _UNITS_WITH_PREFIXES and size < 0.01:
        for prefix, power in PREFIXES.items():
            if size >= float(f"1e{power}"):
                return prefix + unit, power
    return unit, 0


def spellings(unit: str) -> dict[str, Decimal]:
    """Return each way to type a unit or a multiple of it, with its factor.

    The spellings are in lower case, without spaces or dots.
    """
    plain = unit.lower().replace("·", "")
    powers = {plain: 0} | _LABORATORY_UNITS.get(unit, {})
    if unit in _UNITS_WITH_PREFIXES:
        for prefix, power in (PREFIXES | _OTHER_MICROS).items():
            powers[prefix + plain] = power
    factors = {spelling: Decimal(10) ** power for spelling, power in powers.items()}
    others = _OTHER_MULTIPLES.get(unit, {})
    return factors | {spelling: Decimal(repr(factor)) for spelling, factor in others.items()}
