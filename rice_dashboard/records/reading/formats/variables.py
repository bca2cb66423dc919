"""Named arrays with attributes, as most binary files hold them, arranged into tables.

The arrays of one group that have one length are the columns of a sheet. Single numbers and
attributes become its settings, in which a step is looked for as it is above a text table.
"""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.records.reading.formats.libraries import reading_of
from rice_dashboard.records.reading.names import is_time_name
from rice_dashboard.records.reading.settings import stated_step
from rice_dashboard.records.reading.sheets import Sheet
from rice_dashboard.records.reading.table import (
    Column,
    Loaded,
    Refusal,
    Table,
    printable,
    require_few_columns,
    require_few_samples,
    require_small_unpacked,
    require_within,
)
from rice_dashboard.records.reading.units import time_unit, unit_in

_MOST_VARIABLES = 10_000
_SAMPLE_LENGTH = 200  # values from the start of a column, and as many from later on
_SHORTEST_SIGNAL = 3
_MOST_SETTINGS = 200
_NAMES_IN_A_TITLE = 3
_NUMBERS = "iufb"  # NumPy's letters for the kinds of type
_TIMES = "Mm"
_UNIT_ATTRIBUTES = ("units", "unit", "Units", "Unit", "unit_string", "yunit", "Yunits")
_TIME_UNIT_ATTRIBUTES = ("xunit", "xunits", "wf_xunit_string", "time_unit", "time_units")
_CODE_ATTRIBUTES = ("_FillValue", "missing_value")
_TITLE_ATTRIBUTES = ("long_name", "standard_name")

Attributes = Mapping[str, object]
Index = tuple[slice, ...]


@dataclass(frozen=True)
class Variable:
    """An array in a file. `read` takes a slice for each axis, and reads no more than it must."""

    name: str
    shape: tuple[int, ...]
    dtype: np.dtype
    read: Callable[[Index], np.ndarray]
    group: str = ""
    attributes: Attributes = field(default_factory=dict)
    time_axis: int | None = None  # if the kind of file tells it

    @property
    def long_axes(self) -> list[int]:
        return [axis for axis, length in enumerate(self.shape) if length > 1]

    @property
    def length(self) -> int:
        return self.shape[self.time_axis or 0]

    @property
    def width(self) -> int:
        return math.prod(self.shape) // self.length

    def rows(self, stretch: slice, across: slice = slice(None)) -> np.ndarray:
        """Read a stretch of time, with the shape (times, signals)."""
        index = [across if length > 1 else slice(None) for length in self.shape]
        index[self.time_axis or 0] = stretch
        values = np.moveaxis(self.read(tuple(index)), self.time_axis or 0, 0)
        return values.reshape(len(values), math.prod(values.shape[1:]))


def variables_of(
    name: str, array: np.ndarray, group: str = "", attributes: Attributes | None = None
) -> list[Variable]:
    """Describe an array that is in memory. Each named field of it is a variable."""
    if not array.dtype.names:
        return [
            Variable(name, array.shape, array.dtype, array.__getitem__, group, attributes or {})
        ]
    variables = []
    for field_name in array.dtype.names:
        variables += variables_of(field_name, array[field_name], group, attributes)
    return variables


def require_few_variables(count: int) -> None:
    require_within(count, _MOST_VARIABLES, subject="A file", unit="arrays", remedy="Save fewer.")


def variable_sheets(
    variables: list[Variable],
    form: str,
    group_attributes: Mapping[str, Attributes] | None = None,
    notes: tuple[str, ...] = (),
) -> list[Sheet]:
    """Arrange variables into sheets. The group "" is the whole file, and "a/b" lies within "a"."""
    require_few_variables(len(variables))
    settings = {group: dict(values) for group, values in (group_attributes or {}).items()}
    signals = []
    unusable = []
    for variable in variables:
        if math.prod(variable.shape) == 1 and variable.dtype.kind in _NUMBERS:
            name = " ".join([variable.name, *_bracketed_unit(variable)])
            whole = (slice(None),) * len(variable.shape)
            settings.setdefault(variable.group, {})[name] = variable.read(whole)
        elif _is_signal(variable):
            signals.append(variable)
        else:
            unusable.append(variable)
    if not signals:
        raise _why_no_signal(unusable, notes)
    too_many_axes = [variable.name for variable in unusable if len(variable.long_axes) > 2]
    if too_many_axes:
        names = printable(", ".join(too_many_axes))
        notes += (f"Arrays with more than two axes were left out: {names}.",)

    sheets = []
    for name, members in _by_sheet(signals).items():
        text = _as_text(_inherited(settings, members[0].group))
        open_sheet = partial(_table, members, form, text, notes)
        sheets.append(Sheet(name, open_sheet, merit=partial(_merit, members)))
    return sheets


