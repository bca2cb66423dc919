"""A view outside the page: as an object, as a script, and in a notebook."""

import subprocess
import sys

import holoviews as hv
import nbformat
import pytest

import rice_dashboard as rd
from tests.support.paths import ROOT


@pytest.mark.slow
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


@pytest.mark.slow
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


@pytest.mark.long
def test_the_example_notebook_runs(tmp_path):
    command = (
        "import sys, nbclient, nbformat\n"
        "nbformat.write(nbclient.execute(nbformat.read(sys.argv[1], 4)), 'out')"
    )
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
