"""A Chromium to drive the page with."""

import contextlib
import os
import shutil

from tests.support.waiting import PATIENCE

LAPTOP = {"width": 1366, "height": 768}
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


def find_chromium():
    """The path of a Chromium, or None. The headless shell comes first, as it takes less CPU."""
    names = "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"
    for name in os.environ.get("CHROMIUM", ""), *names:
        if path := shutil.which(name):
            return path
    return None


@contextlib.contextmanager
def chromium():
    """A browser as a visitor has it, in which each page starts with empty caches."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)
        yield browser
        browser.close()


@contextlib.contextmanager
def shared_window(profile):
    """A browser context whose pages share the files and compiled scripts kept in `profile`."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        window = playwright.chromium.launch_persistent_context(
            profile,
            executable_path=find_chromium(),
            args=[*_QUIET, "--disable-gpu"],
            viewport=LAPTOP,
            timeout=1000 * PATIENCE,
        )
        yield window
        window.close()
