"""Write the exact and the simulated crossing intensities of a link as CSV."""

import argparse
import contextlib
import os
import signal
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from tqdm import tqdm

from rice_dashboard.cli.output import write
from rice_dashboard.runner.cluster import workers_at
from rice_dashboard.scenario.links import from_link
from rice_dashboard.scenario.rules import CHOICES, PARAMETERS
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.scenario.text import spell
from rice_dashboard.tabs.intensity_table import intensity_csv, tabulated
from rice_dashboard.tabs.shared.comparison import exact_counts, plan_for
from rice_dashboard.tabs.shared.simulation_group import SimulationGroup
from rice_dashboard.tabs.shared.verdict import verdict

# The keys of a link that a simulation depends on.
_KEYS = (
    "figure",
    "process",
    *PARAMETERS,
    "start",
    "u",
    "t_min",
    "t_max",
    "t_axis",
    "bins",
    "trajectories",
    "seed",
    "method",
    "dt",
    "vary",
    "values",
)
_STOPS = signal.SIGINT, signal.SIGTERM


def _scenario(options: argparse.Namespace) -> Scenario:
    return from_link(
        options.link, {key: value for key in _KEYS if (value := getattr(options, key)) is not None}
    )


@contextlib.contextmanager
def _catching() -> Iterator[list[int]]:
    """Ctrl-C, or a batch system's request to end, is only noted, so that it cannot cut the table short."""
    caught: list[int] = []
    before = [signal.signal(number, lambda number, _: caught.append(number)) for number in _STOPS]
    try:
        yield caught
    finally:
        for number, handler in zip(_STOPS, before, strict=True):
            signal.signal(number, handler)


def _require_writable(path: Path) -> None:
    """Before the work is done, and without touching what is there."""
    existed = os.path.lexists(path)
    if not path.is_fifo():
        path.open("a").close()
    if not existed:
        path.unlink()


def _run(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    try:
        s = _scenario(options)
        wanted = tabulated(s)
        plans, counts = [*map(plan_for, wanted)], [*map(exact_counts, wanted)]
        if options.output:
            _require_writable(options.output)
    except ValueError as error:
        parser.exit(2, f"{parser.prog}: error: {error}\n")
    except OSError as error:
        parser.exit(
            2,
            f"{parser.prog}: error: Cannot write to {options.output}: {error.strerror}. Name another file.\n",
        )

    trial, lost = SimulationGroup(wanted, plans, counts, workers_at(options.scheduler)), ""
    pace = 0.2 if sys.stderr.isatty() else 10  # seconds; a log file needs fewer reports
    bar = tqdm(
        total=s.trajectories * len(wanted), unit=" trajectories", unit_scale=True, mininterval=pace
    )
    with _catching() as caught:
        with bar:
            try:
                trial.wait(lambda done: trial.cancel() if caught else bar.update(done - bar.n))
            except ConnectionError as error:
                lost = f"{error} "
            bar.update(trial.done - bar.n)
        found = trial.each()
        write(intensity_csv(s, wanted, counts, found), options.output)
        if trial.done == bar.total:
            judged = verdict([one for one in found if one])
            return print(f"{judged.headline}. {judged.detail}", file=sys.stderr)
        print(
            f"{lost}Stopped after {trial.done:,} trajectories. The table is marked as partial.",
            file=sys.stderr,
        )
        sys.stderr.flush()
        os._exit(
            128 + caught[0] if caught else 1
        )  # without waiting for a long batch, or for the compiler


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "link", nargs="?", default="", metavar="LINK", help="the page's address, or just its query"
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="default: the standard output"
    )
    parser.add_argument(
        "--scheduler", default=argparse.SUPPRESS, metavar="ADDRESS", help="use this Dask cluster"
    )
    keys = parser.add_argument_group("keys of a link, which override LINK")
    for key in _KEYS:
        choices = f"{', '.join(CHOICES[key])}; " if key in CHOICES else ""
        default = spell(getattr(Scenario, key)) or "none"
        keys.add_argument(
            f"--{key.replace('_', '-')}", metavar="VALUE", help=f"{choices}default: {default}"
        )
    parser.set_defaults(run=partial(_run, parser))
