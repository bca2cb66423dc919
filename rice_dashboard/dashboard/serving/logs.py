"""Keeps the server's log for faults, by dropping the reports of two harmless events.

The libraries give some of these reports no type of their own, so they are known by their text.
"""

import logging
import warnings

from tornado.websocket import WebSocketClosedError

_CLOSED_TAB_TEXT = "Failed sending message as connection was closed"
_RESENT_WIDGET_TEXT = "reference already known"
# Which of these reports a lost message depends on how far the message had got.
_SENDING_LOGGERS = ("asyncio", "bokeh.server.views.ws", "panel.io.document")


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
