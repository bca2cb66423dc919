"""The Scaling and Theory tabs, the figures and the particle, driven in Chromium."""

import math
import re

import numpy as np
import pytest
from playwright.sync_api import expect

import rice_dashboard as rd
from rice_dashboard.scenario.figures import FIGURES
from tests.support.driving import (
    assert_theory,
    choose,
    enter,
    eventually,
    lines,
    plot,
    settled,
    unfold,
)


def on_curve(page, count, function):
    """Wait until `count` exact curves are drawn, all on the graph of one function."""

    def holds():
        rows = [row for name, row in lines(page).items() if "asymptote" not in name]
        return len(rows) == count and all(
            np.allclose(y, function(s), rtol=1e-9, atol=0) for s, y in rows
        )

    eventually(page, holds)


def test_the_switch_collapses_a_family_and_keeps_its_simulations(app):
    page = app(
        "process=brownian&y0=0&vary=beta&values=0.02,1&view=scaling&trajectories=20000&bins=30"
    )
    settled(page)
    t, raw = lines(page)["β = 0.02, τ₂ = 50 s"]
    assert raw == pytest.approx(rd.intensity(rd.Process(beta=0.02), t, "mean").total)
    before = lines(page, "estimates")["β = 0.02, τ₂ = 50 s"]
    page.get_by_label("Collapse").click()
    on_curve(page, 2, rd.scaling_g)
    assert lines(page, "estimates")["β = 0.02, τ₂ = 50 s"] == pytest.approx(
        before * [[1 / 50], [50]]
    )
    choose(page, "Vertical axis", "√t μ")
    on_curve(page, 2, lambda s: np.sqrt(s) * rd.scaling_g(s))

    choose(page, "Unit of time", "τ₁ = (y₀/k)²")
    expect(page.get_by_role("status")).to_contain_text("is 0 when y₀ = 0")
    page.get_by_role("button", name="Set y₀ = 1").click()
    expect(page.get_by_text("do not fully collapse")).to_be_visible()
    page.get_by_role("button", name="Stretch all time scales together").click()
    choose(page, "Unit of time", "automatic")
    page.get_by_role("slider", name="β").press("ArrowRight")
    on_curve(page, 3, lambda s: np.sqrt(s) * rd.scaling_h(s, 1 / 0.105))
    expect(page.get_by_text("Simulation agrees")).to_be_visible()


@pytest.mark.long
def test_every_figure_opens_from_the_menu_or_the_one_before(app):
    page = app()
    page.get_by_role("button", name="Figures").click()
    page.get_by_role("menuitem", name="12. ").click()
    assert_theory(page, rd.Process(beta=0.1, omega0=1, y0=1), ["mean"])
    enter(page, "β", "0.3")
    assert_theory(page, rd.Process(beta=0.3, omega0=1, y0=1), ["mean"])
    page.get_by_role("button", name="10⁶ trajectories").click()
    expect(page).to_have_url(re.compile(r"\?figure=12&beta=0.3&trajectories=1000000$"))
    expect(page.get_by_text("Figure 12 (changed)")).to_be_visible()
    page.get_by_role("button", name="Reset").click()
    expect(page).to_have_url(re.compile(r"\?figure=12$"))
    for number in [*range(13, 17), *range(1, 12)]:
        page.get_by_role("button", name="Next figure").click()
        expect(page.get_by_text(FIGURES[number].caption)).to_be_visible()
        expect(page).to_have_url(re.compile(rf"\?figure={number}$"))
        if number == 9:
            on_curve(page, 3, lambda s: rd.scaling_h(s, 1 / 9))
    eventually(page, lambda: len(lines(page, chart="paths")) == 12)
    page.get_by_role("button", name="Close the caption").click()
    expect(page).to_have_url(re.compile("vary=beta&values=0.5,0.1,0&.*plots=paths"))


