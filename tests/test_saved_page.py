"""The HTML file with sliders, which works without a server or a network."""

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import rice_dashboard as rd
from rice_dashboard import saved_page
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.scenario.sliders import round_stops
from tests.support.driving import enter, eventually, pick, plot, settled
from tests.support.links import opened
from tests.support.page_parts import WrittenPage

CURVES = "model.renderers.map(({data_source: {data}}) => [[...data.x], [...data.y]])"


@pytest.fixture
def open_file(browser):
    """A function that opens a file. The test fails if that asks for anything else."""
    faults = []
    with browser.new_page() as page:

        def open_page(path):
            page.on("pageerror", faults.append)
            page.on("request", lambda sent: sent.url == path.as_uri() or faults.append(sent.url))
            page.goto(path.as_uri())
            page.locator(".plot[aria-label]").first.wait_for()
            return page

        yield open_page
    assert faults == []


def assert_curves(page, process, level):
    def are_exact():
        drawn = plot(page, "intensity", CURVES)
        for (t, values), direction in zip(drawn, ("total", "up", "down"), strict=True):
            exact = getattr(rd.intensity(process, np.array(t), level), direction)
            if len(t) < 400 or not np.allclose(values, exact, rtol=1e-3, atol=1e-7):
                return False
        return True

    eventually(page, are_exact)


def test_a_saved_page_opens_on_the_present_values_and_its_slider_takes_keys(open_file, tmp_path):
    path = tmp_path / "page.html"
    rd.View(beta=0.37, u=1).save(path, sliders=["beta"])
    page = open_file(path)
    slider = page.get_by_role("slider", name="β")
    expect(slider).to_have_attribute("aria-valuetext", "0.37")
    assert_curves(page, rd.Process(beta=0.37, omega0=1, y0=2), 1)
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowRight")
    expect(slider).to_have_attribute("aria-valuetext", "0.4")
    assert_curves(page, rd.Process(beta=0.4, omega0=1, y0=2), 1)
    expect(page.get_by_text(f"μ = {np.exp(-0.4) / np.pi:.3g} times")).to_be_visible()
    assert Axe().run(page).response["violations"] == []


@pytest.mark.long
def test_share_makes_a_page_with_the_last_two_sliders_while_the_visitor_goes_on(
    app, open_file, tmp_path
):
    served = app("trajectories=1000")
    enter(served, "ω₀", "2")
    enter(served, "k ", "1.5")
    with served.expect_download() as download:
        pick(served, "Share", "Download a page with sliders for ω₀ and k")
        enter(served, "β", "0.5")
        settled(served)
    path = tmp_path / download.value.suggested_filename
    download.value.save_as(path)
    assert (path.suffix, path.stat().st_size < 10**7) == (".html", True)

    page = open_file(path)
    assert_curves(page, rd.Process(beta=0.1, omega0=2, k=1.5, y0=2), 2.5)
    page.get_by_role("slider", name="ω₀").press("Home")
    page.get_by_role("slider", name="k ").press("End")
    assert_curves(page, rd.Process(beta=0.1, k=3, y0=2), 2.5)


@pytest.mark.parametrize(
    ("link", "name", "sliders", "message"),
    [
        ("", "a.html", "beta", "a list of one or two keys"),
        ("", "a.html", ["beta", "k", "u"], "a list of one or two keys"),
        ("", "a.html", ["beta", "beta"], "must differ"),
        ("", "a.html", ["betta"], "Did you mean 'beta'"),
        ("process=undamped", "a.html", ["beta"], "must be one of omega0"),
        ("u=mean", "a.html", ["u"], "must be one of"),
        ("view=scaling", "a.html", ["u"], "must be one of"),
        ("plots=paths", "a.html", None, "this view has none"),
        ("", "a.svg", ["beta"], "Only a page can have sliders"),
    ],
)
def test_a_bad_choice_of_sliders_is_refused_and_writes_nothing(
    link, name, sliders, message, tmp_path
):
    with pytest.raises(ValueError, match=message):
        rd.View(link).save(tmp_path / name, sliders=sliders)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_a_large_page_gets_fewer_stops_and_past_a_limit_is_refused(monkeypatch):
    monkeypatch.setattr(saved_page, "MOST_BYTES", 2_000_000)
    html = saved_page.saved_page(Scenario(), ["y0"])
    assert len(html) < 2_000_000
    assert b'max="20"' in html
    with pytest.raises(ValueError, match=r"up to 2 MB.*Take one slider"):
        saved_page.saved_page(Scenario(u=(0.0, 1.0, 2.0)), ["y0", "k"])
    monkeypatch.setattr(saved_page, "MOST_SECONDS", -1)
    with pytest.raises(ValueError, match="needs longer"):
        saved_page.saved_page(Scenario(), ["y0"])


@pytest.mark.parametrize(
    ("key", "value", "most", "stops"),
    [
        ("y0", 0.3, 6, [-4, -2, 0, 0.3, 2, 4]),
        ("omega0", 1.0, 7, [0, 0.1, 0.2, 0.5, 1, 2, 5, 10]),
        ("omega0", 700.0, 6, [0, 100, 300, 700, 1000, 3000, 10_000]),
    ],
)
def test_a_slider_stops_at_round_values_and_at_the_present_one(key, value, most, stops):
    assert round_stops(Scenario(**{key: value}), key, most) == stops


def test_in_a_lesson_the_page_gets_the_sliders_of_the_step():
    page = WrittenPage(opened("lesson=counting&step=3")[0])
    assert "Download a page with sliders for k and u" in page.write()["menus"]
    page.store.change("beta", 0.4)
    assert "Download a page with sliders for β and " in page.write()["menus"]
