"""Serves the page at /app, as `panel serve app.py` does."""

import panel as pn

from rice_dashboard.dashboard.page import TITLE, build_page
from rice_dashboard.dashboard.serving.hosting import prepare


def serve(address: str, port: int, origins: list[str], show: bool) -> None:
    """Serve until interrupted. `origins` are the public names of the page, besides the local ones."""
    prepare()
    local = [f"{host}:{port}" for host in ("localhost", "127.0.0.1", address) if ":" not in host]
    pn.serve(
        {"app": build_page},
        address=address,
        port=port,
        websocket_origin=local + origins,
        show=show,
        title=TITLE,
        unused_session_lifetime_milliseconds=60_000,  # or the pages of a class arriving at once would be built twice
    )
