"""A sheet as a file: a picture of its charts, or their numbers. And the figures of the paper, as both."""

import csv
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from .plots.paper import FORMATS, picture
from .results.comparison import exact_counts, plan_for
from .results.trial import Found, Trial
from .results.verdict import verdict
from .runner.threads import threads
from .runner.workers import Hire
from .scenario.figures import FIGURES
from .scenario.scenario import Scenario
from .sheets.alt_text import summary
from .sheets.points import points, points_csv
from .sheets.sheet import Sheet
from .sheets.table import cell, source
from .sheets.views import experiments, sheet

FORMS = ("csv", *FORMATS)


def exported(s: Scenario, shown: Sheet, form: str, notes: tuple[str, ...] = ()) -> bytes:
    """Either kind of file holds the version and the link, and the `notes`."""
    origin = f"# rice-dashboard {version('rice-dashboard')}\n" if s.view == "data" else source(s)
    if form == "csv":
        return points_csv(shown.charts, origin, notes).encode()
    description = " ".join([*map(summary, shown.charts), *notes, origin[2:-1]])
    return picture(shown.charts, form, description, shown.beside, shown.headline)


def simulated(s: Scenario, progress: Callable[[float], None] = lambda _: None, workers: Hire = threads) -> Found:
    wanted = experiments(s)
    trial = Trial(wanted, [*map(plan_for, wanted)], [*map(exact_counts, wanted)], workers)
    return trial.wait(lambda done: progress(done / s.trajectories / len(wanted)))


def write_figure(s: Scenario, folder: Path, suffix: str, progress: Callable[[float], None], workers: Hire) -> str:
    """Write figure-NN with the suffix, and with .csv in the units of its axes. Returns the verdict, if it has one."""
    found, figure = simulated(s, progress, workers), FIGURES[s.figure]
    chart = max(sheet(s, found).charts, key=lambda chart: chart.height)
    stem = folder / f"figure-{s.figure:02}"
    stem.with_suffix(f".{suffix}").write_bytes(picture([chart], suffix, f"{figure.title}. {figure.caption}"))
    with stem.with_suffix(".csv").open("w", encoding="utf-8", newline="") as file:
        file.write(f"# Figure {s.figure}. {figure.title}\n{source(s)}")
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["series", "kind", chart.x.label, chart.y.label, "standard error", "upper limit"])
        for name, kind, x, *values in points(chart):
            table.writerow([name, kind, cell(x / chart.x.scale), *(cell(value / chart.y.scale) for value in values)])
    return verdict(found).headline if found else ""
