"""From a file to a `Spectrum`: which columns hold it, and what their headers say of the units."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array, one_of, shown
from rice_dashboard.processes.spectral_shapes import INTERPOLATIONS, LINEAR
from rice_dashboard.processes.spectrum import Spectrum, shape_of, spectrum_of
from rice_dashboard.records.reading.files import Source, contents
from rice_dashboard.records.reading.record import Dialect, described, read_table
from rice_dashboard.records.reading.roles import is_index
from rice_dashboard.records.reading.table import Column, Table


class _FrequencyUnit(NamedTuple):
    name: str
    hertz: float
    pattern: str


_HERTZ = _FrequencyUnit("Hz", 1.0, r"(?i:hz|hertz|cps)")
_RADIANS = _FrequencyUnit(
    "rad/s", 1 / (2 * math.pi), r"(?i:rad(ian)?s?\s*(/|per|_per_|[_ ·*.])\s*s(ec(ond)?)?)"
)
_FREQUENCY_UNITS = [
    _RADIANS,
    _FrequencyUnit("kHz", 1e3, r"(?i:khz)"),
    _FrequencyUnit("MHz", 1e6, r"MH[zZ]"),
    _FrequencyUnit("GHz", 1e9, r"GH[zZ]"),
    _FrequencyUnit("mHz", 1e-3, r"mHz"),
    _FrequencyUnit("rpm", 1 / 60, r"(?i:rpm|cpm)"),
    _FrequencyUnit("cycles per hour", 1 / 3600, r"(?i:cph|(cycles|1)\s*(/|per)\s*h(ou)?r?)"),
    _FrequencyUnit("cycles per day", 1 / 86400, r"(?i:cpd|(cycles|1)\s*(/|per)\s*d(ay)?)"),
    _HERTZ,
]


def _word(pattern: str) -> str:
    """Keep a pattern from matching within a longer word. An underscore parts two words."""
    return rf"(?<![^\W\d_])(?:{pattern})(?![^\W\d_])"


_FREQUENCY_NAME = re.compile(rf"(?i)fr[eé][qck]|частот|周波数|频率|{_word('^(f|nu|ν|omega|ω|w)')}")
_ANGULAR_NAME = re.compile(r"(?i)angular|circular|kreisfreq|omega|ω|^w$")
_TIME_NAME = re.compile(_word(r"(?i:time|zeit|temps|periode?|date)|^[tT]"))
_DENSITY_NAME = re.compile(rf"(?i)dens|dichte|spe[ck]tr|power|{_word('psd|asd|^[sgpe](xx)?')}")
_OTHER_NAME = re.compile(r"(?i)slope|oct|phase|coheren|toler|abort|alarm")
_DECIBELS = re.compile(_word(r"(?i:db[a-zµμ]{0,2}|decibels?)") + r"(?!\s*(/|per)\s*(?i:oct|dec))")
_ROOT_OF_HERTZ = re.compile(r"(?i)(√|sqrt|root|rt)[\s(_-]*hz|hz\s*(\^|\*\*)\s*[({]?-?(0?\.5|1/2)")
_PER_RADIAN = re.compile(r"(?i)s\s*/\s*rad|s\s*rad\s*\^?[-⁻]")
_PER = r"(/|per)[\s(_]*"
_NUMBER_BEFORE_UNIT = re.compile(r"\d\s*(?i:[kmg]?hz|rad|db|rpm)\S*")

MOST_BREAKPOINTS = 20  # A table of up to so many rows may be that of a vibration test.
ON_LINEAR_AXES = (
    "The points were joined by straight lines on linear axes. If they are the breakpoints "
    "of a vibration test, they need log-log interpolation."
)


def read_spectrum(
    source: Source,
    *,
    interpolation: str = LINEAR,
    column: str | int | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    skip: int | None = None,
) -> Spectrum:
    r"""Read a spectrum from a table of frequency and density.

    The table is taken as one-sided, in Hz and per Hz, unless its headers say otherwise. Other units
    of frequency such as rad/s are converted, and so are decibels and densities per √Hz. The notes
    of the spectrum say what was understood.

    Parameters
    ----------
    source : str, path-like or binary file
        The file, of any kind that `read_record` takes.
    interpolation : {"linear", "loglog"}, default "linear"
        How the points are joined. Tables of breakpoints for vibration tests mean "loglog".
    column : str or int, optional
        The column of the density, as the text of its header or as its position from 0. The default
        is the first that is named as a density, or else the first beside the frequency.
    separator, decimal, sheet, skip : optional
        These settle an ambiguous file, as in `read_record`.

    Returns
    -------
    Spectrum
        The spectrum in Hz and per Hz, with its `notes`.

    Raises
    ------
    ValueError
        If the file is ambiguous, or holds no table that `Spectrum` accepts.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> import io
    >>> import rice_dashboard as rd
    >>> file = io.BytesIO(b"omega (rad/s),S (dB)\n1,10\n2,10\n3,10\n")
    >>> spectrum = rd.read_spectrum(file)
    >>> print(f"{spectrum.moment(0):.1f}")
    20.0
    >>> print(spectrum.notes[1])
    The frequencies are in rad/s, and were converted to Hz.
    """
    interpolation = one_of("interpolation", interpolation, INTERPOLATIONS)
    dialect = Dialect(separator=separator, decimal=decimal, skip=skip, sheet=sheet)
    table = _table_in(contents(source), dialect, column)
    frequency_column, density_column, notes = _choose_columns(table, column)
    loaded = table.load([frequency_column, density_column])
    frequency, density = loaded.columns
    notes += [*table.notes, *loaded.notes]

    unit = _frequency_unit(frequency_column, table, notes)
    frequency, density = _complete_rows(frequency, density, density_column, notes)
    density = _as_power(density, density_column, table, notes)
    density = density / _density_unit(density_column, unit, notes).hertz
    try:
        spectrum = Spectrum(frequency * unit.hertz, density, interpolation=interpolation)
    except ValueError as refusal:
        columns = f"{density_column.label!r} against {frequency_column.label!r}"
        raise ValueError(f"{refusal} The table is {columns}.") from None

    spans_a_decade = 0 < 10 * frequency[0] < frequency[-1]
    has_few_rows = frequency.size <= MOST_BREAKPOINTS
    if interpolation == LINEAR and has_few_rows and spans_a_decade and density.all():
        notes.append(ON_LINEAR_AXES)
    return spectrum_of(shape_of(spectrum), tuple(notes))


def _table_in(data: bytes, dialect: Dialect, column: str | int | None) -> Table:
    """Open the table. A line such as 20,1e-2 could be one number, but a spectrum needs two."""
    table = None
    with suppress(ValueError):
        table = read_table(data, dialect, column)
    if table is not None and len(table.columns) > 1:
        return table
    if dialect.separator is None and dialect.decimal != ",":
        with suppress(ValueError):
            return read_table(data, replace(dialect, separator=","), column)
    return read_table(data, dialect, column)  # If it was refused above, this says why.


def _runs_across(columns: list[Column]) -> bool:
    """Tell whether a table seems to be a row of rising frequencies above a row of densities."""
    if len(columns) <= 2 or any(column.name or column.sample.size != 2 for column in columns):
        return False
    return bool((np.diff([column.sample[0] for column in columns]) > 0).all())


def _header(column: Column) -> str:
    """Return all the words that stand above a column."""
    return " ".join([column.name, column.unit, *column.headers])


def _is_frequency(column: Column) -> bool:
    if _DENSITY_NAME.search(column.name) or _TIME_NAME.search(column.name):
        return False
    is_named = _FREQUENCY_NAME.search(column.name) is not None
    labels = column.name, column.unit.strip("()[] ")
    is_a_unit = any(
        re.fullmatch(unit.pattern, text) for unit in _FREQUENCY_UNITS for text in labels
    )
    return is_named or is_a_unit


def _choose_columns(table: Table, wanted: str | int | None) -> tuple[Column, Column, list[str]]:
    """Return the columns of the frequency and of the density, and notes on the choice."""
    columns = [column for column in table.columns if not column.stamped]
    if _runs_across(columns):
        raise ValueError(
            "A spectrum needs a row for each frequency, but this table seems to have a column for "
            "each. Transpose it, or if it has only two frequencies, give its columns names."
        )
    if len(columns) > 2 and is_index(columns[0]) and not _is_frequency(columns[0]):
        is_marked = bool(columns[0].name or columns[1].name)  # Else 0, 1, 2… may be frequencies.
        columns = columns[1:] if is_marked else columns
    if len(columns) < 2:
        raise ValueError(
            f"A spectrum needs a column of frequencies and one of densities, but the file has "
            f"{len(columns)} of numbers. Save both, or if it has them, give its separator."
        )

    frequency = next((column for column in columns if _is_frequency(column)), columns[0])
    if _TIME_NAME.search(frequency.name):
        raise ValueError(
            f"A spectrum needs a column of frequencies, but the first is {frequency.label!r}. "
            "Convert periods to frequencies, and for a signal use analyse(record).spectrum."
        )
    others = [column for column in columns if column is not frequency]
    density = _likely_density(others) if wanted is None else _wanted_density(others, wanted)
    notes = [f"Read as {described(table)}: {density.label!r} against {frequency.label!r}."]
    if wanted is None and len(others) > 1:
        unused = [column for column in others if column is not density]
        notes.append(f"Other columns, which were not used: {_listed(unused)}.")
    return frequency, density, notes


def _likely_density(columns: list[Column]) -> Column:
    def rank(column: Column) -> tuple[bool, bool]:
        is_something_else = _is_frequency(column) or bool(_OTHER_NAME.search(_header(column)))
        return is_something_else, not _DENSITY_NAME.search(column.name)

    return min(columns, key=rank)


def _wanted_density(columns: list[Column], wanted: str | int) -> Column:
    for column in columns:
        if wanted in (column.position, column.name, column.label):
            return column
    raise ValueError(
        f"column must be one of {_listed(columns)}, but it is {shown(wanted)}. "
        "Give the name or the position of the density."
    )


def _listed(columns: list[Column], most: int = 8) -> str:
    labels = [repr(column.label) for column in columns[:most]]
    return ", ".join(labels if len(columns) <= most else [*labels, "…"])


def _remarks(table: Table) -> str:
    """Return the text around the table, without quantities such as a gain of 20 dB."""
    return _NUMBER_BEFORE_UNIT.sub("", table.settings)


def _frequency_unit(column: Column, table: Table, notes: list[str]) -> _FrequencyUnit:
    """Find the unit in the header, or else rad/s in the text around the table or in the name."""
    header = _header(column)
    unit = next((unit for unit in _FREQUENCY_UNITS if re.search(_word(unit.pattern), header)), None)
    if unit is None and re.search(_word(_RADIANS.pattern), _remarks(table)):
        unit = _RADIANS
    if unit is None:
        unit = _RADIANS if _ANGULAR_NAME.search(column.name) else _HERTZ
        notes.append(f"No unit was found for {column.label!r}, so {unit.name} was assumed.")
    if unit is not _HERTZ:
        notes.append(f"The frequencies are in {unit.name}, and were converted to Hz.")
    return unit


def _density_unit(column: Column, of_frequency: _FrequencyUnit, notes: list[str]) -> _FrequencyUnit:
    """Find the unit of frequency per which the density is given."""
    header = _header(column)
    stated = [unit for unit in _FREQUENCY_UNITS if re.search(_PER + _word(unit.pattern), header)]
    if _ROOT_OF_HERTZ.search(header):
        stated.append(_HERTZ)
    if _PER_RADIAN.search(header):
        stated.append(_RADIANS)

    if stated:
        unit = stated[0]
        notes.append(f"The density is per {unit.name}, and was assumed to be one-sided.")
    else:
        # Analysers that show kHz or rpm still give densities per Hz.
        unit = _RADIANS if of_frequency is _RADIANS else _HERTZ
        notes.append(f"The density was assumed to be one-sided, and per {unit.name}.")
    if unit is not _HERTZ:
        notes.append("The density was converted to one per Hz, which keeps the variance.")
    return unit


def _as_power(density: Array, column: Column, table: Table, notes: list[str]) -> Array:
    """Undo decibels, or the root of an amplitude density."""
    header = _header(column)
    if _DECIBELS.search(header) or (not column.unit and _DECIBELS.search(_remarks(table))):
        notes.append(
            "The density is in decibels, and was converted as 10^(dB/10). "
            "Its unit is the reference of those decibels."
        )
        with np.errstate(over="ignore"):
            return 10 ** (density / 10)
    if _ROOT_OF_HERTZ.search(header):
        notes.append("The density is an amplitude per √Hz, and was squared.")
        return density * np.abs(density)  # A negative one stays so, and is refused.
    return density


def _complete_rows(
    frequency: Array, density: Array, column: Column, notes: list[str]
) -> tuple[Array, Array]:
    """Leave out the rows that lack a value, and reverse a table that runs downwards."""
    is_complete = ~(np.isnan(frequency) | np.isnan(density) | np.isin(density, column.codes))
    if not is_complete.all():
        lacking = np.count_nonzero(~is_complete)
        notes.append(f"Rows that lack a frequency or a density, and were left out: {lacking:,}.")
    frequency, density = frequency[is_complete], density[is_complete]
    if frequency.size and frequency[0] > frequency[-1]:
        notes.append("The rows run from high to low frequencies, and were reversed.")
        return np.flip(frequency), np.flip(density)
    return frequency, density
