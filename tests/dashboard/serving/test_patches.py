"""Each patch of a Python library still fits it. A failure's message says what to do."""

import ast
import asyncio
import logging
import socket
from contextlib import asynccontextmanager
from types import SimpleNamespace

import pytest
from bokeh.document import Document
from bokeh.server.server import Server
from bokeh.server.views.ws import WSHandler
from bokeh.util.token import generate_jwt_token, generate_session_id
from panel.io import document as panel_document
from tornado.websocket import WebSocketClosedError, websocket_connect

from rice_dashboard.dashboard.serving import patches
from tests.support.paths import ROOT
from tests.support.visitor import aside
from tests.support.waiting import PATIENCE


def mend(name):
    return f"The library has changed. Mend patches.{name}, or remove it if it is no longer needed."


@asynccontextmanager
async def connected_session():
    """Serve an empty page on this machine, and give its session and the visitor's socket."""
    server = Server({"/app": lambda document: None}, address="127.0.0.1", port=0)
    server.start()
    token = generate_jwt_token(generate_session_id())
    visitor = await websocket_connect(
        f"ws://127.0.0.1:{server.port}/app/ws", subprotocols=["bokeh", token]
    )
    try:
        await visitor.read_message()  # The server greets a visitor once it has her session.
        (session,) = server.get_sessions("/app")
        yield session, visitor
    finally:
        visitor.close()
        while await visitor.read_message() is not None:
            pass  # None comes when the socket is closed.
        await disconnection(server.get_sessions("/app")[0])
        server.unlisten()


async def disconnection(session):
    async with asyncio.timeout(PATIENCE):
        while session.connection_count > 0:
            await asyncio.sleep(0.01)


def test_a_visitors_connection_sends_without_delay(monkeypatch):
    sockets = []
    open_socket = WSHandler.open

    def note_socket(handler):
        sockets.append(handler.ws_connection.stream.socket)
        return open_socket(handler)

    def has_no_delay():
        return bool(sockets[0].getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY))

    async def visit():
        async with connected_session() as (session, _):
            assert not has_no_delay(), "Bokeh now does this itself. Remove patches.send_at_once."
            patches.send_at_once(session.document)
            assert has_no_delay(), mend("send_at_once")

    monkeypatch.setattr(WSHandler, "open", note_socket)
    aside(visit())


def test_a_page_is_connected_until_its_visitor_leaves():
    async def visit():
        async with connected_session() as (session, visitor):
            assert patches.is_connected(session.document), mend("is_connected")
            visitor.close()
            await disconnection(session)
            assert not patches.is_connected(session.document), mend("is_connected")

    aside(visit())
    assert not patches.is_connected(Document())


def test_a_patch_that_does_not_fit_warns_and_lets_the_page_go_on(monkeypatch):
    monkeypatch.setattr(patches, "_session", lambda document: SimpleNamespace())
    with pytest.warns(patches.PatchWarning, match="40 ms longer"):
        patches.send_at_once(Document())


def test_a_closed_tab_is_not_logged_but_any_other_failure_to_send_is(caplog):
    def failed_write(failure):
        write = asyncio.get_running_loop().create_future()
        write.set_exception(failure())
        return write

    async def send(failure):
        failed_write(failure)  # Nobody awaits this one, so asyncio reports it.
        panel_document._WRITE_FUTURES[send] = [failed_write(failure)]
        await panel_document._run_write_futures(send)

    patches.ignore_closed_tabs()
    panel_document.logger.addHandler(caplog.handler)  # Panel's log does not reach the root.
    try:
        aside(send(WebSocketClosedError))
        assert caplog.records == [], mend("ignore_closed_tabs")
        aside(send(OSError))
        assert {record.name for record in caplog.records} == {"asyncio", "panel.io.document"}
    finally:
        panel_document.logger.removeHandler(caplog.handler)


def test_bokehs_report_of_a_closed_tab_is_dropped_too(caplog, monkeypatch):
    async def fail(_connection):
        raise WebSocketClosedError

    def send():
        aside(WSHandler.send_message(None, SimpleNamespace(send=fail)))

    logger = logging.getLogger(WSHandler.__module__)
    monkeypatch.setattr(logger, "filters", [])
    monkeypatch.setattr(logger, "handlers", [caplog.handler])
    send()
    assert caplog.records, "Bokeh no longer reports it. Take its logger out of patches.py."
    caplog.clear()
    patches.ignore_closed_tabs()
    send()
    assert caplog.records == [], mend("ignore_closed_tabs")


def private_attributes(path):
    """Give each `thing._name` in a file, unless the thing is `self` or `cls`."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if not isinstance(node, ast.Attribute) or ast.unparse(node.value) in ("self", "cls"):
            continue
        if ast.unparse(node) == "os._exit":  # It is public, despite its name.
            continue
        if node.attr.startswith("_") and not node.attr.endswith("__"):
            yield f"{path.name}:{node.lineno}: {ast.unparse(node)}"


@pytest.mark.parametrize("folder", ["charts", "dashboard"])
def test_private_attributes_are_used_only_among_the_patches(folder):
    uses = []
    for path in (ROOT / "rice_dashboard" / folder).rglob("*.py"):
        if path.name != "patches.py":
            uses += private_attributes(path)
    assert uses == [], "Move these to dashboard/serving/patches.py, and give each a test here."
