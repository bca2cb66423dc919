"""The table of `rice-dashboard simulate`, with a row for each process, level, direction and bin."""

import csv
import io
from collections.abc import Sequence
from importlib.metadata import version

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.models.menu import model_parameters
from rice_dashboard.notation.spreadsheets import cell
from rice_dashboard.notation.typed import spell
from rice_dashboard.parameters.numbers import Number
from rice_dashboard.scenario.links import to_plain_query
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.crossings.tab import section_for
from rice_dashboard.tabs.registry import tab_of
from rice_dashboard.tabs.shared.comparison import ROW_DIRECTIONS, Comparison
from rice_dashboard.tabs.shared.content import Experiments

# Every table has these columns. Any other parameter of a model gets one where it is in use.
_COEFFICIENTS = ("beta", "omega0", "k", "gamma", "x0", "y0")
_RESULTS = (
    "level",
    "direction",
    "t_start",
    "t_end",
    "theory",
    "simulation",
    "error",
    "trajectories",
)


def tabulated(scenario: Scenario) -> Experiments:
    """Return what the page simulates, or for a tab without intensities, what Crossings would."""
    if not scenario.model.is_linear:
        return section_for(scenario.model.motion).experiments(scenario)[:1]
    return tab_of(scenario).intensities(scenario)


def source(scenario: Scenario) -> str:
    """Return the first line of a file, which holds the version and the link."""
    return f"# rice-dashboard {version('rice-dashboard')}: /app?{to_plain_query(scenario)}\n"


def _is_in_use(experiment: Scenario, key: str) -> bool:
    declaration = experiment.declaration(key)
    if isinstance(declaration, Number) and declaration.goes_with:
        return experiment.model.uses(key)
    return experiment.has(key) and bool(experiment[key])


def _extra_columns(experiments: Experiments) -> list[str]:
    return [
        key
        for key, declaration in model_parameters().items()
        if isinstance(declaration, Number)
        and key not in _COEFFICIENTS
        and any(_is_in_use(experiment, key) for experiment in experiments)
    ]


def _rows(
    experiment: Scenario, counts: Array, comparison: Comparison | None, extra_columns: list[str]
) -> list[list[object]]:
    coefficients = experiment.model.constant_coefficients()
    before = [spell(coefficients.get(key)) for key in _COEFFICIENTS]
    after = [spell(experiment[key] if experiment.has(key) else 0.0) for key in extra_columns]
    edges = experiment.edges
    theory = counts / np.diff(edges)
    if comparison is None:
        simulated = error = np.full(counts.shape, np.nan)
        trajectories = 0
    else:
        simulated, error = comparison.simulated, comparison.error
        trajectories = comparison.trajectories

    rows: list[list[object]] = []
    shape = len(experiment.u), len(ROW_DIRECTIONS), experiment.bins
    for level, direction, bin_ in np.ndindex(shape):
        place = direction, level, bin_
        numbers = [edges[bin_], edges[bin_ + 1], theory[place], simulated[place], error[place]]
        series = [spell(experiment.u[level]), ROW_DIRECTIONS[direction]]
        cells = [cell(float(number)) for number in numbers]
        rows.append([*before, *series, *cells, trajectories, *after])
    return rows


def intensity_csv(
    scenario: Scenario,
    experiments: Experiments,
    counts: Sequence[Array],
    comparisons: Sequence[Comparison | None],
) -> str:
    """Write the table. A comparison is None if its simulation was stopped before any result."""
    text = io.StringIO()
    text.write(source(scenario))
    done = sum(comparison.trajectories for comparison in comparisons if comparison)
    wanted = scenario.trajectories * len(experiments)
    if done < wanted:
        text.write(f"# partial: {done} of {wanted} trajectories\n")

    table = csv.writer(text, lineterminator="\n")
    extra_columns = _extra_columns(experiments)
    table.writerow([*_COEFFICIENTS, *_RESULTS, *extra_columns])
    for experiment, exact, comparison in zip(experiments, counts, comparisons, strict=True):
        table.writerows(_rows(experiment, exact, comparison, extra_columns))
    return text.getvalue()
