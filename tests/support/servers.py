"""Servers on this machine, for the page's tests and benchmarks."""

import contextlib
import http.client
import socket
import subprocess
import sys
import urllib.request
from urllib.parse import urlsplit

import psutil

from tests.support.waiting import PATIENCE, until


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def panel_serve(script):
    return [sys.executable, "-m", "panel", "serve", str(script), "--address", "127.0.0.1"]


@contextlib.contextmanager
def serving(command, log, port=None, **options):
    """Run a server command with a free --port, and give its address and its process."""
    port = port or free_port()
    with open(log, "w") as output:
        server = subprocess.Popen(
            [*command, "--port", str(port)], stdout=output, stderr=output, **options
        )
    try:
        wait_for(f"http://localhost:{port}/static/js/bokeh.min.js", lambda: server.poll() is None)
        yield f"http://localhost:{port}", server
    finally:
        _end(server)


def _end(server):
    """End a server, and any compiler that it has started."""
    children = []
    with contextlib.suppress(psutil.NoSuchProcess):
        children = psutil.Process(server.pid).children(recursive=True)
    server.kill()
    server.wait()
    for child in children:
        with contextlib.suppress(psutil.NoSuchProcess):
            child.kill()


def wait_for(url, alive):
    """Return once a server answers at `url`, and fail if it ends first."""

    def answers():
        assert alive(), "The server ended."
        try:
            with urllib.request.urlopen(url, timeout=PATIENCE):
                return True
        except OSError:
            return False

    until(answers, pause=0.1)


def status_of_a_connection(url, origin):
    """Ask the server at `url` for a WebSocket, and give the status of its answer.

    The request is that of a page at `origin`, as a proxy that rewrites Host would pass it on. It
    names no session, so a server that accepts it then logs an error.
    """
    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
    headers = upgrade | {"Sec-WebSocket-Key": "A" * 22 + "==", "Origin": origin}
    connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=PATIENCE)
    with contextlib.closing(connection):
        connection.request("GET", "/app/ws", headers=headers)
        return connection.getresponse().status


def has_ended(process_id):
    try:
        return psutil.Process(process_id).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
