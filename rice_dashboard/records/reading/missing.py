"""Values that stand for no measurement, and rows that belong to other signals."""

import re
from collections.abc import Iterable

import numpy as np

from rice_dashboard.arguments import Array, Mask, finite, shown

AUTO = "auto"
Missing = str | float | Iterable[float]

_NINES = [
    float("9" * whole + "." + "9" * decimals) for whole in range(1, 10) for decimals in range(5)
]
_OTHER_CODES = [
    999.25,
    6999,
    7999,
    7777,
    8888,
    888,
    9000,
    32767,
    32768,
    65535,
    2**31 - 1,
    2**31,
    1e10,
]
_MAGNITUDES = [code for code in _NINES + _OTHER_CODES if code > 9.9]
_USUAL_CODES = (*_MAGNITUDES, *(-code for code in _MAGNITUDES), -9.9)
_HUGE = 1e19  # Codes such as 9.97e36 and 1.79e308 are known by their size alone.
_MOST_HUGE_CODES = 4
_REPEATED = 3  # times, after which a value needs less distance to be taken for a code
_LEAP = 8  # times the signal's large steps
_JUDGED_SAMPLES = 1_000_000

_FEWEST_RUNS = 20  # of equal values, before those are believed to be one sample each
_LONGEST_USUAL_STEP = 1.5  # times the median
_FEWEST_FOR_A_LONE_SIGNAL = 8  # values, before its regular holes are believed to be no gaps


def checked_codes(missing: Missing) -> tuple[float, ...] | None:
    """Give the codes that a user has named, or None if they are to be found."""
    if isinstance(missing, str):
        if missing == AUTO:
            return None
        raise ValueError(
            f'missing must be "auto" or numbers, but it is {shown(missing)}. '
            "Give codes such as [-999, 99], or () for none."
        )
    codes = missing if isinstance(missing, Iterable) else [missing]
    return tuple(finite("A code for missing values", code) for code in codes)


def typed_codes(text: str) -> Missing:
    """Read `missing` as it is typed: "auto", "none", or numbers with commas or spaces between."""
    word = text.strip().casefold()
    if word in ("", AUTO):
        return AUTO
    if word == "none":
        return ()
    try:
        return tuple(float(item) for item in re.split(r"[,;\s]+", word.replace("−", "-")) if item)
    except ValueError:
        raise ValueError(
            f"Missing values must be auto, none or numbers, but got {shown(text)}. "
            "Give codes such as -999, 99."
        ) from None


def blank_out(x: Array, codes: Iterable[float]) -> tuple[str, ...]:
    """Put NaN in place of some codes, and give a note if there were any."""
    counts = {}
    for code in codes:
        is_code = _is_code(x, code)
        if is_code.any():
            counts[code] = np.count_nonzero(is_code)
            x[is_code] = np.nan
    if not counts:
        return ()
    listed = ", ".join(f"{count:,} of {code:.7g}" for code, count in counts.items())
    return (f"Codes taken as missing values: {listed}. Name the codes if that is wrong.",)


def likely_codes(x: Array) -> list[float]:
    """Find the customary codes in a signal that cannot be values of it, however common they are.

    A code lies far from all true values, or the signal only ever leaps to it. So 99 is a code
    among wave heights, and a value between 97 and 100.
    """
    is_value = ~np.isnan(x)
    counts = {}
    for code in _candidates(x):
        is_code = _is_code(x, code)
        if is_code.any():
            counts[code] = int(np.count_nonzero(is_code))
            is_value &= ~is_code
    if not counts or not is_value.any():
        return [code for code in counts if abs(code) >= 99]

    lowest = float(np.min(x, where=is_value, initial=np.inf))
    highest = float(np.max(x, where=is_value, initial=-np.inf))
    return [
        code
        for code, count in counts.items()
        if _is_far(code, count, lowest, highest) or _is_leapt_to(code, count, x, is_value)
    ]


def _is_code(x: Array, code: float) -> Mask:
    """A code may have been stored in single precision, where −999.9 is −999.900024."""
    with np.errstate(over="ignore"):
        single = float(np.float32(code))
    if single == code or (code % 1 == 0 and abs(code) < _HUGE):
        return x == code
    return (x == code) | (x == single)


def _candidates(x: Array) -> list[float]:
    lowest = float(np.fmin.reduce(x, initial=np.inf))
    highest = float(np.fmax.reduce(x, initial=-np.inf))
    candidates = [code for code in _USUAL_CODES if lowest - 0.1 <= code <= highest + 0.1]
    if max(-lowest, highest) >= _HUGE:
        huge = np.unique(x[(x >= _HUGE) | (x <= -_HUGE)])
        if huge.size <= _MOST_HUGE_CODES:
            candidates += huge.tolist()
    return candidates


