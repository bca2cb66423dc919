"""A view outside the page: as an object, as a script, and in a notebook."""

import re
import subprocess
import sys

import holoviews as hv
import nbformat
import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.export import simulated
from rice_dashboard.scenario.links import from_link
from rice_dashboard.tabs.risk.work import assessed
from rice_dashboard.tabs.script import script
from rice_dashboard.tabs.shared.curves import intensity_curves
from rice_dashboard.tabs.views import experiments, sheet

from .browser import ROOT


def run_script(link):
    s, names = from_link(link, {"trajectories": "600"}), {}
    exec(script(s), names)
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
    chances, counts = sheet(s, [*map(assessed, experiments(s))]).cards
    shown = re.findall(r"\d[\d.]*", " ".join([*chances.values(), counts["Upcrossings"]]))
    assert re.findall(r"\d[\d.]*", capsys.readouterr().out) == shown


@pytest.mark.parametrize("link", ["plots=count&show=up&paths=500", "plots=count&u=mean&t_axis=log"])
def test_the_script_of_played_paths_gives_their_count(link, capsys):
    s, _ = run_script(link)
    assert re.findall(r"\d[\d.,]*", capsys.readouterr().out) == list(sheet(s).cards[0].values())[1:]


def test_the_script_of_a_chosen_time_gives_the_areas_on_the_plot(capsys):
    s, _ = run_script("view=theory&topic=gaussian&t=3")
    up, down = re.search(r"up (\S+), down (\S+)", capsys.readouterr().out).groups()
    labels = " ".join(getattr(mark, "text", "") for mark in sheet(s).charts[1].marks)
    assert re.findall(r"= (\S+) /s", labels) == [down, up]


def test_a_view_has_the_pages_curves_as_a_table_and_as_holoviews_objects(tmp_path):
    view, p = (
        rd.View("http://localhost:5006/app?figure=12", u=[1, "mean"], trajectories=1e3),
        rd.Process(beta=0.1, omega0=1, y0=1),
    )
    rows = view.table().query("plot == 'intensity' and series == 'u = 1 ▼' and kind == 'line'")
    assert rows.y.tolist() == rd.intensity(p, rows.x.to_numpy(), 1).down.tolist()
    intensity, _ = view.plot()
    (curve,) = (one for one in intensity if one.label == "u = 1 ▼")
    assert curve.dimension_values(1) == pytest.approx(rows.y)
    assert hv.render(intensity, backend="bokeh").xaxis.axis_label == "time t (s)"
    for suffix, start in (
        ("csv", b"# rice-dashboard"),
        ("PNG", b"\x89PNG"),
        ("svg", b"<?xml"),
        ("pdf", b"%PDF"),
    ):
        view.save(path := tmp_path / f"plot.{suffix}")
        assert path.read_bytes().startswith(start)


def test_a_notebook_plot_of_many_curves_names_them_all():
    intensity, _ = rd.View(u=[0, 1, 2, 3], plots="intensity", trajectories=512).plot()
    (legend,) = hv.render(intensity, backend="bokeh").legend
    assert len(legend.items) == 4 * 3


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda: rd.View(beta=-1), "beta cannot be negative"),
        (lambda: rd.View(omega=1), "Did you mean 'omega0'"),
        (lambda: rd.View("twelve"), "Try 'figure=12'"),
        (lambda: rd.View(12), "link must be text"),
        (lambda: rd.View(view="data"), "read_record"),
        (lambda: rd.View(plots="extrema").table(), "infinite.*offers: Use a correlation time"),
        (lambda: rd.View().save("plot.jpg"), "suffix must be one of csv, svg, pdf, png"),
    ],
)
def test_a_view_explains_what_it_cannot_do(use, message):
    with pytest.raises(ValueError, match=message):
        use()


def test_the_example_notebook_runs(tmp_path):
    command = "import sys, nbclient, nbformat; nbformat.write(nbclient.execute(nbformat.read(sys.argv[1], 4)), 'out')"
    subprocess.run(
        [sys.executable, "-c", command, ROOT / "examples/crossings.ipynb"], cwd=tmp_path, check=True
    )
    outputs = [
        output
        for cell in nbformat.read(tmp_path / "out", 4).cells
        for output in cell.get("outputs", [])
    ]
    results = [output.data for output in outputs if output.output_type == "execute_result"]
    assert "image/png" in results[0]
    assert sum("application/vnd.holoviews_exec.v0+json" in data for data in results) == 3
    assert [output.text[:14] for output in outputs if output.output_type == "stream"] == [
        "exact 0.1479, "
    ]
