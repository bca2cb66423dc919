"""Numbers as a reader sees them."""

import math

from rice_dashboard.notation.units import prefixed

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float, digits: int = 4) -> str:
    """Write a number to some significant digits: 0.25 or −1200, but 2.5×10⁻⁴ or 1×10⁵."""
    if math.isinf(value):
        return "∞"
    rounded = _rounded(value, digits)
    if rounded == 0:
        return "0"  # Zero has no sign.
    if 1e-3 <= abs(rounded) < 1e5:
        return _decimal(rounded)
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = str(int(exponent)).translate(_SUPERSCRIPTS)
    return f"{_decimal(float(mantissa))}×10{power}"


def quantity(value: float, unit: str, digits: int = 4, always: bool = False) -> str:
    """Write a value in SI units, and its unit if that takes a prefix or is `always` wanted."""
    prefixed_unit, power = prefixed(abs(_rounded(value, digits)), unit)
    text = number(value / 10.0**power, digits)
    return f"{text} {prefixed_unit}" if power or always else text


def chance(probability: float, error: float = 0.0) -> str:
    """Write a probability as a percentage with its error, or below 1% as a number and as odds."""
    if probability >= 0.01:
        return _percentage(100 * probability, 100 * error)
    odds = _rounded(1 / probability, 2)
    odds_text = f"{odds:,.0f}" if odds < 1e10 else number(odds, 2)
    return f"{number(probability, 2)}, or 1 in {odds_text}"


def _percentage(percent: float, error: float) -> str:
    """Write as many decimals as reach the error's first digit, or one if there is no error."""
    if not error:
        return f"{percent:.1f}%"
    decimals = max(-math.floor(math.log10(_rounded(error, 1))), 0)
    return f"{percent:.{decimals}f}% ± {number(error, 1)}%"


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def _decimal(value: float) -> str:
    """Write a rounded number with a true minus sign, and without trailing zeros."""
    return f"{value:.12g}".replace("-", "−")
