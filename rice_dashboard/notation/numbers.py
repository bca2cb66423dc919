"""Numbers as a reader sees them."""

import math

from rice_dashboard.notation.units import prefixed

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_DIGITS_OF_AN_ERROR = 2
# A chance within so many errors of 1 is known only to be near it. If every one of n paths passed,
# the error is 1/n, and 3/n is then the 95% limit on the chance of not passing.
_ERRORS_FROM_CERTAINTY = 3


def number(value: float, digits: int = 4) -> str:
    """Write a number to some significant digits: 0.25 or −1200, but 2.5×10⁻⁴ or 1×10⁵."""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    kept = rounded(value, digits)
    if kept == 0:
        return "0"  # Zero has no sign.
    if 1e-3 <= abs(kept) < 1e5:
        return _decimal(kept)
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = str(int(exponent)).translate(_SUPERSCRIPTS)
    return f"{_decimal(float(mantissa))}×10{power}"


def quantity(value: float, unit: str, digits: int = 4, always: bool = False) -> str:
    """Write a value in SI units, and its unit if that takes a prefix or is `always` wanted."""
    prefixed_unit, power = prefixed(abs(rounded(value, digits)), unit)
    text = number(value / 10.0**power, digits)
    return f"{text} {prefixed_unit}" if power or always else text


def with_error(value: float, error: float) -> str:
    """Write an estimate down to the second digit of its error, as in 0.8911 ± 0.0069.

    Very large or small ones share a power of ten: (2.50 ± 0.12)×10⁻⁶.
    """
    if not (0 < error < math.inf and math.isfinite(value)):
        return number(value)
    error = rounded(error, _DIGITS_OF_AN_ERROR)
    size = max(abs(value), error)
    power = 0 if 1e-3 <= size < 1e5 else math.floor(math.log10(size))
    decimals = _DIGITS_OF_AN_ERROR - 1 - math.floor(math.log10(error)) + power
    text = f"{_fixed(value / 10.0**power, decimals)} ± {_fixed(error / 10.0**power, decimals)}"
    return f"({text})×10{str(power).translate(_SUPERSCRIPTS)}" if power else text


def chance(probability: float, error: float = 0.0) -> str:
    """Write a probability as a percentage with its error, or below 1% as a number and as odds."""
    if probability >= 0.01:
        return _percentage(100 * probability, 100 * error)
    odds = rounded(1 / probability, 2)
    odds_text = f"{odds:,.0f}" if odds < 1e10 else number(odds, 2)
    return f"{number(probability, 2)}, or 1 in {odds_text}"


def _percentage(percent: float, error: float) -> str:
    """Write as many decimals as reach the error's first digit, or one if there is no error.

    What would read as 100%, or have an error bar beyond that, is given by its lower limit.
    """
    decimals = max(-math.floor(math.log10(rounded(error, 1))), 0) if error else 1
    last_place = 10.0**-decimals
    margin = _ERRORS_FROM_CERTAINTY * error
    if percent + max(margin, last_place / 2) >= 100:
        lower_limit = min(percent - margin, 100 - last_place / 2)
        return f"over {math.floor(lower_limit / last_place) * last_place:.{decimals}f}%"
    if not error:
        return f"{percent:.1f}%"
    return f"{percent:.{decimals}f}% ± {number(error, 1)}%"


def _fixed(value: float, decimals: int) -> str:
    """Write a number to a decimal place, which may lie before the point. Zero has no sign."""
    return f"{round(value, decimals) + 0.0:.{max(decimals, 0)}f}".replace("-", "−")


def rounded(value: float, digits: int) -> float:
    """Round to some significant digits."""
    return float(f"{value:.{digits}g}")


def _decimal(value: float) -> str:
    """Write a rounded number with a true minus sign, and without trailing zeros."""
    return f"{value:.12g}".replace("-", "−")
