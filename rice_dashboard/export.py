"""A tab's content as a file, of its pictures or its numbers. And the paper's figures, as both."""

import csv
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from rice_dashboard.charts.alt_text import summary
from rice_dashboard.charts.chart import Chart
from rice_dashboard.charts.matplotlib_picture import FORMATS, picture
from rice_dashboard.charts.table import points, points_csv
from rice_dashboard.notation.spreadsheets import cell
from rice_dashboard.runner.workers import WorkerFactory
from rice_dashboard.scenario.figures import FIGURES
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.intensity_table import source
from rice_dashboard.tabs.registry import content_of, experiments, tab_of
from rice_dashboard.tabs.shared.comparison import exact_counts, plan_for
from rice_dashboard.tabs.shared.content import TabContent
from rice_dashboard.tabs.shared.simulation_group import SimulationGroup
from rice_dashboard.tabs.shared.verdict import verdict

FORMS = ("csv", *FORMATS)


def exported(
    scenario: Scenario,
    content: TabContent,
    form: str,
    notes: tuple[str, ...] = (),
    above: Chart | None = None,
) -> bytes:
    """Return a file in one of `FORMS`. It holds the version, the link and the `notes`.

    A picture may have a chart `above` those of the content.
    """
    if tab_of(scenario).uses_record:  # A link would not bring the record back.
        first_line = f"# rice-dashboard {version('rice-dashboard')}\n"
    else:
        first_line = source(scenario)
    if form == "csv":
        return points_csv(content.charts, first_line, notes).encode()
    summaries = [summary(chart) for chart in content.charts]
    origin = first_line.removeprefix("# ").removesuffix("\n")
    description = " ".join([*summaries, *notes, origin])
    return picture(content.charts, form, description, content.beside, content.headline, above)


def _write_points(chart: Chart, path: Path, heading: str) -> None:
    """Write a chart's numbers in the units of its axes."""
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(heading)
        table = csv.writer(file, lineterminator="\n")
        table.writerow(
            ["series", "kind", chart.x.label, chart.y.label, "standard error", "upper limit"]
        )
        for series, kind, x, *heights in points(chart):
            scaled_heights = [cell(height / chart.y.scale) for height in heights]
            table.writerow([series, kind, cell(x / chart.x.scale), *scaled_heights])


def write_figure(
    scenario: Scenario,
    folder: Path,
    suffix: str,
    progress: Callable[[float], None],
    workers: WorkerFactory,
) -> str:
    """Simulate a figure, and write its main chart to figure-NN, with the suffix and with .csv.

    `progress` is told what fraction is done. The verdict is returned, if there is one.
    """
    wanted = experiments(scenario)
    plans = [plan_for(experiment) for experiment in wanted]
    counts = [exact_counts(experiment) for experiment in wanted]
    group = SimulationGroup(wanted, plans, counts, workers)
    comparisons = group.wait(lambda done: progress(done / scenario.trajectories / len(wanted)))

    figure = FIGURES[scenario.figure]
    chart = max(content_of(scenario, comparisons).charts, key=lambda chart: chart.height)
    stem = folder / f"figure-{scenario.figure:02}"
    description = f"{figure.title}. {figure.caption}"
    stem.with_suffix(f".{suffix}").write_bytes(picture([chart], suffix, description))
    heading = f"# Figure {scenario.figure}. {figure.title}\n{source(scenario)}"
    _write_points(chart, stem.with_suffix(".csv"), heading)
    return verdict(comparisons).headline if comparisons else ""
