"""A visitor without a browser.

It is a real connection that speaks Bokeh's protocol, and is light enough to open by the dozen.
"""

import asyncio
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


def aside(coroutine):
    """Run it in another thread, since Playwright may have a loop running in this one."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, coroutine).result()


def _models(node):
    if isinstance(node, dict) and "attributes" in node:
        yield node
    if isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from _models(child)


class Visitor:
    """`document` is the page as it first came, and `errors` holds what the server refused."""

    def __init__(self):
        self.errors = []
        self._texts = {}
        self._awaited = []

    @property
    def shown(self):
        """The latest state of each text that has changed."""
        return "\n".join(self._texts.values())

    async def open(self, address, query=""):
        assert re.match(r"http://(localhost|127\.0\.0\.1):", address), (
            "Only a server on this machine may be loaded."
        )
        page = await AsyncHTTPClient().fetch(
            f"{address}/app?{query}", connect_timeout=PATIENCE, request_timeout=PATIENCE
        )
        token = re.search(r'"token":\s*"([^"]+)"', page.body.decode())[1]
        return await self.connect(address, token)

    async def connect(self, address, token):
        self._socket = await websocket_connect(
            f"ws{address[4:]}/app/ws", subprotocols=["bokeh", token]
        )
        self._socket.protocol.set_nodelay(True)  # as browsers do
        await self._receive()
        self._send("PULL-DOC-REQ", {})
        self.document = await asyncio.wait_for(self._receive(), PATIENCE)
        sliders = (
            model["id"]
            for model in _models(json.loads(self.document))
            if "FloatSlider" in model["name"]
            and model["attributes"].get("label", "β").startswith("β")
        )
        self._slider = next(sliders, None)  # A family of dampings has no slider for β.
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
            content = await self._receive()
            events = json.loads(content).get("events", [])
            self._texts |= {
                event["model"]["id"]: event["new"]
                for event in events
                if event.get("attr") == "html"
            }
            for pattern, future in self._awaited:
                if not future.done() and re.search(pattern, content):
                    future.set_result(time.perf_counter())
            self._awaited = [
                (pattern, future) for pattern, future in self._awaited if not future.done()
            ]

    def sees(self, pattern):
        """Await the time at which a change that matches arrives, from now on."""
        future = asyncio.get_running_loop().create_future()
        self._awaited.append((pattern, future))
        return asyncio.wait_for(future, PATIENCE)

    async def move(self, beta):
        """Move β. Gives the seconds to the theory, a rough simulation and the finished one."""
        times = [self.sees(pattern) for pattern in (rf"beta={beta}&", ROUGH, FINISHED)]
        start = time.perf_counter()
        for name in "value", "value_throttled":
            self._patch(
                {"kind": "ModelChanged", "model": {"id": self._slider}, "attr": name, "new": beta}
            )
        return [moment - start for moment in await asyncio.gather(*times)]

    def close(self):
        self._reader.cancel()
        self._socket.close()
