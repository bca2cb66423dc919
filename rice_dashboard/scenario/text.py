"""A scenario's values as text, the same in a link and in a typed control."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from rice_dashboard.arguments import shown
from rice_dashboard.notation.units import QUANTITIES, prefixed, spellings
from rice_dashboard.processes.levels import MEANS
from rice_dashboard.scenario.rules import CHOICES, SUBSETS, WHOLE

_MEANT = dict.fromkeys(("true", "yes", "1"), "on") | dict.fromkeys(("false", "no", "0"), "off")
_MEANT["default"] = "light"  # Panel's name for that theme
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,4})?", re.ASCII)


def _decimal(
    name: str,
    text: str,
    unit: str = "",
    kind: str = "a finite number",
    example: str = "0.5 or 2e-9",
) -> Decimal:
    """A number, which may be followed by its unit with a prefix."""
    plain = (
        text.replace("−", "-").replace(",", ".").replace("e ", "e+")
    )  # a link turns + into a space
    digits = _NUMBER.match(plain) if len(plain) <= 100 else None
    power = (
        ({"": 0} | spellings(unit)).get(re.sub("[ ·]", "", plain[digits.end() :]))
        if digits
        else None
    )
    if digits is None or power is None:
        remedy = f"Type one such as {example}" + f", in {unit}" * bool(unit)
        raise ValueError(f"{name} must be {kind}, but it is {shown(text)}. {remedy}.")
    number = Decimal(digits[0])
    if number and not 1e-300 < abs(number) < 1e300:
        raise ValueError(
            f"{name} must be of a size that can be computed with, but it is {shown(text)}. Use other units."
        )
    return number.scaleb(power) if power else number


def typed_number(name: str, text: str, unit: str = "") -> float | None:
    """None for an empty text."""
    return float(_decimal(name, text.strip().lower(), unit)) if text.strip() else None


def _unit(key: str) -> str:
    return QUANTITIES[key].unit if key in QUANTITIES else ""


def _level(text: str) -> float | str:
    if (name := re.sub("[ _]", "-", text)) in MEANS:
        return name
    return float(_decimal("A level", text, "m", "a number, mean or moving-mean", "0, 1.5, mean"))


def _distinct(items: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(dict.fromkeys(items))


def parse(key: str, text: str, varied: str = "") -> Any:
    """The value that a text stands for. Whether it is allowed is for `Scenario` to say.

    `varied` is the key whose unit the `values` of a family have.
    """
    text = text.strip().lower()
    if key in CHOICES or key == "lesson":
        return _MEANT[text] if _MEANT.get(text) in CHOICES.get(key, ()) else text
    if key in ("u", "values", *SUBSETS):
        items = filter(None, (item.strip() for item in text.split(",")))
        if key == "values":
            return _distinct(float(_decimal("A value", item, _unit(varied))) for item in items)
        return _distinct(map(_level, items) if key == "u" else items)
    if key == "dt" and not text:
        return None
    if key in WHOLE:
        if re.fullmatch(r"\d{1,3}(,\d{3})+", text):
            raise ValueError(
                f"A comma in {key} is a decimal mark, but it is {shown(text)}. Leave the comma out."
            )
        number = _decimal(key, text, "", "a whole number", "100 or 1e5")
        return int(number) if number == int(number) else float(number)
    return float(_decimal(key, text, _unit(key)))


def spell(value: Any, separator: str = ",") -> str:
    """The shortest text that `parse` reads back as exactly this value."""
    if isinstance(value, tuple):
        return separator.join(map(spell, value))
    if isinstance(value, float):
        return repr(value + 0.0).removesuffix(".0").replace("e+", "e").replace("e-0", "e-")
    return "" if value is None else str(value)


def spell_with_unit(key: str, value: Any) -> str:
    """As `spell`, but 1.5 µm for 1.5e-6."""
    if isinstance(value, tuple):
        return ", ".join(spell_with_unit(key, item) for item in value)
    unit, power = prefixed(abs(value), _unit(key)) if isinstance(value, float) else ("", 0)
    return f"{Decimal(spell(value)).scaleb(-power):f} {unit}" if power else spell(value)
