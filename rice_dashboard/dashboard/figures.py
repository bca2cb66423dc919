"""The caption of the open figure of the paper."""

from rice_dashboard.dashboard.markup import button
from rice_dashboard.scenario.edits import is_changed
from rice_dashboard.scenario.figures import FIGURES, PAPER_TRAJECTORIES
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.views import experiments


def caption(s: Scenario) -> str:
    """Empty without a figure, or on another tab."""
    if not s.figure or s.view != (figure := FIGURES[s.figure]).scenario.view:
        return ""
    text = (
        f"<b>Figure {s.figure}{' (changed)' * is_changed(s)}. {figure.title}.</b> {figure.caption}"
    )
    rough = bool(experiments(s)) and s.trajectories < PAPER_TRAJECTORIES
    buttons = [
        button("10⁶ trajectories", f"trajectories={PAPER_TRAJECTORIES}") * rough,
        button(
            "Previous figure", f"figure={(s.figure - 2) % len(FIGURES) + 1}", "icon", "chevron_left"
        ),
        button("Next figure", f"figure={s.figure % len(FIGURES) + 1}", "icon", "chevron_right"),
        button("Close the caption", "figure=0", "icon", "close"),
    ]
    return f'<div class="bar figure"><p>{text}</p><div class="row">{"".join(buttons)}</div></div>'
