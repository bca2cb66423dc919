"""What a tab declares. Its place in the header, toolbar, exports and `View` follow from this."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from rice_dashboard.models.model import Changes, Motion
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.controls import Control
from rice_dashboard.tabs.shared.content import Experiments, NotApplicable, Suggestions, TabContent
from rice_dashboard.tabs.shared.family import family_experiments
from rice_dashboard.tabs.shared.key_numbers import Cell, time_scales_card
from rice_dashboard.tabs.shared.script import usual_script
from rice_dashboard.tabs.shared.sidebar import method_controls, usual_settings
from rice_dashboard.tabs.shared.work import Work, simulate_intensities

Controls = Callable[[Scenario], list[Control]]
Results = Sequence[Any]  # of the slow work: one for each experiment, or none so far


def no_controls(scenario: Scenario) -> list[Control]:
    return []


def no_experiments(scenario: Scenario) -> Experiments:
    return ()


def any_model(scenario: Scenario) -> None:
    """Accept every model."""


class _Alternative(NamedTuple):
    """Why a kind of motion is not linear, and the nearest setting that is."""

    reason: str
    label: str
    changes: Changes


_ALTERNATIVES = {
    Motion.NONLINEAR: _Alternative(
        "This does not apply to a Duffing oscillator: it needs a linear force, under which the "
        "motion is Gaussian.",
        "Use a linear force",
        {"process": "damped"},
    ),
    Motion.RESET: _Alternative(
        "This does not apply under resetting, which makes the motion other than Gaussian.",
        "Stop resetting",
        {"reset_rate": 0.0},
    ),
    Motion.SPECTRAL: _Alternative(
        "This needs an equation of motion and a start, and a spectrum has neither.",
        "Use the damped oscillator",
        {"process": "damped"},
    ),
}


def require_linear(scenario: Scenario, first_suggestions: Suggestions | None = None) -> None:
    """Refuse a model to which the formulas of the paper do not apply."""
    if scenario.model.is_linear:
        return
    alternative = _ALTERNATIVES[scenario.model.motion]
    raise NotApplicable(
        alternative.reason,
        {
            **(first_suggestions or {}),
            "Back to its crossings": {"view": "crossings", "plots": "all"},
            alternative.label: alternative.changes,
        },
    )


def require_gaussian(scenario: Scenario) -> None:
    """Accept a spectrum as well as a linear process."""
    if scenario.model.motion is not Motion.SPECTRAL:
        require_linear(scenario)


@dataclass(frozen=True, kw_only=True)
class Section:
    """One of the things that a tab can show, such as a topic of Theory. Only `draw` is needed."""

    draw: Callable[[Scenario, Results], TabContent]
    """Runs in a worker process at every move of a slider, and again as the results arrive."""

    needs: Callable[[Scenario], None] = require_linear
    """Raises `NotApplicable` for a model that this section cannot show."""

    experiments: Callable[[Scenario], Experiments] = no_experiments
    """What the tab's slow work is to be done for."""

    exact_result: Callable[[Scenario], Any] = lambda experiment: None
    """For a page without a server: the part of an experiment's result that needs no simulation."""

    controls: Controls = no_controls
    """Its part of the sidebar, which stands below the controls of the model."""

    simulation_controls: Controls = method_controls
    """What the sidebar offers in its fold "Simulation settings", if there are experiments."""

    more_settings: Controls = usual_settings
    """Its part of the sidebar's fold "More settings"."""

    folds_residuals: bool = True
    """Whether the page leaves out a chart named "residual" until the visitor asks for it."""

    rates_table: bool = False
    """Whether a card lists each level's long-time rate and expected crossings."""

    time_scales: Callable[[Scenario], dict[str, Cell]] = time_scales_card
    """The card that is shown, unless it is empty, if the content has no cards of its own."""

    presenter_keys: tuple[str, ...] = ("u", "t_max")
    """The keys that the presenter mode and a saved page offer beside those of the model."""

    script: Callable[[Scenario, Experiments], str] = usual_script
    """The Python statements that get its numbers from the public functions."""


@dataclass(frozen=True, kw_only=True)
class Tab:
    """A tab, which is `TAB` in the file tab.py of its folder. Only `section` is needed."""

    section: Callable[[Scenario], Section]
    """Chooses what the tab shows."""

    toolbar: Controls = no_controls
    """The row above the plots."""

    sidebar: Controls | None = None
    """A whole sidebar, in place of the one that is put together from the model and the section."""

    work: Work = simulate_intensities
    """The slow work, which runs in the background and is shared between visitors."""

    has_verdict: bool = True
    """Whether the results are `Comparison`s, so that a card can say if they agree with theory."""

    uses_record: bool = False
    """Whether it shows the visitor's record rather than a model. The one result is then an
    `Outcome`, which stays out of links and of the work that visitors share."""

    notes: Callable[[Scenario], str] | None = None
    """HTML to be read beside the plots, with formulas between dollar signs."""

    intensities: Callable[[Scenario], Experiments] = family_experiments
    """What `rice-dashboard simulate` tabulates for a link to this tab."""

    file_key: str = "view"
    """The key after whose value a downloaded file is named."""
