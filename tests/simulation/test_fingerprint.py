"""The fingerprint tells copies of the simulation code apart, but not systems."""

import shutil
from pathlib import Path

import pytest

from rice_dashboard.simulation import fingerprint
from rice_dashboard.simulation.fingerprint import FINGERPRINT, fingerprint_of


@pytest.fixture
def copy(tmp_path):
    for path in Path(fingerprint.__file__).parent.glob("*.py"):
        shutil.copy(path, tmp_path)
    return tmp_path


@pytest.mark.parametrize("ending", [b"\n", b"\r\n"])
def test_line_endings_and_the_place_of_the_folder_do_not_count(copy, ending):
    for path in copy.iterdir():
        path.write_bytes(b"".join(line + ending for line in path.read_bytes().splitlines()))
    assert fingerprint_of(copy) == FINGERPRINT


def test_an_edit_to_any_file_counts(copy):
    seen = [FINGERPRINT]
    for path in copy.iterdir():
        path.write_bytes(path.read_bytes() + b"EDITED = True\n")
        seen.append(fingerprint_of(copy))
    assert len(set(seen)) == len(seen) > 20
