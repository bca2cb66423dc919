"""Writes a command's result as UTF-8, whatever the terminal's own encoding."""

import contextlib
import sys
from pathlib import Path


def write(text: str, path: Path | None) -> None:
    if path:
        path.write_bytes(text.encode())
    else:
        with contextlib.suppress(BrokenPipeError):
            sys.stdout.buffer.write(text.encode())
            sys.stdout.flush()
