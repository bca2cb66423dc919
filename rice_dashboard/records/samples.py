"""Samples and their times, from the many forms in which a caller may hold them."""

import datetime
import numbers
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array, shown
from rice_dashboard.records.chunks import chunks

Precision = type[np.floating]  # the type in which the samples were stored

_REAL_KINDS = "biuf"  # NumPy's codes for booleans, integers with and without a sign, and floats
_DATE_KINDS = "Mm"  # and for dates and their differences


def as_samples(name: str, value: object) -> tuple[Array, Precision]:
    """Give one signal as floats, and the precision that it had. It may be the caller's own array.

    A masked sample, a None and pandas's NA become NaN.
    """
    array = _as_row(name, value)
    if array.dtype.kind == "O":
        array = _numbers_from_objects(name, array)
    if array.dtype.kind not in _REAL_KINDS:
        raise _not_real(name, value)
    is_narrow = array.dtype.kind == "f" and array.dtype.itemsize < 8
    precision = array.dtype.type if is_narrow else np.float64
    return _with_masked_as_nan(array.astype(float, copy=False), value), precision


def as_times(name: str, value: object) -> Array:
    """Give times as floats, with NaN for an unknown one. Dates become seconds from the first."""
    array = _as_row(name, value)
    if array.dtype.kind == "O":
        array = _dates_from_objects(array)
    if array.dtype.kind not in _DATE_KINDS:
        t, _ = as_samples(name, value)
        return t
    if np.datetime_data(array.dtype)[0] in ("Y", "M"):  # These have no fixed length in seconds.
        array = array.astype(f"{array.dtype.kind}8[s]")
    if array.dtype.kind == "M" and array.size:
        array = array - array[np.isnat(array).argmin()]
    return _with_masked_as_nan(array / np.timedelta64(1, "s"), value)


def require_rising(name: str, t: Array, tolerance: float = 0.0) -> None:
    """Refuse times that go back by more than a tolerance, or never advance. Some may be NaN."""
    if t.size < 2:
        return
    is_unknown = np.isnan(t)
    known = t[~is_unknown] if is_unknown.any() else t
    if known.size < 2 or np.isinf(known).any():
        raise ValueError(
            f"{name} must hold finite times, but it is {shown(t.tolist()[:4])}…. "
            "Give the time of each sample."
        )
    for chunk in chunks(known.size - 1):
        times = known[chunk.start : chunk.stop + 1]
        setbacks = np.flatnonzero(times[1:] < times[:-1] - tolerance)
        if setbacks.size:
            earlier, later = times[setbacks[0] : setbacks[0] + 2]
            raise ValueError(
                f"{name} must increase, but it goes from {shown(earlier)} back to {shown(later)}. "
                "Sort the samples by their times."
            )
    if known[-1] <= known[0]:
        raise ValueError(
            f"{name} must increase, but it runs from {shown(known[0])} to {shown(known[-1])}. "
            "Give the time of each sample."
        )


def apparent_precision(x: Array) -> Precision:
    """Tell from the values whether they were stored in single precision, as many files do.

    Whole numbers fit that too, but are exact.
    """
    has_fractions = False
    for chunk in chunks(x.size):
        values = x[chunk]
        with np.errstate(over="ignore"):
            if not np.array_equal(values.astype(np.float32), values, equal_nan=True):
                return np.float64
        has_fractions = has_fractions or bool(np.any(np.floor(values) < values))
    return np.float32 if has_fractions else np.float64


def _as_row(name: str, value: object) -> NDArray:
    """Give an array with one axis. A table of one column counts as one."""
    try:
        array = np.asarray(value)
    except ValueError:  # NumPy refuses a ragged list.
        raise _not_real(name, value) from None
    if array.ndim == 2 and array.shape[1] == 1:
        return array[:, 0]
    if array.ndim == 0:
        raise _not_real(name, value)
    if array.ndim > 1:
        raise ValueError(
            f"x and t must be rows of one length, but {name} has the shape {array.shape}. "
            "Give one signal, such as one column of a table."
        )
    return array


def _with_masked_as_nan(values: Array, given: object) -> Array:
    if not isinstance(given, np.ma.MaskedArray):
        return values
    return np.where(np.ma.getmaskarray(given).ravel(), np.nan, values)


def _numbers_from_objects(name: str, objects: NDArray) -> Array:
    import pandas as pd

    is_known = ~pd.isna(objects)
    for item in objects[is_known]:
        if not isinstance(item, numbers.Real | Decimal | np.bool_):
            raise _not_real(name, item)
    values = np.full(objects.size, np.nan)
    try:
        values[is_known] = objects[is_known]
    except OverflowError:
        raise _not_real(name, max(objects[is_known], key=abs)) from None
    return values


def _dates_from_objects(objects: NDArray) -> NDArray:
    """Give dates or their differences in NumPy's own types, and any other objects as they are."""
    import pandas as pd

    known = objects[~pd.isna(objects)]
    if not known.size:
        return objects
    if all(isinstance(item, datetime.timedelta) for item in known):
        return pd.to_timedelta(objects).to_numpy()
    if all(isinstance(item, pd.Period) for item in known):
        return pd.PeriodIndex(objects).to_timestamp().to_numpy()
    if all(isinstance(item, datetime.date) for item in known):
        return pd.to_datetime(objects, utc=True).tz_localize(None).to_numpy()
    return objects


def _not_real(name: str, value: object) -> ValueError:
    return ValueError(
        f"{name} must be a row of real numbers, but got {shown(value)}. Give a list or an array."
    )
