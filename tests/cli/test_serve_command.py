import argparse
import re
import socket
import sys

import numpy as np
import pytest

from rice_dashboard.cli import main
from rice_dashboard.cli.addresses import greeting, public_name
from tests.support.paths import ROOT
from tests.support.records import as_csv
from tests.support.servers import serving, status_of_a_connection
from tests.support.visitor import Visitor, aside
from tests.support.waiting import until

# This is the command, with its workers started as they are on Windows and macOS.
WITHOUT_FORK = """
from rice_dashboard.dashboard.serving import workers

class SpawningLauncher(workers.Launcher):
    def __init__(self, *arguments):
        super().__init__(*arguments, forks=False)

workers.Launcher = SpawningLauncher
workers.worker_process.launch_workers = None
from rice_dashboard.cli import main
main()
"""


def refusal(capsys, *arguments):
    with pytest.raises(SystemExit) as ending:
        main(list(arguments))
    assert ending.value.code == 2
    return capsys.readouterr().err


def test_a_port_in_use_is_explained_and_a_free_one_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        message = refusal(capsys, "--port", str(port))
    assert f"Port {port} is in use" in message
    assert f"http://localhost:{port}/app" in message
    assert int(re.search(r"Try another --port, such as --port (\d+)", message)[1]) != port


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("example.org", "example.org"),
        ("example.org:8000", "example.org:8000"),
        ("https://example.org", "example.org"),
        ("https://Example.org:443/rice/app?u=1", "example.org"),
        ("http://example.org:443/", "example.org:443"),
        ("http://192.0.2.7:5006/app", "192.0.2.7:5006"),
        ("*.example.org", "*.example.org"),
        ("*", "*"),
    ],
)
def test_a_public_name_is_taken_from_a_whole_address(typed, name):
    assert public_name(typed) == name


@pytest.mark.parametrize("typed", ["", "https://", ":80", "a:b", "a:1:2", "a,b", "[::1]:80", "[a"])
def test_what_is_no_public_name_is_explained(typed, capsys):
    with pytest.raises(argparse.ArgumentTypeError):
        public_name(typed)
    assert "Give it like example.org" in refusal(capsys, "--allow-websocket-origin", typed)


@pytest.mark.parametrize(
    ("address", "host"),
    [("0.0.0.0", "localhost"), ("192.0.2.7", "192.0.2.7"), ("2001:db8::7", "[2001:db8::7]")],
)
def test_the_greeting_has_an_address_that_a_browser_can_open(address, host):
    assert re.findall(r"http\S+", greeting(address, 8000, [])) == [f"http://{host}:8000/app"]


@pytest.mark.long
def test_the_command_says_where_the_page_is_and_works_without_fork(tmp_path):
    async def use_each_kind_of_worker(url):
        visitor = await Visitor().open(url, "trajectories=2000")
        await visitor.sees("Simulation agrees")
        visitor.act("share svg")
        await visitor.until(lambda: visitor.errands)
        assert visitor.errands[0]["download"] == "rice-crossings.svg"
        visitor.close()

        visitor = await Visitor().open(url, "view=data")
        await visitor.upload("swing.csv", as_csv(np.sin(np.arange(777) / 5)))
        await visitor.sees("<td>777</td>")
        visitor.close()

    log = tmp_path / "log"
    origin = "https://example.org"
    command = [sys.executable, "-c", WITHOUT_FORK, "--allow-websocket-origin", origin]
    with serving(command, log, cwd=ROOT) as (url, _):
        until(lambda: f"    {url}/app".encode() in log.read_bytes())
        aside(use_each_kind_of_worker(url))
        assert b"Traceback" not in log.read_bytes()
        assert status_of_a_connection(url, origin) == 101
        assert status_of_a_connection(url, "https://example.com") == 403
