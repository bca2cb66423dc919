"""Every use that the page makes of a private or undocumented part of Panel or Bokeh.

Those of BokehJS are in bokehjs_patches.js. Each has a test in tests/dashboard/serving that fails
when the library changes.

The page works without these patches, only worse. So one that no longer fits its library gives a
`PatchWarning`, and does not stop the page.
"""

import logging
import warnings
from typing import cast

from bokeh.document import Document
from bokeh.server.contexts import BokehSessionContext
from bokeh.server.session import ServerSession
from tornado.websocket import WebSocketClosedError, WebSocketHandler

# The libraries give the report of a closed tab no type, so it is known by its text.
_CLOSED_TAB_TEXT = "Failed sending message as connection was closed"
# Which of these loggers reports a lost message depends on how far the message had got.
_SENDING_LOGGERS = ("asyncio", "bokeh.server.views.ws", "panel.io.document")


class PatchWarning(RuntimeWarning):
    """A library has changed, and a patch of it has no effect."""


def _warn_of_misfit(reason: str, consequence: str) -> None:
    warnings.warn(
        f"A patch does not fit the installed libraries: {reason}. {consequence} "
        f"Mend {__name__}, or install older versions of Panel and Bokeh.",
        PatchWarning,
        stacklevel=2,
    )


def _session(document: Document | None) -> ServerSession | None:
    """Give the session that serves a page.

    There is none outside a server, for the page that `--warm` builds, or once it has expired.
    """
    if document is None or document.session_context is None:
        return None
    return cast(BokehSessionContext, document.session_context).session


def is_connected(document: Document) -> bool:
    """Say whether a browser is showing the page. Panel tells only when its session has expired."""
    session = _session(document)
    return session is not None and session.connection_count > 0


def send_at_once(document: Document) -> None:
    """Turn off Nagle's algorithm on a page's connections.

    Bokeh writes a message in many small parts, which TCP would hold back for 40 ms.
    """
    session = _session(document)
    if session is None:
        return
    try:
        # Bokeh may call this from a worker thread while the set changes, hence the copy.
        for connection in list(session._subscribed_connections):
            socket = connection._socket
            if isinstance(socket, WebSocketHandler):  # Only Tornado's sockets have this setting.
                socket.set_nodelay(True)
    except AttributeError as error:
        _warn_of_misfit(str(error), "Each answer may take 40 ms longer.")


def _is_fault(record: logging.LogRecord) -> bool:
    if record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError):
        return False
    return record.msg != _CLOSED_TAB_TEXT


def ignore_closed_tabs() -> None:
    """Log nothing when a visitor closes her tab while a message is on its way."""
    for name in _SENDING_LOGGERS:
        logging.getLogger(name).addFilter(_is_fault)
