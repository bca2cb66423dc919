"""The text around a table, in which an instrument may state its step or its number of samples."""

import re
from itertools import pairwise

from rice_dashboard.records.reading.cells import VALUE_KINDS, split_line
from rice_dashboard.records.reading.layout import Layout
from rice_dashboard.records.reading.units import SECONDS, time_unit

# Only so much is searched, which keeps the search quick whatever the file holds.
_LONGEST_LINE = 300
_ROWS_ABOVE = 4
_ROWS_BESIDE = 40
_COLUMNS_BESIDE = 9
_MOST_STACKED = 200

_NUMBER = r"([-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:e[-+]?\d+)?)"
_STEP_NAME = (
    r"delta[_ ]?[xt]|[xt][_ ]?spacing|dt|Δt|(?:x|time)?[_ ]?incr(?:ement)?|interval|step"
    r"|sample[_ ]time"
    r"|(?:sampl\w*|time|scan|log\w*|horizontal)[_ ]?(?:interval|period|step)"
)
_RATE_NAME = (
    r"(?:sampl\w*|scan|acquisition|data|frame)[_ ]?(?:rate|freq\w*)|f_?s|s?rate|sfreq|abtastrate"
)
_STATEMENT = re.compile(
    rf"(?<![\w])(?:({_STEP_NAME})|{_RATE_NAME})"
    r"[\"' ]{0,3}(?:[(\[_]([\w/]{1,12})[)\]]?)?"  # perhaps a unit, as in "dt (ms)" or "dt_ms"
    rf"[\"'\t ,;:=|]{{0,40}}(?<![^\W_]){_NUMBER}"
    r"[\"'\t ,;]{0,3}([^\W\d][\w/]{0,14})?",  # perhaps a unit after the number
    re.IGNORECASE,
)
# Other wordings, most of which put the number first, and how the patterns here would have them.
_REWORDINGS = {
    rf"{_NUMBER} ?([a-zµ]{{1,12}}) ?/ ?sample": r"dt \1 \2",
    rf"{_NUMBER} ?(sps|samples?/s)": r"rate \1 Hz",
    r"spaced (?:at )?intervals of|spaced at": "dt",
    r"(?:sampled|recorded) at(?= [\d.]+ ?[kM]?Hz)": "rate",
    rf"(\d{{1,12}}) +{_NUMBER} +npts, *dt": r"npts \1 dt \2",
}
_SAMPLE_COUNT = re.compile(
    r"\bn_?p(?:oin)?ts\W{1,20}(\d{1,12})"  # NPTS= 4000
    r"|(?<![\d.])(\d{1,12}) (?:\w{1,12} )?(?:npts|pts|points|samples(?!/| per))"  # 4000 points
    r"|\b(?:(?:number|no\.?) of (?:data(?: points)?|points|samples|values)|ndata)"
    r"[ \t:=]{1,40}(\d{1,12})\b",  # Number of data : 4000
    re.IGNORECASE,
)
_TIME_UNIT = re.compile(
    r"\b(?:time|x|horizontal)[_ ]?units?(?:[_ ]label)?[\"'\t ,;:=(\[]{1,20}(\w{1,15})"
    r"|\btimes?(?: is| are)?(?: given)? in (\w{1,15})"
    r"|\btime ?[(\[](\w{1,15})[)\]](?![\t ,;:=]*[-+.\d])",  # but not "Exposure time (ms): 5"
    re.IGNORECASE,
)
_CODE = re.compile(
    r"\b(?:(?:missing|no[_ ]?data|fill|null|invalid)[_ ]?(?:data|values?|code|flag){0,2}"
    r"(?: (?:is|are|as|by|with|denoted|indicated|marked|flagged|coded|set to)){0,3})"
    rf"[\"'\t ,;:=]{{1,20}}{_NUMBER}(?! ?%)"
    rf"|(?<![\w.]){_NUMBER} ?(?:=|is|means|denotes|indicates|for) (?:a )?(?:missing|no data)",
    re.IGNORECASE,
)
_HERTZ = re.compile(r"([kKMG]?|m(?=Hz))(?i:hz|sa?/s|sps|samples?/s\w*|fps)(?:/ch\w*)?")
# This is a unit such as "samples/min". A rate "per channel" is in hertz.
_PER_TIME = re.compile(r" ?(?:[^\W\d]+|1)? ?(?:/|\bper )\s?(?!ch)([^\W\d]+)")
# A step in one of these is no time, or none of a known length. "m" may be metres or minutes.
_OTHER_UNIT = re.compile(r"[kcmµμun]?m|deg|degrees?|[kM]?Hz|m?V|(?i:weeks?|months?)")
# What follows a number may be the name of the next setting, as the h is in "dt = 0.1, h = 5".
_NEXT_SETTING = re.compile(r" *[,;\t][\t ]*\w+( ?=|:)| +\w=")
_PREFIXES = {"m": 1e-3, "": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
_SAME_STEP = 1.01  # Two statements may differ by this factor, since they may be rounded.


def gather_settings(head: list[str], layout: Layout) -> str:
    """Gather the lines above a table, the cells beside it, and such cells that stand in pairs."""
    first = max(layout.start - _ROWS_ABOVE, 0)
    rows = [
        split_line(line, layout.separator) for line in head[first : layout.start + _ROWS_BESIDE]
    ]
    value_columns = {position for position, kind in enumerate(layout.kinds) if kind in VALUE_KINDS}

    above = head[: layout.start]
    beside = [
        " ".join(cell for position, cell in enumerate(row) if position not in value_columns)
        for row in rows[layout.start - first :]
    ]
    # The value of a setting may stand under its name.
    stacked = []
    for upper, lower in pairwise(rows):
        width = min(len(upper), len(lower), layout.width + _COLUMNS_BESIDE)
        for position in range(width):
            if position not in value_columns:
                stacked.append(f"{upper[position]}={lower[position]}")
    lines = [line[:_LONGEST_LINE] for line in above + beside]
    return "\n".join(lines + stacked[:_MOST_STACKED])


def announced_count(settings: str) -> int | None:
    """Give the number of samples that the settings announce, if they do."""
    match = _SAMPLE_COUNT.search(_reworded(settings))
    if match is None:
        return None
    return int(match[1] or match[2] or match[3])


def stated_time_unit(settings: str) -> str | None:
    """Give the key in `SECONDS` of the unit of time, if the settings state just one."""
    units = {time_unit("".join(groups)) for groups in _TIME_UNIT.findall(settings)} - {None}
    return units.pop() if len(units) == 1 else None


def stated_codes(settings: str) -> tuple[float, ...]:
    """Give the codes that the settings declare for missing values.

    "Missing values: 3" may be a count. So a code must be negative, or large and made of nines.
    """
    numbers = ["".join(groups).replace(",", ".") for groups in _CODE.findall(settings)]
    return tuple(float(text) for text in numbers if text.startswith(("-", "99", "9.9")))


def states_a_step(settings: str) -> bool:
    return _STATEMENT.search(_reworded(settings)) is not None


def stated_step(settings: str, usual_unit: str = "s") -> float | None:
    """Give the step in seconds, if the settings state a step or a rate. Two must agree.

    A step without a unit is in the unit of time that the settings state, or else in `usual_unit`.
    """
    usual_unit = stated_time_unit(settings) or usual_unit
    steps = {}  # by the words that state each
    for statement in _STATEMENT.finditer(_reworded(settings)):
        step = _step_in(statement, usual_unit)
        if step is not None:
            steps[statement[0]] = step
    if not steps:
        return None

    shortest = min(steps, key=lambda words: steps[words])
    longest = max(steps, key=lambda words: steps[words])
    if steps[longest] > _SAME_STEP * steps[shortest]:
        one, other = (" ".join(words.split()) for words in (shortest, longest))
        raise ValueError(
            f"The file states two different steps, {one!r} and {other!r}. Give the right one as dt."
        )
    return next(iter(steps.values()))


def _step_in(statement: re.Match[str], usual_unit: str) -> float | None:
    """Convert a statement to seconds, if its unit allows. Without one, a rate is in hertz."""
    step_name, unit_before, digits, unit_after = statement.groups(default="")
    value = float(digits.replace(",", "."))
    if not 0 < value < 1e300:
        return None

    number_end = statement.start(3) + len(digits.rstrip(","))
    after_number = statement.string[number_end : number_end + _LONGEST_LINE]
    if _NEXT_SETTING.match(after_number):
        unit_after = after_number = ""
    unit = time_unit(unit_before) or time_unit(unit_after)
    if step_name:
        if not unit and _OTHER_UNIT.fullmatch(unit_before or unit_after):
            return None
        return value * SECONDS[unit or usual_unit]
    hertz = _HERTZ.fullmatch(unit_before) or _HERTZ.fullmatch(unit_after)
    if hertz:
        return 1 / (value * _PREFIXES[hertz[1]])
    per_time = _PER_TIME.match(unit_before) or _PER_TIME.match(after_number)
    if per_time:
        unit = time_unit(per_time[1])
        return SECONDS[unit] / value if unit else None
    if unit:  # Some instruments call their step a rate.
        return value * SECONDS[unit]
    return 1 / value


def _reworded(settings: str) -> str:
    for pattern, wording in _REWORDINGS.items():
        settings = re.sub(rf"(?<![\d.]){pattern}", wording, settings, flags=re.IGNORECASE)
    return settings
