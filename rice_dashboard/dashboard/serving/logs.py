"""Keeps the server's log for faults. A visitor who closes her tab while a message is on its way is not one."""

import logging
import warnings

from tornado.websocket import WebSocketClosedError


def _is_fault(record: logging.LogRecord) -> bool:
    closed = record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError)
    return not closed and record.msg != "Failed sending message as connection was closed"


def ignore_closed_tabs() -> None:
    """Which of these reports the lost message depends on how far it had got."""
    for name in "asyncio", "bokeh.server.views.ws", "panel.io.document":
        logging.getLogger(name).addFilter(_is_fault)


def ignore_resent_widgets() -> None:
    """If a visitor's first act after a widget appears is to click it, BokehJS sends it back whole. That is harmless."""
    warnings.filterwarnings("ignore", "reference already known")
