"""The `rice-dashboard` command. Panel and HoloViews take seconds to import, so they wait until the options are read."""

import argparse
import re
import sys
from collections.abc import Sequence
from importlib.metadata import version

from rice_dashboard.scenario.capacity import capacity


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="rice-dashboard", description="Serve the Rice Dashboard at /app."
    )
    try:
        capacity()
    except ValueError as error:
        parser.error(str(error))
    from rice_dashboard.cli import count, figures, serve, simulate  # these read the capacity

    serve.add_options(parser)
    parser.add_argument("--version", action="version", version=version("rice-dashboard"))
    commands = parser.add_subparsers(title="commands")
    for name, command in ("figures", figures), ("simulate", simulate), ("count", count):
        own = commands.add_parser(name, help=command.__doc__, description=command.__doc__)
        own._negative_number_matcher = re.compile(
            r"-[\d.]"
        )  # -1e-3 and -1,0,1 are values, not options
        command.add_options(own)
    options = parser.parse_args(arguments)
    try:
        options.run(options)
    except ConnectionError as error:
        parser.exit(1, f"{parser.prog}: error: {error}\n")
    except KeyboardInterrupt:
        sys.exit(130)
