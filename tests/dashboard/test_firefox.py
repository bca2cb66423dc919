"""The page in Firefox."""

import os

import pytest

from tests.support.driving import FIRST_SCREEN, assert_theory, eventually, point_on, span
from tests.support.firefox import find_firefox, firefox


@pytest.mark.browser
def test_in_firefox_the_page_simulates_and_can_be_dragged_zoomed_read_and_undone(server, tmp_path):
    if not find_firefox():
        reason = "Firefox was not found. Install it, or set FIREFOX to its path."
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)

    with firefox(tmp_path) as tab:

        def wait_for_text(text):
            eventually(tab, lambda: text in tab.evaluate("() => document.body.innerText"))

        tab.open(f"{server}/app?trajectories=5000")
        wait_for_text("5,000 trajectories")
        wait_for_text("Simulation agrees")
        assert_theory(tab, FIRST_SCREEN, [2.5])
        tab.move(point_on(tab, "intensity", 7.4, 0.3))
        wait_for_text("simulated, 7.25 to 7.5 s")

        tab.move(point_on(tab, "paths", 12, 2.5), point_on(tab, "paths", 12, -1), held=True)
        eventually(tab, lambda: "u=2.5" not in tab.evaluate("() => location.search"))
        level = float(tab.evaluate("() => new URLSearchParams(location.search).get('u')"))
        assert level == pytest.approx(-1, abs=0.11)
        assert_theory(tab, FIRST_SCREEN, [level])

        tab.turn_wheel(point_on(tab, "paths", 15, 2), -300)
        eventually(tab, lambda: "t_min" in tab.evaluate("() => location.search"))
        assert 0 < span(tab, "paths", "x")[0] < 15 < span(tab, "intensity", "x")[1] < 30
        tab.command("browsingContext.traverseHistory", context=tab.context, delta=-2)
        assert_theory(tab, FIRST_SCREEN, [2.5])
        eventually(tab, lambda: span(tab, "intensity", "x") == [0, 30])
        assert tab.errors == []
