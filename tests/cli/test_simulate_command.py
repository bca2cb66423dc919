import os
import re
import select
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.cli import main
from tests.support.paths import COMMAND
from tests.support.tables import column, read
from tests.support.waiting import PATIENCE


def test_a_link_and_options_give_theory_simulation_and_error(capsys):
    link = "http://example.org/app?process=brownian&beta=0,5&u=7&t_max=8&bins=4#top"
    main(
        [
            "simulate",
            link,
            "--u",
            "-1,mean",
            "--x0",
            "-1e-3",
            "--trajectories",
            "3e3",
            "--seed",
            "5",
        ]
    )
    output = capsys.readouterr()
    (source,), rows = read(output.out)
    p, edges = rd.Process(beta=0.5, x0=-1e-3, y0=2), np.linspace(0, 8, 5)
    run = rd.simulate(p, edges, [-1, "mean"], trajectories=3000, seed=5)
    for i, level in enumerate([-1, "mean"]):
        for direction in "up", "down", "total":
            exact = getattr(rd.expected_crossings(p, edges[:-1], edges[1:], level), direction) / 2
            wanted = [
                edges[:-1],
                exact,
                getattr(run.intensity, direction)[i],
                getattr(run.error, direction)[i],
            ]
            names, where = (
                ["t_start", "theory", "simulation", "error"],
                {"level": str(level), "direction": direction},
            )
            np.testing.assert_array_equal([column(rows, name, **where) for name in names], wanted)
    assert "100%" in output.err
    assert "Simulation agrees" in output.err

    main(["simulate", source.split(": ")[1]])
    assert capsys.readouterr().out == output.out


@pytest.mark.parametrize(
    ("link", "betas"),
    [
        ("figure=6", {0.02, 0.1, 0.5, 1}),
        ("vary=beta&values=0.2,2", {0.2, 2}),
        ("view=risk", {0.1}),
        ("figure=2", {1}),
    ],
)
def test_each_process_of_any_view_has_its_rows(link, betas, tmp_path):
    main(["simulate", link, "--trajectories", "600", "-o", str(tmp_path / "out.csv")])
    rows = read((tmp_path / "out.csv").read_text())[1]
    assert (set(column(rows, "beta")), set(column(rows, "trajectories"))) == (betas, {600})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--beta", "-1"], "beta cannot be negative, but it is -1. Give 0 or more.\n"),
        (["betta=1"], "Did you mean 'beta'?\n"),
        (["out.csv"], "A link must be"),
        (["process=brownian", "--omega0", "2"], "does not apply to the brownian process"),
        (["--method", "gjf", "--dt", "1e-9"], "One trajectory may take up to"),
        (["-o", "missing/out.csv"], "Cannot write to missing"),
    ],
)
def test_a_bad_request_is_refused_and_the_old_file_kept(
    arguments, message, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    Path("out.csv").write_text("kept")
    with pytest.raises(SystemExit, match="2"):
        main(["simulate", "-o", "out.csv", *arguments])
    assert message in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]


def read_until(terminal, pattern):
    """Read what a command shows on a terminal, until it matches a pattern."""
    shown = b""
    while not re.search(pattern, shown):
        assert select.select([terminal], [], [], PATIENCE)[0], shown
        shown += terminal.read(4096)


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_writes_what_is_finished_marked_as_partial(stop, tmp_path):
    termios = pytest.importorskip("termios", reason="Windows has no such terminals.")
    # On a terminal the progress bar is kept up to date, so the test can wait for it.
    screen, stderr = os.openpty()
    termios.tcsetwinsize(stderr, (24, 100))
    command = [COMMAND, "simulate", "trajectories=1e9", "-o", tmp_path / "out"]
    with open(screen, "rb", 0) as terminal, subprocess.Popen(command, stderr=stderr) as process:
        os.close(stderr)
        try:
            read_until(terminal, rb"\dM/1.00G")  # It has done a million trajectories.
            process.send_signal(stop)
            read_until(terminal, b"marked as partial")
            process.wait(PATIENCE)
        finally:
            process.kill()
    (_, mark), rows = read((tmp_path / "out").read_text())
    (done,) = set(column(rows, "trajectories"))
    assert (process.returncode, mark) == (
        128 + stop,
        f"# partial: {done:.0f} of 1000000000 trajectories",
    )
    late = column(rows, "t_start") > 5
    z = (column(rows, "simulation") - column(rows, "theory"))[late] / column(rows, "error")[late]
    assert 0.7 < np.sqrt(np.mean(z**2)) < 1.3
