"""Every use that the page makes of a private or undocumented part of Panel or Bokeh.

Those of BokehJS are in bokehjs_patches.js. Each has a test in tests/dashboard/serving that fails
when the library changes.

The page works without these patches, only worse. So one that no longer fits its library gives a
`PatchWarning`, and does not stop the page.
"""

import logging
import warnings
from pathlib import Path
from typing import cast

import panel as pn
import panel_material_ui as pmui
from bokeh.document import Document
from bokeh.server.contexts import BokehSessionContext
from bokeh.server.session import ServerSession
from panel.io.resources import get_dist_path
from panel.util import edit_readonly
from tornado.websocket import WebSocketClosedError, WebSocketHandler

# JavaScript that defines `patchBokehJS`, which window.js calls.
BOKEHJS_PATCHES = Path(__file__).with_name("bokehjs_patches.js").read_text(encoding="utf-8")

# CSS selectors for parts of a `pmui.Page`. It has no options for a layout on a phone, so look.py
# restyles these. Material's own class names, which begin with "Mui", are documented.
PAGE_TITLE = ".title"
PAGE_TITLE_BOX = ":has(> * > .title)"
PAGE_LOGO = ".logo"
PAGE_MAIN = "main"
PAGE_SIDE = "nav"
PAGE_SIDEBAR = ".sidebar"
PAGE_SIDEBAR_CONTENT = ".sidebar > div"
PAGE_CLOSED_SIDEBAR = ".sidebar[style*=hidden]"

DEBOUNCE_MILLISECONDS = 20

# The libraries give the reports of two harmless events no type, so they are known by their text.
_CLOSED_TAB_TEXT = "Failed sending message as connection was closed"
_RESENT_WIDGET_TEXT = "reference already known"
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


def shorten_debounce(slider: pn.widgets.WidgetBase) -> None:
    """Shorten the time for which the server gathers a slider's moves before it acts on them.

    Panel 1.9 waits 50 ms, which would be most of the wait for a curve.
    """
    if not hasattr(slider, "_debounce"):
        _warn_of_misfit("Panel's widgets have no _debounce", "Sliders may answer late.")
        return
    slider._debounce = DEBOUNCE_MILLISECONDS


def ignore_busy_flag(page: pmui.Page) -> None:
    """Cut the tie between a page's read-only `busy` and the flag of the whole server.

    With that tie, each page would be redrawn for every event of every visitor.
    """
    if "busy" not in page.param:
        _warn_of_misfit("a Page has no parameter busy", "Pages may be redrawn needlessly.")
        return
    with edit_readonly(page):
        page.busy = False


def use_own_files() -> None:
    """Make the current page take Panel's style sheets from this server.

    Panel notes their address when it serves a page's HTML. For a page that another process or an
    expired session had begun, it has no such note, and would take them from a CDN.
    """
    pn.state.curdoc.template_variables.setdefault("dist_url", get_dist_path())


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


def send_at_once() -> None:
    """Turn off Nagle's algorithm on the current visitor's connections.

    Bokeh writes a message in many small parts, which TCP would hold back for 40 ms.
    """
    session = _session(pn.state.curdoc)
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


def ignore_resent_widgets() -> None:
    """Give no warning when the browser sends back a whole widget that the server already has.

    BokehJS does that if a visitor's first act after a widget appears is to click it.
    """
    warnings.filterwarnings("ignore", _RESENT_WIDGET_TEXT)
