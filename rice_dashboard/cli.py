"""The `rice-dashboard` command. Panel and HoloViews take seconds to import, so they wait until the options are read."""

import argparse
import socket
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from pathlib import Path

from .scenario.figures import FIGURES, PAPER_TRAJECTORIES
from .scenario.scenario import Scenario
from .scenario.text import parse


def _serve(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    if not 0 < options.port < 2**16:
        parser.error(f"--port must be from 1 to 65535, but it is {options.port}. Try 5006.")
    try:
        family = socket.AF_INET6 if ":" in options.address else socket.AF_INET
        socket.create_server((options.address, options.port), family=family).close()
    except OSError as error:
        parser.error(
            f"Cannot listen on {options.address}:{options.port}: {error.strerror}. Try another --port or --address."
        )

    from .dashboard.server import serve

    serve(options.address, options.port, options.allow_websocket_origin, options.show)


def _progress(heading: str, share: float) -> None:
    if sys.stdout.isatty():
        print(f"{heading}{share:4.0%}", end="\r", flush=True)


def _figures(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    try:
        trajectories = Scenario(trajectories=parse("trajectories", options.trajectories)).trajectories
    except ValueError as error:
        parser.error(str(error))
    try:
        options.folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=options.folder).close()

        from .export import write_figure

        numbers = list(dict.fromkeys(options.only or FIGURES))
        for place, number in enumerate(numbers, 1):
            heading, start = (
                f"[{place:2}/{len(numbers)}] Figure {number:2}  {FIGURES[number].title:42}",
                time.monotonic(),
            )
            s = replace(FIGURES[number].scenario, trajectories=trajectories)
            verdict = write_figure(s, options.folder, options.format, partial(_progress, heading))
            print(f"{heading}{time.monotonic() - start:5.1f} s  {verdict}".rstrip(), flush=True)
    except OSError as error:
        parser.error(f"Cannot write to {options.folder}: {error.strerror}. Name another folder.")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="rice-dashboard", description="Serve the Rice Dashboard at /app.")
    parser.add_argument("--address", default="127.0.0.1", help="where to listen (default: this machine only)")
    parser.add_argument("--port", type=int, default=5006, help="default: %(default)s")
    parser.add_argument(
        "--allow-websocket-origin", action="append", default=[], metavar="HOST[:PORT]",
        help="a public name under which visitors reach the page; may be repeated",
    )  # fmt: skip
    parser.add_argument("--show", action="store_true", help="open the page in a browser")
    parser.add_argument("--version", action="version", version=version("rice-dashboard"))
    parser.set_defaults(run=partial(_serve, parser))

    about = "write the paper's figures with their data, instead of serving"
    figures = parser.add_subparsers(title="commands").add_parser("figures", help=about, description=about)
    figures.add_argument("folder", type=Path, metavar="DIR", help="made if missing; figure-NN files in it are replaced")
    figures.add_argument("--format", choices=("svg", "pdf"), default="svg", help="default: %(default)s")
    figures.add_argument(
        "--trajectories", default=str(Scenario.trajectories), metavar="N",
        help=f"default: %(default)s; the paper has {PAPER_TRAJECTORIES}",
    )  # fmt: skip
    figures.add_argument("--only", type=int, nargs="+", choices=FIGURES, metavar="N", help="figures from 1 to 16")
    figures.set_defaults(run=partial(_figures, figures))
    options = parser.parse_args(arguments)
    options.run(options)
