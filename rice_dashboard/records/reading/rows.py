"""All the rows of a text table as numbers.

pandas parses them a chunk at a time, so that little text is held at once and the work can pause.
"""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array
from rice_dashboard.processes.pause import PAUSE
from rice_dashboard.records.reading.cells import (
    EMPTY,
    MISSING,
    NUMBER,
    STAMP,
    VALUE_KINDS,
    as_numbers,
    is_comment,
)
from rice_dashboard.records.reading.irregular import IrregularLines
from rice_dashboard.records.reading.layout import Layout
from rice_dashboard.records.reading.stamps import StampParser
from rice_dashboard.records.reading.table import Column, LineNumbers, Loaded, require_few_samples

if TYPE_CHECKING:
    import pandas as pd

_CHUNK = 500_000  # bytes
# Until its end, a table is judged as if it had at least this many rows: the rest may be clean.
_ROWS_PRESUMED = 100_000


class _Parsed(NamedTuple):
    """One column of one chunk."""

    values: Array  # for timestamps, as `StampParser.parse` gives them
    is_word: NDArray[np.bool_]  # where text stands in place of a value


@dataclass(frozen=True)
class Rows:
    """A text whose form is known, and from which columns can be loaded."""

    data: bytes
    layout: Layout
    decimal: str

    def load(self, columns: Sequence[Column]) -> Loaded:
        """Load some columns, of which the first is the signal."""
        positions = [column.position for column in columns]
        signal = positions[0]
        # The first column of values tells whether a line is a row, so it is always parsed.
        leading = self._first_value_column()
        needed = {leading, *positions}
        parsers = {position: StampParser() for position in needed if self._is_stamped(position)}
        dates = {position for position in positions if self._may_be_date_before_time(position)}
        times_of_day = {position + 1 for position in dates}

        pieces: dict[int, list[Array]] = {position: [] for position in positions}
        line_pieces: list[LineNumbers] = [np.empty(0, np.int32)]
        irregular = IrregularLines()
        first_line = self.layout.start + 1  # of the chunk, counted from 1
        for frame, chunk in self._frames(sorted(needed | times_of_day)):
            for position in sorted(dates):
                frame[str(position)] = _joined(frame[str(position)], frame[str(position + 1)])
            parsed = {
                position: self._parse(frame[str(position)], parsers.get(position))
                for position in needed
            }
            is_row = self._find_rows(chunk, parsed[leading], first_line, irregular)
            word_rows = np.flatnonzero(parsed[signal].is_word & is_row)
            words = frame[str(signal)].iloc[word_rows].astype(str).tolist()
            irregular.add_words(first_line + word_rows, words)

            for position in pieces:
                pieces[position].append(parsed[position].values[is_row])
            line_pieces.append((first_line + np.flatnonzero(is_row)).astype(np.int32))
            first_line += len(frame)
            irregular.require_few(max(first_line, _ROWS_PRESUMED))

        values = [_whole_column(pieces[position], parsers.get(position)) for position in positions]
        lines = np.concatenate(line_pieces)
        irregular.require_few(lines.size)
        end = lines.size
        if len(values) == 1:  # Without a clock, nothing else tells a footer from missing values.
            end -= irregular.footer_length(lines)
        return Loaded([column[:end] for column in values], lines[:end], irregular.notes())

    def load_wrapped(self, announced: int | None) -> Loaded:
        """Load one signal that is written several values to a line.

        `announced` is the number of samples, if the header states it.
        """
        positions = [position for position, kind in enumerate(self.layout.kinds) if kind == NUMBER]
        pieces = []
        count = 0
        for frame, _ in self._frames(positions):
            values = np.column_stack([self._parse(cells).values for _, cells in frame.items()])
            is_row = np.isfinite(values).any(axis=1, keepdims=True)
            pieces.append(values[frame.notna().to_numpy() & is_row])
            count += pieces[-1].size
            require_few_samples(count)
        if announced and count < announced:
            raise ValueError(
                f"The header announces {announced:,} samples, but only {count:,} follow. "
                "The file is cut short."
            )
        signal = np.concatenate(pieces)
        if announced and count < announced + len(positions):
            signal = signal[:announced]  # The rest only pads the last line.
        return Loaded([signal])

    def _first_value_column(self) -> int:
        kinds = self.layout.kinds
        return next(position for position, kind in enumerate(kinds) if kind in VALUE_KINDS)

    def _is_stamped(self, position: int) -> bool:
        return position < self.layout.width and self.layout.kinds[position] == STAMP

    def _may_be_date_before_time(self, position: int) -> bool:
        """Two columns of stamps side by side may be a date and its time of day."""
        return self._is_stamped(position) and self._is_stamped(position + 1)

    def _frames(self, positions: list[int]) -> Iterator[tuple["pd.DataFrame", bytes]]:
        """Give some columns of each chunk, and the chunk itself.

        A chunk begins with an added line that names the columns "0", "1" and so on. Its frame has a
        row for each other line, blank or not.
        """
        names = self.layout.separator.join(str(position) for position in range(self.layout.width))
        names_line = names.encode() + b"\n"
        start = _start_of_line(self.data, self.layout.start)
        while start < len(self.data):
            PAUSE.get()()
            line_end = self.data.find(b"\n", start + _CHUNK)
            end = len(self.data) if line_end < 0 else line_end + 1
            chunk = names_line + self.data[start:end].replace(b"\0", b"?")
            yield self._frame(chunk, positions), chunk
            start = end

    def _frame(self, chunk: bytes, positions: list[int]) -> "pd.DataFrame":
        import pandas as pd

        separator = self.layout.separator
        stamped = [position for position in positions if self._is_stamped(position)]

        def read(text: bytes, quoting: int) -> "pd.DataFrame":
            return pd.read_csv(
                io.BytesIO(text),
                sep=r"\s+" if separator == " " else separator,
                decimal="." if self.decimal == separator else self.decimal,
                quoting=quoting,
                usecols=positions,
                dtype={str(position): str for position in stamped},
                index_col=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                low_memory=False,
                keep_default_na=False,
                na_values=[""],
            )

        row_count = chunk.count(b"\n", 0, len(chunk) - 1)
        try:
            frame = read(chunk, csv.QUOTE_MINIMAL)
            if len(frame) == row_count:
                return frame
        except pd.errors.ParserError:
            pass
        # A stray quote has swallowed lines.
        return read(chunk.replace(b'"', b""), csv.QUOTE_NONE)

    def _parse(self, cells: "pd.Series", stamp_parser: StampParser | None = None) -> _Parsed:
        if cells.dtype.kind in "iuf":  # pandas has understood every cell.
            return _Parsed(cells.to_numpy(float), is_word=np.zeros(len(cells), bool))

        cells = cells.astype(object).where(cells.notna(), "").astype(str).str.strip()
        if stamp_parser is None:
            values = as_numbers(cells, self.decimal)
            is_unknown = np.isnan(values)
        else:
            values = stamp_parser.parse(cells)
            is_unknown = np.isnan(values[:, 0])
        is_word = np.zeros(len(cells), bool)
        is_word[is_unknown] = ~cells[is_unknown].str.fullmatch(MISSING).to_numpy(bool)
        return _Parsed(values, is_word)

    def _find_rows(
        self, chunk: bytes, leading: _Parsed, first_line: int, irregular: IrregularLines
    ) -> NDArray[np.bool_]:
        """Mark the lines of a chunk that are rows, and count the others as irregular.

        A line is no row if it is blank or a comment, or if it has a word in the first of several
        columns. In a single column, a word or an empty pair of quotes is a missing value.
        """
        line_count = leading.is_word.size
        is_row = np.ones(line_count, bool)
        if b"\n#" in chunk:  # A comment may have a number in the leading column.
            suspects = np.arange(line_count)
        else:
            suspects = np.flatnonzero(np.isnan(leading.values.reshape(line_count, -1)[:, 0]))
        if not suspects.size:
            return is_row

        has_several_columns = self.layout.width - self.layout.kinds.count(EMPTY) > 1
        blanks = ' \t,;|"' if has_several_columns else " \t,;|"
        lines = chunk.decode(errors="replace").split("\n")[1:]
        for index in suspects.tolist():
            line = lines[index]
            if not line.strip(blanks):
                is_row[index] = False
                irregular.add_blank()
            elif is_comment(line) or (leading.is_word[index] and has_several_columns):
                is_row[index] = False
                irregular.add_text(first_line + index, line)
        return is_row


def _start_of_line(data: bytes, line: int) -> int:
    """Give the offset of a line that is counted from 0, or the end if there is no such line."""
    offset = 0
    for _ in range(line):
        line_end = data.find(b"\n", offset)
        if line_end < 0:
            return len(data)
        offset = line_end + 1
    return offset


def _joined(dates: "pd.Series", times: "pd.Series") -> "pd.Series":
    """Add to each date its time of day, unless it has one or its neighbour is another date."""
    dates = dates.fillna("")
    times = times.fillna("")
    stands_alone = dates.str.contains(":") | times.str.contains("[-/]")
    return dates.where(stands_alone, dates + " " + times)


def _whole_column(pieces: list[Array], stamp_parser: StampParser | None) -> Array:
    values = np.concatenate(pieces) if pieces else np.empty(0)
    if stamp_parser is not None and values.size:
        return stamp_parser.seconds(values)
    return values
