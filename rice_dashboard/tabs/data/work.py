"""The slow work of the Your data tab: reading the visitor's file, and analysing its record."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from rice_dashboard.records.analysis import (
    EXAMPLE,
    Analysis,
    analyse_record,
    simulated_record,
    with_marked_level,
)
from rice_dashboard.records.reading.record import Reading, read_table, select_record
from rice_dashboard.records.reading.table import Column, Table
from rice_dashboard.tabs.data.report import understood
from rice_dashboard.tabs.data.settings import RecordSettings

_SIGNAL_OF_THE_EXAMPLE = Column(0, np.empty(0), "position", "m")
_LONGEST_NAME = 25  # characters, on an axis


@dataclass(frozen=True, eq=False)
class Outcome:
    """As far as the work got with some settings.

    The `problem` says why it got no further. An analysis is then one from earlier settings.
    """

    settings: RecordSettings = field(default_factory=RecordSettings)
    table: Table | None = None
    reading: Reading | None = None
    analysis: Analysis | None = None
    problem: str = ""

    @property
    def facts(self) -> dict[str, str]:
        """How the file was understood."""
        file = self.settings.file
        if file is None:
            return {
                "record": "a simulated example",
                "made with": f"β = {EXAMPLE.beta:g}, ω₀ = {EXAMPLE.omega0:g}, k = {EXAMPLE.k:g}",
            }
        if self.table is None or self.reading is None:
            return {"file": file.name}
        return understood(file.name, self.table, self.reading)

    @property
    def notes(self) -> tuple[str, ...]:
        return self.reading.record.notes if self.reading else ()

    @property
    def signal_name(self) -> str:
        """The name of the signal, as an axis can show it."""
        name = self.reading.signal.label if self.reading else ""
        if len(name) > _LONGEST_NAME:
            name = f"{name[: _LONGEST_NAME - 1]}…"
        # Bokeh would typeset what stands between $$, or after a backslash and a bracket.
        return name.replace("$", "$\u200b").replace("\\", "\\\u200b")


class RecordWork:
    """Goes from a file to a table, a record and its analysis.

    It takes over each stage from the `last` outcome if the settings leave that stage as it was.
    After a failure, `outcome` holds the stages that were finished. `content` is the bytes of the
    file. `admit` gets the number of samples before they are analysed, and may raise a `ValueError`.
    """

    def __init__(
        self,
        settings: RecordSettings,
        last: Outcome,
        content: bytes = b"",
        admit: Callable[[int], None] = lambda samples: None,
    ) -> None:
        self.outcome = Outcome(settings)
        self._settings = settings
        self._last = last
        self._content = content
        self._admit = admit

    def run(self) -> None:
        try:
            reading = self._read()
            self._admit(reading.record.x.size)
            self._analyse(reading)
        except ValueError as error:
            self.fail(str(error))

    def fail(self, problem: str) -> None:
        self.outcome = replace(self.outcome, problem=problem)

    def _read(self) -> Reading:
        settings, last = self._settings, self._last
        same_file = settings.file == last.settings.file
        same_table = same_file and settings.dialect == last.settings.dialect
        if same_table and last.table is not None:
            table = last.table
        elif settings.file is not None:
            table = read_table(self._content, settings.dialect)
        elif same_file and last.reading is not None:
            return last.reading
        else:
            return Reading(simulated_record(), _SIGNAL_OF_THE_EXAMPLE, "")
        self.outcome = replace(self.outcome, table=table)
        if same_table and settings.choice == last.settings.choice and last.reading is not None:
            return last.reading
        return select_record(table, settings.choice)

    def _analyse(self, reading: Reading) -> None:
        settings = self._settings
        earlier = self._last.analysis if reading is self._last.reading else None
        self.outcome = replace(self.outcome, reading=reading, analysis=earlier)
        if earlier is not None and earlier.how == settings.treatment:
            analysis = with_marked_level(earlier, settings.level)
        else:
            analysis = analyse_record(reading.record, settings.treatment, settings.level)
        self.outcome = replace(self.outcome, analysis=analysis)
