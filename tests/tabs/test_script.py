import re

import numpy as np
import pytest

from rice_dashboard.scenario.links import from_link
from rice_dashboard.tabs.registry import content_of, script_of
from rice_dashboard.tabs.shared.curves import intensity_curves
from tests.support.links import simulated


def run_script(link):
    s, names = from_link(link, {"trajectories": "600"}), {}
    exec(script_of(s), names)
    assert from_link(names["view"].link, {}).simulation_spec() == s.simulation_spec()
    return s, names


@pytest.mark.parametrize(
    "link",
    [
        "u=0,1,mean&seed=3&gamma=0.2&x0=-1",
        "figure=3",
        "figure=6",
        "figure=12&method=gjf",
        "process=particle&stiffness=1e-4&start=stationary",
        "noise_time=0.3&plots=extrema",
        "drive=0.6&drive_omega=1.3&ageing=-0.1&burst=5&drift=0.02&u=1,mean",
        "ageing=0.2&view=theory&topic=changing",
        "process=duffing&beta=1.5&k=0.7&u=1",
        "lesson=undamped&step=2&reveal=on",
    ],
)
def test_the_script_of_a_view_gives_its_simulation_and_its_theory(link):
    s, names = run_script(link)
    found = simulated(s)
    for n, one in enumerate(found, 1):
        run, exact = (names[name + str(n) * (len(found) > 1)] for name in ("run", "exact"))
        np.testing.assert_array_equal(
            [run.intensity.up, run.intensity.down, run.intensity.total], one.simulated
        )
        if s.process == "duffing":
            np.testing.assert_allclose(exact, one.exact[2, :, -1])
        else:
            assert [rates.total[-1] for rates in exact] == pytest.approx(
                [rates.total[-1] for rates in intensity_curves(one.scenario)[1]], rel=1e-9
            )


def test_the_script_of_a_risk_gives_its_cards(capsys):
    s, _ = run_script("view=risk&u=6&sides=two&start=stationary&seed=2")
    chances, counts, _ = content_of(s, simulated(s)).cards
    shown = re.findall(r"\d[\d.]*", " ".join([*chances.values(), counts["Upcrossings"]]))
    assert re.findall(r"\d[\d.]*", capsys.readouterr().out) == shown


@pytest.mark.parametrize("link", ["plots=count&show=up&paths=500", "plots=count&u=mean&t_axis=log"])
def test_the_script_of_played_paths_gives_their_count(link, capsys):
    s, _ = run_script(link)
    number = r"\d[\d.,]*"
    _, totals = content_of(s).frames[-1].split(": ")
    assert re.findall(number, capsys.readouterr().out) == re.findall(number, totals)


def test_the_script_of_a_chosen_time_gives_the_areas_on_the_plot(capsys):
    s, _ = run_script("view=theory&topic=gaussian&t=3")
    up, down = re.search(r"up (\S+), down (\S+)", capsys.readouterr().out).groups()
    labels = " ".join(getattr(mark, "text", "") for mark in content_of(s).charts[1].marks)
    assert re.findall(r"= (\S+) /s", labels) == [down, up]
