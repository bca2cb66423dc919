import subprocess
import sys
import tracemalloc
from dataclasses import astuple

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard import runner
from rice_dashboard.simulation.ensemble import make_plan

P, EDGES = rd.Process(beta=0.3, omega0=1, y0=2), np.linspace(0.5, 20, 14)


def numbers(simulation):
    return np.array([astuple(simulation.intensity), astuple(simulation.error)])


@pytest.mark.parametrize("options", [{"method": "auto"}, {"method": "gjf", "dt": 0.05}])
def test_a_seed_gives_identical_numbers_for_any_workers(options):
    def run(**more):
        return numbers(rd.simulate(P, EDGES, [1, "mean"], trajectories=70_001, **options, **more))

    first = run(seed=3, workers=1)
    assert first.shape == (2, 3, 2, 13)
    for workers in 2, 7, None:
        assert np.array_equal(first, run(seed=3, workers=workers))
    assert not np.array_equal(first, run(seed=4))


@pytest.mark.parametrize("method", ["auto", "gjf"])
def test_levels_share_their_trajectories(method):
    together = numbers(rd.simulate(P, EDGES, [-1, 1], trajectories=3000, method=method))
    assert np.array_equal(together[:, :, 1:], numbers(rd.simulate(P, EDGES, 1, trajectories=3000, method=method)))


def test_memory_does_not_grow_with_the_trajectories():
    def peak(trajectories):
        tracemalloc.start()
        rd.simulate(P, EDGES, [1], trajectories=trajectories, workers=1)
        bytes_ = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return bytes_

    peak(1)
    assert peak(2_000_000) < peak(1000) + 100_000


def test_estimates_sharpen_until_the_result():
    run = runner.Run(make_plan(P, EDGES, [1], 5000, "auto", None), 5000, seed=0)
    final = run.result()
    shown = [run.next_estimate() for _ in range(6)]
    assert [estimate.trajectories for estimate in shown] == [512, 1024, 2048, 4096, 5000, 5000]
    assert np.array_equal(numbers(shown[-1]), numbers(final))


def test_a_long_run_lets_others_through_and_stops_when_cancelled():
    long = runner.Run(make_plan(P, EDGES, [1], 10**12, "auto", None), 10**12, seed=0)
    assert rd.simulate(P, EDGES, [1], trajectories=10_000).trajectories == 10_000
    long.cancel()
    rd.simulate(P, EDGES, [1], trajectories=1_000_000)  # outlasts the batches that were under way
    stopped_at = long.result().trajectories
    rd.simulate(P, EDGES, [1], trajectories=1_000_000)
    assert long.result().trajectories == stopped_at


def test_a_failure_in_a_batch_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(runner, "batch_sums", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        rd.simulate(P, EDGES, [1])


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, rice_dashboard; print(*{'panel', 'bokeh', 'holoviews', 'dask', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
