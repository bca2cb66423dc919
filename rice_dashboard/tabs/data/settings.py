"""The visitor's file, and how it is read and treated. None of this reaches a link."""

from dataclasses import dataclass
from typing import Any

from rice_dashboard.models.model import Changes
from rice_dashboard.notation.typed import typed_number
from rice_dashboard.parameters import choices
from rice_dashboard.parameters.declaration import Declaration
from rice_dashboard.parameters.frozen import Frozen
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


class _OptionalNumber(Declaration[float | None]):
    """A number in the record's own units, so of any size. It is empty at first."""

    def __init__(self, **declaration: Any) -> None:
        super().__init__(None, **declaration)

    def parse(self, text: str) -> float | None:
        return typed_number(self.name.replace("_", "-"), text, self.unit)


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

    sheet = Declaration[str](AUTO, label="Sheet or block", doc="Its position in the file.")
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
    skip = _OptionalNumber(label="Lines above the first row", doc="These are not read.")

    # ---- Which signal is taken, and its clock

    column = Declaration[str](AUTO, label="Signal", doc="The position of the signal's column.")
    time = Declaration[str](AUTO, label="Time", doc="The position of the column of times.")
    time_unit = choices.Choice(
        AUTO,
        choices=AUTOMATIC | {name: name for name in SECONDS},
        label="Unit of time",
        doc="The unit of the column of times.",
    )
    dt = _OptionalNumber(
        label="Or a step, dt (s)", unit="s", doc="The step, in place of a column of times."
    )

    missing = _Codes(
        AUTO, label="Codes for a missing value", doc="Numbers that are gaps, or auto, or none."
    )

    # ---- How the signal is treated

    start = _OptionalNumber(label="From (s)", unit="s", doc="The time from which it is kept.")
    end = _OptionalNumber(label="To (s)", unit="s", doc="The time up to which it is kept.")
    low_pass = _OptionalNumber(label="Low-pass (Hz)", unit="Hz", doc="The filter's cut-off.")
    hysteresis = _OptionalNumber(
        label="Hysteresis", doc="How far the signal must return before it can cross again."
    )
    detrend = choices.OnOff(label="Remove a linear trend", doc="Subtract the best straight line.")
    drop_spikes = choices.OnOff(label="Leave out the spikes", doc="Treat each spike as a gap.")
    level = _OptionalNumber(
        label="Marked level; empty for the mean", doc="The level whose crossings are marked."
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
        # A step and a column of times exclude each other.
        if values.get("dt") is not None:
            values["time"] = AUTO
        elif values.get("time", AUTO) != AUTO:
            values["dt"] = None
        return self.replace(**values)
