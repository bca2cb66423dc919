"""The dashboard, for `panel serve app.py`."""

from rice_dashboard.dashboard.page import build_page

build_page().servable()
