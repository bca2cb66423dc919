"""Text in any encoding and any habit of writing, as plain UTF-8 with one row to a line."""

import codecs
import re
from itertools import zip_longest

from rice_dashboard.records.reading.table import require_few_samples

SAMPLE_BYTES = 300_000  # The form of a text is judged from pieces of this size.

# UTF-32 comes first, since one of its marks begins with one of UTF-16's.
_BYTE_ORDER_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_WESTERN_EUROPEAN = "cp1252"
_END_PADDING = b"\0\x1a"  # zeros, and the end-of-file mark of DOS

_SIGN_AFTER_EXPONENT = re.compile(rb"[eE][-+]\d\d-[\d.]")
_SINGLE_QUOTED_CELL = re.compile(rb"(^|\n)'[^'\n]*'[,;\t]")
_ROW_SEPARATORS = (b"\t", b";", b", ", b" ", b",")  # in the order of preference
_FEWEST_SEPARATORS_IN_A_ROW = 9  # With fewer, a line is an ordinary row of a short table.


def as_utf8(data: bytes) -> tuple[bytes, tuple[str, ...]]:
    """Give a text as UTF-8 with one kind of line end, and a note if its encoding was a guess."""
    encoding = _other_encoding(data)
    if encoding is None:
        data = data.removeprefix(codecs.BOM_UTF8)
    else:
        data = data.decode(encoding, errors="replace").encode()
    data = data.rstrip(_END_PADDING)
    if b"\0" in data[:SAMPLE_BYTES]:
        raise ValueError(
            "A record must be a text table, xlsx, xls, npy or WAV, but this is none of those. "
            "Export it as CSV."
        )
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")

    if encoding == _WESTERN_EUROPEAN:
        note = "The text is not Unicode. It was read as Western European, so names may be off."
        return data, (note,)
    return data, ()


def _other_encoding(data: bytes) -> str | None:
    """Name the encoding, unless it is UTF-8."""
    for encoding, marks in _BYTE_ORDER_MARKS.items():
        if data.startswith(marks):
            return encoding

    # In UTF-16, every second byte of Latin text is zero, and hardly any of the others.
    start = data[:400]
    even_zeros = start[0::2].count(0) / len(start)
    odd_zeros = start[1::2].count(0) / len(start)
    if even_zeros > 0.3 and odd_zeros < 0.03:
        return "utf-16-be"
    if odd_zeros > 0.3 and even_zeros < 0.03:
        return "utf-16-le"

    if not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            return _WESTERN_EUROPEAN
    return None


def as_plain_table(data: bytes) -> bytes:
    """Undo those ways of writing a table that are easier to undo than to read."""
    start = data[:SAMPLE_BYTES]
    # In columns of a fixed width, a minus sign may take the last space: 1.0E+00-2.0E+00.
    if _SIGN_AFTER_EXPONENT.search(start):
        data = re.sub(rb"(?<=[eE][-+]\d\d)-", b" -", data)
    if b'"' not in start and _SINGLE_QUOTED_CELL.search(start):
        data = data.replace(b"'", b'"')
    return _with_signals_as_columns(data)


def _with_signals_as_columns(data: bytes) -> bytes:
    """Transpose a text of one or two long lines, each of which is then a signal or its times."""
    if data.count(b"\n") >= 5:  # This spares a long text from being split.
        return data
    lines = data.strip(b" \n[]").split(b"\n")
    if len(lines) > 2:
        return data

    end_of_line = lines[0][-2000:].strip()  # The start may hold a name with spaces.
    separator = next((mark for mark in _ROW_SEPARATORS if mark in end_of_line), b"\t")
    separator_count = lines[0].count(separator)
    require_few_samples(separator_count)
    if separator_count < _FEWEST_SEPARATORS_IN_A_ROW:
        return data
    signals = (line.split() if separator == b" " else line.split(separator) for line in lines)
    return b"\n".join(map(b"\t".join, zip_longest(*signals, fillvalue=b"")))
