"""The caption of the open figure of the paper."""

from rice_dashboard.dashboard.parts.form import Form
from rice_dashboard.scenario.edits import is_changed
from rice_dashboard.scenario.figures import CREDIT, FIGURES, PAPER_TRAJECTORIES
from rice_dashboard.tabs.registry import experiments


def caption(form: Form) -> str:
    """Return its HTML, which is empty without a figure, or on another tab than the figure's."""
    scenario = form.store.scenario
    number = scenario.figure
    if not number or scenario.view != FIGURES[number].scenario.view:
        return ""
    figure = FIGURES[number]
    changed = " (changed)" if is_changed(scenario) else ""
    text = f"<b>Figure {number}{changed}. {figure.title}.</b> {figure.caption}"
    text += f" <small>{CREDIT}</small>"

    previous = number - 1 if number > 1 else len(FIGURES)
    following = number + 1 if number < len(FIGURES) else 1
    buttons = []
    if experiments(scenario) and scenario.trajectories < PAPER_TRAJECTORIES:
        buttons.append(form.button("10⁶ trajectories", f"trajectories={PAPER_TRAJECTORIES}"))
    buttons += [
        form.button("Previous figure", f"figure={previous}", style="icon", icon_name="left"),
        form.button("Next figure", f"figure={following}", style="icon", icon_name="right"),
        form.button("Close the caption", "figure=0", style="icon", icon_name="close"),
    ]
    return f'<div class="bar figure"><p>{text}</p><div class="row">{"".join(buttons)}</div></div>'
