"""Round numbers, and values cut down to the digits that mean something."""

import math

from rice_dashboard.notation.numbers import number

_ROUND_MANTISSAS = (1, 2, 5)
_DIGITS_OF_A_DEVIATION = 3
_MOST_DIGITS = 15
_LARGEST_FACTOR_SHOWN = 1000


def nearest_round_number(value: float) -> float:
    """Give the nearest number that is 1, 2 or 5 times a power of ten, on a log scale."""
    candidates = round_numbers(value / 2, value * 2)
    return min(candidates, key=lambda candidate: abs(math.log(candidate / value)))


def round_numbers(low: float, high: float) -> list[float]:
    """List the numbers from `low` to `high` that are 1, 2 or 5 times a power of ten."""
    numbers = []
    for power in range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1):
        numbers += [float(f"{mantissa}e{power}") for mantissa in _ROUND_MANTISSAS]
    return [candidate for candidate in numbers if low <= candidate <= high]


def rounded_level(level: float, sigma: float, digits: int = _DIGITS_OF_A_DEVIATION) -> float:
    """Round a level to the place of a digit of the signal's deviation. A tiny mean becomes 0."""
    decimals = digits - 1 - math.floor(math.log10(sigma))
    return round(float(level), decimals) + 0.0  # Adding 0.0 turns -0.0 into 0.0.


def rounded_level_text(level: float, sigma: float) -> str:
    """Write a level down to the third digit of the signal's deviation."""
    rounded = rounded_level(level, sigma)
    if abs(rounded) > 1e9 * sigma:  # `number` would keep only twelve of its digits.
        return f"{rounded:.{_MOST_DIGITS}g}".replace("-", "−")
    return number(rounded, 12)


def factor_text(factor: float, prefix: str = "") -> str:
    """Write a factor after its prefix. A huge one is only said to be over a bound."""
    if factor < _LARGEST_FACTOR_SHOWN:
        return prefix + number(factor, 2)
    return f"over {_LARGEST_FACTOR_SHOWN}"
