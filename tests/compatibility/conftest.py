import pytest

from .surface import LESSONS


@pytest.fixture(autouse=True)
def lesson_files(monkeypatch):
    monkeypatch.setenv("RICE_LESSONS", str(LESSONS))
