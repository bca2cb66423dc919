"""One visitor's slow link, large file or dead worker costs the others nothing."""

import asyncio
import io
import os
import signal
import sys
import zipfile

import numpy as np
import psutil
import pytest
from playwright.sync_api import expect

from tests.support.activity import activity
from tests.support.driving import FIRST_SCREEN, assert_theory, enter, lines, settled
from tests.support.paths import COMMAND, ROOT
from tests.support.servers import has_ended, panel_serve, serving
from tests.support.visitor import FINISHED, ROUGH, Visitor, aside
from tests.support.waiting import soon, until

if sys.platform == "win32":
    pytest.skip("Windows lacks the signals that these tests send.", allow_module_level=True)

pytestmark = pytest.mark.slow

SLOW_LINKS = [
    "beta=3&t_max=900&drive=1&ageing=1&vary=k&values=1,2,3,4,5,6,7,8",
    "view=risk&beta=100&t_max=900&drive=1&ageing=1&noise_time=0.1&bins=1000",
]
# This goes into every Python process of a server, and keeps numba from being imported.
ENDLESS_COMPILER = """import sys, time
def wait(event, arguments):
    while event == "import" and arguments[0] == "numba":
        time.sleep(0.1)
sys.addaudithook(wait)
"""


def frozen_slow_worker(server):
    """Stop the worker that is drawing slowly, so that it never finishes, and give its id."""
    until(lambda: len(activity(server)["drawing slowly"]) == 1)
    (worker,) = activity(server)["drawing slowly"]
    os.kill(worker, signal.SIGSTOP)
    return worker


def array_file(samples):
    file = io.BytesIO()
    t = np.arange(samples) / 10
    np.save(file, np.column_stack([t, np.sin(t) + np.random.default_rng(0).normal(size=samples)]))
    return file.getvalue()


@pytest.mark.long_but_first
@pytest.mark.parametrize("link", SLOW_LINKS, ids=["family", "risk"])
def test_a_slow_link_opens_at_once_holds_up_nobody_and_is_abandoned_with_its_tab(server, link):
    async def check():
        bystander = await Visitor().open(server)
        await bystander.sees(FINISHED)
        slow = await Visitor().open(server, link)
        await slow.until(lambda: "Calculating" in slow.shown)
        worker = await asyncio.to_thread(frozen_slow_worker, server)
        await bystander.move(0.31)
        assert "Simulation agrees" in bystander.shown
        assert not slow.is_drawn
        slow.close()
        bystander.close()
        await soon(lambda: has_ended(worker))

    aside(check())


def test_old_curves_fade_while_new_ones_are_calculated_and_a_change_abandons_them(app, server):
    page = app(SLOW_LINKS[0].replace("t_max=900", "t_max=3") + "&trajectories=1000")
    settled(page)
    old = lines(page).keys()
    enter(page, "end of the time range", "900")
    expect(page.get_by_role("status")).to_have_text("Calculating…")
    worker = frozen_slow_worker(server)
    expect(page.locator("#plots")).to_have_css("opacity", "0.15")
    expect(page.locator("#below")).to_have_css("opacity", "0.15")
    assert lines(page).keys() == old

    for _ in range(2):  # to the link that was opened, and from there to the defaults
        page.get_by_role("button", name="Reset").click()
    assert_theory(page, FIRST_SCREEN, [2.5])
    expect(page.locator("#plots")).to_have_css("opacity", "1")
    expect(page.get_by_role("status")).to_have_count(0)
    until(lambda: has_ended(worker))


@pytest.fixture(scope="module")
def small_server(tmp_path_factory):
    """A server with little memory for records. Its log may tell of dead workers."""
    command = [*panel_serve(ROOT / "app.py"), "--plugins", "tests.support.activity"]
    command += ["--check-unused-sessions", "200", "--unused-session-lifetime", "20000"]
    log = tmp_path_factory.mktemp("small") / "log"
    environment = os.environ | {"RICE_MAX_MEMORY": "200"}
    with serving(command, log, env=environment, cwd=ROOT) as served:
        yield served
    assert "Traceback" not in log.read_text()


