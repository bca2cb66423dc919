import contextlib
import os
import re

import pytest

from rice_dashboard.runner.warming import warm
from tests.support.chromium import chromium, find_chromium
from tests.support.paths import ROOT
from tests.support.servers import panel_serve, serving


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        reason = "Chromium was not found. Install it, or set CHROMIUM to its path."
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    with chromium() as launched:
        yield launched


@pytest.fixture
def visit(browser):
    """Open a URL. The test fails on a script error, a failed request or a request to another host."""
    faults = []
    with contextlib.ExitStack() as pages:

        def opened(url):
            page = pages.enter_context(browser.new_page(viewport={"width": 1366, "height": 768}))
            own = ("/".join(url.split("/")[:3]) + "/", "data:", "blob:")
            page.set_default_timeout(60_000)
            page.on("pageerror", faults.append)
            page.on(
                "console", lambda message: message.type == "error" and faults.append(message.text)
            )
            page.on(
                "request", lambda request: request.url.startswith(own) or faults.append(request.url)
            )
            page.goto(url)
            page.get_by_role("tab", name="Crossings").wait_for()
            page.get_by_role("slider").or_(page.get_by_text("Drop a file")).first.wait_for()
            return page

        yield opened
    assert faults == []


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    for kernel in warm().values():  # a first start has a test of its own
        kernel.result()
    log = tmp_path_factory.mktemp("server") / "log"
    strict = {
        **os.environ,
        "PYTHONWARNINGS": "error:::rice_dashboard",
        "BOKEH_VALIDATE_DOC": "true",
    }
    with serving([*panel_serve(ROOT / "app.py"), "--warm"], log, env=strict) as (url, process):
        yield url, process
    entries = re.split(r"\n(?=\d{4}-)", log.read_text())
    assert [entry for entry in entries if re.search("Traceback|Error|Warning|WARNING", entry)] == []


@pytest.fixture
def app(server, visit):
    return lambda query="": visit(f"{server[0]}/app?{query}")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
