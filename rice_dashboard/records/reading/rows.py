"""All the rows of a text table as numbers.

pandas parses them a chunk at a time, so that little text is held at once.
"""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array
from rice_dashboard.records.reading.cells import (
    EMPTY,
    MISSING,
    NUMBER,
    STAMP,
    TEXT,
    as_numbers,
    as_numbers_in,
    is_comment,
    kind_of,
    split_line,
)
from rice_dashboard.records.reading.chunks import (
    chunks_of,
    count_of,
    line_count,
    start_of_line,
    sums_by_line,
)
from rice_dashboard.records.reading.fixed_width import word_counts
from rice_dashboard.records.reading.irregular import IrregularLines
from rice_dashboard.records.reading.layout import Layout
from rice_dashboard.records.reading.stamps import StampParser
from rice_dashboard.records.reading.table import Column, Loaded, require_few_samples

if TYPE_CHECKING:
    import pandas as pd

# Until its end, a table is judged as if it had at least this many rows: the rest may be clean.
_ROWS_PRESUMED = 100_000
_SMALL_FIELDS = ("year", "month", "day", "hour", "minute", "second")
_SPARE_LINES = 1000  # below a wrapped signal, which need not hold samples
_MOST_INSPECTED = 1000  # lines of a chunk that have an unusual number of cells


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
    units: dict[int, str]  # of the columns whose cells hold one, by position
    leading: int  # the first column that is well filled, which tells whether a line is a row
    lines_before: int  # in the file, if the text is a block of it
    end: int | None = None  # the offset at which the rows end, if that is before the text does

    def load(self, columns: Sequence[Column]) -> Loaded:
        """Load some columns, of which the first is the signal."""
        positions = [column.position for column in columns]
        signal = positions[0]
        needed = {self.leading, *positions}
        parsers = {position: StampParser() for position in needed if self._is_stamped(position)}
        dates = {position for position in positions if self._may_be_date_before_time(position)}
        times_of_day = {position + 1 for position in dates}

        most_rows = line_count(self.data) - self.layout.start
        values = {column.position: _room_for(column, most_rows) for column in columns}
        lines = np.empty(most_rows, np.int32)
        row_count = 0
        irregular = IrregularLines()
        first_line = self.lines_before + self.layout.start + 1  # of the chunk, counted from 1
        for frame, chunk in self._frames(sorted(needed | times_of_day)):
            for position in sorted(dates):
                frame[str(position)] = _joined(frame[str(position)], frame[str(position + 1)])
            parsed = {
                position: self._parse(frame, position, parsers.get(position)) for position in needed
            }
            is_row = self._find_rows(chunk, parsed[self.leading], first_line, irregular)
            self._count_uneven_rows(chunk, is_row, first_line, irregular)
            word_rows = np.flatnonzero(parsed[signal].is_word & is_row)
            words = frame[str(signal)].iloc[word_rows].astype(str).tolist()
            irregular.add_words(first_line + word_rows, words)

            kept = slice(row_count, row_count + int(is_row.sum()))
            for position in positions:
                values[position][kept] = parsed[position].values[is_row]
            lines[kept] = first_line + np.flatnonzero(is_row)
            row_count = kept.stop
            first_line += len(frame)
            irregular.require_few(max(first_line, _ROWS_PRESUMED))

        irregular.require_few(row_count)
        if len(positions) == 1:  # Without a clock, nothing else tells a footer from missing values.
            row_count -= irregular.footer_length(lines[:row_count])
        whole_columns = [
            _whole_column(values.pop(position)[:row_count], parsers.get(position))
            for position in positions
        ]
        return Loaded(whole_columns, lines[:row_count], irregular.notes())

    def load_wrapped(self, announced: int | None) -> Loaded:
        """Load one signal that is written several values to a line.

        `announced` is the number of samples, if the header states it.
        """
        positions = [position for position, kind in enumerate(self.layout.kinds) if kind == NUMBER]
        most_samples = (line_count(self.data) - self.layout.start) * len(positions)
        require_few_samples(most_samples - _SPARE_LINES * len(positions))
        signal = np.empty(most_samples)
        count = 0
        irregular = IrregularLines()
        first_line = self.lines_before + self.layout.start + 1
        for frame, chunk in self._frames(positions):
            parsed = [self._parse(frame, position) for position in positions]
            is_row = self._find_rows(chunk, parsed[0], first_line, irregular)
            self._count_uneven_rows(chunk, is_row, first_line, irregular, may_be_short=True)
            values = np.column_stack([column.values for column in parsed])
            is_row &= np.isfinite(values).any(axis=1) | frame.notna().all(axis=1).to_numpy()
            values = values[frame.notna().to_numpy() & is_row[:, np.newaxis]]
            signal[count : count + values.size] = values
            count += values.size
            first_line += len(frame)

        notes = irregular.notes()
        if announced and count < announced:
            raise ValueError(
                f"The header announces {announced:,} samples, but only {count:,} follow. "
                "The file is cut short."
            )
        if announced and count < announced + len(positions):
            count = announced  # The rest only pads the last line.
        elif announced:
            notes += (f"The header announces {announced:,} samples, but {count:,} follow.",)
        return Loaded([signal[:count]], notes=notes)

    def words(self, position: int) -> Iterator[tuple[list[str], list[bytes]]]:
        """Give, a chunk at a time, the text of each line in one column, and the lines."""
        for frame, chunk in self._frames([position], as_text=True):
            yield frame[str(position)].fillna("").str.strip().tolist(), chunk.split(b"\n")[1:]

    def _is_stamped(self, position: int) -> bool:
        return position < self.layout.width and self.layout.kinds[position] == STAMP

    def _may_be_date_before_time(self, position: int) -> bool:
        """Two columns of stamps side by side may be a date and its time of day."""
        return self._is_stamped(position) and self._is_stamped(position + 1)

    def _frames(
        self, positions: list[int], as_text: bool = False
    ) -> Iterator[tuple["pd.DataFrame", bytes]]:
        """Give some columns of each chunk, and the chunk itself.

        A chunk begins with an added line that names the columns "0", "1" and so on. Its frame has a
        row for each other line, blank or not.
        """
        names = self.layout.separator.join(str(position) for position in range(self.layout.width))
        names_line = names.encode() + b"\n"
        for text in chunks_of(self.data, start_of_line(self.data, self.layout.start), self.end):
            chunk = names_line + text.replace(b"\0", b"?")
            yield self._frame(chunk, positions, as_text), chunk

    def _frame(self, chunk: bytes, positions: list[int], as_text: bool) -> "pd.DataFrame":
        import pandas as pd

        separator = self.layout.separator
        texts = [position for position in positions if as_text or self._is_stamped(position)]

        def read(text: bytes, quoting: int) -> "pd.DataFrame":
            return pd.read_csv(
                io.BytesIO(text),
                sep=r"\s+" if separator == " " else separator,
                decimal="." if self.decimal == separator else self.decimal,
                quoting=quoting,
                usecols=positions,
                dtype={str(position): str for position in texts},
                index_col=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                low_memory=False,
                keep_default_na=False,
                na_values=[""],
            )

        row_count = line_count(chunk) - 1
        try:
            frame = read(chunk, csv.QUOTE_MINIMAL)
            if len(frame) == row_count:
                return frame
        except pd.errors.ParserError:
            pass
        # A stray quote has swallowed lines.
        return read(chunk.replace(b'"', b""), csv.QUOTE_NONE)

    def _parse(
        self, frame: "pd.DataFrame", position: int, stamp_parser: StampParser | None = None
    ) -> _Parsed:
        cells = frame[str(position)]
        if cells.dtype.kind in "iuf":  # pandas has understood every cell.
            return _Parsed(cells.to_numpy(float), is_word=np.zeros(len(cells), bool))

        cells = cells.astype(object).where(cells.notna(), "").astype(str).str.strip()
        if stamp_parser is not None:
            values = stamp_parser.parse(cells)
        elif position in self.units:
            values = as_numbers_in(self.units[position], cells, self.decimal)
        else:
            values = as_numbers(cells, self.decimal)
        is_unknown = np.isnan(values if stamp_parser is None else values[:, 0])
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
        count = leading.is_word.size
        is_row = np.ones(count, bool)
        if b"#" in chunk and b"\n#" in chunk:  # A comment may have a number in the leading column.
            suspects = np.arange(count)
        else:
            suspects = np.flatnonzero(np.isnan(leading.values.reshape(count, -1)[:, 0]))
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

    def _count_uneven_rows(
        self,
        chunk: bytes,
        is_row: NDArray[np.bool_],
        first_line: int,
        irregular: IrregularLines,
        may_be_short: bool = False,
    ) -> None:
        """Count the rows with numbers beyond the last column, which pandas passes over in silence.

        Between spaces, a row with too few cells counts too: which of them it lacks is unknown.
        """
        separator, width = self.layout.separator, self.layout.width
        if separator == " ":
            cell_counts = word_counts(chunk)[1:]
        elif count_of(separator, chunk) == (width - 1) * (is_row.size + 1):
            return
        else:
            is_separator = np.frombuffer(chunk, np.uint8) == ord(separator)
            cell_counts = sums_by_line(chunk, is_separator)[1:] + 1
        value_count = width - self.layout.kinds.count(TEXT)
        fewest = value_count if separator == " " and not may_be_short else 0
        suspects = np.flatnonzero(is_row & ((cell_counts > width) | (cell_counts < fewest)))
        lines = chunk.decode(errors="replace").split("\n")[1:] if suspects.size else []
        for index in suspects[:_MOST_INSPECTED].tolist():
            cells = split_line(lines[index], separator)
            if len(cells) < fewest or NUMBER in map(kind_of, cells[width:]):
                irregular.add_uneven(first_line + index, lines[index])


def _room_for(column: Column, row_count: int) -> Array:
    """Set memory aside for a column. The whole fields of a date are exact in half as much."""
    if column.stamped:
        return np.empty((row_count, 2), order="F")
    is_whole_field = column.field in _SMALL_FIELDS and not (column.known_sample % 1).any()
    return np.empty(row_count, np.float32 if is_whole_field else float)


def _joined(dates: "pd.Series", times: "pd.Series") -> "pd.Series":
    """Add to each date its time of day, unless it has one or its neighbour is another date."""
    dates = dates.fillna("")
    times = times.fillna("")
    stands_alone = dates.str.contains(":") | times.str.contains("[-/]")
    return dates.where(stands_alone, dates + " " + times)


def _whole_column(values: Array, stamp_parser: StampParser | None) -> Array:
    return values if stamp_parser is None else stamp_parser.seconds(values)