def _is_signal(variable: Variable) -> bool:
    if variable.dtype.kind not in _NUMBERS + _TIMES or 0 in variable.shape:
        return False
    return len(variable.long_axes) in (1, 2)


def _why_no_signal(unusable: list[Variable], notes: tuple[str, ...]) -> Refusal:
    if notes:
        return Refusal(" ".join(["The file holds no signal that can be read.", *notes]))
    if not unusable:
        return Refusal("The file holds no array of numbers. Choose one that holds a signal.")
    largest = max(unusable, key=lambda variable: math.prod(variable.shape))
    if largest.dtype.kind not in _NUMBERS:
        return Refusal(
            f"A record needs real numbers, but the array holds {largest.dtype.name}. "
            "Save it as float."
        )
    return Refusal(
        f"An array may have one or two axes, but its shape is {largest.shape}. Save one signal."
    )


def _is_clock(variable: Variable) -> bool:
    is_a_time = variable.dtype.kind in _TIMES or is_time_name(variable.name)
    return is_a_time and len(variable.long_axes) == 1


def _by_sheet(signals: list[Variable]) -> dict[str, list[Variable]]:
    """Collect the variables of each group and length. Those without a clock may borrow one."""
    clock_lengths = {max(signal.shape) for signal in signals if _is_clock(signal)}
    signals = [_with_time_axis(signal, clock_lengths) for signal in signals]
    collected: dict[tuple[str, int], list[Variable]] = {}
    for signal in signals:
        collected.setdefault((signal.group, signal.length), []).append(signal)
    lone_clocks = [members[0] for members in collected.values() if all(map(_is_clock, members))]

    groups = [group for group, _ in collected]
    sheets = {}
    for (group, length), members in collected.items():
        clocks = [clock for clock in lone_clocks if clock.length == length]
        if len(clocks) == 1 and not any(map(_is_clock, members)):
            members = members + clocks
        name = group
        if not group or groups.count(group) > 1:
            names = ", ".join(member.name for member in members[:_NAMES_IN_A_TITLE])
            if len(members) > _NAMES_IN_A_TITLE:
                names += f" and {len(members) - _NAMES_IN_A_TITLE} more"
            name = f"{group}: {names}" if group else names
        sheets[name if name not in sheets else f"{name} ({length})"] = members
    return sheets


def _with_time_axis(signal: Variable, clock_lengths: set[int]) -> Variable:
    """Time is the axis that is as long as a clock in the file, or else the longer one."""
    if signal.time_axis is not None:
        return signal
    axes = [axis for axis in signal.long_axes if signal.shape[axis] in clock_lengths]
    time_axis = max(axes or signal.long_axes, key=lambda axis: signal.shape[axis])
    return replace(signal, time_axis=time_axis)


def _merit(members: list[Variable]) -> float:
    """A long sheet is preferred, but not one that is too short to read or only holds times."""
    if members[0].length < _SHORTEST_SIGNAL or all(map(_is_clock, members)):
        return 0
    return members[0].length


def _inherited(settings: Mapping[str, Attributes], group: str) -> Attributes:
    """Give the settings of a group, over those of the groups that it lies within."""
    inherited: dict[str, object] = {}
    for other in sorted(settings, key=len):
        if not other or f"{group}/".startswith(f"{other}/"):
            inherited.update(settings[other])
    return inherited


def _as_text(attributes: Attributes) -> str:
    lines = [f"{printable(name)} = {_single(value)}" for name, value in attributes.items()]
    return "\n".join(lines[:_MOST_SETTINGS])


