"""The lessons that a server offers: ours, and a teacher's own. A file is read again when it changes."""

import os
import re
from functools import lru_cache
from pathlib import Path

from rice_dashboard.arguments import one_of
from rice_dashboard.scenario.lesson_file import Lesson, Step, read_lesson
from rice_dashboard.scenario.scenario import Scenario

VARIABLE = "RICE_LESSONS"
_OURS = Path(__file__).parent.parent / "lessons"


def lesson_files() -> dict[str, Path]:
    """By name, in the order of the menu. A number in front of a name only sets that order."""
    folders = filter(None, [_OURS, os.environ.get(VARIABLE)])
    paths = (
        path for folder in folders for path in sorted(Path(folder).glob("[!.]*.[tT][oO][mM][lL]"))
    )
    return {
        re.sub(r"^\d+[-_ ]+(?=.)", "", path.stem).strip().lower(): path
        for path in paths
        if path.is_file()
    }


@lru_cache(maxsize=256)
def _read(path: Path, name: str, *_version: int) -> Lesson:
    return read_lesson(path, name)


def lesson_named(name: str) -> Lesson:
    files = lesson_files()
    status = (path := files[one_of("lesson", name, files)]).stat()
    return _read(path, name, status.st_mtime_ns, status.st_size)


def problems() -> list[str]:
    """With the teacher's folder and its files."""
    found, folder = [], os.environ.get(VARIABLE)
    if folder and not any(path.parent == Path(folder) for path in lesson_files().values()):
        found.append(
            f"The folder of lessons must hold .toml files, but {folder!r} has none. Name another folder."
        )
    for path in Path(folder).glob("*.toml.txt") if folder else ():
        found.append(
            f"A lesson's name must end in .toml, but it is {path.name!r}. Take the .txt off."
        )
    for name in lesson_files():
        try:
            lesson_named(name)
        except ValueError as error:
            found.append(str(error))
    return found


def title_of(name: str) -> str:
    try:
        return lesson_named(name).title
    except ValueError:  # opening it tells why
        return f"{name} (has an error)"


def step_of(s: Scenario) -> Step | None:
    """None outside a lesson, or if its file has lost that step since."""
    try:
        return lesson_named(s.lesson).steps[s.step - 1] if s.lesson else None
    except (ValueError, IndexError):
        return None
