"""Values as they are typed, which is the same in a link, in a box and on the command line."""

import re
from decimal import Decimal

from rice_dashboard.arguments import shown
from rice_dashboard.notation.units import FRACTION, LONG_TIMES, prefixed, spellings

_DIGITS = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,4})?", re.ASCII)
_LONGEST_NUMBER = 100  # characters
_SHORTEST_LONG_TIME = 600  # seconds


def _with_factor(text: str, unit: str) -> tuple[Decimal, Decimal] | None:
    """Split a text into its number and the factor of its unit, or return None."""
    # A link turns the + of 1e+6 into a space.
    plain = text.replace("−", "-").replace(",", ".").replace("e ", "e+")
    digits = _DIGITS.match(plain)
    if digits is None or len(plain) > _LONGEST_NUMBER:
        return None
    typed_unit = re.sub("[ ·]", "", plain[digits.end() :])
    factors = {"": Decimal(1)} | spellings(unit)
    if typed_unit not in factors:
        return None
    return Decimal(digits[0]), factors[typed_unit]


def read_decimal(
    name: str,
    text: str,
    unit: str = "",
    *,
    kind: str = "a finite number",
    example: str = "0.5 or 2e-9",
) -> Decimal:
    """Read a number, which may be followed by a multiple of its unit, as in "1.5 µm" or "2 h".

    A `Decimal` holds a seed of twenty digits exactly, and takes a prefix without rounding.
    `name`, `kind` and `example` go into the refusal of a text that is no such number.
    """
    text = text.strip().lower()
    parts = _with_factor(text, unit)
    if parts is None:
        in_unit = f", in {unit}" if unit and unit != FRACTION else ""
        raise ValueError(
            f"{name} must be {kind}, but it is {shown(text)}. Type one such as {example}{in_unit}."
        )
    number, factor = parts
    if number != 0 and not 1e-300 < abs(number) < 1e300:
        raise ValueError(
            f"{name} must be of a size that can be computed with, but it is {shown(text)}. "
            "Use other units."
        )
    return number if factor == 1 else number * factor


def typed_number(name: str, text: str, unit: str = "") -> float | None:
    """Read a number that may be left out. An empty text gives None."""
    if not text.strip():
        return None
    return float(read_decimal(name, text, unit))


def list_items(text: str) -> list[str]:
    """Split a list at its commas, leaving out empty items."""
    items = [item.strip() for item in text.lower().split(",")]
    return [item for item in items if item]


def spell(value: object, separator: str = ",") -> str:
    """Return the shortest text that is read back as exactly this value."""
    if value is None:
        return ""
    if isinstance(value, tuple):
        return separator.join(spell(item) for item in value)
    if isinstance(value, float):
        text = repr(value + 0.0)  # Adding 0.0 turns -0.0 into 0.0.
        return text.removesuffix(".0").replace("e+", "e").replace("e-0", "e-")
    return str(value)


def spell_with_unit(value: object, unit: str) -> str:
    """Spell a value as `spell` does, but a small one with a prefix: "1.5 µm" for 1.5e-6."""
    if isinstance(value, tuple):
        return ", ".join(spell_with_unit(item, unit) for item in value)
    if not isinstance(value, float):
        return spell(value)
    multiple, power = prefixed(abs(value), unit)
    if power == 0:
        return spell(value)
    return f"{Decimal(spell(value)).scaleb(-power):f} {multiple}"


def in_a_long_unit(seconds: float) -> str:
    """Spell a long time as in "3 h" or "1.5 years", or give an empty text if it is no such one."""
    for unit, length in LONG_TIMES.items():
        count = seconds / length
        if seconds >= _SHORTEST_LONG_TIME and count >= 1 and (2 * count).is_integer():
            plural = "s" if count != 1 and unit in ("year", "day") else ""
            return f"{spell(count)} {unit}{plural}"
    return ""
