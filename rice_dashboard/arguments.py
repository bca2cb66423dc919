"""Checks on arguments.

A check takes the argument's name and its value, and returns the value in the type that the
calculations use. Otherwise it raises a ValueError that gives the rule, the value and the remedy.
"""

import difflib
import math
import numbers
import reprlib
from collections.abc import Collection
from typing import TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Integers = NDArray[np.int64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

_LARGEST_FLOAT = np.finfo(float).max.item()
_LONGEST_MISSPELLING = 40  # Only so many characters of a value are compared with the choices.


def shown(value: object) -> str:
    """Quote a value for an error message, briefly whatever its size."""
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, np.generic):
        return reprlib.repr(value.item())
    return reprlib.repr(value)


def described(value: object) -> str:
    """Name a value of the wrong kind: by its class, unless it is simple enough to be quoted."""
    if value is None or isinstance(value, numbers.Number | str | list | tuple | dict):
        return shown(value)
    if isinstance(value, type):
        return f"the class {value.__name__} itself"
    return f"of the type {type(value).__name__}"


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def finite(name: str, value: object) -> float:
    """Accept a finite real number, which may be a NumPy scalar but not a boolean."""
    if isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
        value = value.item()
    # Unlike math.isfinite, the comparison also copes with an integer too large for a float.
    if _is_number(value) and abs(value) <= _LARGEST_FLOAT:
        return float(value)
    raise ValueError(
        f"{name} must be a finite number, but it is {shown(value)}. Give one such as 0.5."
    )


def positive(name: str, value: object) -> float:
    """Accept a finite number above 0."""
    number = finite(name, value)
    if number <= 0:
        raise ValueError(
            f"{name} must be positive, but it is {shown(number)}. Give a number above 0."
        )
    return number


def not_negative(name: str, value: object) -> float:
    """Accept a finite number that is 0 or more."""
    number = finite(name, value)
    if number < 0:
        raise ValueError(f"{name} cannot be negative, but it is {shown(number)}. Give 0 or more.")
    return number


def whole(name: str, value: object, least: int, most: float = math.inf) -> int:
    """Accept an integer in a range. A float with no fraction, such as 1e6, counts as one."""
    if _is_number(value) and abs(value) < math.inf:
        integer = int(value)
        if value == integer and least <= value <= most:
            return integer
    span = f"from {least} to {most:,}" if most < math.inf else f"from {least} up"
    raise ValueError(
        f"{name} must be a whole number {span}, but it is {shown(value)}. Give one in that range."
    )


def switch(name: str, value: object) -> bool:
    """Accept True or False, and nothing that merely converts to one."""
    if isinstance(value, bool | np.bool_):
        return bool(value)
    raise ValueError(f"{name} is a switch, but it is {shown(value)}. Give True or False.")


def suggestion(value: object, choices: Collection[str]) -> str:
    """Ask whether the nearest choice was meant. The text is empty if none is near."""
    typed = str(value)[:_LONGEST_MISSPELLING].lower()
    nearest = difflib.get_close_matches(typed, choices, n=1)
    return f"Did you mean {nearest[0]!r}?" if nearest else ""


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    """Accept one of the given strings."""
    if isinstance(value, str) and value in choices:
        return value
    remedy = suggestion(value, choices) or "Choose one of those."
    raise ValueError(
        f"{name} must be one of {', '.join(choices)}, but it is {shown(value)}. {remedy}"
    )


def real_array(name: str, value: object) -> Array:
    """Accept a real number or an array of them, and return a new array of floats."""
    try:
        array = np.asarray(value)
        if array.dtype.kind in "iuf":  # These are the signed, unsigned and floating types.
            return array.astype(float)
    except ValueError:  # NumPy refuses a ragged list.
        pass
    raise ValueError(
        f"{name} must be real numbers, but it is {shown(value)}. Give a number or an array."
    )


def require(holds: ArrayLike, values: Array, rule: str, remedy: str) -> None:
    """Refuse an array, quoting the first of its values for which a rule does not hold."""
    if not np.all(holds):
        fails = np.logical_not(holds)
        offender = np.broadcast_to(values, np.shape(holds))[fails][0]
        raise ValueError(f"{rule}, but got {shown(offender)}. {remedy}")


def broadcast(**arrays: Array) -> tuple[Array, ...]:
    """Give some arguments one shape, by NumPy's rules."""
    try:
        return tuple(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = " and ".join(
            f"{name} {array.shape}" for name, array in arrays.items() if array.ndim
        )
        raise ValueError(
            f"Arrays must broadcast together, but the shapes are {shapes}. "
            "For every combination, make one of them a column with [:, None]."
        ) from None


def times(name: str, value: object) -> Array:
    """Accept a time or an array of times, from 0 up to and including infinity."""
    array = real_array(name, value)
    require(
        array >= 0,
        array,
        rule=f"{name} must be 0 or later",
        remedy="The process starts at t = 0: count from there.",
    )
    return array
