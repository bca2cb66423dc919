"""Serve the page."""

import argparse
import os
import signal
import socket
import sys
from functools import partial

from rice_dashboard.cli.output import refuse
from rice_dashboard.dashboard.serving import garbage
from rice_dashboard.runner.cluster import SCHEDULER_VARIABLE, connect
from rice_dashboard.scenario import lessons


def _run(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    if not 0 < options.port < 2**16:
        parser.error(f"--port must be from 1 to 65535, but it is {options.port}. Try 5006.")
    try:
        family = socket.AF_INET6 if ":" in options.address else socket.AF_INET
        socket.create_server((options.address, options.port), family=family).close()
    except OSError as error:
        parser.error(
            f"Cannot listen on {options.address}:{options.port}: {error.strerror}. "
            "Try another --port or --address."
        )
    if options.lessons:
        os.environ[lessons.LESSONS_VARIABLE] = options.lessons
        problems = lessons.problems()
        if problems:
            refuse(parser, *problems)
    if options.scheduler:
        connect(options.scheduler)
        os.environ[SCHEDULER_VARIABLE] = options.scheduler

    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # The workers are ended on the way out.
    # Panel takes seconds to import, so only this command does it. The workers load meanwhile.
    with garbage.paused():
        from rice_dashboard.dashboard.serving.pools import start_launchers

        start_launchers()
        from rice_dashboard.dashboard.server import serve

    serve(options.address, options.port, options.allow_websocket_origin, options.show)


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--address", default="127.0.0.1", help="where to listen (default: this machine only)"
    )
    parser.add_argument("--port", type=int, default=5006, help="default: %(default)s")
    parser.add_argument(
        "--allow-websocket-origin",
        action="append",
        default=[],
        metavar="HOST[:PORT]",
        help="a public name under which visitors reach the page; may be repeated",
    )
    parser.add_argument("--show", action="store_true", help="open the page in a browser")
    parser.add_argument(
        "--scheduler",
        default=os.environ.get(SCHEDULER_VARIABLE),
        metavar="ADDRESS",
        help="simulate on this Dask cluster",
    )
    parser.add_argument(
        "--lessons",
        default=os.environ.get(lessons.LESSONS_VARIABLE),
        metavar="DIR",
        help="a folder of your own lessons",
    )
    parser.set_defaults(run=partial(_run, parser))