@pytest.mark.long
def test_a_particle_gives_its_coefficients_and_its_own_units(app):
    page = app()
    choose(page, "Process", "Particle in a fluid")
    choose(page, "Particle", "Glass bead in water")
    expect(page.get_by_text("hydrodynamic memory, which this model lacks")).to_be_visible()
    enter(page, "radius", "500 nm")
    page.get_by_role("button", name="Fit the time range").click()
    expect(page.get_by_role("textbox", name="u  level")).to_have_value("600 pm")
    mass = 2200 * 4 / 3 * math.pi * 5e-7**3
    drag = 6 * math.pi * 1e-3 * 5e-7
    heat = 1.380649e-23 * 293
    process = rd.Process(
        beta=drag / mass, k=math.sqrt(2 * drag * heat) / mass, y0=math.sqrt(heat / mass)
    )
    assert_theory(page, process, [6e-10], unit=1e-6)
    assert plot(page, "intensity", "model.below[0].axis_label") == "time t (µs)"
    assert plot(page, "paths", "model.left[0].axis_label") == "position X (nm)"
    expect(page.get_by_text("8.182×10⁶ /s")).to_be_visible()
    expect(page.get_by_text("Simulation agrees")).to_be_visible()
    expect(enter(page, "viscosity", "0")).to_have_accessible_description(
        re.compile("viscosity must be positive")
    )
    choose(page, "Process", "Damped oscillator")
    assert_theory(page, rd.Process(beta=0.1, omega0=1, y0=2), [2.5])


@pytest.mark.long
def test_each_topic_has_typeset_notes_and_the_printed_formula_can_be_checked(app):
    page = app("process=brownian")
    page.get_by_role("tab", name="Theory").click()
    for topic, heading, chart in [
        ("Rice and Kac", "Kac’s counting formula", "upcrossing"),
        ("Gaussian formula", "The general Gaussian formula", "flux"),
        ("Moments", "Five moments", "velocity"),
        ("From t² to t", "The mean squared displacement", "spread"),
        ("Long times", "Long after the start", "intensity"),
        ("Two means", "“moving mean”", "intensity"),
    ]:
        page.get_by_role("tab", name=topic).click()
        expect(page.get_by_role("heading", name=heading)).to_be_visible()
        expect(page.locator("math[display=block]").first).to_be_visible()
        expect(page.locator(".katex-error")).to_have_count(0)
        eventually(page, lambda chart=chart: lines(page, chart=chart))
    page.get_by_role("tab", name="Corrections").click()
    page.get_by_role("button", name="Check β = 0.5").click()
    expect(
        page.get_by_text("printed 0.1298 up and 0.06929 down; corrected 0.09653 each")
    ).to_be_visible()
    page.get_by_role("tab", name="Crossings").click()
    unfold(page, "Curves to compare")
    page.get_by_label("as printed").click()
    settled(page)
    eventually(page, lambda: "u = 1 ▲ as printed" in lines(page))
    assert lines(page)["u = 1 ▲ as printed"][1, -1] == pytest.approx(0.12978, rel=1e-3)
    assert lines(page, "estimates")["u = 1 ▲"][1, 80:].mean() == pytest.approx(0.09653, rel=0.01)
    expect(page).to_have_url(re.compile("method=gjf"))


