"""Write the paper's figures with their data."""

import argparse
import sys
import time
from functools import partial
from pathlib import Path

from rice_dashboard.cli.declared_help import link_key_help
from rice_dashboard.folders import make_writable_folder
from rice_dashboard.runner.cluster import workers_at
from rice_dashboard.runner.workers import WorkerFactory
from rice_dashboard.scenario.figures import FIGURES, PAPER_TRAJECTORIES
from rice_dashboard.scenario.scenario import Scenario


def _progress(heading: str, fraction_done: float) -> None:
    if sys.stdout.isatty():
        print(f"{heading}{fraction_done:4.0%}", end="\r", flush=True)


def _write_figures(options: argparse.Namespace, trajectories: int, workers: WorkerFactory) -> None:
    make_writable_folder(options.folder)  # This fails before any time is spent on simulating.

    from rice_dashboard.export import write_figure  # This imports Matplotlib, which is slow.

    numbers = list(dict.fromkeys(options.only or FIGURES))
    for place, number in enumerate(numbers, start=1):
        heading = f"[{place:2}/{len(numbers)}] Figure {number:2}  {FIGURES[number].title:42}"
        scenario = FIGURES[number].scenario.replace(trajectories=trajectories)
        start = time.monotonic()
        progress = partial(_progress, heading)
        verdict = write_figure(scenario, options.folder, options.format, progress, workers)
        print(f"{heading}{time.monotonic() - start:5.1f} s  {verdict}".rstrip(), flush=True)


def _run(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    declaration = Scenario.declaration("trajectories")
    try:
        trajectories = declaration.checked(declaration.parse(options.trajectories))
    except ValueError as error:
        parser.error(str(error))
    workers = workers_at(options.scheduler)
    try:
        _write_figures(options, trajectories, workers)
    except ConnectionError:  # A lost cluster is an OSError too, but has its own message.
        raise
    except OSError as error:
        parser.error(f"Cannot write to {options.folder}: {error.strerror}. Name another folder.")


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        type=Path,
        metavar="DIR",
        help="the folder to write to, which is made if missing; figure-NN files in it are replaced",
    )
    parser.add_argument(
        "--format",
        choices=("svg", "pdf"),
        default="svg",
        help="the file format of the pictures (default: %(default)s)",
    )
    parser.add_argument(
        "--trajectories",
        default=str(Scenario.trajectories),
        metavar="N",
        help=link_key_help(
            Scenario.declaration("trajectories"), f"the paper has {PAPER_TRAJECTORIES}"
        ),
    )
    parser.add_argument(
        "--only",
        type=int,
        nargs="+",
        choices=FIGURES,
        metavar="N",
        help="write only these figures, from 1 to 16",
    )
    parser.set_defaults(run=partial(_run, parser))
