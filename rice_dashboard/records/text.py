"""A text file as a table. pandas parses the rows, a few megabytes at a time."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from ..processes.arguments import Array, shown
from ..processes.pause import PAUSE
from .cells import EMPTY, MISSING, NUMBER, STAMP, TEXT, as_numbers, decimal_mark, kind_of
from .layout import COMMENT, SEPARATORS, Layout, find_layout, find_separator, split
from .stamps import Stamps
from .table import Column, Loaded, Table, printable, require_few_samples
from .units import is_unit, unit_in

_MARKS = {"utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)}
_HEAD, _BODY, _SAMPLE_BYTES, _CHUNK = 1000, 200, 300_000, 500_000
_COUNT = re.compile(r"\bn_?p(?:oin)?ts\W{1,20}(\d{1,12})|\b(\d{1,12}) (?:npts|points)", re.IGNORECASE)


def as_utf8(data: bytes) -> tuple[bytes, tuple[str, ...]]:
    """With one kind of line end. Also a note, if the encoding had to be guessed."""
    encoding, notes = next((name for name, marks in _MARKS.items() if data.startswith(marks)), ""), tuple[str, ...]()
    zeros = [data[first:400:2].count(0) / len(data[:400]) for first in (0, 1)]
    if not encoding and max(zeros) > 0.3 > 10 * min(zeros):
        encoding = "utf-16-be" if zeros[0] > zeros[1] else "utf-16-le"
    if not encoding and not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            encoding, notes = (
                "cp1252",
                ("The text is not Unicode. It was read as Western European, so names may be off.",),
            )
    data = data.decode(encoding, "replace").encode() if encoding else data.removeprefix(codecs.BOM_UTF8)
    data = data.rstrip(b"\0\x1a")
    if b"\0" in data[:_SAMPLE_BYTES]:
        raise ValueError(
            "A record must be a text table, xlsx, xls, npy or WAV, but this is another binary. Export CSV."
        )
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, notes


def _lines(data: bytes, start: int, count: int) -> list[str]:
    lines = data[start : start + _SAMPLE_BYTES].decode(errors="replace").split("\n")
    return lines[: min(count, len(lines) - (start + _SAMPLE_BYTES < len(data)))]


def _after_line(data: bytes, lines: int) -> int:
    place = 0
    for _ in range(lines):
        if not (place := data.find(b"\n", place) + 1):
            return len(data)
    return place


@dataclass(frozen=True)
class _Rows:
    data: bytes
    layout: Layout
    decimal: str

    def frames(self, positions: list[int], as_text: list[int]) -> Iterator[Any]:
        """A row for every line, blank or not."""
        import pandas as pd

        start, mark = _after_line(self.data, self.layout.start), self.layout.separator
        names = mark.join(map(str, range(len(self.layout.kinds)))).encode() + b"\n"
        options: dict[str, Any] = {
            "sep": r"\s+" if mark == " " else mark, "decimal": self.decimal if self.decimal != mark else ".",
            "usecols": positions, "dtype": {str(position): str for position in as_text}, "index_col": False,
            "skip_blank_lines": False, "skipinitialspace": True, "low_memory": False,
            "keep_default_na": False, "na_values": [""],
        }  # fmt: skip
        while start < len(self.data):
            PAUSE.get()()
            end = self.data.find(b"\n", start + _CHUNK) + 1 or len(self.data)
            chunk, start = names + self.data[start:end].replace(b"\0", b"?"), end
            try:
                frame = pd.read_csv(io.BytesIO(chunk), **options)
            except pd.errors.ParserError:
                frame = ()
            if len(frame) != chunk.count(b"\n") - chunk.endswith(b"\n"):  # a stray quote has swallowed lines
                frame = pd.read_csv(io.BytesIO(chunk.replace(b'"', b"")), **options, quoting=csv.QUOTE_NONE)
            yield frame, chunk

    def _values(self, cells: Any, stamps: Stamps | None) -> tuple[Array, Any]:
        """Also where there is text in place of a value."""
        if cells.dtype.kind in "iuf":
            return cells.to_numpy(float), np.zeros(len(cells), bool)
        cells = cells.astype(object).where(cells.notna(), "").astype(str).str.strip()
        values = stamps.parsed(cells) if stamps else as_numbers(cells, self.decimal)
        wordy = np.isnan(values[:, 0] if stamps else values)
        wordy[wordy] = ~cells[wordy].str.fullmatch(MISSING).to_numpy(bool)
        return values, wordy

    def load(self, columns: Sequence[Column]) -> Loaded:
        """A line is no row if it is blank or a comment, or has words where the first column has values."""
        kinds = self.layout.kinds
        first = next(position for position, kind in enumerate(kinds) if kind in (NUMBER, STAMP))
        positions = [column.position for column in columns]
        stamps = {p: Stamps() for p in {first, *positions} if kinds[p] == STAMP}
        paired = [p for p in stamps if kinds[p + 1 : p + 2] == [STAMP] and p in positions]  # a date, then a time of day
        used = sorted({first, *positions, *(p + 1 for p in paired)})
        parts, lines, line, odd = [], [], self.layout.start + 1, _Oddities()
        for frame, chunk in self.frames(used, [p for p in used if kinds[p] == STAMP]):
            for p in paired:
                date, clock = frame[str(p)].fillna(""), frame[str(p + 1)].fillna("")
                frame[str(p)] = date.where(date.str.contains(":") | clock.str.contains("[-/]"), date + " " + clock)
            read = {p: self._values(frame[str(p)], stamps.get(p)) for p in {first, *positions}}
            kept = np.ones(len(frame), bool)
            doubtful = np.flatnonzero(np.isnan(read[first][0].reshape(len(frame), -1)[:, 0]) | frame.isna().all(axis=1))
            texts = chunk.decode(errors="replace").split("\n")[1:] if doubtful.size or b"\n#" in chunk else []
            alone = len(used) == 1 and kinds.count(EMPTY) == len(kinds) - 1
            for i in doubtful.tolist() if not texts or b"\n#" not in chunk else range(len(frame)):
                blank = not texts[i].strip(" \t,;|" + '"' * (not alone))
                if (
                    blank
                    or (texts[i].lstrip().startswith(COMMENT) and not texts[i].startswith("#N/A"))
                    or (read[first][1][i] and not alone)
                ):
                    kept[i] = False
                    odd.skip(line + i, texts[i], blank)
            wordy = np.flatnonzero(read[positions[0]][1] & kept)
            odd.words(line + wordy, frame[str(positions[0])].iloc[wordy[:1]].tolist())
            parts.append([read[p][0][kept] for p in positions])
            lines.append((line + np.flatnonzero(kept)).astype(np.int32))
            line += len(frame)
        whole = [np.concatenate(own) for own in zip(*parts, strict=True)] or [np.empty(0) for _ in positions]
        whole = [
            stamps[p].seconds(values) if p in stamps and values.size else values
            for p, values in zip(positions, whole, strict=True)
        ]
        return odd.settled(whole, np.concatenate(lines or [np.empty(0, np.int32)]))

    def unwrapped(self, count: int | None) -> Loaded:
        """One signal, written several values to a line."""
        positions = [position for position, kind in enumerate(self.layout.kinds) if kind == NUMBER]
        parts, total = [], 0
        for frame, _ in self.frames(positions, []):
            values = np.column_stack([self._values(cells, None)[0] for _, cells in frame.items()])
            parts.append(values[frame.notna().to_numpy() & np.isfinite(values).any(axis=1)[:, None]])
            require_few_samples(total := total + parts[-1].size)
        if count and total < count:
            raise ValueError(
                f"The header announces {count:,} samples, but only {total:,} follow. The file is cut short."
            )
        return Loaded([np.concatenate(parts)[:count]])


class _Oddities:
    """What a reader should be told of the lines that were not plain rows."""

    def __init__(self) -> None:
        self._blank, self._skipped, self._example, self._word = 0, 0, "", ""
        self._wordy: list[Any] = [np.empty(0, int)]

    def skip(self, line: int, text: str, blank: bool) -> None:
        self._blank, self._skipped = self._blank + blank, self._skipped + (not blank)
        self._example = self._example or ("" if blank else f"line {line:,}, {shown(text)}")

    def words(self, lines: Any, first: list[str]) -> None:
        self._wordy.append(lines)
        self._word = self._word or (f"line {lines[0]:,}, {shown(first[0])}" if first else "")

    def settled(self, columns: list[Array], lines: Any) -> Loaded:
        wordy: Any = np.isin(lines, np.concatenate(self._wordy)) if self._word else np.zeros(lines.size, bool)
        end = lines.size - (int((~wordy)[::-1].argmax()) if len(columns) == 1 and lines.size else 0)  # less a footer
        if max(wordy[:end].sum(), self._skipped) > max(lines.size / 4, 30):
            raise ValueError(
                f"Too much of the table is text in place of values, first at {self._word or self._example}. "
                "Check the separator and the decimal mark."
            )
        notes = [f"Blank rows skipped: {self._blank:,}."] * bool(self._blank)
        notes += [f"Lines of text skipped: {self._skipped:,}, first {self._example}."] * bool(self._skipped)
        notes += [f"Words taken as missing values: {wordy.sum():,}, first at {self._word}."] * bool(self._word)
        return Loaded([values[:end] for values in columns], lines[:end], tuple(notes))


def _columns(layout: Layout, rows: list[list[str]], decimal: str) -> list[Column]:
    import pandas as pd

    columns, names = [], layout.headers[0] if layout.headers else []
    # R writes no name over its row names.
    shift = len(names) == len(layout.kinds) - 1 and layout.kinds[-1] == NUMBER and rows[0][0] == "1" and len(names) > 0
    cells = pd.Series(
        [cell for row in rows for cell in (row + [""] * len(layout.kinds))[: len(layout.kinds)]], dtype=str
    )
    samples = as_numbers(cells, decimal).reshape(len(rows), -1)
    for position, kind in enumerate(layout.kinds):
        above = [printable(row[position - shift]) if 0 <= position - shift < len(row) else "" for row in layout.headers]
        name, below = (above or [""])[0].removeprefix("DEF="), (above[1:] or [""])[0]
        unit = unit_in(name) or (below.strip("()[]") if is_unit(below) else "")
        if kind in (NUMBER, STAMP):
            sample = samples[:, position] if kind == NUMBER else np.empty(0)
            columns.append(Column(position, sample, name.replace('"', ""), unit, tuple(above), kind == STAMP))
    return columns


def _settings(head: list[str], layout: Layout) -> str:
    """The lines above the table, those beside it, and each name with the number that stands under it."""
    above = [line[:300] for line in head[: layout.start]]
    rows = [split(line, layout.separator) for line in head[max(layout.start - 4, 0) : layout.start + 40]]
    aside = [i for i, kind in enumerate(layout.kinds) if kind in (EMPTY, TEXT)]
    beside = [" ".join(cell for i, cell in enumerate(row) if i in aside or i >= len(layout.kinds)) for row in rows]
    free = [*aside, *range(len(layout.kinds), len(layout.kinds) + 9)]
    stacked = [f"{top[i]}={under[i]}" for top, under in pairwise(rows) for i in free if i < min(len(top), len(under))]
    return "\n".join([*above, *(line[:300] for line in beside[min(layout.start, 4) :]), *stacked[:200]])


def _is_wrapped(columns: list[Column], count: int | None, cells: int) -> bool:
    """Whether each line goes on where the last one ended."""
    if len(columns) < 3 or any(column.stamped or (column.name and not count) for column in columns):
        return False
    first, last = columns[0].sample[:-1], columns[-1].sample[:-1]
    if count:
        return count > 1.5 * cells / len(columns)
    across, down = np.abs([first[1:] - last[:-1], np.diff(first)])
    known = np.isfinite(across + down)
    return known.sum() > 20 and across[known].sum() < 0.5 * down[known].sum()


def text_table(data: bytes, separator: str | None, decimal: str | None, skip: int | None) -> Table:
    data, notes = as_utf8(data)
    if re.search(rb"[eE][-+]\d\d-[\d.]", data[:_SAMPLE_BYTES]):  # fixed widths, in which a sign takes the last space
        data = re.sub(rb"(?<=[eE][-+]\d\d)-", b" -", data)
    if b"\n" not in data.strip() and len(cells := re.split(rb"[\t ;,]+", data[:2000].strip())) > 8:  # one long row
        data = data.translate(
            bytes.maketrans(b"\t ;,", b"\n\n\n,")
            if b"." not in b"".join(cells) and re.search(rb"\d[\t ;]", data[:2000])
            else bytes.maketrans(b"\t ;,", b"\n" * 4)
        )
    count = data.count(b"\n")
    require_few_samples(count - _HEAD)
    head = _lines(data, 0, _HEAD)
    if skip is not None and skip >= len(head) - 1:
        raise ValueError(f"Up to {len(head) - 2:,} rows can be skipped here, but got {skip:,}. Skip fewer.")
    # The later half shows what a row looks like, whatever stands above or beside the first ones.
    body = (
        _lines(data, data.find(b"\n", len(data) // 2) + 1, _BODY)
        if len(head) <= count
        else _numeric_half(head[skip or 0 :])
    )
    layout = find_layout(head, body, separator or find_separator(head, body, decimal), skip)
    rows = [split(line, layout.separator) for line in head[layout.start :][:_BODY] if line.strip(" \t,;|")]
    numbers = (
        cell for row in [*rows, *(split(line, layout.separator) for line in body)]
        for cell, kind in zip(row, layout.kinds, strict=False) if kind == NUMBER == kind_of(cell)
    )  # fmt: skip
    decimal = decimal or decimal_mark(numbers, layout.separator)
    last = split(data[data.rfind(b"\n") + 1 :][:_SAMPLE_BYTES].decode(errors="replace"), layout.separator)
    columns, settings = _columns(layout, rows or [[""]], decimal), _settings(head, layout)
    announced = int(next(filter(None, found.groups()))) if (found := _COUNT.search(settings)) else None
    wrapped = _is_wrapped(columns, announced, (count - layout.start) * len(columns))
    above = (split(line, layout.separator) for line in head[: layout.start])
    if skip is None and (lost := sum([*map(kind_of, row)] == layout.kinds for row in above)):
        notes = (*notes, f"Lines above the table that look like rows, and were skipped: {lost}.")
    if not wrapped and any(last) and len(last) <= columns[-1].position:
        data, notes = (
            data[: data.rfind(b"\n") + 1],
            (*notes, "The last row is incomplete and was left out. Is the file cut short?"),
        )
    reader, name = (
        _Rows(data, layout, decimal),
        next(name for name, mark in SEPARATORS.items() if mark == layout.separator),
    )
    form = f"text, {f'{name}-separated' if len(layout.kinds) > 1 else 'one column'}" + ", decimal comma" * (
        decimal == ","
    )
    table = Table(columns, reader.load, form, settings, None, layout.start, notes)
    if wrapped:
        signal = Column(0, np.column_stack([column.sample for column in columns]).ravel())
        return replace(
            table,
            columns=[signal],
            load=lambda _: reader.unwrapped(announced),
            form=f"text, {len(columns)} values to a line",
        )
    return table


def _numeric_half(lines: list[str]) -> list[str]:
    """Of a short text, the later half of the lines that are more digits than letters."""
    rows = [line for line in lines if sum(map(str.isdigit, line)) > sum(map(str.isalpha, line)) / 2] or lines
    return rows[len(rows) // 2 if len(rows) > 8 else 0 :][:_BODY]
