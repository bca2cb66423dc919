"""The check that a folder can be written to."""

import uuid
from pathlib import Path


def make_writable_folder(folder: Path) -> None:
    """Make the folder if it is missing, and raise an `OSError` unless a file can be made in it.

    Only an attempt can tell, because `os.access` overlooks the permissions of Windows. `tempfile`
    cannot make that attempt: on Windows it may take the refusal for a clash of names, and try two
    billion others (CPython's gh-66305).
    """
    folder.mkdir(parents=True, exist_ok=True)
    trial = folder / f"{uuid.uuid4().hex}.tmp"
    trial.touch(exist_ok=False)
    trial.unlink()
