"""The visitor's file, and how it is read and treated. None of this reaches a link."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from rice_dashboard.arguments import finite, not_negative, positive, whole
from rice_dashboard.models.model import Changes
from rice_dashboard.notation.typed import typed_number
from rice_dashboard.parameters import choices
from rice_dashboard.parameters.declaration import Declaration
from rice_dashboard.parameters.frozen import Frozen
from rice_dashboard.records.durations import typed_duration
from rice_dashboard.records.reading.layout import SEPARATORS
from rice_dashboard.records.reading.missing import typed_codes
from rice_dashboard.records.reading.record import Choice, Dialect
from rice_dashboard.records.reading.units import SECONDS
from rice_dashboard.records.signal import Treatment

PREFIX = "record."  # A control names one of these settings as, say, "record.low_pass".
AUTO = "auto"
AUTOMATIC = {AUTO: "automatic"}


@dataclass(frozen=True)
class File:
    """Stands for an upload, whose bytes are with the worker process that reads them."""

    name: str
    number: int = 0  # Each upload is another file, even if it has the same name.
    exact_name: str = ""  # as it is on the visitor's disk, whereas `name` is fit to be shown


class _OptionalNumber(Declaration[float | None]):
    """A number in the record's own units, so of any size. It is empty at first.

    `check` is one from arguments.py. Its refusal calls the number by its label.
    """

    def __init__(self, check: Callable[[str, object], float] = finite, **declaration: Any) -> None:
        super().__init__(None, **declaration)
        self.check = check

    def parse(self, text: str) -> float | None:
        if self.unit == "s":
            return typed_duration(self._quoted_label, text)
        return typed_number(self._quoted_label, text, self.unit)

    def checked(self, value: Any) -> float | None:
        return None if value is None else self.check(self._quoted_label, value)

    @property
    def _quoted_label(self) -> str:
        return f"“{str(self.label).removesuffix(f' ({self.unit})')}”"


class _Text(Declaration[str]):
    def parse(self, text: str) -> str:
        return text.strip()


class _Codes(Declaration[str]):
    """The codes as they were typed. `RecordSettings` refuses a text that holds none."""

    def parse(self, text: str) -> str:
        return text.strip() or AUTO


def _unless_automatic(word: str) -> str | None:
    return None if word == AUTO else word


def _position(word: str) -> int | None:
    return None if word == AUTO else int(word)


class RecordSettings(Frozen):
    file = Declaration[File | None](None, label="File", doc="Without one, an example is shown.")

    # ---- Which table is read, and how a text is written

    sheet = Declaration[str](AUTO, label="Sheet or block", doc="The part of the file that is read.")
    separator = choices.Choice(
        AUTO,
        choices=AUTOMATIC | {name: name for name in SEPARATORS},
        label="Separator",
        doc="What stands between the columns.",
    )
    decimal = choices.Choice(
        AUTO,
        choices=AUTOMATIC | {".": "point", ",": "comma"},
        label="Decimal mark",
        doc="What stands before the decimals.",
    )
    skip = _OptionalNumber(
        partial(whole, least=0),
        label="Lines above the first row",
        doc="How many lines of titles and headers stand above the numbers.",
    )

    # ---- Which signal is taken, and its clock

    column = Declaration[str](AUTO, label="Signal", doc="The column whose crossings are counted.")
    time = Declaration[str](AUTO, label="Time", doc="The column that gives the time of each row.")
    time_unit = choices.Choice(
        AUTO,
        choices=AUTOMATIC | {name: name for name in SECONDS},
        label="Unit of time",
        doc="The unit of the column of times.",
    )
    dt = _OptionalNumber(
        positive,
        label="Step, dt (s)",
        unit="s",
        doc="The time from one row to the next, in place of a column of times.",
    )

    missing = _Codes(
        AUTO, label="Codes for a missing value", doc="Numbers that are gaps, or auto, or none."
    )

    # ---- How the signal is treated

    start = _OptionalNumber(
        label="From (s)", unit="s", doc="The start of the stretch that is kept, such as 20 or 3 d."
    )
    end = _OptionalNumber(
        label="To (s)", unit="s", doc="The end of that stretch, counted from the first sample."
    )
    high_pass = _OptionalNumber(
        positive,
        label="High-pass (Hz)",
        unit="Hz",
        doc="What is slower than this is filtered out, such as a tide under waves.",
    )
    low_pass = _OptionalNumber(
        positive,
        label="Low-pass (Hz)",
        unit="Hz",
        doc="What is faster than this is filtered out, such as noise.",
    )
    hysteresis = _OptionalNumber(
        not_negative,
        label="Hysteresis",
        doc="How far beyond a level the signal must get on each side, for a crossing to count.",
    )
    detrend = choices.OnOff(label="Remove a linear trend", doc="Subtract the best straight line.")
    drop_spikes = choices.OnOff(label="Leave out the spikes", doc="Treat each spike as a gap.")

    # ---- What is reported

    level = _OptionalNumber(
        label="Marked level",
        doc="The level whose crossings and waves are shown, with the chance of passing it.",
    )
    duration = _OptionalNumber(
        positive,
        label="Time ahead (s)",
        unit="s",
        doc="The time for the return level and the chance, such as 600, 3 h or 50 years.",
    )
    signal_name = _Text("", label="Name", doc="What the plots call the signal.")
    signal_unit = _Text(
        "", label="Unit", doc="The signal’s unit, for the plots and tables. It converts nothing."
    )

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)
        self.dialect = Dialect(
            separator=_unless_automatic(self.separator),
            decimal=_unless_automatic(self.decimal),
            skip=self["skip"],
            sheet=_position(self.sheet),
        )
        self.choice = Choice(
            column=_position(self.column),
            time=_position(self.time),
            dt=self.dt,
            unit=_unless_automatic(self.time_unit),
            missing=typed_codes(self.missing),
        )
        self.treatment = Treatment(
            start=self.start,
            end=self.end,
            drop_spikes=self.drop_spikes == "on",
            detrend=self.detrend == "on",
            low_pass=self.low_pass,
            high_pass=self.high_pass,
            hysteresis=self.hysteresis or 0.0,
        )

    def edited(self, changes: Changes) -> "RecordSettings":
        """Return the settings after a control has set some, to values or to typed texts."""
        values = {}
        for prefixed_key, value in changes.items():
            key = prefixed_key.removeprefix(PREFIX)
            values[key] = self.declaration(key).parse(value) if isinstance(value, str) else value
        if "file" in values:  # A new record starts afresh.
            return RecordSettings(**values)
        if "sheet" in values:  # It has other columns.
            values |= {"column": AUTO, "time": AUTO}
        if "column" in values:  # It is another signal.
            values |= {"signal_name": "", "signal_unit": ""}
        # A step and a column of times exclude each other.
        if values.get("dt") is not None:
            values["time"] = AUTO
        elif values.get("time", AUTO) != AUTO:
            values["dt"] = None
        return self.replace(**values)


def changes_for(arguments: dict[str, float | bool]) -> dict[str, Any]:
    """Give the changes that set the whole treatment to some arguments of `analyse`."""
    changes: dict[str, Any] = {}
    for key, usual_value in asdict(Treatment()).items():
        value = arguments.get(key)
        if isinstance(usual_value, bool):
            changes[PREFIX + key] = "on" if value else "off"
        else:
            changes[PREFIX + key] = value
    return changes
