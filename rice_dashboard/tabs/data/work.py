"""The slow work of the Your data tab: reading the visitor's file, and analysing its record."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from rice_dashboard.records.advice import Advice, advise
from rice_dashboard.records.analysis import (
    EXAMPLE,
    Analysis,
    analyse_record,
    forecast_of,
    simulated_record,
    with_marked_level,
)
from rice_dashboard.records.reading.record import Reading, read_table, select_record
from rice_dashboard.records.reading.table import Column, Table
from rice_dashboard.tabs.data.naming import Naming, naming_of
from rice_dashboard.tabs.data.report import Report, understood, usual_periods
from rice_dashboard.tabs.data.settings import RecordSettings

_SIGNAL_OF_THE_EXAMPLE = Column(0, np.empty(0), "position", "m")


@dataclass(frozen=True, eq=False)
class Outcome:
    """As far as the work got with some settings.

    The `problem` says why it got no further. An analysis is then one from earlier settings.
    """

    settings: RecordSettings = field(default_factory=RecordSettings)
    table: Table | None = None
    reading: Reading | None = None
    analysis: Analysis | None = None
    advice: tuple[Advice, ...] = ()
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

    def report(self, analysis: Analysis) -> Report:
        """Gather the report on its analysis. A time ahead that cannot be used is refused."""
        forecast = forecast_of(analysis, self.settings.duration, self.settings.level)
        periods = usual_periods(analysis, forecast.duration)
        return Report(
            self.facts,
            self.notes,
            self.naming,
            analysis,
            self.advice,
            analysis.rates,
            periods,
            forecast,
        )

    @property
    def naming(self) -> Naming:
        if self.reading is None:
            return Naming()
        return naming_of(self.reading.signal, self.settings.signal_name, self.settings.signal_unit)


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
        self.outcome = replace(self.outcome, reading=reading)
        if reading is self._last.reading:
            self.outcome = replace(
                self.outcome, analysis=self._last.analysis, advice=self._last.advice
            )
        earlier = self.outcome.analysis
        if earlier is not None and earlier.treatment == settings.treatment:
            analysis = with_marked_level(earlier, settings.level)
            advice = self.outcome.advice
        else:
            analysis = analyse_record(reading.record, settings.treatment, settings.level)
            advice = advise(reading.record, analysis)
        self.outcome = replace(self.outcome, analysis=analysis, advice=advice)
