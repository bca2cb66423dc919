"""The `rice-dashboard` command.

Panel takes seconds to import, so a command imports it only after the options have been read.
"""

import argparse
import re
import sys
from collections.abc import Sequence
from importlib.metadata import version

from rice_dashboard.cli.console import spell_out_what_cannot_be_printed
from rice_dashboard.scenario.capacity import capacity

_INTERRUPTED_STATUS = 130  # A shell reports this for a command that Ctrl-C has ended.
_NEGATIVE_VALUE = re.compile(r"-[\d.]")


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command with these arguments, or else with those of the process."""
    spell_out_what_cannot_be_printed()
    parser = argparse.ArgumentParser(
        prog="rice-dashboard", description="Serve the Rice Dashboard at /app."
    )
    try:
        capacity()
    except ValueError as error:
        parser.error(str(error))
    _add_commands(parser)

    options = parser.parse_args(arguments)
    try:
        options.run(options)
    except ConnectionError as error:
        parser.exit(1, f"{parser.prog}: error: {error}\n")
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED_STATUS)


def _add_commands(parser: argparse.ArgumentParser) -> None:
    """Add the options of the server, which is the default command, and the other commands."""
    # Importing these reads the capacity, so it waits until a bad one has been reported.
    from rice_dashboard.cli import count, figures, serve, simulate

    serve.add_options(parser)
    parser.add_argument("--version", action="version", version=version("rice-dashboard"))
    subparsers = parser.add_subparsers(title="commands")
    commands = {"figures": figures, "simulate": simulate, "count": count}
    for name, command in commands.items():
        subparser = subparsers.add_parser(name, help=command.__doc__, description=command.__doc__)
        accept_negative_values(subparser)
        command.add_options(subparser)


def accept_negative_values(parser: argparse.ArgumentParser) -> None:
    """Make a parser take -1e-3 and -1,0,1 for values, and not for unknown options.

    By itself argparse does that only for plain numbers such as -1, and it has no public way to
    change that. This is the one patch of a library that the commands need. It is not with those in
    dashboard/serving/patches.py, because that module imports Panel.
    """
    parser._negative_number_matcher = _NEGATIVE_VALUE
