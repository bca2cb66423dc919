"""The bar above the plots that leads through a lesson: predict, reveal, explain. Or it holds a figure's caption."""

import re
from html import escape
from typing import Any

from rice_dashboard.dashboard.figures import caption
from rice_dashboard.dashboard.markup import Buttons, button
from rice_dashboard.dashboard.store import Store
from rice_dashboard.scenario.edits import is_changed
from rice_dashboard.scenario.lesson_file import Step
from rice_dashboard.scenario.lessons import lesson_files, lesson_named, step_of
from rice_dashboard.scenario.scenario import Scenario


def _moves(s: Scenario, steps: int) -> str:
    """In the presenter mode they answer to the two keys of a remote control."""
    names = [*lesson_files(), ""]
    following = names[names.index(s.lesson) + 1]
    if s.reveal == "off":
        back, (label, onward) = f"answer={s.step - 1}" * (s.step > 1), ("Reveal", "reveal=on")
    elif s.step < steps:
        back, (label, onward) = "reveal=off", ("Next step", f"step={s.step + 1}")
    else:
        back, (label, onward) = (
            "reveal=off",
            ("Next lesson" if following else "Finish", f"lesson={following}"),
        )
    up, down = (key * (s.present == "on") for key in ("PageUp", "PageDown"))
    return button("Back", back, keyshortcuts=up) * bool(back) + button(
        label, onward, "main", keyshortcuts=down
    )


def _explanation(step: Step, guess: int) -> str:
    verdict = ""
    if step.choices:
        right = escape(step.choices[step.answer - 1].rstrip("."))
        wrong = (
            f"Not “{escape(step.choices[guess - 1])}”. " if guess and guess != step.answer else ""
        )
        verdict = f"{wrong}<b>{'✓ ' * (guess == step.answer)}{right}.</b> "
    return f"<p>{verdict}{escape(step.explain)}</p>"


def _lesson(s: Scenario, step: Step, guess: int) -> str:
    lesson = lesson_named(s.lesson)
    numbers = range(1, len(lesson.steps) + 1)
    places = (
        button(str(n), f"step={n}", label=f"Step {n}", current="step" * (n == s.step))
        for n in numbers
    )
    changed = button("Changed: restore this step", f"reveal={s.reveal}") * is_changed(s)
    top = f'<h2>{escape(lesson.title)}</h2><div class="row steps">{"".join(places)}</div>{changed}'
    top += _moves(s, len(numbers)) + button("Close the lesson", "lesson=", "icon", "close")
    if s.reveal == "on":
        asked = re.split(r"(?<=\.)\s", step.predict)[-1] if s.present == "on" else step.predict
        body = f'<p class="asked">{escape(asked)}</p>{_explanation(step, guess)}'
    else:
        choices = (
            button(choice, f"guess={n}", "outlined") for n, choice in enumerate(step.choices, 1)
        )
        body = f'<p><b>Predict.</b> {escape(step.predict)}</p><div class="row">{"".join(choices)}</div>'
    return f'<section class="bar lesson" aria-label="Lesson"><div class="row">{top}</div>{body}</section>'


def guide(store: Store) -> Any:
    guesses: dict[tuple[str, int], int] = {}

    def act(key: str, value: str) -> None:
        place = store.scenario.lesson, store.scenario.step
        if key == "guess":
            guesses[place], key, value = int(value), "reveal", "on"
        elif store.scenario.reveal == "off":
            guesses.pop(place, None)
        store.change(key, value)

    def redraw(*_: Any) -> None:
        s = store.scenario
        step, guess = step_of(s), guesses.get((s.lesson, s.step), 0)
        html = _lesson(s, step, guess * (guess <= len(step.choices))) if step else caption(s)
        bar.param.update(html=html, visible=bool(html))

    bar = Buttons(act, live=True, sizing_mode="stretch_width", margin=(6, 12, 2, 12))
    store.param.watch(redraw, "scenario", precedence=3)
    redraw()
    return bar
