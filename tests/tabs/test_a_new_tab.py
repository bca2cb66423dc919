"""A tab needs a file tab.py in a folder of its own, and one entry in `TABS`.

The tab here is the one that docs/architecture.md has the reader write.
"""

import sys
import types

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.scenario.keys import TABS
from rice_dashboard.tabs.registry import content_of, script_of, tab_named
from tests.support.links import opened
from tests.support.page_parts import WrittenPage
from tests.support.recipes import recipe


@pytest.fixture(autouse=True)
def _registered(monkeypatch):
    module = types.ModuleType("tab")
    exec(recipe("tab"), vars(module))
    monkeypatch.setitem(sys.modules, "rice_dashboard.tabs.toy.tab", module)
    monkeypatch.setitem(TABS, "toy", "Toy")
    yield
    tab_named.cache_clear()


def test_it_has_a_place_in_the_header_and_a_sidebar():
    page = WrittenPage(opened("")[0])
    page.use("button", "Toy")
    assert page.store.scenario.view == "toy"
    assert float(page.control("range", "t  end of the time range")["value"]) == 30


def test_it_has_a_view_and_a_script():
    table = rd.View("view=toy&process=acceleration&k=2").table()
    assert table.y.to_numpy() == pytest.approx(np.sqrt(4 * table.x.to_numpy() ** 3 / 3))
    names = {}
    exec(script_of(opened("view=toy")[0]), names)
    assert "view=toy" in names["view"].link


def test_it_says_when_a_model_does_not_suit_it():
    content = content_of(opened("view=toy&process=duffing")[0])
    assert content.charts == []
    assert "does not apply to a Duffing oscillator" in content.remarks[0]
