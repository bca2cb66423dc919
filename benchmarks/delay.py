"""A relay on loopback that delays everything, as the way to a remote server does."""

import asyncio
import contextlib
import multiprocessing
import time
from collections.abc import Iterator
from functools import partial
from urllib.parse import urlsplit

from tests.support.servers import free_port, wait_for


async def _pass_on(source: asyncio.StreamReader, sink: asyncio.StreamWriter, delay: float) -> None:
    on_the_way: asyncio.Queue[tuple[float, bytes]] = asyncio.Queue()

    async def deliver() -> None:
        while True:
            due, data = await on_the_way.get()
            await asyncio.sleep(max(due - time.monotonic(), 0))
            if not data or sink.is_closing():
                sink.close()
                return
            sink.write(data)

    delivering = asyncio.create_task(deliver())
    with contextlib.suppress(ConnectionError):
        while data := await source.read(2**18):
            on_the_way.put_nowait((time.monotonic() + delay, data))
    on_the_way.put_nowait((time.monotonic() + delay, b""))
    await delivering


async def _relay(
    port: int, delay: float, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
) -> None:
    from_server, to_server = await asyncio.open_connection("127.0.0.1", port)
    await asyncio.gather(_pass_on(reader, to_server, delay), _pass_on(from_server, writer, delay))


def _serve(own_port: int, port: int, delay: float) -> None:
    async def serve() -> None:
        server = await asyncio.start_server(partial(_relay, port, delay), "127.0.0.1", own_port)
        await server.serve_forever()

    asyncio.run(serve())


@contextlib.contextmanager
def delayed(url: str, round_trip: float) -> Iterator[str]:
    """Give another address for a server on this machine, with so many seconds there and back."""
    port = free_port()
    arguments = (port, urlsplit(url).port, round_trip / 2)
    relay = multiprocessing.get_context("spawn").Process(target=_serve, args=arguments)
    relay.start()
    try:
        wait_for(f"http://localhost:{port}/static/js/bokeh.min.js", relay.is_alive)
        yield f"http://localhost:{port}"
    finally:
        relay.kill()
        relay.join()
