"""The bar above the plots that leads through a lesson, or else holds a figure's caption."""

import re
from html import escape

from rice_dashboard.dashboard.parts.caption import caption
from rice_dashboard.dashboard.parts.form import Form
from rice_dashboard.dashboard.parts.markup import true_or_false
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


def _back_and_onward(form: Form, steps: int) -> str:
    """In the presenter mode these answer to the two keys of a remote control."""
    scenario = form.store.scenario
    back_key, onward_key = ("PageUp", "PageDown") if scenario.present == "on" else (None, None)
    back = ""
    if scenario.reveal == "on":
        back = form.button("Back", "reveal=off", aria_keyshortcuts=back_key)
    elif scenario.step > 1:
        back = form.button("Back", f"answer={scenario.step - 1}", aria_keyshortcuts=back_key)
    label, action = _way_onward(scenario, steps)
    return back + form.button(label, action, style="main", aria_keyshortcuts=onward_key)


def _step_button(form: Form, number: int) -> str:
    current = "step" if number == form.store.scenario.step else None
    return form.button(
        str(number), f"step={number}", aria_label=f"Step {number}", aria_current=current
    )


def _top_row(form: Form) -> str:
    scenario = form.store.scenario
    lesson = lesson_named(scenario.lesson)
    steps = "".join(_step_button(form, number) for number in range(1, len(lesson.steps) + 1))
    parts = [f"<h2>{escape(lesson.title)}</h2>", f'<div class="row steps">{steps}</div>']
    if is_changed(scenario):
        parts.append(form.button("Changed: restore this step", f"reveal={scenario.reveal}"))
    parts.append(_back_and_onward(form, len(lesson.steps)))
    parts.append(form.button("Close the lesson", "lesson=", style="icon", icon_name="close"))
    return f'<div class="row">{"".join(parts)}</div>'


def _choice_button(form: Form, number: int, choice: str) -> str:
    """A choice is only marked, so that a class can vote before the answer is revealed."""
    place = form.store.scenario.lesson, form.store.scenario.step

    def mark() -> None:
        form.memory.guesses[place] = number

    is_marked = true_or_false(form.memory.guesses.get(place) == number)
    return form.button(choice, f"guess {number}", mark, style="outlined", aria_pressed=is_marked)


def _question(form: Form, step: Step) -> str:
    choices = "".join(
        _choice_button(form, number, choice) for number, choice in enumerate(step.choices, start=1)
    )
    if (form.store.scenario.lesson, form.store.scenario.step) in form.memory.guesses:
        choices += "<small>Marked. Press Reveal to see the answer.</small>"
    return f'<p><b>Predict.</b> {escape(step.predict)}</p><div class="row">{choices}</div>'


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


def guide(form: Form) -> str:
    scenario = form.store.scenario
    step = step_of(scenario)
    if step is None:
        return caption(form)
    place = scenario.lesson, scenario.step
    if scenario.reveal == "on":
        body = _answer(scenario, step, form.memory.guesses.get(place))
    else:
        body = _question(form, step)
    return f'<section class="bar lesson" aria-label="Lesson">{_top_row(form)}{body}</section>'
