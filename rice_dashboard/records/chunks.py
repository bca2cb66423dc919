"""A long array is worked through in chunks, so that intermediate results take little memory."""

from collections.abc import Iterator

_CHUNK_LENGTH = 2**16


def chunks(length: int) -> Iterator[slice]:
    """Yield successive slices that together cover an array of this length."""
    for first in range(0, length, _CHUNK_LENGTH):
        yield slice(first, min(first + _CHUNK_LENGTH, length))
