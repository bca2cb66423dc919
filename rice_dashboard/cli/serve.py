"""Serve the page."""

import argparse
import os
import signal
import sys
from functools import partial

from rice_dashboard.cli.addresses import DEFAULT_PORT, greeting, public_name, require_free_port
from rice_dashboard.cli.output import refuse
from rice_dashboard.dashboard.serving import garbage
from rice_dashboard.runner.cluster import SCHEDULER_VARIABLE, connect
from rice_dashboard.scenario import lessons


def _run(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    try:
        require_free_port(options.address, options.port)
    except ValueError as error:
        refuse(parser, str(error))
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

    public_names = options.allow_websocket_origin
    greet = partial(print, greeting(options.address, options.port, public_names), flush=True)
    serve(options.address, options.port, public_names, options.show, on_ready=greet)


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--address",
        default="127.0.0.1",
        help="the network address on which to listen; 0.0.0.0 opens the page to other machines "
        "(default: this machine only)",
    )
    parser.add_argument(
        "--port",
        type=int,
        default=DEFAULT_PORT,
        help="the port on which to listen (default: %(default)s)",
    )
    parser.add_argument(
        "--allow-websocket-origin",
        action="append",
        type=public_name,
        default=[],
        metavar="HOST[:PORT]",
        help="a public name under which visitors reach the page, such as example.org or "
        "https://example.org; may be repeated",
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
