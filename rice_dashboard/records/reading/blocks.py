"""The blocks of a text that holds several tables, one below another.

A text is first cut into runs of rows, wherever a line is blank or mostly words. Most such breaks
are remarks within one table, so a run goes on from the last unless something shows otherwise:
the clock starts again, the rows change their shape, or the words are a new title.
"""

import difflib
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from rice_dashboard.records.reading.cells import (
    EMPTY,
    TEXT,
    VALUE_KINDS,
    is_comment,
    kind_of,
    split_line,
)
from rice_dashboard.records.reading.chunks import chunks_of, line_count, line_starts, sums_by_line
from rice_dashboard.records.reading.settings import announced_count

_MOST_BREAKS = 1000  # A text with more is one table, with words or blank lines throughout.
_SHORTEST_RUN = 3  # Fewer lines of numbers may well be part of a title.
_LONGEST_LINE = 400  # bytes that are looked at
_TITLE_BYTES = 20_000
_TITLE_LINES = 40
_SAMPLED_ROWS = 8
_LONGEST_PREAMBLE = 100  # rows of numbers that are only settings
_ALIKE = 0.6  # the share of their letters in which two titles agree

_BETWEEN_DIGITS = b" \t.,;:|+-/eEdDTZ\"'"
_LETTERS = bytes([*range(ord("A"), ord("Z") + 1), *range(ord("a"), ord("z") + 1)])
_LETTERS += bytes(byte for byte in range(0xC3, 0xF5) if byte != 0xE2)  # but not the minus sign
_IS_LETTER = bytes(byte in _LETTERS for byte in range(256))
_NUMBER = re.compile(r"(?:(?<![\w.])-)?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?", re.IGNORECASE)
_YEAR_LAST = re.compile(r"\W*\d\d?([-/.])(\d\d?|[a-zA-Z]{3})\1\d{2,4}\b")
_NUMBERED_PART = re.compile(
    r"(run|trial|test|chan\w*|block|sweep|trace|set)\W{0,3}\d", re.IGNORECASE
)


@dataclass(frozen=True)
class Block:
    """A table with the lines above it. Offsets are in bytes, and lines are counted from 0."""

    start: int
    end: int
    first_line: int
    earliest_row: int  # the line within the block above which there are only settings
    row_count: int
    name: str = ""


@dataclass(frozen=True)
class _Run:
    """Rows that follow each other, with the words above them."""

    start: int
    end: int
    first_line: int
    end_line: int
    rows: tuple[str, ...] = ()  # some of them, from the first to the last
    title: tuple[str, ...] = ()
    follows_blank: bool = False

    @property
    def row_count(self) -> int:
        return self.end_line - self.first_line

    @property
    def width(self) -> int:
        ((width, _),) = Counter(map(_width, self.rows)).most_common(1)
        return width


def whole_text(data: bytes) -> Block:
    return Block(0, len(data), first_line=0, earliest_row=0, row_count=0)


def find_blocks(data: bytes) -> tuple[list[Block], int]:
    """Give the blocks of a text, and the number of lines of numbers that belong to none."""
    runs = _runs(data, blank_lines_break=True) or _runs(data, blank_lines_break=False)
    tables = _joined_runs(data, runs) if len(runs) > 1 else []
    if len(tables) < 2:
        return [whole_text(data)], 0

    longest = max(tables, key=lambda table: (not _are_named_values(table), table.row_count))
    blocks = []
    titles = []
    start, first_line, earliest_line = 0, 0, 0
    unused_count = 0
    for table in tables:
        if _is_settings(table, longest):
            earliest_line = table.end_line
            if not _are_named_values(table):
                unused_count += table.row_count
            continue
        end = len(data) if table is tables[-1] else table.end
        blocks.append(Block(start, end, first_line, earliest_line - first_line, table.row_count))
        titles.append(table.title)
        start = table.end
        first_line = earliest_line = table.end_line
    names = _names(titles)
    named = [replace(block, name=name) for block, name in zip(blocks, names, strict=True)]
    return named, unused_count


def _is_all_rows(chunk: bytes, blank_lines_break: bool) -> bool:
    """Tell quickly whether a chunk has only the characters of numbers, and digits in each line."""
    digits = chunk.translate(None, _BETWEEN_DIGITS)
    if digits.translate(None, b"0123456789\n"):
        return False
    is_line_end = np.frombuffer(b"\n" + digits, np.uint8) == ord("\n")
    return not blank_lines_break or not (is_line_end[1:] & is_line_end[:-1]).any()


