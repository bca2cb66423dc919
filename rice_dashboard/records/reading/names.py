"""What the name of a column says. Its words are matched, so that "Altimetry" is no time."""

import re

from rice_dashboard.records.reading.table import Column
from rice_dashboard.records.reading.units import is_unit, time_unit

# Words end at anything but a letter, as in time_ms, and before a capital, as in timeMs or GPSTime.
_WORD_BREAK = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z\d])|(?<=[A-Z])(?=[A-Z][a-z]{2}|\d)")
_DATE_WORD = re.compile(r"date(time)?|datum|timestamp|fecha|m?jd|datenum")
_TIME_WORD = re.compile(
    r"(date|unix|posix|sys|run|up|gps|utc|local|rel|abs|elapsed|sample|epoch|log|sim|real|obs)?"
    r"time(s|stamps?|r|code|secs?|[mun]s)?"
    r"|\w*zeit|zeitstempel|temps|tiempo|tempo|tijd|tid|czas|elapsed|epoch|utc|время"
    r"|\w*(时间|時間|時刻|日時|시간)\w*"
)
_TIME_SYMBOL = re.compile(r"t\b|t_|t\d+$|ts$|x_value", re.IGNORECASE)
_INDEX_WORD = re.compile(r"index|samples?|sequence|seq|records?|frames?|count(er)?|unnamed|points?")
_INDEX_SYMBOL = re.compile(r"n|i|#|no\.?|nr\.?|id|idx|row|x", re.IGNORECASE)


def words_of(name: str) -> list[str]:
    return [word.casefold() for word in _WORD_BREAK.split(name) if word]


def has_time_word(text: str) -> bool:
    return is_date_name(text) or any(map(_TIME_WORD.fullmatch, words_of(text)))


def is_time_name(name: str) -> bool:
    return has_time_word(name) or _TIME_SYMBOL.match(name) is not None


def is_date_name(name: str) -> bool:
    return any(map(_DATE_WORD.fullmatch, words_of(name)))


def is_index_name(name: str) -> bool:
    return bool(_INDEX_SYMBOL.fullmatch(name)) or any(map(_INDEX_WORD.fullmatch, words_of(name)))


def time_unit_of(column: Column) -> str | None:
    """Give a column's unit if it is one of time. Without a unit, a word of its name may be one."""
    if column.unit:
        return time_unit(column.unit)
    words = words_of(column.name)
    if len(words) == 1 and len(words[0]) == 1:  # A lone h or s is the symbol of a quantity.
        return None
    for word in reversed(words):
        unit = time_unit(word.removeprefix("time"))
        if unit:
            return unit
    return None


def has_other_unit(column: Column) -> bool:
    """Tell whether a column's unit rules out that it is a time, as in "T (°C)"."""
    is_known_unit = is_unit(column.unit) and column.unit.casefold() not in ("sequence", "1", "-")
    return is_known_unit and not time_unit(column.unit) and not has_time_word(column.name)
