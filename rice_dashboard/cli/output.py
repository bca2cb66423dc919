"""How a command hands over its result, or says why there is none."""

import argparse
import contextlib
import sys
from pathlib import Path
from typing import NoReturn


def write(text: str, path: Path | None) -> None:
    """Write to a file or to the standard output, in UTF-8 whatever the terminal's encoding."""
    if path:
        path.write_bytes(text.encode())
        return
    if not hasattr(sys.stdout, "buffer"):  # That of a notebook takes only text.
        sys.stdout.write(text)
        return
    with contextlib.suppress(BrokenPipeError):  # The reader, such as `head`, has had enough.
        sys.stdout.buffer.write(text.encode())
        sys.stdout.flush()


def refuse(parser: argparse.ArgumentParser, *reasons: str) -> NoReturn:
    """End as `parser.error` does, but without the long text on the command's usage."""
    parser.exit(2, "".join(f"{parser.prog}: error: {reason}\n" for reason in reasons))
