"""How a command hands over its result, or says why there is none."""

import argparse
import errno
import sys
from pathlib import Path
from typing import NoReturn

# A reader such as `head` may close the pipe when it has had enough. Windows reports that as EINVAL.
_READER_HAS_GONE = (errno.EPIPE, errno.EINVAL)


def write(text: str, path: Path | None) -> None:
    """Write to a file or to the standard output, in UTF-8 whatever the terminal's encoding."""
    if path:
        path.write_bytes(text.encode())
        return
    if not hasattr(sys.stdout, "buffer"):  # That of a notebook takes only text.
        sys.stdout.write(text)
        return
    try:
        sys.stdout.buffer.write(text.encode())
        sys.stdout.flush()
    except OSError as error:
        if error.errno not in _READER_HAS_GONE:
            raise


def refuse(parser: argparse.ArgumentParser, *reasons: str) -> NoReturn:
    """End as `parser.error` does, but without the long text on the command's usage."""
    parser.exit(2, "".join(f"{parser.prog}: error: {reason}\n" for reason in reasons))
