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

from rice_dashboard.cli.declared_help import link_key_help
from rice_dashboard.cli.output import refuse, write
from rice_dashboard.parameters.declaration import Role
from rice_dashboard.runner.cluster import workers_at
from rice_dashboard.scenario.links import from_link
from rice_dashboard.scenario.scenario import Scenario, link_keys
from rice_dashboard.tabs.intensity_table import intensity_csv, tabulated
from rice_dashboard.tabs.shared.comparison import exact_counts, plan_for
from rice_dashboard.tabs.shared.simulation_group import SimulationGroup
from rice_dashboard.tabs.shared.verdict import verdict

# No one simulation depends on these keys, but they choose which ones are run.
_CHOOSING_KEYS = ("figure", "vary", "values")
_STOP_SIGNALS = signal.SIGINT, signal.SIGTERM


def _keys_with_options() -> list[str]:
    return [
        key
        for key in link_keys()
        if key in _CHOOSING_KEYS or Scenario.declaration(key).role is Role.SIMULATION
    ]


def _scenario(options: argparse.Namespace) -> Scenario:
    texts = {key: getattr(options, key) for key in _keys_with_options()}
    return from_link(options.link, {key: text for key, text in texts.items() if text is not None})


@contextlib.contextmanager
def _noting_signals() -> Iterator[list[int]]:
    """Only note Ctrl-C, or a batch system's request to end, so that the table is not cut short."""
    noted: list[int] = []

    def note(number: int, _frame: object) -> None:
        noted.append(number)

    earlier_handlers = {number: signal.signal(number, note) for number in _STOP_SIGNALS}
    try:
        yield noted
    finally:
        for number, handler in earlier_handlers.items():
            signal.signal(number, handler)


def _require_writable(path: Path) -> None:
    """Find out before the work is done, and without touching what is there."""
    existed = os.path.lexists(path)
    if not path.is_fifo():
        path.open("a").close()
    if not existed:
        path.unlink()


def _wait_with_progress_bar(group: SimulationGroup, total: int, signals: list[int]) -> str:
    """Wait for the end, or for a signal. If the cluster is lost, return what happened."""
    seconds_between_reports = 0.2 if sys.stderr.isatty() else 10  # A log needs fewer.
    bar = tqdm(
        total=total, unit=" trajectories", unit_scale=True, mininterval=seconds_between_reports
    )

    def on_progress(done: int) -> None:
        if signals:
            group.cancel()
        else:
            bar.update(done - bar.n)

    with bar:
        try:
            group.wait(on_progress)
        except ConnectionError as error:
            return str(error)
        finally:
            bar.update(group.done - bar.n)
    return ""


def _run(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    try:
        scenario = _scenario(options)
        experiments = tabulated(scenario)
        plans = [plan_for(experiment) for experiment in experiments]
        counts = [exact_counts(experiment) for experiment in experiments]
        if options.output:
            _require_writable(options.output)
    except ValueError as error:
        refuse(parser, str(error))
    except OSError as error:
        refuse(parser, f"Cannot write to {options.output}: {error.strerror}. Name another file.")

    group = SimulationGroup(experiments, plans, counts, workers_at(options.scheduler))
    total = scenario.trajectories * len(experiments)
    with _noting_signals() as signals:
        mishap = _wait_with_progress_bar(group, total, signals)
        comparisons = group.each()
        write(intensity_csv(scenario, experiments, counts, comparisons), options.output)
        if group.done == total:
            judged = verdict([comparison for comparison in comparisons if comparison])
            print(f"{judged.headline}. {judged.detail}", file=sys.stderr)
            return
        stopped = f"Stopped after {group.done:,} trajectories. The table is marked as partial."
        print(f"{mishap} {stopped}".strip(), file=sys.stderr, flush=True)
        # An ordinary exit would wait for a long batch, or for the compiler.
        os._exit(128 + signals[0] if signals else 1)


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "link", nargs="?", default="", metavar="LINK", help="the page's address, or just its query"
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="the file to write the table to (default: the standard output)",
    )
    parser.add_argument(
        "--scheduler",
        default=argparse.SUPPRESS,
        metavar="ADDRESS",
        help="simulate on this Dask cluster",
    )
    keys = parser.add_argument_group("keys of a link, which override LINK")
    for key in _keys_with_options():
        option = f"--{key.replace('_', '-')}"
        keys.add_argument(option, metavar="VALUE", help=link_key_help(Scenario.declaration(key)))
    parser.set_defaults(run=partial(_run, parser))
