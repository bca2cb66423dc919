"""Serves the page at /app, as `panel serve app.py` does."""

from collections.abc import Callable

import panel as pn
from bokeh.application.handlers import FunctionHandler
from bokeh.document import Document
from panel.io.application import Application
from panel.io.state import set_curdoc
from tornado.ioloop import IOLoop

from rice_dashboard.dashboard.page import build_page
from rice_dashboard.dashboard.serving.hosting import prepare, start_workers

# A page waits so long for its browser to connect. With Bokeh's shorter default, the pages of a
# class that arrives all at once would expire, and be built twice.
_UNUSED_SESSION_MILLISECONDS = 60_000


def _fill(document: Document) -> None:
    with set_curdoc(document):
        build_page().servable()


def serve(
    address: str, port: int, origins: list[str], show: bool, on_ready: Callable[[], None]
) -> None:
    """Serve until interrupted.

    `origins` are the public names of the page, besides the local ones. With `show`, the page opens
    in a browser. `on_ready` is called as soon as the server listens.
    """
    prepare()
    loop = IOLoop()
    loop.add_callback(start_workers)
    loop.add_callback(on_ready)
    pn.serve(
        {"app": Application(FunctionHandler(_fill))},
        address=address,
        port=port,
        websocket_origin=_local_origins(address, port) + origins,
        show=show,
        verbose=False,
        loop=loop,
        unused_session_lifetime_milliseconds=_UNUSED_SESSION_MILLISECONDS,
    )


def _local_origins(address: str, port: int) -> list[str]:
    hosts = ["localhost", "127.0.0.1"]
    if ":" not in address:  # Bokeh does not take an IPv6 address as an origin.
        hosts.append(address)
    return [f"{host}:{port}" for host in hosts]
