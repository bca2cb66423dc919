"""Numbers and levels as a reader sees them."""

import math

from rice_dashboard.notation.units import prefixed

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float, digits: int = 4) -> str:
    if math.isinf(value):
        return "∞"
    rounded = float(f"{value:.{digits}g}") + 0.0
    if not rounded or 1e-3 <= abs(rounded) < 1e5:
        return f"{rounded:.12g}".replace("-", "−")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{float(mantissa):.12g}×10{str(int(exponent)).translate(_RAISED)}".replace("-", "−")


def quantity(value: float, unit: str, digits: int = 4, always: bool = False) -> str:
    """A number, with its unit if that takes a prefix or is `always` wanted."""
    unit, power = prefixed(abs(float(f"{value:.{digits}g}")), unit)
    return number(value / 10.0**power, digits) + (f" {unit}" if power or always else "")


def chance(probability: float, error: float = 0.0) -> str:
    """As a percentage, or when small, also as odds."""
    if probability >= 0.01:
        digits = -math.floor(math.log10(float(f"{100 * error:.1g}") or 0.1))
        return f"{100 * probability:.{max(digits, 0)}f}%" + f" ± {number(100 * error, 1)}%" * bool(
            error
        )
    odds = float(f"{1 / probability:.2g}")
    return f"{number(probability, 2)}, or 1 in {f'{odds:,.0f}' if odds < 1e10 else number(odds, 2)}"
