"""Reads a lesson from its TOML file. The format is described in docs/lessons.md."""

import codecs
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rice_dashboard.arguments import one_of, shown, whole
from rice_dashboard.models.menu import model_parameters
from rice_dashboard.parameters.numbers import Number
from rice_dashboard.scenario.keys import MOST_STEPS
from rice_dashboard.scenario.query import pin_of, query_of, read
from rice_dashboard.scenario.scenario import Scenario

FORMAT = 1
# Beside the process and its numbers, a step may ask for the controls of these keys.
VIEW_CONTROLS = ("u", "t_max", "t", "collapse", "sides", "t_axis", "mu_axis", "show")

_MOST_BYTES = 100_000
# TOML would turn the backslashes of LaTeX into tabs and backspaces. Its own \n and \u are fine.
_LATEX = re.compile(r"\\(nu\b|(?![nuU])[a-zA-Z]{2,})")
_TYPE_NAMES = {
    str: "text in quotes",
    int: "a whole number",
    bool: "true or false",
    list: "a list in [ ]",
}
_LESSON_KEYS: dict[str, type] = {"format": int, "title": str, "step": list}
_STEP_KEYS: dict[str, type] = {
    "link": str,
    "predict": str,
    "choices": list,
    "answer": int,
    "reveal": str,
    "pin": bool,
    "explain": str,
    "controls": list,
    "one_path": bool,
}

Table = dict[str, Any]


@dataclass(frozen=True)
class Step:
    """A question, with the scenarios that are shown before and after its answer is revealed."""

    before: Scenario
    after: Scenario
    predict: str
    choices: tuple[str, ...]
    answer: int  # It is counted from 1, and is 0 without choices.
    explain: str
    controls: tuple[str, ...] | None  # for the presenter mode. None stands for the usual ones.
    one_path: bool  # Whether a plot of paths alone shows only the first, with the levels.

    def scenario(self, reveal: str) -> Scenario:
        return self.after if reveal == "on" else self.before


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[Step, ...]


def _checked_table(table: object, types: dict[str, type], needed: tuple[str, ...]) -> Table:
    """Return a table with its keys in lower case, if each is known and has the right type."""
    if not isinstance(table, dict):
        raise ValueError(
            f"A step must be a table, but it is {shown(table)}. Begin each with a line [[step]]."
        )
    checked = {one_of("A key", key.lower(), types): value for key, value in table.items()}
    for key, value in checked.items():
        if type(value) is not types[key]:
            remedy = (
                "Begin each step with a line [[step]]" if key == "step" else "Write it that way"
            )
            raise ValueError(
                f"{key} must be {_TYPE_NAMES[types[key]]}, but it is {shown(value)}. {remedy}."
            )
    for key in needed:
        if not checked.get(key):
            raise ValueError(
                f"{' and '.join(needed)} are needed, but {key} is missing or empty. Add it."
            )
    return checked


def _scenario_of(link: str, start: Scenario | None = None) -> Scenario:
    """Read a link as changes to `start`, unless it is a whole address or names a figure."""
    query = query_of(link)
    if "lesson" in query:
        raise ValueError(
            f"A link cannot lead into a lesson, but it is {shown(link)}. "
            "Close that one, and copy again."
        )
    stands_alone = "?" in link or "figure" in query
    scenario, objections = read(query, None if stands_alone else start)
    if objections:
        raise ValueError(objections[0].reason)
    return scenario.replace(figure=0, **Scenario().look())


def _answer_of(table: Table, choices: tuple[str, ...]) -> int:
    if "answer" in table and not choices:
        raise ValueError(
            "answer counts among the choices, but there are none. Add choices, or leave it out."
        )
    if not choices:
        return 0
    if "answer" not in table:
        raise ValueError(
            "choices need an answer, but there is none. "
            "Add the number of the right one, as in answer = 1."
        )
    return whole("answer", table["answer"], 1, len(choices))


def _controls_of(table: Table) -> tuple[str, ...] | None:
    if "controls" not in table:
        return None
    numbers = [key for key, declared in model_parameters().items() if isinstance(declared, Number)]
    allowed = ["process", *numbers, *VIEW_CONTROLS]
    return tuple(one_of("A control", key, allowed) for key in table["controls"])


def _read_step(written: object, lesson: str, number: int) -> Step:
    table = _checked_table(written, _STEP_KEYS, needed=("predict", "explain"))
    choices = tuple(str(choice) for choice in table.get("choices", ()))
    answer = _answer_of(table, choices)
    before = _scenario_of(table.get("link", ""))
    after = _scenario_of(table.get("reveal", ""), start=before)
    if table.get("pin"):
        after = after.replace(pin=pin_of(before))
    return Step(
        before=before.replace(lesson=lesson, step=number),
        after=after.replace(lesson=lesson, step=number, reveal="on"),
        predict=table["predict"].strip(),
        choices=choices,
        answer=answer,
        explain=table["explain"].strip(),
        controls=_controls_of(table),
        one_path=table.get("one_path", False),
    )


def _read_text(path: Path) -> str:
    size = path.stat().st_size
    if size > _MOST_BYTES:
        raise ValueError(
            f"A lesson may have up to {_MOST_BYTES:,} bytes, but this has {size:,}. Split it."
        )
    data = path.read_bytes()
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(
            f"A lesson must be in UTF-8, but line {line} is not. Save it as UTF-8."
        ) from error


def _read_document(path: Path) -> Table:
    text = _read_text(path)
    latex = _LATEX.search(text)
    if latex:
        raise ValueError(
            f"A lesson cannot hold LaTeX, but it has {latex[0]}. "
            "Type the symbol itself, as in β or ω₀."
        )
    try:
        document = tomllib.loads("\n".join(text.splitlines()))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ValueError(
            f'A lesson must be TOML: {error}. Write key = "text", with straight quotes.'
        ) from error
    version = document.get("format")
    if type(version) is int and version != FORMAT:
        raise ValueError(
            f"format must be {FORMAT}, but it is {shown(version)}. Upgrade the dashboard."
        )
    return document


def read_lesson(path: Path, name: str) -> Lesson:
    """Read the lesson that links call `name`. A refusal names the file and the step."""
    where = path.name
    steps = []
    try:
        table = _checked_table(_read_document(path), _LESSON_KEYS, needed=("title", "step"))
        whole("The number of steps", len(table["step"]), 1, MOST_STEPS)
        for number, written in enumerate(table["step"], start=1):
            where = f"{path.name}, step {number}"
            steps.append(_read_step(written, name, number))
    except OSError as error:
        raise ValueError(f"{where}: {error.strerror or error}") from error
    except ValueError as error:
        raise ValueError(f"{where}: {error}") from error
    return Lesson(table["title"].strip(), tuple(steps))
