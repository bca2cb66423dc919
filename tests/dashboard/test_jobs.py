"""One server for many: shared jobs, turns and limits."""

import math
import re
import threading

import pytest

from rice_dashboard.dashboard.serving import jobs
from rice_dashboard.runner.warming import warm
from rice_dashboard.scenario.capacity import Capacity, capacity
from rice_dashboard.scenario.links import from_query
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.registry import content_of, slow_work
from rice_dashboard.tabs.risk import curve
from rice_dashboard.tabs.shared import work
from rice_dashboard.tabs.shared.comparison import plan_for
from tests.support.waiting import until


def join(**keys):
    return jobs.join(slow_work(Scenario(**keys)))


def finished(**keys):
    job = join(**keys)
    until(lambda: job.state.ended)
    jobs.leave(job)
    return job


def working():
    return sum(thread.name == "rice-job" for thread in threading.enumerate())


@pytest.fixture(autouse=True)
def _fresh(monkeypatch):
    monkeypatch.setattr(jobs, "_jobs", {})
    for ready in warm().values():
        ready.result()
    yield
    until(lambda: not working())
    capacity.cache_clear()


def test_one_job_serves_all_who_differ_only_in_looks_until_the_last_leaves():
    first, second = join(trajectories=10**9), join(trajectories=10**9, theme="dark", mu_axis="log")
    assert (first is second, working()) == (True, 1)
    jobs.leave(first)
    stages = len(first.history)
    until(lambda: len(first.history) > stages + 2)
    jobs.leave(second)
    until(lambda: not working())
    jobs.leave(again := join(trajectories=10**9))
    assert again is not first


@pytest.mark.parametrize("bound", ["CACHE_ENTRIES", "CACHE_BYTES"])
def test_finished_jobs_are_kept_until_newer_ones_need_the_room(bound, monkeypatch):
    first, second = finished(trajectories=2000, seed=1), finished(trajectories=2000, seed=2)
    monkeypatch.setattr(jobs, bound, 2 if bound == "CACHE_ENTRIES" else 2.5 * first.size)
    assert finished(trajectories=2000, seed=1) is first
    finished(trajectories=2000, seed=3)
    assert finished(trajectories=2000, seed=1) is first
    assert finished(trajectories=2000, seed=2) is not second


def test_a_failure_is_reported_and_not_kept(monkeypatch, caplog):
    with monkeypatch.context() as broken:
        broken.setattr(work, "exact_counts", lambda _: 1 / 0)
        assert "log has the reason" in finished(trajectories=1000).state.refusal
    assert "ZeroDivisionError" in caplog.text
    assert finished(trajectories=1000).state.phase == "done"


def test_slow_theory_lets_quick_work_through_and_can_be_abandoned(monkeypatch):
    ends = []

    def endless(s):
        try:
            while True:
                work.exact_counts(s)
        finally:
            ends.append(s)

    monkeypatch.setattr(curve, "exact_curve", endless)
    slow = join(view="risk", trajectories=1000)
    until(lambda: slow.state.found and slow.state.found[0].tally)
    assert (finished(trajectories=5000).state.phase, ends) == ("done", [])
    jobs.leave(slow)
    until(lambda: ends)


@pytest.mark.parametrize("method", ["auto", "gjf"])
def test_ten_million_trajectories_over_a_hundred_periods_are_well_within_the_limits(method):
    s = Scenario(
        u=(0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, "mean"),
        t_max=630.0,
        trajectories=10**7,
        method=method,
    )
    assert plan_for(s).cost * s.trajectories < Capacity.steps / 5


@pytest.mark.parametrize(
    ("variable", "keys", "message"),
    [
        (
            "TRAJECTORIES=1e4",
            {},
            "up to 10,000 trajectories, but this takes 100,000. Lower the trajectories.",
        ),
        ("LEVELS=1", {"u": (0.0, 1.0)}, "up to 1 levels, but this takes 2. Leave some levels out."),
        ("BINS=100", {}, "up to 100 bins, but this takes 120. Lower the time bins"),
        (
            "STEPS=1e6",
            {},
            "up to 1e6 steps, but this takes .*e7. Lower the trajectories, the time range",
        ),
        ("STEPS=", {"trajectories": 10**9, "t_max": 1e4, "method": "gjf"}, "up to 1e13 steps"),
    ],
)
def test_beyond_a_limit_the_simulation_is_refused_and_the_theory_kept(
    variable, keys, message, monkeypatch
):
    monkeypatch.setenv(*f"RICE_MAX_{variable}".split("="))
    capacity.cache_clear()
    state = finished(**keys).state
    assert (state.phase, state.found, len(state.counts)) == ("refused", (), 1)
    assert re.search(message, state.refusal)


def test_a_billion_periods_are_drawn_as_their_average_and_sampled_and_more_are_refused():
    query = {"process": "undamped", "u": "0", "y0": "1", "t_max": "6.3e9", "plots": "intensity"}
    total = next(
        mark for mark in content_of(from_query(query)[0]).charts[0].marks if mark.name.endswith("●")
    )
    assert 50 < len(total.y) < 500
    assert total.y == pytest.approx(1 / math.pi, rel=1e-6)
    state = finished(process="undamped", u=(0.0,), t_max=6.3e9, bins=20, trajectories=20_000).state
    assert state.found[0].simulated[2] == pytest.approx(1 / math.pi, rel=0.01)
    assert (
        "Shorten the time range"
        in finished(process="undamped", t_max=6.3e9, method="gjf").state.refusal
    )
    assert "End earlier, or lower omega0" in from_query(query | {"t_max": "1e12"})[1][0]
