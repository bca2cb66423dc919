"""Ways of writing a table that are easier to undo than to read."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice, zip_longest

import numpy as np

from rice_dashboard.records.reading.cells import content_lines, split_line
from rice_dashboard.records.reading.chunks import (
    SAMPLE_BYTES,
    chunks_of,
    joined,
    line_count,
    rewritten,
    sums_by_line,
)
from rice_dashboard.records.reading.separators import find_separator
from rice_dashboard.records.reading.table import MOST_COLUMNS, require_few_samples

_SINGLE_QUOTED_CELL = re.compile(rb"(^|\n)'[^'\n]*'[,;\t]")
# A cell in quotes. It may hold a few line breaks, but not so many that a stray quote takes rows.
_QUOTED_CELL = re.compile(
    rb'(?<![^,;\t\n])"(?:[^"\n]|"")*+(?:\n(?:[^"\n]|"")*+){0,8}"(?![^,;\t\n])'
)
_LONGEST_QUOTED_CELL = 2000  # bytes

_ROW_SEPARATORS = (b"\t", b";", b", ", b" ", b",")  # in the order of preference
_FEWEST_SEPARATORS_IN_A_ROW = 9  # With fewer, a line is an ordinary row of a short table.
_MOST_SIGNALS_AS_ROWS = 64
_ROWS_AT_ONCE = 10_000

_COMPONENT = r"(?:[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|nan)"
_VECTOR = rf'"?[(\[]{{1,3}} *({_COMPONENT}(?:(?: *[,;] *| +){_COMPONENT})++) *[)\]]{{1,3}}"?'
_VECTOR_MARK = "987654321"  # It stands for a vector while the row's own separator is sought.

# Accountants write a negative number as (1.5), and some instruments as 1.5-.
_UNSIGNED = rb"(?:\d+(?:[.,]\d+)*|\.\d+)(?:[eE][-+]?\d+)?"
_ODD_NEGATIVE = rb'(?<![^\s,;|"])(?:\((%b)\)|(%b)-)(?![^\s,;|"])'
_UNSIGNED_BETWEEN_COMMAS = rb"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_ROW_OF_NUMBERS = re.compile(rb'[\s"]*[-+(]?\.?\d')
_FEWEST_ODD_NEGATIVES = 2


def as_rows_of_cells(data: bytes) -> bytes:
    """Give a text with one row to a line, and double quotes as its only ones."""
    start = data[:SAMPLE_BYTES]
    if b'"' not in start and _SINGLE_QUOTED_CELL.search(start):
        data = data.replace(b"'", b'"')
    if b'"' in data and any(map(_has_open_quote, chunks_of(data))):
        data = joined(_without_quoted_breaks(data))
    return _with_signals_as_columns(data)


def with_leading_minus_signs(data: bytes) -> tuple[bytes, tuple[str, ...]]:
    """Write (1.5) and 1.5- as -1.5, and give a note, if the later rows of a text have such cells.

    Signs change from row to row. Brackets that stand alike in every row hold something else, such
    as an error or a vector.
    """
    end_of_text = data[max(len(data) - SAMPLE_BYTES, len(data) // 4) :]
    if not re.search(rb"[-)](?![\d.])", end_of_text):
        return data, ()
    lines = [line for line in end_of_text.split(b"\n")[1:] if _ROW_OF_NUMBERS.match(line)]
    sample = b"\n".join(lines)
    may_have_decimal_commas = re.search(rb'[;\t|"]|\d[-)]? +[\d(]', sample) is not None
    unsigned = _UNSIGNED if may_have_decimal_commas else _UNSIGNED_BETWEEN_COMMAS
    negative = re.compile(_ODD_NEGATIVE % (unsigned, unsigned))
    counts = [len(negative.findall(line)) for line in lines]
    if sum(counts) < _FEWEST_ODD_NEGATIVES or len(set(counts)) == 1:
        return data, ()

    def with_minus_signs(chunk: bytes) -> bytes:
        return b"\n".join(
            negative.sub(rb"-\1\2", line) if _ROW_OF_NUMBERS.match(line) else line
            for line in chunk.split(b"\n")
        )

    note = "Numbers in brackets, or with a minus sign after them, were taken as negative."
    return rewritten(data, with_minus_signs), (note,)


def _has_open_quote(chunk: bytes) -> bool:
    if b'"' not in chunk:
        return False
    quote_counts = sums_by_line(chunk, np.frombuffer(chunk, np.uint8) == ord('"'))
    return bool((quote_counts % 2).any())


def _without_quoted_breaks(data: bytes) -> Iterator[bytes]:
    held_back = b""  # the lines of a cell that may go on in the next chunk
    for chunk in chunks_of(data):
        text = _QUOTED_CELL.sub(lambda cell: cell[0].replace(b"\n", b" "), held_back + chunk)
        last_quote = text.rfind(b'"', max(len(text) - _LONGEST_QUOTED_CELL, 0))
        end = len(text) if last_quote < 0 else text.rfind(b"\n", 0, last_quote) + 1
        if len(text) - end > SAMPLE_BYTES:
            end = len(text)
        yield text[:end]
        held_back = text[end:]
    yield held_back


def _with_signals_as_columns(data: bytes) -> bytes:
    """Transpose a text of a few long lines, each of which is then a signal or its times."""
    if line_count(data) > _MOST_SIGNALS_AS_ROWS:
        return data
    spans = list(_line_spans(data))
    if not spans:
        return data
    start, end = spans[-1]
    end_of_line = data[max(start, end - 2000) : end]  # The start may hold a name with spaces.
    separator = next((mark for mark in _ROW_SEPARATORS if mark in end_of_line), b"\t")
    counts = [data.count(separator, *span) for span in spans]
    require_few_samples(max(counts))

    if (max(counts) >= MOST_COLUMNS and separator != b" ") or end - start > SAMPLE_BYTES / 10:
        signal_spans = [span for span in spans if span[1] - span[0] > MOST_COLUMNS]
    elif len(spans) <= 2 and counts[0] >= _FEWEST_SEPARATORS_IN_A_ROW:
        signal_spans = spans
    else:
        return data
    titles = data[: signal_spans[0][0]].strip(b" \n[]")
    signals = [_cells_of(data, *span, separator) for span in signal_spans]
    return joined(_transposed(titles, signals))


def _line_spans(data: bytes) -> Iterator[tuple[int, int]]:
    """Give the start and the end of each line that is not blank, without brackets around it."""
    start = 0
    while start < len(data):
        line_end = data.find(b"\n", start)
        end = len(data) if line_end < 0 else line_end
        first = data[start : min(start + 100, end)]
        last = data[max(end - 100, start) : end]
        inner_start = start + len(first) - len(first.lstrip(b" []"))
        inner_end = end - len(last) + len(last.rstrip(b" [],"))
        if inner_start < inner_end:
            yield inner_start, inner_end
        start = end + 1


def _cells_of(data: bytes, start: int, end: int, separator: bytes) -> Iterator[bytes]:
    for chunk in chunks_of(data, start, end, mark=separator):
        yield from (
            chunk.split() if separator == b" " else chunk.removesuffix(separator).split(separator)
        )


def _transposed(titles: bytes, signals: list[Iterator[bytes]]) -> Iterator[bytes]:
    if titles:
        yield titles + b"\n"
    rows = map(b"\t".join, zip_longest(*signals, fillvalue=b""))
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        yield b"\n".join(batch) + b"\n"


def without_vectors(data: bytes, head: list[str], body: list[str]) -> bytes:
    """Make a column of each component of a vector in brackets, as in "0.1 (1 2 3)".

    `head` is the first lines of the text, and `body` some of its rows.
    """
    vector = re.compile(_VECTOR)
    rows = [row for row in content_lines(body) if vector.search(row)]
    if len(rows) <= len(content_lines(body)) / 2:
        return data
    marked_rows = [vector.sub(_VECTOR_MARK, row) for row in rows]
    separator = find_separator([], marked_rows, decimal=".")

    sizes = iter(len(_components(match[1])) for match in vector.finditer(rows[0]))
    cells = split_line(marked_rows[0], separator)
    widths = [next(sizes, 1) if cell == _VECTOR_MARK else 1 for cell in cells]
    first_row = next((index for index, line in enumerate(head) if vector.search(line)), 0)
    if first_row and len(widths) > 1:
        names = head[first_row - 1]
        data = data.replace(
            f"{names}\n".encode(),
            f"{_with_component_names(names, widths, separator)}\n".encode(),
            1,
        )
    return rewritten(data, partial(_with_components_as_cells, separator=separator))


def _components(text: str) -> list[str]:
    return re.split(r"[ ,;]+", text)


def _with_components_as_cells(chunk: bytes, separator: str) -> bytes:
    text = chunk.decode(errors="replace")
    return re.sub(_VECTOR, lambda match: separator.join(_components(match[1])), text).encode()


def _with_component_names(line: str, widths: list[int], separator: str) -> str:
    names = split_line(line.lstrip("#% "), separator)
    if len(names) != len(widths):
        return line
    expanded = []
    for name, width in zip(names, widths, strict=True):
        expanded += [name] if width == 1 else [f"{name}_{index}" for index in range(width)]
    return separator.join(expanded)
