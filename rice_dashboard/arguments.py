"""Checks on arguments. Every refusal gives the rule, the value and the remedy."""

import difflib
import math
import numbers
import reprlib
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Integers = NDArray[np.int64]
_LARGEST = np.finfo(float).max.item()


def shown(value: object) -> str:
    """A value as an error message quotes it: short, whatever its size."""
    if isinstance(value, float):
        return f"{value:.12g}"
    return reprlib.repr(value.item() if isinstance(value, np.generic) else value)


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def finite(name: str, value: Any) -> float:
    if isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
        value = value.item()
    if _is_number(value) and abs(value) <= _LARGEST:
        return float(value)
    raise ValueError(
        f"{name} must be a finite number, but it is {shown(value)}. Give one such as 0.5."
    )


def positive(name: str, value: Any) -> float:
    number = finite(name, value)
    if number <= 0:
        raise ValueError(
            f"{name} must be positive, but it is {shown(number)}. Give a number above 0."
        )
    return number


def not_negative(name: str, value: Any) -> float:
    number = finite(name, value)
    if number < 0:
        raise ValueError(f"{name} cannot be negative, but it is {shown(number)}. Give 0 or more.")
    return number


def whole(name: str, value: Any, least: int, most: float = math.inf) -> int:
    """An integer in a range. A float with no fraction, such as 1e6, counts as one."""
    if (
        _is_number(value)
        and abs(value) < math.inf
        and value == int(value)
        and least <= value <= most
    ):
        return int(value)
    span = f"from {least} to {most:,}" if most < math.inf else f"from {least} up"
    raise ValueError(
        f"{name} must be a whole number {span}, but it is {shown(value)}. Give one in that range."
    )


def suggestion(value: Any, choices: Collection[str]) -> str:
    """Empty if no choice is near."""
    nearest = difflib.get_close_matches(str(value)[:40].lower(), choices, n=1)
    return f"Did you mean {nearest[0]!r}?" if nearest else ""


def one_of(name: str, value: Any, choices: Collection[str]) -> str:
    if isinstance(value, str) and value in choices:
        return value
    remedy = suggestion(value, choices) or "Choose one of those."
    raise ValueError(
        f"{name} must be one of {', '.join(choices)}, but it is {shown(value)}. {remedy}"
    )


def real_array(name: str, value: Any) -> Array:
    try:
        array = np.asarray(value)
        if array.dtype.kind in "iuf":
            return array.astype(float)
    except ValueError:  # a ragged list
        pass
    raise ValueError(
        f"{name} must be real numbers, but it is {shown(value)}. Give a number or an array."
    )


def require(holds: Any, values: Array, rule: str, remedy: str) -> None:
    """Refuse an array, quoting the first of its values for which a rule does not hold."""
    if not np.all(holds):
        offender = np.broadcast_to(values, np.shape(holds))[~np.asarray(holds)][0]
        raise ValueError(f"{rule}, but got {shown(offender)}. {remedy}")


def times(name: str, value: Any) -> Array:
    array = real_array(name, value)
    require(
        array >= 0,
        array,
        f"{name} must be 0 or later",
        "The process starts at t = 0: count from there.",
    )
    return array
