"""What the page shows of a record. The record itself stays in its worker process."""

from collections.abc import Sequence
from dataclasses import dataclass

from rice_dashboard.charts.holding import HeldAxes, with_held_axes
from rice_dashboard.charts.palette import Palette
from rice_dashboard.charts.prepared import PreparedChart, prepared
from rice_dashboard.charts.ranges import Range
from rice_dashboard.tabs.data.content import record_chart
from rice_dashboard.tabs.data.work import Outcome

_FEWEST_STEPS = 3  # in a window


@dataclass(frozen=True, eq=False)
class Trace:
    """The chart of the signal, with the first and the last time of the record and its step."""

    chart: PreparedChart
    extent: Range
    dt: float

    def window(self, start: float, end: float) -> Range | None:
        """Give the times of the record from `start` to `end`, or None if those are all of them."""
        first, last = self.extent
        low = max(start, first)
        high = min(end, last)
        if high <= low or high - low > 0.999 * (last - first):
            return None
        return low, max(high, low + _FEWEST_STEPS * self.dt)


@dataclass(frozen=True)
class ColumnName:
    position: int
    label: str
    has_dates: bool


@dataclass(frozen=True, eq=False)
class RecordSummary:
    """Without a table there are no `columns`, and without an analysis there is no `trace`."""

    facts: dict[str, str]
    notes: tuple[str, ...] = ()
    problem: str = ""
    columns: list[ColumnName] | None = None
    trace: Trace | None = None
    sheets: tuple[str, ...] = ()


def summary_of(
    outcome: Outcome, window: Range | None, palette: Palette, held: Sequence[HeldAxes] = ()
) -> RecordSummary:
    columns = None
    if outcome.table is not None:
        columns = [
            ColumnName(column.position, column.label, column.stamped)
            for column in outcome.table.columns
        ]
    trace = None
    if outcome.analysis is not None:
        signal = outcome.analysis.signal
        chart = with_held_axes(record_chart(outcome.analysis, outcome.naming, window), held)
        trace = Trace(prepared(chart, palette), (signal.t[0], signal.t[-1]), signal.dt)
    sheets = outcome.table.sheets if outcome.table else ()
    return RecordSummary(outcome.facts, outcome.notes, outcome.problem, columns, trace, sheets)
