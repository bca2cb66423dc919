import math

import numpy as np
import pytest

from rice_dashboard.cli import main
from tests.support.tables import column, read


def test_the_table_gains_a_column_for_each_key_in_use(capsys):
    main(
        [
            "simulate",
            "plots=extrema&start=stationary",
            "--noise-time",
            "0.1",
            "--trajectories",
            "512",
        ]
    )
    rows = read(capsys.readouterr().out)[1]
    assert list(rows[0])[-2:] == ["trajectories", "noise_time"]
    assert column(rows, "theory", level="extrema", direction="down") == pytest.approx(
        math.sqrt(2) / (2 * math.pi)
    )
    main(["simulate", "--process", "duffing", "--bins", "3", "--trajectories", "512"])
    rows = read(capsys.readouterr().out)[1]
    assert np.isnan(column(rows, "theory", level="0", direction="up")).tolist() == [
        True,
        True,
        False,
    ]
    assert (rows[0]["alpha"], rows[0]["omega0"], rows[-1]["level"]) == ("-1", "", "2.5")