def _is_far(code: float, count: int, lowest: float, highest: float) -> bool:
    """Tell whether a code lies far outside the range of the other values."""
    distance = max(lowest - code, code - highest)
    extent = highest - lowest
    if abs(code) >= _HUGE:
        return distance > 1e6 * max(abs(lowest), abs(highest))
    if extent == 0:  # A signal that switches between 0 and 99 has no code.
        return code < -99
    if distance < abs(code) / 4:
        return False
    return distance > (extent / 4 if count >= _REPEATED else extent)


def _is_leapt_to(code: float, count: int, x: Array, is_value: Mask) -> bool:
    """Tell whether a smooth signal comes to a code by leaps, and never by its usual steps."""
    if count < _REPEATED or abs(code) >= _HUGE:
        return False
    x, is_value = x[:_JUDGED_SAMPLES], is_value[:_JUDGED_SAMPLES]
    is_code = _is_code(x, code)
    neighbours = np.append(x[:-1][is_code[1:] & is_value[:-1]], x[1:][is_code[:-1] & is_value[1:]])
    with np.errstate(over="ignore", invalid="ignore"):
        steps = np.abs(np.diff(x[is_value]))
        steps = steps[steps > 0]
        if neighbours.size < 2 * _REPEATED or steps.size < 20:
            return False
        return bool(np.quantile(np.abs(neighbours - code), 0.25) > _LEAP * np.quantile(steps, 0.99))


def own_rows(t: Array, x: Array, has_other_signals: bool) -> Mask | None:
    """Mark the rows that belong to a signal, or give None if all do. `t` must rise."""
    if not np.isnan(x).any():
        return None
    is_own = _rows_of_a_slower_signal(t, _has_own_value(x), has_other_signals)
    if is_own is None and np.isnan(t[-1]) and np.isnan(x[-1]):
        # A run that is shorter than those beside it ends together with its clock.
        is_own = np.ones(x.size, bool)
        is_own[x.size - (np.isnan(t) & np.isnan(x))[::-1].argmin() :] = False
    return is_own


def _has_own_value(x: Array) -> Mask:
    """Mark the known values. Where nearly each is written in two rows, only the first counts."""
    is_known = ~np.isnan(x)
    follows_known = is_known[1:] & is_known[:-1]
    follower_count = np.count_nonzero(follows_known)
    run_count = np.count_nonzero(is_known) - follower_count
    are_repeats = np.count_nonzero(x[1:] == x[:-1]) > 0.9 * follower_count
    if are_repeats and run_count > max(follower_count / 2, _FEWEST_RUNS):
        is_known[1:] &= ~follows_known
    return is_known


def _rows_of_a_slower_signal(t: Array, has_value: Mask, has_other_signals: bool) -> Mask | None:
    """Mark the rows of a signal that is sampled less often than its table.

    Such a signal has a steady step of its own, and most of its holes lie within such a step. Of
    the rows in a longer hole, one is kept for each sample that is missing.
    """
    is_known = has_value & ~np.isnan(t)
    if np.count_nonzero(is_known) < (3 if has_other_signals else _FEWEST_FOR_A_LONE_SIGNAL):
        return None
    known_times = t[is_known]
    before_hole = np.flatnonzero(is_known[:-1] & ~is_known[1:])
    after_hole = np.flatnonzero(~is_known[:-1] & is_known[1:]) + 1
    after_hole = after_hole[after_hole > is_known.argmax()]
    before_hole = before_hole[: after_hole.size]

    stride = max(known_times.size // _JUDGED_SAMPLES, 1)
    steps = known_times[1::stride] - known_times[:-1:stride]
    del known_times
    short_step, step = np.quantile(steps, [0.2, 0.5], method="lower")
    is_usual = t[after_hole] - t[before_hole] <= _LONGEST_USUAL_STEP * step
    if not short_step > 0.55 * step or np.count_nonzero(is_usual) <= is_usual.size / 2:
        return None

    is_own = has_value.copy()
    is_own[_rows_of_missed_samples(t, before_hole[~is_usual], after_hole[~is_usual], step)] = True
    return is_own


def _rows_of_missed_samples(
    t: Array, before: np.ndarray, after: np.ndarray, step: float
) -> np.ndarray:
    """Give the row nearest to each tick that was missed, in the holes between two sets of rows."""
    lengths = t[after] - t[before]
    counts = np.minimum(np.rint(lengths / step) - 1, after - before - 1).astype(int)
    hole = np.repeat(np.arange(before.size), counts)
    tick = np.arange(hole.size) - np.repeat(np.cumsum(counts) - counts, counts) + 1
    rows = before[hole] + np.rint(tick * (after - before)[hole] / (counts[hole] + 1))
    return rows.astype(int)
