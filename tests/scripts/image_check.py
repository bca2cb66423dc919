"""Builds the Dockerfile without a Docker engine, and opens the page that the image serves.

The base is a local Debian, with conda-forge's build of the Python that the Dockerfile names. The
image runs as compose.yaml has it: its server is process 1, and only /tmp can be written to.

This needs root, buildah, debootstrap, micromamba, Chromium and a free port 5006. DEBIAN_MIRROR
chooses the mirror.
"""

import json
import os
import re
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import psutil
from playwright.sync_api import expect

from tests.support.chromium import chromium
from tests.support.driving import pick, settled
from tests.support.paths import ROOT
from tests.support.servers import status_of_a_connection, wait_for

CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt"
SERVER = "http://127.0.0.1:5006"
PUBLIC_NAME = "rice.localhost:5006"  # Chromium takes any name under localhost for this machine
SECONDS_TO_STOP = 10  # Docker kills a container that takes longer.

# The first argument is the image's root, and the others are a command. The mounts are made in a
# namespace of their own, and so end with the command.
ON_A_READ_ONLY_ROOT = """
set -e
root=$1
shift
mount --bind "$root" "$root"
mount -o remount,bind,ro "$root"
mount -t proc proc "$root/proc"
mount -t tmpfs tmpfs "$root/tmp"
mount --rbind /dev "$root/dev"
exec "$@"
"""

ALL_KERNELS_ARE_CACHED = """
from rice_dashboard.simulation.ensemble import compile_kernels
from rice_dashboard.simulation.numba_internals import without_compiling
assert without_compiling(compile_kernels), "The kernels would be compiled again."
"""


def output(*command):
    return subprocess.check_output(command, text=True).strip()


def make_base(buildah, system):
    """Make the image rice-base, which stands in for the one that the Dockerfile names."""
    mirror = os.environ.get("DEBIAN_MIRROR", "").split()
    packages = "--include=ca-certificates"
    output("debootstrap", "--variant=minbase", packages, "bookworm", system, *mirror)
    # The image trusts what this machine trusts, as it must behind a proxy.
    shutil.copy(CERTIFICATES, f"{system}{CERTIFICATES}")

    dockerfile = (ROOT / "Dockerfile").read_text(encoding="utf-8")
    version = re.search(r"BASE_IMAGE=python:([\d.]+)", dockerfile)[1]
    create = ["micromamba", "create", "--yes", "--quiet", "--prefix", system / "opt/python"]
    output(*create, "--override-channels", "--channel", "conda-forge", f"python={version}")

    base = output(*buildah, "from", "scratch")
    output(*buildah, "add", base, system, "/")
    for variable in f"PIP_CERT={CERTIFICATES}", "PATH=/opt/python/bin:/usr/sbin:/usr/bin":
        output(*buildah, "config", "--env", variable, base)
    output(*buildah, "commit", "--quiet", "--rm", base, "rice-base")


def build(buildah):
    options = ["--isolation", "chroot", "--format", "docker", "--tag", "rice-dashboard"]
    base = ["--build-arg", "BASE_IMAGE=localhost/rice-base"]
    subprocess.run([*buildah, "bud", *options, *base, ROOT], check=True)


def command_prefix(root, config):
    """Return what runs a command in the image. buildah's own `run` has no read-only root."""
    user, home = config["User"], config["WorkingDir"]
    namespaces = ["unshare", "--mount", "--pid", "--fork", "--kill-child"]
    mounts = ["sh", "-c", ON_A_READ_ONLY_ROOT, "sh", root]
    chroot = ["chroot", f"--userspec={user}:{user}", root]
    variables = [*config["Env"], f"HOME={home}", f"BOKEH_ALLOW_WS_ORIGIN={PUBLIC_NAME}"]
    environment = ["env", "--ignore-environment", f"--chdir={home}", *variables]
    return [*namespaces, *mounts, *chroot, *environment]


def check_installation(inside):
    assert output(*inside, "id", "-u") != "0"
    assert output(*inside, "find", ".", "-writable") == ""
    print(output(*inside, "python", "--version"))

    constraints = (ROOT / "constraints.txt").read_text(encoding="utf-8")
    pins = {line.split()[0] for line in constraints.splitlines()}
    installed = output(*inside, "pip", "--no-cache-dir", "freeze", "--exclude", "rice-dashboard")
    assert set(installed.lower().replace("_", "-").split()) <= pins
    output(*inside, "python", "-c", ALL_KERNELS_ARE_CACHED)


def check_page():
    with chromium() as browser:
        page = browser.new_page()
        page.goto(f"http://{PUBLIC_NAME}/app")
        settled(page)
        expect(page.get_by_text("Simulation agrees")).to_be_visible()
        with page.expect_download() as download:  # Matplotlib wants a folder to write to.
            pick(page, "Share", "PNG")
        assert Path(download.value.path()).read_bytes().startswith(b"\x89PNG")
    assert status_of_a_connection(SERVER, f"http://{PUBLIC_NAME}") == 101
    assert status_of_a_connection(SERVER, "http://other.localhost:5006") == 403


def check_server(inside, config):
    container = subprocess.Popen([*inside, *config["Entrypoint"], "--address", "127.0.0.1"])
    try:
        wait_for(f"{SERVER}/liveness", lambda: container.poll() is None)
        output(*inside, *config["Healthcheck"]["Test"][1:])
        check_page()
        # As process 1, the server would not even notice a signal for which it had no handler.
        (server,) = psutil.Process(container.pid).children()
        server.terminate()
        assert container.wait(SECONDS_TO_STOP) == 0
    finally:
        container.kill()
        container.wait()


def main():
    # This fails if another server would answer in the image's place.
    socket.create_server(("127.0.0.1", 5006)).close()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)
        storage = ["--root", folder / "storage", "--runroot", folder / "run"]
        buildah = ["buildah", "--storage-driver", "vfs", *storage]
        make_base(buildah, folder / "system")
        build(buildah)

        image = json.loads(output(*buildah, "inspect", "--type", "image", "rice-dashboard"))
        config = image["Docker"]["config"]
        container = output(*buildah, "from", "--pull-never", "rice-dashboard")
        inside = command_prefix(output(*buildah, "mount", container), config)
        check_installation(inside)
        check_server(inside, config)
    print(
        "The image builds with the pinned versions. On a read-only root it runs as a plain user "
        "from its cache, is healthy, serves under its public name, and stops on SIGTERM."
    )


if __name__ == "__main__":
    main()
