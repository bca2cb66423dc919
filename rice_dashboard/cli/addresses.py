"""Where the server listens, and under which names its page is opened."""

import argparse
import errno
import re
import socket
from urllib.parse import urlsplit

DEFAULT_PORT = 5006
HIGHEST_PORT = 2**16 - 1

_EVERY_ADDRESS = ("0.0.0.0", "::", "")
_USUAL_PORTS = {"http": 80, "https": 443}
_PORTS_TO_TRY = 20


def public_name(text: str) -> str:
    """Read HOST[:PORT], or take it from a whole address such as https://example.org/app.

    The result is the name as a browser states it, which is what Bokeh compares it with. That is in
    lower case, and without the port if it is the usual one for the scheme.
    """
    refusal = argparse.ArgumentTypeError(
        f"It must be a host name in ASCII, with or without a port, but it is {text!r}. "
        "Give it like example.org or example.org:8000."
    )
    try:
        address = urlsplit(text.strip() if "://" in text else f"//{text.strip()}")
        host, port = address.hostname or "", address.port
    except ValueError:
        raise refusal from None
    if not re.fullmatch(r"[a-z0-9_.*-]+", host):  # Bokeh takes wildcards, but no IPv6 address.
        raise refusal
    if port is None or port == _USUAL_PORTS.get(address.scheme):
        return host
    return f"{host}:{port}"


def page_address(address: str, port: int) -> str:
    """Return what to type into a browser on the server's own machine."""
    host = address
    if address in (*_EVERY_ADDRESS, "127.0.0.1", "::1"):
        host = "localhost"
    elif ":" in address:
        host = f"[{address}]"
    return f"http://{host}:{port}/app"


def greeting(address: str, port: int, public_names: list[str]) -> str:
    """Return what the command says once the page can be opened."""
    lines = [
        "Rice Dashboard is running. Open this address in a browser:",
        "",
        f"    {page_address(address, port)}",
        "",
    ]
    if public_names:
        lines.append(f"Visitors may also reach it under {', '.join(public_names)}.")
    elif address in _EVERY_ADDRESS:
        lines.append(
            f"For visitors on other machines, add --allow-websocket-origin NAME:{port}, "
            "with this machine's name or number."
        )
    lines.append("Leave this window open. Press Ctrl-C to stop.")
    return "\n".join(lines)


def _failure_to_listen(address: str, port: int) -> OSError | None:
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        socket.create_server((address, port), family=family).close()
    except OSError as error:
        return error
    return None


def _free_port(address: str, busy_port: int) -> int | None:
    first = DEFAULT_PORT
    if DEFAULT_PORT <= busy_port <= HIGHEST_PORT - _PORTS_TO_TRY:
        first = busy_port + 1
    for port in range(first, first + _PORTS_TO_TRY):
        if _failure_to_listen(address, port) is None:
            return port
    return None


def require_free_port(address: str, port: int) -> None:
    """Raise a `ValueError` with a remedy, unless a server can listen there."""
    if not 0 < port <= HIGHEST_PORT:
        raise ValueError(
            f"--port must be from 1 to {HIGHEST_PORT}, but it is {port}. Try {DEFAULT_PORT}."
        )
    failure = _failure_to_listen(address, port)
    if failure is None:
        return
    reason = f"Cannot listen on {address}:{port}: {failure.strerror}."
    if failure.errno == errno.EADDRINUSE:
        reason = (
            f"Port {port} is in use. If the dashboard is running already, "
            f"it is at {page_address(address, port)}."
        )
    free_port = _free_port(address, port)
    if free_port is None:
        raise ValueError(f"{reason} Try another --port or --address.")
    raise ValueError(f"{reason} Try another --port, such as --port {free_port}, which is free.")
