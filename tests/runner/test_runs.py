import threading
import tracemalloc

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.runner import threads
from rice_dashboard.runner.run import Run
from rice_dashboard.simulation.ensemble import bundles, make_plan
from tests.support.runs import EDGES, P, numbers
from tests.support.waiting import PATIENCE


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
    assert np.array_equal(
        together[:, :, 1:], numbers(rd.simulate(P, EDGES, 1, trajectories=3000, method=method))
    )


def test_memory_does_not_grow_with_the_trajectories():
    def peak(trajectories):
        tracemalloc.start()
        rd.simulate(P, EDGES, [1], trajectories=trajectories, workers=1)
        bytes_ = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return bytes_

    peak(1)
    assert peak(2_000_000) < peak(1000) + 100_000


def run(trajectories, **options):
    return Run(make_plan(P, EDGES, [1], trajectories, "auto", None), trajectories, 0, **options)


def test_a_run_keeps_its_totals_at_each_doubling():
    short, long = run(2048), run(5000)
    assert long.wait()[1] == 5000
    assert [done for _, done in long.doublings] == [512, 1024, 2048, 4096]
    assert np.array_equal(long.doublings[2][0], short.wait()[0])


def test_bundles_hold_every_trajectory_once_in_whole_blocks():
    found = list(bundles(make_plan(P, EDGES, [1], 10**9, "auto", None), 10**9 + 1))
    batches = [batch for bundle in found for batch in bundle]
    assert [batch.start for batch in batches] == [0, *(batch.stop for batch in batches[:-1])]
    assert (batches[-1].stop, {batch.start % 512 for batch in batches}) == (10**9 + 1, {0})
    assert len(found) < len(batches) / 10


def test_a_cancelled_run_stops():
    with run(10**12) as long:
        assert rd.simulate(P, EDGES, [1], trajectories=10_000).trajectories == 10_000
    stopped_at = long.wait()[1]
    rd.simulate(P, EDGES, [1], trajectories=1_000_000)
    assert long.wait()[1] == stopped_at < 10**12


@pytest.mark.long
def test_runs_get_their_shares_of_the_work_whenever_they_began(monkeypatch):
    monkeypatch.setattr(
        threads, "CORES", 2
    )  # so that a batch on each thread is a small part of the whole
    two = threads.Threads(0)
    with run(10**12, workers=two) as early:
        run(3_000_000, workers=two).wait()
        with run(10**12, workers=two, share=1 / 4) as quarter:
            before = early.totals()[1]
            run(8_000_000, workers=two).wait()
    assert (early.totals()[1] - before, quarter.totals()[1]) == pytest.approx((8e6, 2e6), rel=0.35)


def test_batches_too_long_to_wait_for_hold_up_nobody(monkeypatch):
    long = make_plan(P, EDGES, [1], 10**6, "gjf", 1e-5)
    release = threading.Event()
    real = threads.batch_sums

    def stuck(plan, *batch):
        return release.wait(PATIENCE) if plan is long else real(plan, *batch)

    monkeypatch.setattr(threads, "batch_sums", stuck)
    with Run(long, 10**6, 0) as slow:
        assert (run(10_000).wait()[1], slow.totals()[1]) == (10_000, 0)
    release.set()


def test_a_failure_in_a_batch_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(threads, "batch_sums", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        rd.simulate(P, EDGES, [1])
