"""The `rice-dashboard` command."""

import argparse
import socket
from collections.abc import Sequence
from importlib.metadata import version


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
    options = parser.parse_args(arguments)
    if not 0 < options.port < 2**16:
        parser.error(f"--port must be from 1 to 65535, but it is {options.port}. Try 5006.")
    try:
        family = socket.AF_INET6 if ":" in options.address else socket.AF_INET
        socket.create_server((options.address, options.port), family=family).close()
    except OSError as error:
        parser.error(
            f"Cannot listen on {options.address}:{options.port}: {error.strerror}. Try another --port or --address."
        )

    from .dashboard.server import serve  # Panel takes seconds to import, and --help should not

    serve(options.address, options.port, options.allow_websocket_origin, options.show)
