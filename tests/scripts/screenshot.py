"""Takes the README's picture."""

import os

from tests.support.chromium import chromium
from tests.support.driving import settled
from tests.support.paths import ROOT
from tests.support.servers import panel_serve, serving

with serving(panel_serve(ROOT / "app.py"), os.devnull) as (url, _), chromium() as browser:
    page = browser.new_page(viewport={"width": 1366, "height": 768}, device_scale_factor=1.5)
    page.goto(f"{url}/app")
    settled(page)
    page.wait_for_timeout(1000)
    page.screenshot(path=ROOT / "assets/screenshot.png")
