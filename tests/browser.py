"""A server and a Chromium to drive it, for the page's tests and its benchmark."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).parent.parent
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


def find_chromium():
    names = [os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)
        yield browser
        browser.close()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def panel_serve(script):
    return [sys.executable, "-m", "panel", "serve", str(script), "--address", "127.0.0.1"]


@contextlib.contextmanager
def serving(command, log, port=None, **options):
    """Run a server command with a free --port. Gives its address and its process."""
    port = port or free_port()
    with open(log, "w") as output:
        server = subprocess.Popen(
            [*command, "--port", str(port)], stdout=output, stderr=output, **options
        )
    try:
        wait_for(f"http://localhost:{port}/static/js/bokeh.min.js", lambda: server.poll() is None)
        yield f"http://localhost:{port}", server
    finally:
        server.kill()
        server.wait()


def wait_for(url, alive):
    for _ in range(600):
        assert alive(), "The server ended."
        with contextlib.suppress(OSError), urllib.request.urlopen(url, timeout=30):
            return
        time.sleep(0.1)
    raise TimeoutError(url)


def until(holds):
    for _ in range(6000):
        if holds():
            return
        time.sleep(0.01)
    raise TimeoutError("It does not come to pass.")