def test_the_risk_tab_leads_with_the_answer_and_has_the_rest_a_click_away(app):
    page = app("beta=0.314&omega0=7.85&k=2.5066282746310002&y0=0&t_max=10&trajectories=5000")
    page.get_by_role("tab", name="Risk").click()
    enter(page, "u  level", "1.6")
    page.get_by_label("two-sided").click()
    process = rd.Process(beta=0.314, omega0=7.85, k=math.sqrt(2 * math.pi))
    answer = rd.simulate_exceedance(process, 10, 1.6, two_sided=True).probability
    expect(
        page.get_by_text(f"The chance that |X| exceeds 1.6 m within 10 s is {answer:.2g}, or 1 in")
    ).to_be_visible()
    expect(page.get_by_text("needs a stationary start")).to_contain_text(
        "conditioned on a crossing"
    )
    expect(page.get_by_role("button", name="Run")).to_be_visible()
    u, bound = lines(page, chart="exceedance")["Rice’s bound"][:, 40]
    assert bound == pytest.approx(rd.exceedance(process, 10, u, two_sided=True).bound)
    assert lines(page, "estimates", "exceedance")["simulation"].shape == (2, 11)
    expect(
        page.get_by_text(f"{math.sqrt(rd.count_variance(process, 0, 10, 1.6)):.4g}", exact=True)
    ).to_be_visible()

    page.get_by_label("stationary start").click()
    eventually(page, lambda: "Vanmarcke" in lines(page, chart="exceedance"))
    enter(page, "u  level", "0.5")
    for tab, chart in (
        ("Return period", "return"),
        ("First passage", "survival"),
        ("Counts", "intervals"),
    ):
        page.get_by_role("tab", name=tab).click()
        eventually(page, lambda chart=chart: lines(page, chart=chart))
    choose(page, "Process", "Brownian motion")
    page.get_by_role("tab", name="Return period").click()
    expect(page.get_by_role("status")).to_contain_text("needs a stationary state")
    page.get_by_role("button", name="Show the overview").click()
    enter(page, "x₀", "3")
    expect(page.get_by_text("it is certain that |X| exceeds 0.5 m")).to_be_visible()


@pytest.mark.long
def test_what_lies_beyond_the_paper_is_folded_away_and_a_click_from_working(app):
    page = app("trajectories=5000")
    expect(page.get_by_role("slider", name="τ")).to_have_count(0)
    choose(page, "Plots", "extrema")
    expect(page.get_by_role("status")).to_contain_text("rate of maxima and minima is infinite")
    page.get_by_role("button", name="Use a correlation time of 0.5 s").click()
    page.get_by_role("slider", name="τ").press("ArrowRight")
    expect(page).to_have_url(re.compile("noise_time=0.52"))
    settled(page)
    t, maxima = lines(page)["maxima"]
    assert maxima == pytest.approx(
        rd.extrema(rd.Process(beta=0.1, omega0=1, y0=2, noise_time=0.52), t).maxima
    )

    choose(page, "Example", "Resonance")
    enter(page, "driving frequency", "2")
    driven = rd.Process(beta=0.2, omega0=1, k=0.5, gamma=lambda t: -0.6 * math.sin(2 * t))
    expect(page).to_have_url(re.compile("drive=0.6&drive_omega=2"))
    settled(page)
    t, total = lines(page)["u = 2.5 ●"]
    assert total == pytest.approx(rd.intensity(driven, t, 2.5).total)

    choose(page, "Process", "Duffing oscillator")
    expect(page.get_by_text("Only the long-time rates are exact")).to_be_visible()
    eventually(page, lambda: "hops between wells" in lines(page, "estimates"))
    u, exact = lines(page, chart="levels")["exact"][:, 100]
    assert exact == pytest.approx(
        rd.intensity(rd.Duffing(beta=1.5, alpha=-1, cubic=1, k=0.7), math.inf, u).total
    )
    expect(enter(page, "cubic", "-1")).to_have_accessible_description(re.compile("must confine"))
    page.get_by_role("tab", name="Risk").click()
    expect(page.get_by_role("status")).to_be_in_viewport(ratio=1)
    assert page.get_by_role("status").bounding_box()["y"] < 300
    page.get_by_role("tab", name="Theory").click()
    for topic, heading in {
        "Coloured": "memory",
        "Extrema": "Maxima",
        "Changing": "When",
        "Duffing": "not linear",
    }.items():
        page.get_by_role("tab", name=topic).click()
        expect(page.get_by_role("heading", name=heading)).to_be_visible()
        expect(page.locator(".katex-error")).to_have_count(0)