def _single(value: object) -> str:
    """Write an attribute that is one number or one text, however it is wrapped in arrays."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.item() if value.size == 1 else ""
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    return printable(str(value))


def _unit(variable: Variable) -> str:
    for name in _UNIT_ATTRIBUTES:
        if name in variable.attributes:
            return re.sub(r" since .*", "", _single(variable.attributes[name]))
    return unit_in(variable.name)


def _bracketed_unit(variable: Variable) -> list[str]:
    return [f"({_unit(variable)})"] if _unit(variable) else []


def _numbers_in(variable: Variable, attribute: str) -> Array:
    values = np.ravel(np.asarray(variable.attributes.get(attribute, ())))
    return values.astype(float) if values.dtype.kind in _NUMBERS else np.empty(0)


def _table(members: list[Variable], form: str, settings: str, notes: tuple[str, ...]) -> Table:
    require_few_samples(members[0].length)
    require_few_columns(sum(member.width for member in members), remedy="Save one signal.")
    size = sum(math.prod(member.shape) * member.dtype.itemsize for member in members)
    require_small_unpacked(size, "a sheet of arrays")

    columns: list[Column] = []
    places: list[tuple[Variable, int]] = []
    with reading_of(form):
        for member in members:
            columns += _columns(member, first_position=len(columns))
            places += [(member, index) for index in range(member.width)]

    def load(chosen: Sequence[Column]) -> Loaded:
        with reading_of(form):
            return Loaded([_whole_column(*places[column.position]) for column in chosen])

    return Table(columns, load, form, settings, notes=notes)


def _columns(variable: Variable, first_position: int) -> list[Column]:
    is_stamped = variable.dtype.kind in _TIMES
    samples = np.empty((0, variable.width)) if is_stamped else _sample(variable)
    codes = [_as_floats(variable, _numbers_in(variable, name)) for name in _CODE_ATTRIBUTES]
    titles = [_single(variable.attributes.get(name, "")) for name in _TITLE_ATTRIBUTES]
    try:
        step = _own_step(variable)
    except ValueError:  # It states two. Should one be needed, the user is asked for it.
        step = None

    columns = []
    for index in range(variable.width):
        name = printable(variable.name)
        if name and variable.width > 1:
            name = f"{name} {index}"
        column = Column(
            first_position + index,
            sample=samples[:, index].copy(),
            name=name,
            unit=_unit(variable),
            headers=(f"{variable.group}/{name}", f"/{variable.group}/{name}", *titles),
            stamped=is_stamped,
            step=step,
            codes=tuple(np.concatenate(codes).tolist()),
        )
        columns.append(column)
    return columns


def _own_step(variable: Variable) -> float | None:
    """Give the step that a variable's attributes state, with its unit in another if need be."""
    attributes = {name.casefold(): value for name, value in variable.attributes.items()}
    if "delta" in attributes:
        attributes["dt"] = attributes.pop("delta")
    units = [_single(attributes[name]) for name in _TIME_UNIT_ATTRIBUTES if name in attributes]
    unit = time_unit(units[0] or "s") if units else "s"
    if unit is None:  # The axis is a frequency or a length.
        return None
    return stated_step(_as_text(attributes), usual_unit=unit)


def _sample(variable: Variable) -> Array:
    later = _SAMPLE_LENGTH + variable.length // 3
    stretches = [slice(0, _SAMPLE_LENGTH)]
    if later < variable.length:
        stretches.append(slice(later, later + _SAMPLE_LENGTH))
    return _as_floats(variable, np.concatenate([variable.rows(stretch) for stretch in stretches]))


def _whole_column(variable: Variable, index: int) -> Array:
    return _as_floats(variable, variable.rows(slice(None), slice(index, index + 1))[:, 0])


def _as_floats(variable: Variable, stored: np.ndarray) -> Array:
    """Convert stored values to a new array. Timestamps become seconds from the first."""
    if stored.dtype.kind in _TIMES:
        first_known = np.isnat(stored).argmin()
        elapsed = stored - stored[first_known]
        if np.datetime_data(stored.dtype)[0] in ("Y", "M"):  # These have no fixed length.
            elapsed = stored.astype("M8[D]") - stored[first_known].astype("M8[D]")
        return elapsed / np.timedelta64(1, "s")
    factors = _numbers_in(variable, "scale_factor")
    offsets = _numbers_in(variable, "add_offset")
    with np.errstate(invalid="ignore", over="ignore"):
        values = stored.astype(float)
        if factors.size:
            values *= factors[0]
        if offsets.size:
            values += offsets[0]
    return values
