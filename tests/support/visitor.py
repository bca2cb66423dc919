"""A visitor without a browser.

It is a real connection that speaks Bokeh's protocol, and is light enough to open by the dozen.
"""

import asyncio
import base64
import json
import re
import time
from concurrent.futures import ThreadPoolExecutor

from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

from tests.support.waiting import PATIENCE

# What the page says of a simulation that has its first trajectories, and of one that has all.
ROUGH = r"<small>[1-9][\d,]* (of|trajectories)"
FINISHED = r"<small>[\d,]+ trajectories"
_READY = {"type": "event", "name": "document_ready", "values": {"type": "map"}}
_PIECE_BYTES = 2**19  # as in upload.js


def aside(coroutine):
    """Run it in another thread, since Playwright may have a loop running in this one."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, coroutine).result()


def _encoded(value):
    if isinstance(value, dict):
        return {"type": "map", "entries": [[key, _encoded(item)] for key, item in value.items()]}
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    return value


def _decoded(value):
    if isinstance(value, dict):
        return {key: _decoded(item) for key, item in value.get("entries", [])}
    if isinstance(value, list):
        return [_decoded(item) for item in value]
    return value


class Visitor:
    """A page as the server keeps it up to date.

    `html` and `document` are the page as it first came, and `parts` holds the latest of each part.
    `errors` holds what the server refused, and `errands` what it has asked the browser to do.
    """

    def __init__(self):
        self.errors = []
        self.errands = []
        self.changes = []  # For each message, the properties that it changed.
        self.parts = {}
        self._sent = 0
        self._answered = 0
        self._awaited = []
        self.queries = []  # of the entries in the history

    @property
    def shown(self):
        return "\n".join(part for part in self.parts.values() if isinstance(part, str))

    @property
    def is_drawn(self):
        """Whether every action is answered, and the picture is that of the last."""
        is_behind = "behind" in self.parts.get("classes", "behind")
        return self._answered == self._sent and not is_behind

    async def open(self, address, query=""):
        assert re.match(r"http://(localhost|127\.0\.0\.1):", address), (
            "Only a server on this machine may be loaded."
        )
        page = await AsyncHTTPClient().fetch(
            f"{address}/app?{query}", connect_timeout=PATIENCE, request_timeout=PATIENCE
        )
        self.html = page.body.decode()
        token = re.search(r'"token":\s*"([^"]+)"', self.html)[1]
        return await self.connect(address, token)

    async def connect(self, address, token):
        self._socket = await websocket_connect(
            f"ws{address[4:]}/app/ws", subprotocols=["bokeh", token], max_message_size=2**30
        )
        self._socket.protocol.set_nodelay(True)  # as browsers do
        await self._receive()
        self._send("PULL-DOC-REQ", {})
        self.document = await asyncio.wait_for(self._receive(), PATIENCE)
        roots = json.loads(self.document)["doc"]["roots"]
        # The bare page of the benchmarks has none.
        self._channel = next((root["id"] for root in roots if "Channel" in root["name"]), None)
        self._reader = asyncio.create_task(self._read())
        self._patch({"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": _READY})
        return self

    def _send(self, kind, content):
        for part in {"msgid": str(time.monotonic_ns()), "msgtype": kind}, {}, content:
            self._socket.write_message(json.dumps(part))

    def _patch(self, event):
        self._send("PATCH-DOC", {"events": [event]})

    async def _receive(self):
        """The content of the next message, once all its arrays have come too."""
        header = await self._socket.read_message()
        if header is None:
            raise ConnectionError("The server closed the connection.")
        header = json.loads(header)
        _, content, *_ = [
            await self._socket.read_message() for _ in range(2 + 2 * header.get("num_buffers", 0))
        ]
        if header["msgtype"] == "ERROR":
            self.errors.append(content)
        return content

    async def _read(self):
        while True:
            events = json.loads(await self._receive()).get("events", [])
            if events:
                self.changes.append([event.get("attr") for event in events])
            for event in events:
                if event.get("attr") == "to_browser":
                    self._take(_decoded(event["new"]))

    def _take(self, message):
        self.parts |= message["parts"]
        for errand in message.get("errands", []):
            if "entry" in errand or "first_entry" in errand:
                self.queries.append(errand["query"])
            else:
                self.errands.append(errand)
        self._answered = message.get("answered", 0)
        for holds, future in self._awaited:
            if not future.done() and holds():
                future.set_result(time.perf_counter())
        self._awaited = [(holds, future) for holds, future in self._awaited if not future.done()]

    def until(self, holds):
        """Await the time from which `holds()` is true."""
        future = asyncio.get_running_loop().create_future()
        if holds():
            future.set_result(time.perf_counter())
        else:
            self._awaited.append((holds, future))
        return asyncio.wait_for(future, PATIENCE)

    def drawn(self):
        return self.until(lambda: self.is_drawn)

    def sees(self, pattern):
        """Await the time at which the page is drawn, and some part of it matches."""
        return self.until(lambda: self.is_drawn and re.search(pattern, self.shown))

    def act(self, name, value=None):
        """Use the control that has this `data-action`."""
        self._sent += 1
        action = _encoded({"number": self._sent, "name": name, "value": value})
        model = {"id": self._channel}
        self._patch({"kind": "ModelChanged", "model": model, "attr": "to_server", "new": action})

    async def slide(self, beta):
        """Move β, and give the seconds until its theory is drawn."""
        start = time.perf_counter()
        self.act("slide beta", str(beta))
        return await self.drawn() - start

    async def move(self, beta):
        """Move β. Gives the seconds to the theory, a rough simulation and the finished one."""
        start = time.perf_counter()
        self.act("slide beta", str(beta))
        times = await asyncio.gather(self.drawn(), self.sees(ROUGH), self.sees(FINISHED))
        return [moment - start for moment in times]

    async def upload(self, name, content):
        """Send a file as far as the server asks for it, and wait until the page is drawn."""
        ticket = self._sent + 1
        self.errands.clear()
        self.act("announce a file", {"ticket": ticket, "name": name, "size": len(content)})
        for start in range(0, len(content), _PIECE_BYTES):
            await self.until(lambda: self.errands or self._is_refused(name))
            if not self.errands:
                return
            assert self.errands.pop() == {"ticket": ticket, "from": start}
            self.act(
                "send a piece", {"ticket": ticket, "piece": content[start : start + _PIECE_BYTES]}
            )
        await self.until(lambda: self.is_drawn and "Upload" not in self.parts["sidebar"])

    def _is_refused(self, name):
        return self._answered == self._sent and f"{name} was not opened" in self.parts["sidebar"]

    def close(self):
        self._reader.cancel()
        stream = self._socket.protocol.stream
        self._socket.close()
        stream.close()  # The loop may end before the server has answered.
