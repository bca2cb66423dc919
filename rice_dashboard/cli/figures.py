"""Write the paper's figures with their data."""

import argparse
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from rice_dashboard.runner.cluster import workers_at
from rice_dashboard.scenario.figures import FIGURES, PAPER_TRAJECTORIES
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.scenario.text import parse


def _progress(heading: str, share: float) -> None:
    if sys.stdout.isatty():
        print(f"{heading}{share:4.0%}", end="\r", flush=True)


def _run(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    try:
        trajectories = Scenario(
            trajectories=parse("trajectories", options.trajectories)
        ).trajectories
    except ValueError as error:
        parser.error(str(error))
    workers = workers_at(options.scheduler)
    try:
        options.folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=options.folder).close()

        from rice_dashboard.export import write_figure

        numbers = list(dict.fromkeys(options.only or FIGURES))
        for place, number in enumerate(numbers, 1):
            heading = f"[{place:2}/{len(numbers)}] Figure {number:2}  {FIGURES[number].title:42}"
            s, start = (
                replace(FIGURES[number].scenario, trajectories=trajectories),
                time.monotonic(),
            )
            verdict = write_figure(
                s, options.folder, options.format, partial(_progress, heading), workers
            )
            print(f"{heading}{time.monotonic() - start:5.1f} s  {verdict}".rstrip(), flush=True)
    except ConnectionError:
        raise
    except OSError as error:
        parser.error(f"Cannot write to {options.folder}: {error.strerror}. Name another folder.")


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        type=Path,
        metavar="DIR",
        help="made if missing; figure-NN files in it are replaced",
    )
    parser.add_argument(
        "--format", choices=("svg", "pdf"), default="svg", help="default: %(default)s"
    )
    parser.add_argument(
        "--trajectories",
        default=str(Scenario.trajectories),
        metavar="N",
        help=f"default: %(default)s; the paper has {PAPER_TRAJECTORIES}",
    )
    parser.add_argument(
        "--only", type=int, nargs="+", choices=FIGURES, metavar="N", help="figures from 1 to 16"
    )
    parser.set_defaults(run=partial(_run, parser))
