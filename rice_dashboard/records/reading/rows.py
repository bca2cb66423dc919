"""The rows of a text table as numbers. pandas parses them, a piece at a time."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rice_dashboard.arguments import Array, shown
from rice_dashboard.processes.pause import PAUSE
from rice_dashboard.records.reading.cells import EMPTY, MISSING, NUMBER, STAMP, as_numbers
from rice_dashboard.records.reading.layout import Layout, is_comment
from rice_dashboard.records.reading.stamps import Stamps
from rice_dashboard.records.reading.table import Column, Loaded, require_few_samples

_CHUNK = 500_000  # bytes


def _after_line(data: bytes, lines: int) -> int:
    place = 0
    for _ in range(lines):
        if not (place := data.find(b"\n", place) + 1):
            return len(data)
    return place


@dataclass(frozen=True)
class Rows:
    data: bytes
    layout: Layout
    decimal: str

    def frames(self, positions: list[int], as_text: list[int]) -> Iterator[Any]:
        """A row for every line, blank or not."""
        import pandas as pd

        start, mark = _after_line(self.data, self.layout.start), self.layout.separator
        names = mark.join(map(str, range(len(self.layout.kinds)))).encode() + b"\n"
        options: dict[str, Any] = {
            "sep": r"\s+" if mark == " " else mark,
            "decimal": self.decimal if self.decimal != mark else ".",
            "usecols": positions,
            "dtype": {str(position): str for position in as_text},
            "index_col": False,
            "skip_blank_lines": False,
            "skipinitialspace": True,
            "low_memory": False,
            "keep_default_na": False,
            "na_values": [""],
        }
        while start < len(self.data):
            PAUSE.get()()
            end = self.data.find(b"\n", start + _CHUNK) + 1 or len(self.data)
            chunk, start = names + self.data[start:end].replace(b"\0", b"?"), end
            try:
                frame = pd.read_csv(io.BytesIO(chunk), **options)
            except pd.errors.ParserError:
                frame = ()
            if len(frame) != chunk.count(b"\n") - chunk.endswith(
                b"\n"
            ):  # a stray quote has swallowed lines
                frame = pd.read_csv(
                    io.BytesIO(chunk.replace(b'"', b"")), **options, quoting=csv.QUOTE_NONE
                )
            yield frame, chunk

    def _values(self, cells: Any, stamps: Stamps | None) -> tuple[Array, Any]:
        """Also where there is text in place of a value."""
        if cells.dtype.kind in "iuf":
            return cells.to_numpy(float), np.zeros(len(cells), bool)
        cells = cells.astype(object).where(cells.notna(), "").astype(str).str.strip()
        values = stamps.parsed(cells) if stamps else as_numbers(cells, self.decimal)
        wordy: Any = np.isnan(values[:, 0] if stamps else values)
        wordy[wordy] = ~cells[wordy].str.fullmatch(MISSING).to_numpy(bool)
        return values, wordy

    def _kept(self, chunk: bytes, first: tuple[Array, Any], line: int, odd: "_Oddities") -> Any:
        """A line is no row if it is blank or a comment, or has words where the first of several columns has values."""
        kinds, (values, wordy) = self.layout.kinds, first
        kept, alone = np.ones(wordy.size, bool), kinds.count(EMPTY) == len(kinds) - 1
        doubtful = np.flatnonzero(
            np.isnan(values.reshape(wordy.size, -1)[:, 0]) | (b"\n#" in chunk)
        )
        texts = chunk.decode(errors="replace").split("\n")[1:] if doubtful.size else []
        for i in doubtful.tolist():
            blank = not texts[i].strip(" \t,;|" + '"' * (not alone))
            if blank or is_comment(texts[i]) or (wordy[i] and not alone):
                kept[i] = False
                odd.skip(line + i, texts[i], blank)
        return kept

    def load(self, columns: Sequence[Column]) -> Loaded:
        kinds, positions = self.layout.kinds, [column.position for column in columns]
        first = next(position for position, kind in enumerate(kinds) if kind in (NUMBER, STAMP))
        stamps = {p: Stamps() for p in {first, *positions} if kinds[p] == STAMP}
        paired = [
            p for p in stamps if kinds[p + 1 : p + 2] == [STAMP] and p in positions
        ]  # a date, then a time of day
        used = sorted({first, *positions, *(p + 1 for p in paired)})
        parts, lines, line, odd = [], [np.empty(0, np.int32)], self.layout.start + 1, _Oddities()
        for frame, chunk in self.frames(used, [p for p in used if kinds[p] == STAMP]):
            for p in paired:
                date, clock = frame[str(p)].fillna(""), frame[str(p + 1)].fillna("")
                frame[str(p)] = date.where(
                    date.str.contains(":") | clock.str.contains("[-/]"), date + " " + clock
                )
            read = {p: self._values(frame[str(p)], stamps.get(p)) for p in {first, *positions}}
            kept = self._kept(chunk, read[first], line, odd)
            wordy = np.flatnonzero(read[positions[0]][1] & kept)
            odd.words(line + wordy, frame[str(positions[0])].iloc[wordy].astype(str).tolist())
            parts.append([read[p][0][kept] for p in positions])
            lines.append((line + np.flatnonzero(kept)).astype(np.int32))
            line += len(frame)
            odd.require_few(max(line, 100_000))
        whole = [np.concatenate(own) for own in zip(*parts, strict=True)] or [
            np.empty(0) for _ in positions
        ]
        for i, p in enumerate(positions):
            whole[i] = stamps[p].seconds(whole[i]) if p in stamps and whole[i].size else whole[i]
        return odd.settled(whole, np.concatenate(lines))

    def unwrapped(self, count: int | None) -> Loaded:
        """One signal, written several values to a line."""
        positions = [position for position, kind in enumerate(self.layout.kinds) if kind == NUMBER]
        parts, total = [], 0
        for frame, _ in self.frames(positions, []):
            values = np.column_stack([self._values(cells, None)[0] for _, cells in frame.items()])
            parts.append(
                values[frame.notna().to_numpy() & np.isfinite(values).any(axis=1, keepdims=True)]
            )
            require_few_samples(total := total + parts[-1].size)
        if count and total < count:
            raise ValueError(
                f"The header announces {count:,} samples, but only {total:,} follow. The file is cut short."
            )
        return Loaded(
            [np.concatenate(parts)[: count if count and total < count + len(positions) else None]]
        )  # less padding


class _Oddities:
    """What a reader should be told of the lines that were not plain rows."""

    def __init__(self) -> None:
        self._blank, self._skipped, self._words, self._garbled, self._example, self._word = (
            0,
            0,
            0,
            0,
            "",
            "",
        )
        self._wordy: list[Any] = [np.empty(0, int)]

    def skip(self, line: int, text: str, blank: bool) -> None:
        self._blank, self._skipped = self._blank + blank, self._skipped + (not blank)
        self._example = self._example or ("" if blank else f"line {line:,}, {shown(text)}")

    def words(self, lines: Any, cells: list[str]) -> None:
        """One with a digit is likely a number in an unknown form, and to leave those out would bias the record."""
        self._wordy.append(lines)
        self._words, self._garbled = (
            self._words + len(cells),
            self._garbled + sum(any(map(str.isdigit, c)) for c in cells),
        )
        self._word = self._word or (f"line {lines[0]:,}, {shown(cells[0])}" if cells else "")

    def require_few(self, rows: int) -> None:
        if max(self._words, self._skipped) > max(rows / 4, 30) or self._garbled > max(
            rows / 100, 5
        ):
            raise ValueError(
                f"Too much of the table is text in place of values, first at {self._word or self._example}. "
                "Check the separator and the decimal mark, or export plain numbers."
            )

    def settled(self, columns: list[Array], lines: Any) -> Loaded:
        self.require_few(lines.size)
        wordy = np.zeros(lines.size, bool)
        wordy[np.searchsorted(lines, np.concatenate(self._wordy))] = True
        end = lines.size - (
            int(wordy[::-1].argmin()) if len(columns) == 1 and lines.size else 0
        )  # less a footer
        notes = [f"Blank rows skipped: {self._blank:,}."] * bool(self._blank)
        notes += [f"Lines of text skipped: {self._skipped:,}, first {self._example}."] * bool(
            self._skipped
        )
        notes += [f"Words taken as missing values: {wordy.sum():,}, first at {self._word}."] * bool(
            self._word
        )
        return Loaded([values[:end] for values in columns], lines[:end], tuple(notes))
