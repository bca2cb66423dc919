"""The controls that hold no value of a key: texts, the equation, the progress bar and buttons."""

from html import escape

from rice_dashboard.dashboard.parts.form import Form
from rice_dashboard.dashboard.parts.markup import attributes, explained, with_formulas
from rice_dashboard.notation.terms import help_of
from rice_dashboard.tabs.controls import Button, Equation, Gap, Heading, Progress, Remark, Values

_ABOUT_THE_EQUATION = (
    "X is the position, with one dot for its velocity and two for its acceleration. "
    "The random force is ξ, or ζ if it is coloured."
)


def heading(form: Form, control: Heading) -> str:
    return f"<h2>{escape(control.text)}</h2>"


def remark(form: Form, control: Remark) -> str:
    paragraphs = "".join(f"<p><small>{escape(text)}</small></p>" for text in control.paragraphs)
    return f"<div>{paragraphs}</div>"


def values(form: Form, control: Values) -> str:
    cells = "".join(
        f"<span><small>{explained(escape(name), help_of(name))} =</small> {escape(value)}</span>"
        for name, value in control.values.items()
    )
    return f'<div class="card derived">{cells}</div>'


def gap(form: Form, control: Gap) -> str:
    return '<div class="gap"></div>'


def equation(form: Form, control: Equation) -> str:
    """A line may break between the two sides."""
    model = form.store.scenario.model
    left, right = model.equation()
    formula = with_formulas(f"${escape(left)}$<wbr>${{}}= {escape(right)}$", style="equation")
    help_line = attributes(aria_description=f"{model.summary} {_ABOUT_THE_EQUATION}".strip())
    return f'<div tabindex="0" data-key="equation"{help_line}>{formula}</div>'


def button(form: Form, control: Button) -> str:
    return form.button(
        control.label,
        f"press {control.label}",
        lambda: form.store.update(control.changes),
        icon_name=control.icon,
        style="main" if control.prominent else "",
        aria_description=control.hint or None,
    )


def progress(form: Form, control: Progress) -> str:
    done = form.simulation.trajectories
    wanted = max(form.store.scenario.trajectories, done)
    status = {
        "waiting": "Starting…",
        "compiling": "Preparing the simulator…",
        "running": f"{done:,} of {wanted:,}",
        "done": f"{done:,} trajectories",
        "stopped": f"Stopped at {done:,}",
        "refused": "Not simulated",
    }[form.simulation.phase]
    if form.simulation.is_busy:
        label, icon_name, command = "Stop", "stop", form.commands.stop
    else:
        label, icon_name, command = "Run", "play", form.commands.run
    switch = form.button(
        label, label, command, style="outlined", icon_name=icon_name, data_key="run or stop"
    )
    share = 1 if form.simulation.phase == "done" else done / wanted
    bar = f'<progress aria-label="Simulation" value="{share:.4f}"></progress>'
    return (
        '<div class="progress" data-key="progress">'
        f"<div>{bar}<small>{status}</small></div>{switch}</div>"
    )
