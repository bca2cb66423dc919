"""The caption of the open figure of the paper."""

from ..scenario.edits import is_changed
from ..scenario.figures import FIGURES, PAPER_TRAJECTORIES
from ..scenario.scenario import Scenario
from ..sheets.views import experiments
from .markup import button


def caption(s: Scenario) -> str:
    """Empty without a figure, or on another tab."""
    if not s.figure or s.view != (figure := FIGURES[s.figure]).scenario.view:
        return ""
    text = f"<b>Figure {s.figure}{' (changed)' * is_changed(s)}. {figure.title}.</b> {figure.caption}"
    rough = bool(experiments(s)) and s.trajectories < PAPER_TRAJECTORIES
    buttons = [
        button("10⁶ trajectories", f"trajectories={PAPER_TRAJECTORIES}") * rough,
        button("Previous figure", f"figure={(s.figure - 2) % len(FIGURES) + 1}", "icon", "chevron_left"),
        button("Next figure", f"figure={s.figure % len(FIGURES) + 1}", "icon", "chevron_right"),
        button("Close the caption", "figure=0", "icon", "close"),
    ]
    return f'<div class="bar figure"><p>{text}</p><div class="row">{"".join(buttons)}</div></div>'
