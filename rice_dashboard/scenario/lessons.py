"""The lessons that a server offers: ours, and a teacher's own. A changed file is read again."""

import os
import re
from functools import lru_cache
from pathlib import Path

from rice_dashboard.arguments import one_of
from rice_dashboard.scenario.lesson_file import Lesson, Step, read_lesson
from rice_dashboard.scenario.scenario import Scenario

LESSONS_VARIABLE = "RICE_LESSONS"  # It names the folder of a teacher's lessons.
_OUR_FOLDER = Path(__file__).parent.parent / "lessons"
_VISIBLE_TOML_FILES = "[!.]*.[tT][oO][mM][lL]"
_LEADING_NUMBER = re.compile(r"^\d+[-_ ]+(?=.)")


def lesson_files() -> dict[str, Path]:
    """Return the files by lesson, in the menu's order, which a number in front of a name sets."""
    folders = [_OUR_FOLDER]
    if os.environ.get(LESSONS_VARIABLE):
        folders.append(Path(os.environ[LESSONS_VARIABLE]))
    files = {}
    for folder in folders:
        for path in sorted(folder.glob(_VISIBLE_TOML_FILES)):
            if path.is_file():
                files[_LEADING_NUMBER.sub("", path.stem).strip().lower()] = path
    return files


@lru_cache(maxsize=256)
def _read_once(path: Path, name: str, version: tuple[int, int]) -> Lesson:
    """The `version` is there only to tell the cache that the file has changed."""
    return read_lesson(path, name)


def lesson_named(name: str) -> Lesson:
    files = lesson_files()
    path = files[one_of("lesson", name, files)]
    status = path.stat()
    return _read_once(path, name, version=(status.st_mtime_ns, status.st_size))


def problems() -> list[str]:
    """Return what is wrong with the teacher's folder and the files in it."""
    messages = []
    folder = os.environ.get(LESSONS_VARIABLE)
    if folder:
        if not any(path.parent == Path(folder) for path in lesson_files().values()):
            messages.append(
                f"The folder of lessons must hold .toml files, but {folder!r} has none. "
                "Name another folder."
            )
        for path in Path(folder).glob("*.toml.txt"):
            messages.append(
                f"A lesson's name must end in .toml, but it is {path.name!r}. Take the .txt off."
            )
    for name in lesson_files():
        try:
            lesson_named(name)
        except ValueError as error:
            messages.append(str(error))
    return messages


def title_of(name: str) -> str:
    try:
        return lesson_named(name).title
    except ValueError:  # Opening the lesson tells why.
        return f"{name} (has an error)"


def step_of(scenario: Scenario) -> Step | None:
    """Return the open step. There is none outside a lesson, or if its file has since lost it."""
    if not scenario.lesson:
        return None
    try:
        return lesson_named(scenario.lesson).steps[scenario.step - 1]
    except (ValueError, IndexError):
        return None
