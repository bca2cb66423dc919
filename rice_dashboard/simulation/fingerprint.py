"""A short name for the exact code that simulates, which changes with every edit to that code.

It keeps compiled kernels apart in the cache, and shows whether a Dask worker has the same code.
"""

import hashlib
from pathlib import Path

_DIGITS = 12


def fingerprint_of(folder: Path) -> str:
    """Return a hash of the names and the texts of the Python files in a folder.

    It is the same on every system, although Windows may end its lines and sort its paths otherwise.
    """
    digest = hashlib.sha256()
    for path in sorted(folder.glob("*.py"), key=lambda path: path.name):
        text = path.read_bytes().replace(b"\r\n", b"\n")
        digest.update(b"\0".join([path.name.encode(), text, b""]))
    return digest.hexdigest()[:_DIGITS]


# Plans are made before they are sent anywhere, so this folder alone computes a batch. It is read on
# import, since a process goes on with its old code when the files are replaced.
FINGERPRINT = fingerprint_of(Path(__file__).parent)
