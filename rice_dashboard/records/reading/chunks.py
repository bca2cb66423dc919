"""A long text, taken a little at a time so that no stage holds many copies of it."""

import io
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from rice_dashboard.arguments import Indices
from rice_dashboard.records.reading.table import require_small_unpacked

CHUNK = 500_000  # bytes
SAMPLE_BYTES = 300_000  # The form of a text is judged from pieces of this size.


def chunks_of(
    data: bytes, start: int = 0, end: int | None = None, mark: bytes = b"\n"
) -> Iterator[bytes]:
    """Cut a text into pieces, each of which ends with the `mark` or with the text."""
    end = len(data) if end is None else end
    while start < end:
        found = data.find(mark, start + CHUNK, end)
        stop = end if found < 0 else found + len(mark)
        yield data[start:stop]
        start = stop


def joined(pieces: Iterable[bytes]) -> bytes:
    """Unlike `bytes.join`, this does not hold all the pieces as well as the whole."""
    whole = io.BytesIO()
    for piece in pieces:
        whole.write(piece)
        require_small_unpacked(whole.tell(), "a text")
    return whole.getvalue()


def rewritten(data: bytes, rewrite: Callable[[bytes], bytes]) -> bytes:
    """Rewrite a text in chunks of whole lines. No copy is made if nothing changes."""
    if all(rewrite(chunk) == chunk for chunk in chunks_of(data)):
        return data
    return joined(map(rewrite, chunks_of(data)))


def count_of(mark: str, data: bytes) -> int:
    """Count a character. NumPy does it several times as fast as `bytes.count`."""
    codes = np.frombuffer(data, np.uint8)
    pieces = (codes[start : start + CHUNK] for start in range(0, codes.size, CHUNK))
    return sum(int(np.count_nonzero(piece == ord(mark))) for piece in pieces)


def line_count(data: bytes) -> int:
    """Count the lines, of which the last need not have a line end."""
    count = count_of("\n", data)
    return count if data.endswith(b"\n") else count + 1


def line_starts(chunk: bytes) -> Indices:
    line_ends = np.flatnonzero(np.frombuffer(chunk, np.uint8)[:-1] == ord("\n"))
    return np.append(0, line_ends + 1)


def sums_by_line(chunk: bytes, values: np.ndarray) -> Indices:
    """Add up, for each line, some values that are given for each byte."""
    return np.add.reduceat(values, line_starts(chunk), dtype=np.int32)


def lines_from(data: bytes, start: int, most: int) -> list[str]:
    """Give some lines from an offset, within the size of a sample."""
    end = start + SAMPLE_BYTES
    pieces = data[start:end].split(b"\n", most)
    if end < len(data) and len(pieces) <= most:
        pieces.pop()  # It is cut off.
    return [piece.decode(errors="replace") for piece in pieces[:most]]


def start_of_line(data: bytes, line: int) -> int:
    """Give the offset of a line that is counted from 0, or the end if there is no such line."""
    offset = 0
    for _ in range(line):
        line_end = data.find(b"\n", offset)
        if line_end < 0:
            return len(data)
        offset = line_end + 1
    return offset
