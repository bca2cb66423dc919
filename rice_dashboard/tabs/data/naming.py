"""The names and units under which a record is shown."""

import re
from dataclasses import dataclass

from rice_dashboard.charts.chart import Axis
from rice_dashboard.charts.ranges import Range
from rice_dashboard.notation.numbers import number, with_error
from rice_dashboard.records.durations import unit_for
from rice_dashboard.records.reading.table import Column, printable
from rice_dashboard.records.reading.units import SECONDS
from rice_dashboard.records.rounding import rounded_level_text
from rice_dashboard.records.signal import Signal

_LONGEST_NAME = 25  # characters, on an axis
_LONGEST_UNIT = 16
# A unit stands beside numbers in the page's HTML, and no true one has these characters.
_NOT_IN_A_UNIT = re.compile(r"[<>&\"'\\]")
_LEAST_RATE = 0.03  # per unit of time, for a rate to read well in that unit
_RATE_UNITS = (("s", 1.0), ("h", SECONDS["h"]), ("day", SECONDS["d"]), ("year", SECONDS["a"]))


@dataclass(frozen=True)
class Naming:
    """What a signal is called, and its unit, which may be unknown."""

    name: str = "signal"
    unit: str = ""

    def axis(self, name: str, span: Range, log: bool = False) -> Axis:
        """Make an axis in the signal's unit."""
        return Axis(_never_typeset(name), span, log, unit=_never_typeset(self.unit))

    def density_axis(self, span: Range) -> Axis:
        unit = f"{self._bracketed_unit}²/Hz" if self.unit else ""
        return Axis("spectral density", span, log=True, unit=_never_typeset(unit))

    def per(self, divisor: str) -> str:
        """Write the signal's unit over another, as in m/s or (m/s)/s."""
        return f"{self._bracketed_unit}/{divisor}"

    def level(self, value: float, signal: Signal) -> str:
        return self._with_unit(rounded_level_text(value, signal.sigma_x))

    def size(self, value: float) -> str:
        return self._with_unit(number(value, 3))

    def estimate(self, value: float, error: float) -> str:
        return self._with_unit(with_error(value, error))

    @property
    def _bracketed_unit(self) -> str:
        return f"({self.unit})" if re.search(r"[/ ^²³]", self.unit) else self.unit

    def _with_unit(self, text: str) -> str:
        return f"{text} {self.unit}".strip()


def naming_of(column: Column, name: str = "", unit: str = "") -> Naming:
    """Take the name and the unit that the user gave, or else those of the signal's column."""
    own_unit = re.escape(column.unit)
    unit_in_label = rf"\s*([(\[{{]\s*{own_unit}\s*[)\]}}]|(/|\sin)\s*{own_unit}$)"
    own_name = re.sub(unit_in_label, "", column.label) if column.unit else column.label
    return Naming(
        name=printable(name.strip() or own_name, _LONGEST_NAME) or Naming.name,
        unit=printable(_NOT_IN_A_UNIT.sub("", unit.strip() or column.unit), _LONGEST_UNIT),
    )


def time_axis(name: str, span: Range, log: bool = False) -> Axis:
    """Make an axis of times in the unit that suits them, from femtoseconds to years."""
    low, high = span
    typical = low**0.5 * high**0.5 if log else high / 2
    if typical < SECONDS["h"]:
        return Axis.of(name, "s", span, log)
    unit, length = unit_for(typical)
    return Axis(name, span, log, unit, scale=length)


def rate_unit(signal: Signal) -> tuple[str, float]:
    """Give the unit of time per which a signal's rates read well, and its length in seconds."""
    rate = signal.expected_upcrossings / signal.observed
    if signal.observed < SECONDS["h"]:
        return _RATE_UNITS[0]
    for unit, length in _RATE_UNITS:
        if rate * length >= _LEAST_RATE:
            return unit, length
    return _RATE_UNITS[-1]


def rate_axis(signal: Signal, span: Range) -> Axis:
    unit, length = rate_unit(signal)
    return Axis("upcrossings", span, log=True, unit=f"1/{unit}", scale=1 / length)


def _never_typeset(text: str) -> str:
    """Bokeh would typeset what stands between $$, or after a backslash and a bracket."""
    return text.replace("$", "$\u200b").replace("\\", "\\\u200b")
