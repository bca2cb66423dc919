"""Takes the README's picture."""

import os

from tests.support.chromium import LAPTOP, chromium
from tests.support.driving import at_rest, settled
from tests.support.paths import ROOT
from tests.support.servers import panel_serve, serving

with serving(panel_serve(ROOT / "app.py"), os.devnull) as (url, _), chromium() as browser:
    page = browser.new_page(viewport=LAPTOP, device_scale_factor=1.5)
    page.goto(f"{url}/app")
    settled(page)
    at_rest(page)
    page.screenshot(path=ROOT / "assets/screenshot.png")
