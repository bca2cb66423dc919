"""Numbers and levels as a reader sees them."""

import math

from ..processes.levels import MEAN, MOVING_MEAN, Level

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float, digits: int = 4) -> str:
    if math.isinf(value):
        return "∞"
    rounded = float(f"{value:.{digits}g}") + 0.0
    if not rounded or 1e-3 <= abs(rounded) < 1e5:
        return f"{rounded:.12g}".replace("-", "−")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{float(mantissa):.12g}×10{str(int(exponent)).translate(_RAISED)}".replace("-", "−")


def level_name(level: Level) -> str:
    return (
        f"u = {number(level, 12)}" if not isinstance(level, str) else {MEAN: "mean", MOVING_MEAN: "moving mean"}[level]
    )