def _row_lines(chunk: bytes, blank_lines_break: bool) -> np.ndarray:
    """Mark the lines that have digits, and no more letters than those."""
    if _is_all_rows(chunk, blank_lines_break):
        return np.ones(line_count(chunk), bool)
    codes = np.frombuffer(chunk, np.uint8)
    digit_counts = sums_by_line(chunk, codes - np.uint8(ord("0")) < 10)
    letter_counts = sums_by_line(chunk, np.frombuffer(chunk.translate(_IS_LETTER), np.uint8))
    is_row = (digit_counts > 0) & (letter_counts <= digit_counts)
    is_row &= ~np.isin(codes[line_starts(chunk)], list(b"#%@!"))
    if not blank_lines_break:
        is_row |= letter_counts == 0
    return is_row


def _runs(data: bytes, *, blank_lines_break: bool) -> list[_Run]:
    """Find the runs of rows, or none if there are too many breaks between them."""
    edges: list[tuple[int, int]] = []  # the offset and the line at which a run begins or ends
    offset, line = 0, 0
    in_run = False
    for chunk in chunks_of(data):
        is_row = _row_lines(chunk, blank_lines_break)
        changes = np.flatnonzero(np.diff(is_row, prepend=in_run))
        if len(edges) + changes.size > 2 * _MOST_BREAKS:
            return []
        if changes.size:
            offsets = offset + line_starts(chunk)[changes]
            edges += zip(offsets.tolist(), (line + changes).tolist(), strict=True)
        offset += len(chunk)
        line += is_row.size
        in_run = bool(is_row[-1])
    if in_run:
        edges.append((offset, line))
    runs = [
        _Run(start, end, first_line, end_line)
        for (start, first_line), (end, end_line) in zip(edges[::2], edges[1::2], strict=True)
    ]
    return [run for run in runs if run.row_count >= _SHORTEST_RUN] or runs[:1]


def _joined_runs(data: bytes, runs: list[_Run]) -> list[_Run]:
    tables: list[_Run] = []
    for run in runs:
        run = _described(data, run, last=tables[-1] if tables else None)
        if not tables or _begins_a_table(run, tables[-1]):
            tables.append(run)
            continue
        table = replace(tables[-1], end=run.end, end_line=run.end_line)
        tables[-1] = replace(table, rows=(table.rows[0], *run.rows))
    return tables


def _described(data: bytes, run: _Run, last: _Run | None) -> _Run:
    """Fill in a sample of a run's rows, and the words between it and the last run."""
    places = np.linspace(run.start, run.end - 1, _SAMPLED_ROWS).astype(int).tolist()
    starts = sorted({max(data.rfind(b"\n", run.start, place) + 1, run.start) for place in places})
    rows = tuple(_decoded(data[start : start + _LONGEST_LINE].split(b"\n")[0]) for start in starts)

    above = data[max(last.end if last else 0, run.start - _TITLE_BYTES) : run.start]
    lines = [_decoded(line[:_LONGEST_LINE]) for line in above.splitlines()[-_TITLE_LINES:]]
    words = [line.strip() for line in lines if line.strip(" \t,;|")]
    title = tuple(line for line in words if not _is_like_a_row(line, rows[0]))
    return replace(run, rows=rows, title=title, follows_blank=len(words) < len(lines))


def _decoded(line: bytes) -> str:
    return line.decode(errors="replace")


def _separator(row: str) -> str:
    has_commas_in_numbers = re.search(r"\d,\d+ +[-+]?\d+,\d", row)
    marks = "\t;|" if has_commas_in_numbers else "\t;|,"
    return next((mark for mark in marks if mark in row), " ")


def _width(row: str) -> int:
    """Count the cells of a row. Between spaces numbers may touch, so their points are counted."""
    separator = _separator(row)
    if separator == " ":
        return max(len(row.split()), row.count("."))
    return len(split_line(row, separator))


def _is_like_a_row(line: str, row: str) -> bool:
    """Tell whether a line is a row after all, with words among its values or in their place."""
    if is_comment(line):
        return False
    if all(kind_of(cell) == EMPTY for cell in split_line(line, _separator(line))):
        is_a_rule = len(line) >= 4 * len(row) or re.search(r"[-=*_]{5}", line)
        return not is_a_rule
    kinds = [kind_of(cell) for cell in split_line(line, _separator(row))]
    usual = [kind_of(cell) for cell in split_line(row, _separator(row))]
    leading = next((place for place, kind in enumerate(usual) if kind in VALUE_KINDS), 0)
    return len(kinds) == len(usual) and kinds[leading] != TEXT


