"""A sheet as a file: a picture of its charts, or their numbers. And the figures of the paper, as both."""

import csv
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from rice_dashboard.charts.alt_text import summary
from rice_dashboard.charts.matplotlib_picture import FORMATS, picture
from rice_dashboard.charts.table import points, points_csv
from rice_dashboard.notation.spreadsheets import cell
from rice_dashboard.runner.threads import threads
from rice_dashboard.runner.workers import WorkerFactory
from rice_dashboard.scenario.figures import FIGURES
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.intensity_table import source
from rice_dashboard.tabs.shared.comparison import exact_counts, plan_for
from rice_dashboard.tabs.shared.content import TabContent
from rice_dashboard.tabs.shared.simulation_group import Comparisons, SimulationGroup
from rice_dashboard.tabs.shared.verdict import verdict
from rice_dashboard.tabs.views import experiments, sheet

FORMS = ("csv", *FORMATS)


def exported(s: Scenario, shown: TabContent, form: str, notes: tuple[str, ...] = ()) -> bytes:
    """Either kind of file holds the version and the link, and the `notes`."""
    origin = f"# rice-dashboard {version('rice-dashboard')}\n" if s.view == "data" else source(s)
    if form == "csv":
        return points_csv(shown.charts, origin, notes).encode()
    description = " ".join([*map(summary, shown.charts), *notes, origin[2:-1]])
    return picture(shown.charts, form, description, shown.beside, shown.headline)


def simulated(
    s: Scenario,
    progress: Callable[[float], None] = lambda _: None,
    workers: WorkerFactory = threads,
) -> Comparisons:
    wanted = experiments(s)
    trial = SimulationGroup(wanted, [*map(plan_for, wanted)], [*map(exact_counts, wanted)], workers)
    return trial.wait(lambda done: progress(done / s.trajectories / len(wanted)))


def write_figure(
    s: Scenario,
    folder: Path,
    suffix: str,
    progress: Callable[[float], None],
    workers: WorkerFactory,
) -> str:
    """Write figure-NN with the suffix, and with .csv in the units of its axes. Returns the verdict, if it has one."""
    found, figure = simulated(s, progress, workers), FIGURES[s.figure]
    chart = max(sheet(s, found).charts, key=lambda chart: chart.height)
    stem = folder / f"figure-{s.figure:02}"
    stem.with_suffix(f".{suffix}").write_bytes(
        picture([chart], suffix, f"{figure.title}. {figure.caption}")
    )
    with stem.with_suffix(".csv").open("w", encoding="utf-8", newline="") as file:
        file.write(f"# Figure {s.figure}. {figure.title}\n{source(s)}")
        table = csv.writer(file, lineterminator="\n")
        table.writerow(
            ["series", "kind", chart.x.label, chart.y.label, "standard error", "upper limit"]
        )
        for name, kind, x, *values in points(chart):
            table.writerow(
                [
                    name,
                    kind,
                    cell(x / chart.x.scale),
                    *(cell(value / chart.y.scale) for value in values),
                ]
            )
    return verdict(found).headline if found else ""
