import csv
import xml.etree.ElementTree as ET

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.cli import main


def table(path):
    return list(
        csv.reader(line for line in path.read_text(encoding="utf-8").splitlines() if line[0] != "#")
    )


@pytest.mark.long
def test_all_sixteen_figures_are_written_with_their_data(tmp_path, capsys):
    folder = tmp_path / "new" / "figures"
    main(["figures", str(folder), "--trajectories", "2e3"])
    progress = capsys.readouterr().out.splitlines()
    assert [line[:7] for line in progress] == [f"[{n:2}/16]" for n in range(1, 17)]
    assert sum(line.endswith("Simulation agrees") for line in progress) == 13
    for n in range(1, 17):
        picture = ET.parse(folder / f"figure-{n:02}.svg").getroot()
        width, height = map(float, picture.get("viewBox").split()[2:])
        assert 1.15 < width / height < 1.6
        assert len(table(folder / f"figure-{n:02}.csv")) > 700

    heading, *rows = table(folder / "figure-12.csv")
    assert heading == [
        "series",
        "kind",
        "time t (s)",
        "crossing intensity μ (1/s)",
        "standard error",
        "upper limit",
    ]
    p = rd.Process(beta=0.1, omega0=1, y0=1)
    t, drawn = np.array([row[2:4] for row in rows if row[:2] == ["mean ▼", "line"]], float).T
    assert drawn.tolist() == rd.intensity(p, t, "mean").down.tolist()
    points = [row[3:] for row in rows if row[:2] == ["mean ▼", "simulated"]]
    run = rd.simulate(p, np.linspace(0, 25, 121), "mean", trajectories=2000)
    assert [float(row[0]) for row in points[1:]] == run.intensity.down[0, 1:].tolist()
    assert {(row[0] == "0.0", bool(row[1]), bool(row[2])) for row in points[1:]} == {
        (True, False, True),
        (False, True, False),
    }


@pytest.mark.slow
def test_a_pdf_comes_out_the_same_each_time(tmp_path):
    files = []
    for _ in range(2):
        main(["figures", str(tmp_path), "--format", "pdf", "--only", "7", "--trajectories", "1000"])
        files.append((tmp_path / "figure-07.pdf").read_bytes())
    assert files[0] == files[1]
    assert files[0].startswith(b"%PDF")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["figure-07.csv", "figure-07.pdf"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["file"], "Name another folder"),
        (["out", "--trajectories", "0"], "trajectories must be a whole number from 1"),
        (["out", "--only", "17"], "invalid choice"),
    ],
)
def test_a_bad_request_is_refused_before_anything_is_written(
    arguments, message, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").write_text("kept")
    with pytest.raises(SystemExit):
        main(["figures", *arguments])
    assert message in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]