def _begins_a_table(run: _Run, table: _Run) -> bool:
    """Tell whether a run is a new table, or goes on with the last.

    A clock decides where there is one. Without it, words are a title if they are set off by a
    blank line, fill several lines, resemble the last title, or part two runs of equal length.
    """
    has_break = bool(run.title) or run.follows_blank
    if not has_break:
        return False
    if announced_count("\n".join(run.title)):
        return True
    goes_on = _clock_goes_on(table, run)
    if goes_on is not None:
        return not goes_on or _names_another_signal(run, table)
    if run.width != table.width:
        return True
    if not run.title or run.title == table.title[-len(run.title) :]:
        return False
    sentence_count = len({line for line in run.title if " " in line})
    is_as_long = bool(table.title) and run.row_count == table.row_count > 2 * _SHORTEST_RUN
    return (
        run.follows_blank or sentence_count > 1 or is_as_long or _is_alike(run.title, table.title)
    )


def _clock_goes_on(table: _Run, run: _Run) -> bool | None:
    """Tell whether the times go on from a table into a run, or give None if it shows no times.

    Rows are compared by their numbers from the left, which puts dates in order too.
    """
    if table.width < 2 or run.width < 2:
        return None
    before, after = ([_numbers_in(row) for row in part.rows] for part in (table, run))
    if _YEAR_LAST.match(run.rows[0]):  # Such dates are in order only within one day.
        return after[0][:3] != before[0][:3] or after[0][:6] >= before[-1][:6]
    rise = all(one < other for keys in (before, after) for one, other in pairwise(keys))
    if not rise or len(before) + len(after) < 2 * _SHORTEST_RUN:
        return None
    return after[0] > before[-2]  # Jitter may swap the last row and the next.


def _numbers_in(row: str) -> list[float]:
    if _separator(row) != ",":
        row = row.replace(",", ".")
    return [float(number) for number in _NUMBER.findall(row.replace("−", "-"))]


def _letters(line: str) -> str:
    return re.sub(r"[\W\d]+", " ", line).strip()


def _is_alike(title: tuple[str, ...], other: tuple[str, ...]) -> bool:
    lines = [_letters(line) for line in other[-_SAMPLED_ROWS:]]
    return any(
        difflib.get_close_matches(_letters(line), lines, cutoff=_ALIKE)
        for line in title[-_SHORTEST_RUN:]
        if _letters(line)
    )


def _names_another_signal(run: _Run, table: _Run) -> bool:
    """Tell whether a title is like the table's own, and differs by more than a page number."""
    if not run.title or not table.title:
        return False
    new_lines = tuple(line for line in run.title if line not in table.title)
    if run.width != table.width and new_lines:
        return True
    if not _is_alike(new_lines, table.title):
        separator = _separator(run.rows[0])
        names, old_names = (split_line(part.title[-1], separator) for part in (run, table))
        is_header = len(names) == len(old_names) == run.width and names[0] == old_names[0]
        return is_header and names != old_names
    old_words = {_letters(line) for line in table.title}
    return any(
        _NUMBERED_PART.search(line)
        or (_letters(line) not in old_words and _is_alike((line,), table.title))
        for line in new_lines
    )


def _is_settings(table: _Run, longest: _Run) -> bool:
    """Tell whether some rows beside the longest table are only a header or a summary."""
    if table is longest:
        return False
    if _are_named_values(table) and not _are_named_values(longest):
        return True
    if table.row_count >= min(_LONGEST_PREAMBLE, longest.row_count):
        return False
    if len(set(map(_width, table.rows[:-1]))) > 1:
        return True
    if _is_alike(table.title, longest.title):
        return False
    is_tiny = table.row_count < min(_SAMPLED_ROWS, longest.row_count / 10)
    return is_tiny or (table.width != longest.width and not _has_names(table))


def _are_named_values(table: _Run) -> bool:
    """Tell whether a few rows each begin with a word of their own, as "Gain, 20" does."""
    words = [re.split(r"[\W\d]", row, maxsplit=1)[0] for row in table.rows]
    is_short = table.row_count < _LONGEST_PREAMBLE
    return is_short and len(set(words) - {""}) > len(words) / 2


def _has_names(table: _Run) -> bool:
    if not table.title:
        return False
    return len(split_line(table.title[-1].lstrip("#% "), _separator(table.rows[0]))) == table.width


def _names(titles: list[tuple[str, ...]]) -> Iterator[str]:
    """Name each block by the last line of its title that not all the others have too."""
    shared = set.intersection(*map(set, titles))
    for position, title in enumerate(titles):
        own_lines = [line for line in title if line not in shared and _letters(line)]
        own_lines = [line for line in own_lines if not line.startswith("@")]
        captions = [line for line in own_lines[-2:] if not re.search("[,;\t]", line.strip(",;\t"))]
        name = (captions or own_lines or [f"block {position}"])[-1]
        yield name.strip('#%@![]"=-*:,; \t')