@pytest.mark.long
def test_a_worker_that_dies_costs_its_own_job_a_message(small_server):
    url, _ = small_server

    async def check():
        victim = await Visitor().open(url, "trajectories=1e9")
        await victim.sees(ROUGH)
        (worker,) = activity(url)["simulating"]
        bystander = await Visitor().open(url, "trajectories=1e9&seed=1")
        await bystander.sees(ROUGH)
        os.kill(worker, signal.SIGKILL)
        await victim.sees("The process that ran it has ended")
        victim.act("Run")
        await victim.sees(ROUGH)
        victim.close()

        victim = await Visitor().open(url, SLOW_LINKS[0])
        os.kill(await asyncio.to_thread(frozen_slow_worker, url), signal.SIGKILL)
        await victim.sees("The process that was calculating this has ended")
        victim.act("reset")
        await victim.sees("Simulation agrees")

        progress = bystander.parts["sidebar"]
        await bystander.until(lambda: bystander.parts["sidebar"] != progress)
        assert "Not simulated" not in bystander.shown
        victim.close()
        bystander.close()

    aside(check())


@pytest.mark.long
def test_past_the_limit_on_memory_a_visitor_is_told_and_the_others_keep_their_work(small_server):
    url, _ = small_server
    described = "Rice’s formula"
    too_large = "up to 200 MB of memory, and has no room for this one"
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("long.csv", b"0.5,1.5\n" * 15_000_000)

    async def check():
        first, second = [await Visitor().open(url, "view=data") for _ in range(2)]
        await first.upload("first.npy", array_file(300_000))
        await first.sees(f"first.npy(?s:.*){described}")

        # One needs too much to be analysed, and the other too much even to be read.
        await second.upload("long.npy", array_file(2_200_000))
        await second.sees(f"long.npy(?s:.*){too_large}")
        await second.upload("long.zip", packed.getvalue())
        await second.sees(f"long.zip(?s:.*){too_large}")

        first.act("type record.low_pass", "1")
        await first.drawn()
        assert first.parts["record-bar"]
        assert 'role="alert"' not in first.shown
        await second.upload("short.npy", array_file(2000))
        await second.until(lambda: second.parts["record-bar"])

        assert activity(url)["files"] == 2
        second.act("press Close the file")
        await second.sees("Simulated example")
        assert activity(url)["files"] == 1
        first.close()
        second.close()
        await soon(lambda: activity(url)["files"] == 0)

    aside(check())


@pytest.mark.long_but_first
@pytest.mark.parametrize(
    ("command", "ending"),
    [
        ([COMMAND], signal.SIGINT),
        ([COMMAND], signal.SIGTERM),
        ([COMMAND], signal.SIGKILL),
        (panel_serve(ROOT / "app.py"), signal.SIGINT),
        (panel_serve(ROOT / "app.py"), signal.SIGTERM),
    ],
)
def test_a_server_ends_in_the_midst_of_compiling_and_leaves_no_process(command, ending, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(ENDLESS_COMPILER)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])}

    async def check(url, server):
        visitor = await Visitor().open(url)
        await visitor.sees("Preparing the simulator")
        await visitor.slide(0.2)
        slow = await Visitor().open(url, SLOW_LINKS[0])
        await slow.until(lambda: "Calculating" in slow.shown)
        children = psutil.Process(server.pid).children(recursive=True)
        assert len(children) >= 3
        if ending == signal.SIGINT:  # A terminal sends it to all of them.
            os.killpg(server.pid, ending)
        else:
            server.send_signal(ending)
        await soon(lambda: all(has_ended(process.pid) for process in [server, *children]))
        visitor.close()
        slow.close()

    def with_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # A job in the background would ignore it.

    options = {"env": environment, "start_new_session": True, "preexec_fn": with_ctrl_c}
    with serving(command, tmp_path / "log", **options) as (url, server):
        aside(check(url, server))
    # Bokeh's own command prints a traceback if Ctrl-C comes in the midst of a callback.
    unwanted = "Traceback" if command == [COMMAND] else "multiprocessing"
    assert unwanted not in (tmp_path / "log").read_text()
