"""Writes a figure of the paper as a picture, with its data beside it."""

import csv
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .plots.paper import save
from .results.comparison import exact_counts, plan_for
from .results.trial import Found, Trial
from .results.verdict import verdict
from .runner.threads import threads
from .runner.workers import Hire
from .scenario.figures import FIGURES
from .scenario.scenario import Scenario
from .sheets.chart import Chart, Estimate, Line
from .sheets.table import cell, source
from .sheets.views import experiments, sheet


def simulated(s: Scenario, progress: Callable[[float], None] = lambda _: None, workers: Hire = threads) -> Found:
    wanted = experiments(s)
    trial = Trial(wanted, [*map(plan_for, wanted)], [*map(exact_counts, wanted)], workers)
    return trial.wait(lambda done: progress(done / s.trajectories / len(wanted)))


def _rows(chart: Chart) -> Iterator[list[Any]]:
    """Every named curve and simulated point, in the units of the axes. An empty cell is a value that does not apply."""
    yield ["series", "kind", chart.x.label, chart.y.label, "standard error", "upper limit"]
    columns: list[Any]
    for mark in chart.marks:
        if isinstance(mark, Estimate):
            kind, columns = "simulated", [mark.y, np.where(np.isnan(mark.limit), mark.error, np.nan), mark.limit]
        elif isinstance(mark, Line) and mark.name:
            kind, columns = "line", [np.asarray(mark.y), np.nan, np.nan]
        else:
            continue
        for cells in np.broadcast(np.asarray(mark.x) / chart.x.scale, *(c / chart.y.scale for c in columns)):
            yield [mark.name, kind, *map(cell, cells)]


def write_figure(s: Scenario, folder: Path, suffix: str, progress: Callable[[float], None], workers: Hire) -> str:
    """Write figure-NN with the suffix, and with .csv. Returns the verdict on its simulations, if it has any."""
    found, figure = simulated(s, progress, workers), FIGURES[s.figure]
    chart = max(sheet(s, found).charts, key=lambda chart: chart.height)
    stem = folder / f"figure-{s.figure:02}"
    save(chart, stem.with_suffix(f".{suffix}"), f"{figure.title}. {figure.caption}")
    with stem.with_suffix(".csv").open("w", encoding="utf-8", newline="") as file:
        file.write(f"# Figure {s.figure}. {figure.title}\n{source(s)}")
        csv.writer(file, lineterminator="\n").writerows(_rows(chart))
    return verdict(found).headline if found else ""
