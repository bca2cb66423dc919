"""The order of the tests, and the browser and the server that they share."""

import contextlib
import gc
import logging
import os
import re
import subprocess
import sys
from urllib.parse import urlsplit

import pytest

from tests.support.chromium import find_chromium, shared_window
from tests.support.paths import ROOT
from tests.support.servers import panel_serve, serving
from tests.support.waiting import PATIENCE

# The matrices are tiny, so the threads of a BLAS would only spin on cores that other tests need.
# This must come before NumPy is imported.
for variable in "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS":
    os.environ.setdefault(variable, "1")


def pytest_sessionstart(session):
    """Compile the kernels before the workers of a parallel run start, or each of them would."""
    if not session.config.getoption("numprocesses", default=None):
        return
    from rice_dashboard.simulation.ensemble import KERNELS, compile_kernels

    # Kernels of one method share a cache file, and so must share a process.
    auto = [kernel for kernel in KERNELS if kernel.startswith("auto")]
    others = [kernel for kernel in KERNELS if kernel not in auto]
    code = f"import sys, {compile_kernels.__module__} as it; it.compile_kernels(*sys.argv[1:])"
    compilers = [
        subprocess.Popen([sys.executable, "-c", code, *kernels], cwd=ROOT)
        for kernels in (auto, others)
    ]
    for compiler in compilers:
        compiler.wait()


def _mark_long_cases(items):
    """Turn `long_but_first` into `long` for all cases but the first. What is long is also slow."""
    met = set()
    for item in items:
        if item.get_closest_marker("long_but_first"):
            if item.function in met:
                item.add_marker(pytest.mark.long)
            met.add(item.function)
        if item.get_closest_marker("long"):
            item.add_marker(pytest.mark.slow)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the tests that use the browser, and put those that use it or the server first.

    They take longest. In a parallel run one worker starts on them, and the others relieve it of
    the rest, so a second browser and server start only if they are needed.
    """
    _mark_long_cases(items)
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
    items.sort(key=lambda item: {"browser", "server"}.isdisjoint(item.fixturenames))


def pytest_collection_finish():
    gc.freeze()  # The libraries stay to the end, so the collector need not look through them.
    # Importing Dask silences Bokeh's warnings, which some tests read.
    logging.getLogger("bokeh").setLevel(logging.NOTSET)


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    """A window of Chromium. The tests share its caches, and each opens its own tabs."""
    if not find_chromium():
        reason = "Chromium was not found. Install it, or set CHROMIUM to its path."
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    with shared_window(tmp_path_factory.mktemp("profile")) as window:
        window.set_default_timeout(1000 * PATIENCE)
        yield window


@pytest.fixture
def visit(browser):
    """A function that opens a URL.

    The test fails on a script error, a failed request or a request to another host.
    """
    faults = []

    def on_console(message):
        if message.type == "error":
            faults.append(message.text)

    def open_page(url):
        own_addresses = (f"http://{urlsplit(url).netloc}/", "data:", "blob:")

        def on_request(request):
            if not request.url.startswith(own_addresses):
                faults.append(request.url)

        page = pages.enter_context(browser.new_page())
        page.on("pageerror", faults.append)
        page.on("console", on_console)
        page.on("request", on_request)
        page.goto(url)
        page.locator("body:not(.connecting)").wait_for()
        return page

    with contextlib.ExitStack() as pages:
        yield open_page
    browser.clear_permissions()
    assert faults == []


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The address of `panel serve app.py`, whose log must stay free of errors and warnings."""
    from rice_dashboard.simulation.ensemble import compile_kernels

    compile_kernels()  # A first start has a test of its own.
    log = tmp_path_factory.mktemp("server") / "log"
    command = [*panel_serve(ROOT / "app.py"), "--warm", "--plugins", "tests.support.activity"]
    strict = {"PYTHONWARNINGS": "error:::rice_dashboard", "BOKEH_VALIDATE_DOC": "true"}
    with serving(command, log, env=os.environ | strict, cwd=ROOT) as (url, _):
        yield url
    entries = re.split(r"\n(?=\d{4}-)", log.read_text())
    assert [entry for entry in entries if re.search("Traceback|Error|Warning|WARNING", entry)] == []


@pytest.fixture
def app(visit, server):
    """A function that opens the page with a query."""
    return lambda query="": visit(f"{server}/app?{query}")
