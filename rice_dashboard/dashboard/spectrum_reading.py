"""Has a worker process get a spectrum: from a pasted or dropped table, or from the record."""

import io
import logging
import re
from collections.abc import Awaitable

import numpy as np

from rice_dashboard.dashboard.picture import Request
from rice_dashboard.dashboard.serving.open_file import FileProblem, OpenFile
from rice_dashboard.dashboard.serving.pools import DRAWING
from rice_dashboard.dashboard.serving.workers import TaskFailed, WorkerLost
from rice_dashboard.dashboard.store import TableReading
from rice_dashboard.parameters.tables import MOST_BYTES, Points
from rice_dashboard.processes.spectral_shapes import LINEAR, LOGLOG, Table
from rice_dashboard.processes.spectrum import shape_of
from rice_dashboard.records.spectrum_file import MOST_BREAKPOINTS, ON_LINEAR_AXES, read_spectrum
from rice_dashboard.tabs.data.to_spectrum import spectrum_in_risk

_ABOUT_A_RECORD = (
    "This is the spectrum of your record, as it was treated. Levels count from the record's mean, "
    "and the signal is taken to be Gaussian and steady."
)
_LETTERS_OF_A_HEADER = 2000
# Each unit of the signal has a pattern for how a header writes its square.
_SQUARED_UNITS = {
    "acceleration": r"\(m/s(\^?2|²)\)\s*(\^?2|²)",
    "g": r"\bg\s*(\^?2|²|\*\*2)",
    "m": r"\bm\s*(\^?2|²|\*\*2)\s*(/\s*hz|s\b|·s)",
}


def _stated_unit(content: bytes) -> str:
    header = content[:_LETTERS_OF_A_HEADER].decode(errors="replace").lower()
    stated = [unit for unit, pattern in _SQUARED_UNITS.items() if re.search(pattern, header)]
    return stated[0] if stated else ""


def _read(content: bytes) -> TableReading:
    """A few rows that are all above 0 are taken for the breakpoints of a vibration test."""
    try:
        spectrum = read_spectrum(io.BytesIO(content))
    except ValueError as error:
        return TableReading({}, problem=str(error))
    table = shape_of(spectrum)
    assert isinstance(table, Table)
    points = Points(table.frequency, table.density)
    are_breakpoints = len(points.x) <= MOST_BREAKPOINTS and np.min([points.x, points.y]) > 0
    changes = {"table": points, "interpolation": LOGLOG if are_breakpoints else LINEAR}
    notes = [*spectrum.notes]
    if are_breakpoints:
        notes = [note for note in notes if note != ON_LINEAR_AXES]
        notes.append("So few rows are taken for breakpoints, and joined on log-log axes.")
    unit = _stated_unit(content)
    if not unit:
        notes.append("The table states no unit that is known here, so check the one below.")
    return TableReading(changes | ({"unit": unit} if unit else {}), tuple(notes))


async def table_in(content: bytes) -> TableReading:
    if len(content) > MOST_BYTES:
        problem = (
            f"The table of a spectrum may have {MOST_BYTES / 1e6:g} MB, but this has more. "
            "A measured signal belongs on the tab Your data."
        )
        return TableReading({}, problem=problem)
    return await _reading_from(DRAWING.run(_read, content, is_slow=True))


def _of_record(request: Request) -> TableReading:
    outcome = request.outcome()
    if outcome.analysis is None:
        return TableReading({}, problem="There is no spectrum yet. Open a record that can be read.")
    changes = spectrum_in_risk(outcome.analysis, outcome.naming)
    return TableReading(changes, (_ABOUT_A_RECORD,))


async def spectrum_of_record(request: Request, opened: OpenFile | None) -> TableReading:
    """Without a file, the record is the example, which any worker can make."""
    if opened is None:
        return await _reading_from(DRAWING.run(_of_record, request))
    return await _reading_from(opened.run(_of_record, request))


async def _reading_from(work: Awaitable[TableReading]) -> TableReading:
    try:
        return await work
    except FileProblem as problem:
        return TableReading({}, problem=str(problem))
    except (TaskFailed, WorkerLost) as failure:
        logging.getLogger(__name__).error("A spectrum could not be read.\n%s", failure)
        return TableReading({}, problem="That could not be read. The server's log has the reason.")
