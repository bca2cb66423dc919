"""Builds the Dockerfile without a Docker engine, and opens the page that the image serves.

The base is a local Debian. This needs root, buildah, debootstrap, Chromium and a free port 5006.
DEBIAN_MIRROR chooses the mirror.
"""

import contextlib
import http.client
import json
import os
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path

from playwright.sync_api import expect

from tests.support.chromium import chromium
from tests.support.driving import settled
from tests.support.paths import ROOT
from tests.support.servers import wait_for

CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt"
PUBLIC_NAME = "rice.localhost:5006"  # Chromium takes any name under localhost for this machine


def output(*command):
    return subprocess.check_output(command, text=True).strip()


def handshake(name):
    """The status of a WebSocket request from a page under this name.

    The request is as a proxy that rewrites Host would pass it on.
    """
    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
    headers = upgrade | {"Sec-WebSocket-Key": "A" * 22 + "==", "Origin": f"http://{name}"}
    with contextlib.closing(
        http.client.HTTPConnection("127.0.0.1", 5006, timeout=10)
    ) as connection:
        connection.request("GET", "/app/ws", headers=headers)
        return connection.getresponse().status


def build(buildah, folder):
    system = folder / "system"
    mirror = os.environ.get("DEBIAN_MIRROR", "").split()
    packages = "--include=python3,python3-venv,ca-certificates"
    output("debootstrap", "--variant=minbase", packages, "bookworm", system, *mirror)
    # The image trusts what this machine trusts, as it must behind a proxy.
    shutil.copy(CERTIFICATES, f"{system}{CERTIFICATES}")
    base = output(*buildah, "from", "scratch")
    output(*buildah, "add", base, system, "/")
    output(
        *buildah,
        "config",
        "--env",
        f"PIP_CERT={CERTIFICATES}",
        "--env",
        "PATH=/usr/sbin:/usr/bin",
        base,
    )
    output(*buildah, "commit", "--quiet", "--rm", base, "rice-base")
    options = [
        "--isolation",
        "chroot",
        "--format",
        "docker",
        "--build-arg",
        "BASE_IMAGE=localhost/rice-base",
    ]
    subprocess.run([*buildah, "bud", *options, "--tag", "rice-dashboard", ROOT], check=True)


def check(buildah):
    image = json.loads(output(*buildah, "inspect", "--type", "image", "rice-dashboard"))
    config = image["Docker"]["config"]
    container = output(*buildah, "from", "--pull-never", "rice-dashboard")
    inside = [
        *buildah,
        "run",
        "--isolation",
        "chroot",
        "--env",
        f"BOKEH_ALLOW_WS_ORIGIN={PUBLIC_NAME}",
        container,
        "--",
    ]
    assert output(*inside, "id", "-u") != "0"
    list_cache = [*inside, "find", "compiled", "-name", "*.nbc", "-printf", "%p %T@\n"]
    cache = output(*list_cache)
    assert cache

    server = subprocess.Popen(
        [*inside, *config["Entrypoint"], "--address", "127.0.0.1"], start_new_session=True
    )
    try:
        wait_for("http://127.0.0.1:5006/liveness", lambda: server.poll() is None)
        output(*inside, *config["Healthcheck"]["Test"][1:])
        with chromium() as browser:
            page = browser.new_page()
            page.goto(f"http://{PUBLIC_NAME}/app")
            settled(page)
            expect(page.get_by_text("Simulation agrees")).to_be_visible()
        assert (handshake(PUBLIC_NAME), handshake("other.localhost:5006")) == (101, 403)
    finally:
        if server.poll() is None:
            os.killpg(server.pid, signal.SIGTERM)
        server.wait()
    assert output(*list_cache) == cache, "The kernels were compiled again."


if __name__ == "__main__":
    # This fails if another server would answer in the image's place.
    socket.create_server(("127.0.0.1", 5006)).close()
    with tempfile.TemporaryDirectory() as name:
        os.chmod(name, 0o755)
        command = [
            "buildah",
            "--storage-driver",
            "vfs",
            "--root",
            f"{name}/storage",
            "--runroot",
            f"{name}/run",
        ]
        build(command, Path(name))
        check(command)
    print(
        "The image builds, runs as a plain user from its cache, is healthy, "
        "and serves under its public name."
    )
