import math
from dataclasses import replace

import pytest

import rice_dashboard as rd


@pytest.mark.parametrize(
    ("zeta", "published"),
    [(0.5, [6.612109, 6.985480]), (1, [11.427352, 11.852636]), (2, [20.255123, 21.050642])],
)
def test_the_count_variance_matches_the_published_table(zeta, published):
    """From the gaussian-crossings package: Rawat et al., arXiv:2605.25278."""
    p = rd.Process(beta=2 * zeta, omega0=1, k=math.sqrt(4 * zeta), stationary=True)
    assert [rd.count_variance(p, 0, 120, u) for u in (0, 0.5)] == pytest.approx(published, rel=2e-7)
    assert rd.count_variance(replace(p, stationary=False, x0=3), 200, 320, 0.5) == pytest.approx(
        published[1], rel=1e-5
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("p", "t0", "t1", "level"),
    [
        (rd.Process(beta=0.1, omega0=1, y0=2), 0, 20, 2.5),
        (rd.Process(omega0=2, x0=1, gamma=-1), 1, 8, 0),
        (rd.Process(beta=1, y0=1, gamma=0.1), 0, 30, 1),
        (rd.Process(y0=-1), 0, 1e4, 0),
        (rd.Process(beta=0.5, omega0=1, y0=4), 0.5, 9, "moving-mean"),
        (rd.Process(k=0.05, omega0=1, y0=1), 0, 9, 1),
        (rd.Process(beta=9e6, omega0=1e5, k=8.4), 0, 2e-6, 1e-9),
    ],
)
def test_the_count_variance_from_a_fixed_start_agrees_with_simulation(p, t0, t1, level):
    error = rd.simulate(p, [t0, t1], level, trajectories=10**6).error.up.item()
    assert rd.count_variance(p, t0, t1, level) == pytest.approx(
        10**6 * (error * (t1 - t0)) ** 2, rel=0.008
    )


def test_a_count_that_is_certain_infinite_or_empty_has_that_variance():
    assert rd.count_variance(rd.Process(k=1e-3, omega0=1, y0=1), 0, 9, 0.5) < 1e-6
    assert rd.count_variance(rd.Process(), 0, [0, 1], "mean").tolist() == [0, math.inf]
