"""Reads a lesson from its TOML file. The format is in docs/lessons.md."""

import codecs
import re
import tomllib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from rice_dashboard.arguments import one_of, shown, whole
from rice_dashboard.scenario.query import pin_of, query_of, read
from rice_dashboard.scenario.rules import LOOK, PARAMETERS, WHOLE
from rice_dashboard.scenario.scenario import Scenario

FORMAT = 1
CONTROLS = (
    "process",
    *PARAMETERS,
    "u",
    "t_max",
    "t",
    "collapse",
    "sides",
    "t_axis",
    "mu_axis",
    "show",
)
_MOST_BYTES = 100_000
_LATEX = re.compile(r"\\(nu\b|(?![nuU])[a-zA-Z]{2,})")
_KINDS = {
    str: "text in quotes",
    int: "a whole number",
    bool: "true or false",
    list: "a list in [ ]",
}
_LESSON: dict[str, type] = {"format": int, "title": str, "step": list}
_STEP: dict[str, type] = {
    "link": str,
    "predict": str,
    "choices": list,
    "answer": int,
    "reveal": str,
    "pin": bool,
}
_STEP |= {"explain": str, "controls": list}


@dataclass(frozen=True)
class Step:
    before: Scenario
    after: Scenario
    predict: str
    choices: tuple[str, ...]
    answer: int  # counted from 1, or 0 without choices
    explain: str
    controls: tuple[str, ...] | None  # those of the presenter mode; None for the usual ones

    def scenario(self, reveal: str) -> Scenario:
        return self.after if reveal == "on" else self.before


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[Step, ...]


def _table(table: Any, kinds: dict[str, type], needed: tuple[str, ...]) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise ValueError(
            f"A step must be a table, but it is {shown(table)}. Begin each with a line [[step]]."
        )
    table = {one_of("A key", key.lower(), kinds): value for key, value in table.items()}
    for key, value in table.items():
        if type(value) is not kinds[key]:
            remedy = (
                "Begin each step with a line [[step]]" if key == "step" else "Write it that way"
            )
            raise ValueError(
                f"{key} must be {_KINDS[kinds[key]]}, but it is {shown(value)}. {remedy}."
            )
    if missing := [key for key in needed if not table.get(key)]:
        raise ValueError(
            f"{' and '.join(needed)} are needed, but {missing[0]} is missing or empty. Add it."
        )
    return table


def _scenario(link: str, start: Scenario | None = None) -> Scenario:
    if "lesson" in (query := query_of(link)):
        raise ValueError(
            f"A link cannot lead into a lesson, but it is {shown(link)}. Close that one, and copy again."
        )
    s, objections = read(query, None if "?" in link or "figure" in query else start)
    if objections:
        raise ValueError(objections[0].reason)
    return replace(s, figure=0, **Scenario().taken(LOOK))


def _step(table: Any, name: str, number: int) -> Step:
    table = _table(table, _STEP, ("predict", "explain"))
    choices, controls = tuple(map(str, table.get("choices", ()))), table.get("controls")
    if "answer" in table and not choices:
        raise ValueError(
            "answer counts among the choices, but there are none. Add choices, or leave it out."
        )
    if choices and "answer" not in table:
        raise ValueError(
            "choices need an answer, but there is none. Add the number of the right one, as in answer = 1."
        )
    answer = whole("answer", table.get("answer"), 1, len(choices)) if choices else 0
    before = _scenario(table.get("link", ""))
    after = _scenario(table.get("reveal", ""), before)
    after = replace(after, pin=pin_of(before)) if table.get("pin") else after
    return Step(
        replace(before, lesson=name, step=number),
        replace(after, lesson=name, step=number, reveal="on"),
        table["predict"].strip(),
        choices,
        answer,
        table["explain"].strip(),
        None if controls is None else tuple(one_of("A control", key, CONTROLS) for key in controls),
    )


def _document(path: Path) -> dict[str, Any]:
    if (size := path.stat().st_size) > _MOST_BYTES:
        raise ValueError(
            f"A lesson may have up to {_MOST_BYTES:,} bytes, but this has {size:,}. Split it."
        )
    data = path.read_bytes()
    try:
        text = data.decode(
            "utf-16" if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig"
        )
        if latex := _LATEX.search(text):  # which TOML would turn into tabs and backspaces
            raise ValueError(
                f"A lesson cannot hold LaTeX, but it has {latex[0]}. Type the symbol itself, as in β or ω₀."
            )
        return tomllib.loads("\n".join(text.splitlines()))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(
            f"A lesson must be in UTF-8, but line {line} is not. Save it as UTF-8."
        ) from error
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ValueError(
            f'A lesson must be TOML: {error}. Write key = "text", with straight quotes.'
        ) from error


def read_lesson(path: Path, name: str) -> Lesson:
    """A refusal names the file and the step."""
    where = path.name
    try:
        document = _document(path)
        if type(document.get("format")) is int and document["format"] != FORMAT:
            raise ValueError(
                f"format must be {FORMAT}, but it is {shown(document['format'])}. Upgrade the dashboard."
            )
        table, steps = _table(document, _LESSON, ("title", "step")), []
        whole("The number of steps", len(table["step"]), *WHOLE["step"])
        for number, step in enumerate(table["step"], 1):
            where = f"{path.name}, step {number}"
            steps.append(_step(step, name, number))
    except (ValueError, OSError) as error:
        raise ValueError(f"{where}: {getattr(error, 'strerror', None) or error}") from error
    return Lesson(table["title"].strip(), tuple(steps))
