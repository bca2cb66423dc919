"""The bar above the plots that leads through a lesson, or else holds a figure's caption."""

import re
from html import escape
from typing import Any

from rice_dashboard.dashboard.caption import caption
from rice_dashboard.dashboard.markup import Buttons, button
from rice_dashboard.dashboard.store import Store
from rice_dashboard.scenario.edits import is_changed
from rice_dashboard.scenario.lesson_file import Step
from rice_dashboard.scenario.lessons import lesson_files, lesson_named, step_of
from rice_dashboard.scenario.scenario import Scenario


def _way_onward(scenario: Scenario, steps: int) -> tuple[str, str]:
    """Return the label and the action of the main button."""
    if scenario.reveal == "off":
        return "Reveal", "reveal=on"
    if scenario.step < steps:
        return "Next step", f"step={scenario.step + 1}"
    names = list(lesson_files())
    later_lessons = names[names.index(scenario.lesson) + 1 :]
    if later_lessons:
        return "Next lesson", f"lesson={later_lessons[0]}"
    return "Finish", "lesson="


def _back_and_onward(scenario: Scenario, steps: int) -> str:
    """In the presenter mode these answer to the two keys of a remote control."""
    back_key, onward_key = ("PageUp", "PageDown") if scenario.present == "on" else ("", "")
    back = ""
    if scenario.reveal == "on":
        back = button("Back", "reveal=off", keyshortcuts=back_key)
    elif scenario.step > 1:
        back = button("Back", f"answer={scenario.step - 1}", keyshortcuts=back_key)
    label, action = _way_onward(scenario, steps)
    return back + button(label, action, "main", keyshortcuts=onward_key)


def _top_row(scenario: Scenario) -> str:
    lesson = lesson_named(scenario.lesson)
    steps = []
    for number in range(1, len(lesson.steps) + 1):
        current = "step" if number == scenario.step else ""
        steps.append(button(str(number), f"step={number}", label=f"Step {number}", current=current))
    parts = [f"<h2>{escape(lesson.title)}</h2>", f'<div class="row steps">{"".join(steps)}</div>']
    if is_changed(scenario):
        parts.append(button("Changed: restore this step", f"reveal={scenario.reveal}"))
    parts.append(_back_and_onward(scenario, len(lesson.steps)))
    parts.append(button("Close the lesson", "lesson=", "icon", "close"))
    return f'<div class="row">{"".join(parts)}</div>'


def _question(step: Step) -> str:
    choices = [
        button(choice, f"guess={number}", "outlined")
        for number, choice in enumerate(step.choices, start=1)
    ]
    return f'<p><b>Predict.</b> {escape(step.predict)}</p><div class="row">{"".join(choices)}</div>'


def _verdict(step: Step, guess: int | None) -> str:
    if not step.choices:
        return ""
    right_answer = escape(step.choices[step.answer - 1].rstrip("."))
    if guess == step.answer:
        return f"<b>✓ {right_answer}.</b> "
    if guess is None or guess > len(step.choices):  # The lesson's file may have changed since.
        return f"<b>{right_answer}.</b> "
    return f"Not “{escape(step.choices[guess - 1])}”. <b>{right_answer}.</b> "


def _answer(scenario: Scenario, step: Step, guess: int | None) -> str:
    asked = step.predict
    if scenario.present == "on":  # There is room only for the question's last sentence.
        asked = re.split(r"(?<=\.)\s", asked)[-1]
    explanation = _verdict(step, guess) + escape(step.explain)
    return f'<p class="asked">{escape(asked)}</p><p>{explanation}</p>'


def _lesson(scenario: Scenario, step: Step, guess: int | None) -> str:
    body = _answer(scenario, step, guess) if scenario.reveal == "on" else _question(step)
    return f'<section class="bar lesson" aria-label="Lesson">{_top_row(scenario)}{body}</section>'


def guide(store: Store) -> Any:
    guesses: dict[tuple[str, int], int] = {}  # by lesson and step

    def place() -> tuple[str, int]:
        return store.scenario.lesson, store.scenario.step

    def act(key: str, value: str) -> None:
        if key == "guess":
            guesses[place()] = int(value)
            store.change("reveal", "on")
            return
        if store.scenario.reveal == "off":
            guesses.pop(place(), None)
        store.change(key, value)

    def redraw() -> None:
        scenario = store.scenario
        step = step_of(scenario)
        html = _lesson(scenario, step, guesses.get(place())) if step else caption(scenario)
        bar.param.update(html=html, visible=bool(html))

    bar = Buttons(act, live=True, sizing_mode="stretch_width", margin=(6, 12, 2, 12))
    redraw()
    store.on_change(redraw)
    return bar
