"""Columns of a fixed width, in which numbers may touch and a cell may be blank.

Splitting such a line at its spaces would join two numbers, or move one to the wrong column. So
those lines are written again, with a space between all cells and "nan" in a blank one.
"""

import re
from collections import Counter
from functools import partial
from itertools import pairwise

import numpy as np

from rice_dashboard.arguments import Indices
from rice_dashboard.records.reading.cells import content_lines
from rice_dashboard.records.reading.chunks import rewritten, sums_by_line

_DECIMAL = rb"[-+]?\d*\.\d+(?:[eEdD][-+]?\d{1,3})?"
_TOKEN = re.compile(rb"%s(?=-\d*\.\d)|\S+" % _DECIMAL)
_SIGN_AFTER_NUMBER = re.compile(rb"(\.\d+(?:[eEdD][-+]\d\d)?)(?=-\d*\.\d)")
_CELL = re.compile(rb" *(?:[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?|\*+| )")
_ANY_CELL = re.compile(rb" *\S?\S*")
_SHARE_THAT_MUST_FIT = 0.9


def with_cells_apart(data: bytes, body: list[str]) -> bytes:
    """Part the cells of a text with no separator but spaces. `body` is some of its rows."""
    rows = [row.rstrip().encode() for row in content_lines(body)]
    if not rows or any(re.search(rb'[,;|\t"]', row) for row in rows):
        return data
    ends = _field_ends(rows)
    if len(ends) > 1:
        return rewritten(data, partial(_cut_at, ends=ends))
    if any(map(_SIGN_AFTER_NUMBER.search, rows)):
        return rewritten(data, partial(_SIGN_AFTER_NUMBER.sub, rb"\1 "))
    return data


def word_counts(chunk: bytes) -> Indices:
    """Count the words in each line."""
    is_blank = np.frombuffer(chunk, np.uint8) <= ord(" ")
    is_start = ~is_blank
    is_start[1:] &= is_blank[:-1]
    return sums_by_line(chunk, is_start)


def _field_ends(rows: list[bytes]) -> tuple[int, ...]:
    """Give the places at which the fields end, or none if the rows are not aligned to the right."""
    ends_of_rows = [_ends_in(row) for row in rows]
    most = max(map(len, ends_of_rows))
    ((ends, _),) = Counter(ends for ends in ends_of_rows if len(ends) == most).most_common(1)
    fitting_count = sum(set(row_ends) <= set(ends) for row_ends in ends_of_rows)
    return ends if fitting_count >= _SHARE_THAT_MUST_FIT * len(rows) else ()


def _ends_in(row: bytes) -> tuple[int, ...]:
    """Find where a row's cells end. Evenly spaced decimal points show even those that touch."""
    points = [match.start() for match in re.finditer(rb"\.", row)]
    pitches = {right - left for left, right in pairwise(points)}
    if len(pitches) == 1 and len(row) == len(points) * min(pitches):
        ends = tuple(range(min(pitches), len(row) + 1, min(pitches)))
        if all(map(_CELL.fullmatch, _slices(row, ends))):
            return ends
    return tuple(match.end() for match in _TOKEN.finditer(row))


def _slices(line: bytes, ends: tuple[int, ...]) -> list[bytes]:
    return [line[start:end] for start, end in pairwise((0, *ends)) if start < len(line)]


def _cut_at(chunk: bytes, ends: tuple[int, ...]) -> bytes:
    short_lines = np.flatnonzero(word_counts(chunk) < len(ends))
    if not short_lines.size:
        return chunk
    lines = chunk.split(b"\n")
    for index in short_lines.tolist():
        line = lines[index].rstrip()
        if len(line) not in ends:
            continue
        cells = _slices(line, ends)
        if len(cells) > len(line.split()) and _are_cells(cells):
            lines[index] = b" ".join(cell.strip() or b"nan" for cell in cells)
    return b"\n".join(lines)


def _are_cells(cells: list[bytes]) -> bool:
    """Numbers may touch. A date or a word must stand apart, lest a sentence be cut up."""
    if all(map(_CELL.fullmatch, cells)):
        return True
    stand_apart = all(cell.startswith(b" ") for cell in cells[1:])
    return stand_apart and all(map(_ANY_CELL.fullmatch, cells)) and cells[0][-1:].isdigit()
