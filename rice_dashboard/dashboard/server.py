"""Serves the page at /app, as `panel serve app.py` does."""

import panel as pn

from rice_dashboard.dashboard.page import TITLE, build_page
from rice_dashboard.dashboard.serving.hosting import prepare

# A page waits so long for its browser to connect. With Bokeh's shorter default, the pages of a
# class that arrives all at once would expire, and be built twice.
_UNUSED_SESSION_MILLISECONDS = 60_000


def serve(address: str, port: int, origins: list[str], show: bool) -> None:
    """Serve until interrupted.

    `origins` are the public names of the page, besides the local ones. With `show`, the page opens
    in a browser.
    """
    prepare()
    pn.serve(
        {"app": build_page},
        address=address,
        port=port,
        websocket_origin=_local_origins(address, port) + origins,
        show=show,
        title=TITLE,
        unused_session_lifetime_milliseconds=_UNUSED_SESSION_MILLISECONDS,
    )


def _local_origins(address: str, port: int) -> list[str]:
    hosts = ["localhost", "127.0.0.1"]
    if ":" not in address:  # Bokeh does not take an IPv6 address as an origin.
        hosts.append(address)
    return [f"{host}:{port}" for host in hosts]
