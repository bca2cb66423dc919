"""Each patch of a Python library still fits it. A failure's message says what to do."""

import ast
import asyncio
import inspect
import logging
import socket
import warnings
from contextlib import asynccontextmanager
from types import SimpleNamespace

import panel as pn
import panel_material_ui as pmui
import pytest
from bokeh.core.serialization import Deserializer, Serializer
from bokeh.document import Document
from bokeh.models import ImportedStyleSheet, Range1d
from bokeh.server.server import Server
from bokeh.server.views.ws import WSHandler
from bokeh.util.token import generate_jwt_token, generate_session_id
from panel.custom import JSComponent
from panel.io import document as panel_document
from panel.io.state import set_curdoc
from panel.util import edit_readonly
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


def test_panel_gathers_a_sliders_moves_for_the_shortened_time(monkeypatch):
    monkeypatch.setattr(patches, "DEBOUNCE_MILLISECONDS", 7)  # This is no version's default.
    slider = pmui.FloatSlider(start=0, end=1)
    patches.shorten_debounce(slider)
    delays = []

    def note_delay(_document, _callback, milliseconds):
        delays.append(milliseconds)

    async def move_slider():
        async with connected_session() as (session, _):
            model = slider.get_root(session.document)
            monkeypatch.setattr(Document, "add_timeout_callback", note_delay)
            model.data.value = 0.5

    aside(move_slider())
    assert delays == [7], mend("shorten_debounce")


def test_a_page_no_longer_follows_the_servers_busy_flag():
    patched = pmui.Page()
    patches.ignore_busy_flag(patched)
    plain = pmui.Page()
    with edit_readonly(pn.state):
        pn.state.busy = True
    try:
        assert plain.busy, "A Page no longer follows the flag. Remove patches.ignore_busy_flag."
        assert not patched.busy, mend("ignore_busy_flag")
    finally:
        with edit_readonly(pn.state):
            pn.state.busy = False


def test_style_sheets_come_from_this_server_even_if_it_did_not_serve_the_html():
    document = Document()
    with set_curdoc(document):
        patches.use_own_files()
        model = pn.Column().get_root(document)
    urls = [sheet.url for sheet in model.stylesheets if isinstance(sheet, ImportedStyleSheet)]
    assert urls, mend("use_own_files")
    assert [url for url in urls if "//" in url] == [], mend("use_own_files")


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
            with set_curdoc(session.document):
                patches.send_at_once()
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
    with pytest.warns(patches.PatchWarning, match="Sliders may answer late"):
        patches.shorten_debounce(SimpleNamespace())
    with pytest.warns(patches.PatchWarning, match="redrawn needlessly"):
        patches.ignore_busy_flag(SimpleNamespace(param={}))
    monkeypatch.setattr(patches, "_session", lambda document: SimpleNamespace())
    with pytest.warns(patches.PatchWarning, match="40 ms longer"):
        patches.send_at_once()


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


def test_a_widget_that_is_sent_back_whole_gives_no_warning():
    known = Range1d(start=1, end=2)
    message = Serializer().serialize(known)
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always")
        Deserializer([known]).deserialize(message)
        assert given, "Bokeh no longer warns. Remove patches.ignore_resent_widgets."
        given.clear()
        patches.ignore_resent_widgets()
        Deserializer([known]).deserialize(message)
    assert given == [], mend("ignore_resent_widgets")


@pytest.mark.parametrize("name", ["_esm", "_stylesheets", "_handle_msg", "_send_msg"])
def test_panel_still_has_the_underscored_names_that_its_custom_components_define(name):
    assert inspect.getattr_static(JSComponent, name, None) is not None, (
        f"JSComponent has lost {name}. Mend markup.py, player.py, upload.py and window.py."
    )


def private_attributes(path):
    """Give each `thing._name` in a file, unless the thing is `self` or `cls`."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if not isinstance(node, ast.Attribute) or ast.unparse(node.value) in ("self", "cls"):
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
