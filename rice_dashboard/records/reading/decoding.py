"""Text in any encoding, as UTF-8 with one kind of line end."""

import codecs
import re
from collections.abc import Iterator

from rice_dashboard.records.reading.chunks import CHUNK, SAMPLE_BYTES, joined, rewritten
from rice_dashboard.records.reading.names import has_time_word

# UTF-32 comes first, since one of its marks begins with one of UTF-16's.
_BYTE_ORDER_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8-sig": (codecs.BOM_UTF8,),
}
_WESTERN_EUROPEAN = "cp1252"
_LEGACY_ENCODINGS = {
    _WESTERN_EUROPEAN: "Western European",
    "cp932": "Japanese (Shift-JIS)",
    "gb18030": "Chinese (GB)",
    "cp949": "Korean",
    "cp950": "Chinese (Big5)",
    "euc_jp": "Japanese (EUC)",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
}
# Western text has a few accents and signs among plain letters. Other scripts have runs of such
# bytes, or pairs that begin with one that is rare in the West.
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{3}|([\x81-\x90][\x40-\xfc]){2}")
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
_ZEROS_BEFORE_A_LINE = re.compile(rb"\n\0+")
_CONTROL = re.compile(rb"[\0-\x08]")
_MOST_STRAY_BYTES = 20
_JUDGED_LINES = 200
_END_PADDING = b"\0\x1a"  # zeros, and the end-of-file mark of DOS


def as_utf8(data: bytes) -> tuple[bytes, tuple[str, ...]]:
    """Give a text as UTF-8 with one kind of line end, and a note if its encoding was a guess."""
    encoding = _unicode_encoding(data)
    is_wide = encoding is not None and not encoding.startswith("utf-8")
    if not is_wide and _is_binary(data[:SAMPLE_BYTES].rstrip(_END_PADDING)):
        raise ValueError(
            "A record must be text, a workbook, WAV, NumPy, MATLAB, HDF5, NetCDF, Parquet or TDMS, "
            "perhaps in zip, gzip or bzip2, but this is none of those. Export it as CSV."
        )
    notes: tuple[str, ...] = ()
    if encoding is None:
        encoding = _legacy_encoding(data)
        name = _LEGACY_ENCODINGS[encoding]
        notes = (f"The text is not Unicode. It was read as {name}, so names may be off.",)
    if encoding != "utf-8" or b"\r" in data:
        data = joined(_plain_pieces(data, encoding))
    if b"\0" in data:
        data = rewritten(data, lambda chunk: _ZEROS_BEFORE_A_LINE.sub(b"\n", chunk).lstrip(b"\0"))
    return data.rstrip(_END_PADDING), notes


def _is_binary(start: bytes) -> bool:
    """A logger may leave zero bytes at the start of a line, but only a stray one elsewhere."""
    if b"\0" not in start:
        return not start
    controls = _CONTROL.findall(_ZEROS_BEFORE_A_LINE.sub(b"\n", start))
    return len(controls) > min(len(start) / 500, _MOST_STRAY_BYTES)


def _decoded_pieces(data: bytes, encoding: str, errors: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    for start in range(0, len(data), CHUNK):
        yield decoder.decode(data[start : start + CHUNK], final=start + CHUNK >= len(data))


def _plain_pieces(data: bytes, encoding: str) -> Iterator[bytes]:
    held_back = ""  # A line end of several characters may straddle two pieces.
    for piece in _decoded_pieces(data, encoding, errors="replace"):
        text = held_back + piece
        end = max(len(text.rstrip("\r")), len(text) - 2)
        text, held_back = text[:end], text[end:]
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        yield text.encode(errors="replace")
    yield b"\n" * len(held_back)


def _unicode_encoding(data: bytes) -> str | None:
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
            for _ in _decoded_pieces(data, "utf-8", errors="strict"):
                pass
        except UnicodeDecodeError:
            return None
    return "utf-8"


def _legacy_encoding(data: bytes) -> str:
    """Guess an encoding from the lines that are not ASCII.

    A header is too short for statistics alone, so a reading that has a word for time is preferred.
    """
    lines = [line for line in data[:SAMPLE_BYTES].splitlines() if _NOT_ASCII.search(line)]
    sample = b"\n".join(lines[:_JUDGED_LINES])
    if not _OTHER_SCRIPT.search(sample):
        return _WESTERN_EUROPEAN
    from charset_normalizer import from_bytes

    for encoding in _LEGACY_ENCODINGS:
        foreign_words = re.findall(r"[^\x00-\x7f]+", sample.decode(encoding, errors="replace"))
        if has_time_word(" ".join(foreign_words)):
            return encoding
    best = from_bytes(sample, cp_isolation=list(_LEGACY_ENCODINGS)).best()
    if best is None or best.encoding not in _LEGACY_ENCODINGS:
        return _WESTERN_EUROPEAN
    return best.encoding
