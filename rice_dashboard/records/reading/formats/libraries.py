"""What the user is told when a format's library is not installed, or fails on a file."""

import importlib.util
from collections.abc import Iterator
from contextlib import contextmanager

from rice_dashboard.records.reading.table import Refusal


def require_library(module: str, kind: str) -> None:
    if importlib.util.find_spec(module) is None:
        raise Refusal(
            f"This is {kind}, and reading it needs {module}, which is not installed. In a clone, "
            "run pip install '.[formats]', or else export the file as CSV."
        )


@contextmanager
def reading_of(kind: str) -> Iterator[None]:
    """Turn a library's error into a message. On a damaged file, it may raise any kind."""
    try:
        yield
    except Refusal:
        raise
    except MemoryError as error:
        raise Refusal(
            f"The {kind} needs more memory than there is, or is damaged. Save a shorter stretch."
        ) from error
    except Exception as error:
        raise Refusal(
            f"The {kind} is cut short or damaged, or of a variety that cannot be read. "
            "Save it again, or export it as CSV."
        ) from error
