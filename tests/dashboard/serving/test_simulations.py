"""Simulations that visitors share, and the limits that a server keeps to."""

import math
import re

import pytest

from rice_dashboard.dashboard.serving import job_context, sharing, simulations, workers
from rice_dashboard.dashboard.serving.pool import Pool
from rice_dashboard.dashboard.serving.pools import SIMULATING
from rice_dashboard.scenario.capacity import Capacity, capacity
from rice_dashboard.scenario.links import from_query
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.simulation.ensemble import compile_kernels
from rice_dashboard.tabs.registry import content_of, slow_work
from rice_dashboard.tabs.shared.comparison import plan_for
from rice_dashboard.tabs.shared.work import SlowWork
from tests.support import tasks
from tests.support.visitor import aside
from tests.support.waiting import soon


@pytest.fixture(scope="module")
def launcher():
    compile_kernels("auto")
    yield workers.Launcher(tasks.prepare_nothing)
    workers.kill_all()


@pytest.fixture
def pool(launcher, monkeypatch):
    """A pool belongs to one event loop, and so to one test."""
    pool = Pool(launcher, SIMULATING.rules)
    monkeypatch.setattr(simulations, "SIMULATING", pool)
    monkeypatch.setattr(simulations, "_simulations", sharing.SharedJobs())
    return pool


def join(**keys):
    return simulations.join(slow_work(Scenario(**keys)))


async def ended(simulation):
    await simulation.task
    simulations.leave(simulation)
    return simulation


@pytest.fixture
def last_state(monkeypatch):
    """A function that does a scenario's work in this process, as a worker would."""

    def work(**keys):
        reports = []
        monkeypatch.setattr(job_context, "report", reports.append)
        job_context.do_slow_work(slow_work(Scenario(**keys)), may_compile=True)
        return [news.state for news in reports if news.state][-1]

    yield work
    capacity.cache_clear()


@pytest.mark.slow
def test_one_simulation_serves_all_who_differ_only_in_looks_until_the_last_leaves(pool):
    async def check():
        first = join(trajectories=10**9)
        second = join(trajectories=10**9, theme="dark", mu_axis="log")
        assert first is second
        simulations.leave(first)
        await soon(lambda: len(first.stages) > 2)
        assert pool.tasks_running == 1
        simulations.leave(second)
        await soon(lambda: pool.tasks_running == 0)
        simulations.leave(again := join(trajectories=10**9))
        assert again is not first

    aside(check())


@pytest.mark.slow
@pytest.mark.usefixtures("pool")
@pytest.mark.parametrize("bound", ["MOST_KEPT", "MOST_KEPT_BYTES"])
def test_finished_simulations_are_kept_until_newer_ones_need_the_room(bound, monkeypatch):
    def finished(seed):
        return ended(join(trajectories=2000, seed=seed))

    async def check():
        first, second = await finished(1), await finished(2)
        monkeypatch.setattr(sharing, bound, 2 if bound == "MOST_KEPT" else 2.5 * first.size)
        assert await finished(1) is first
        await finished(3)
        assert await finished(1) is first
        assert await finished(2) is not second

    aside(check())


@pytest.mark.usefixtures("pool")
@pytest.mark.parametrize(
    ("work", "message", "logged"),
    [(tasks.divide_by_zero, "log has the reason", "ZeroDivisionError"), (tasks.die, "Run", "died")],
)
def test_a_failure_is_reported_and_not_kept(work, message, logged, caplog):
    async def check():
        first = await ended(simulations.join(SlowWork(work, ())))
        assert (first.state.phase, first.state.ended) == ("refused", True)
        assert message in first.state.refusal
        assert await ended(simulations.join(SlowWork(work, ()))) is not first

    aside(check())
    assert logged in caplog.text


def test_a_kernel_that_is_not_compiled_is_left_to_the_server_to_compile(monkeypatch):
    monkeypatch.setattr(job_context, "report", lambda news: None)
    monkeypatch.setattr(job_context, "load_kernel", lambda kernel: False)
    monkeypatch.setattr(job_context, "_loaded_kernels", set())
    ending = job_context.do_slow_work(slow_work(Scenario(method="gjf")), may_compile=False)
    assert ending.missing_kernel == "gjf"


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
    variable, keys, message, monkeypatch, last_state
):
    monkeypatch.setenv(*f"RICE_MAX_{variable}".split("="))
    capacity.cache_clear()
    state = last_state(**keys)
    counts, results = state.findings()
    assert (state.phase, results, len(counts)) == ("refused", (), 1)
    assert re.search(message, state.refusal)


def test_a_billion_periods_are_drawn_as_their_average_and_sampled_and_more_are_refused(last_state):
    query = {"process": "undamped", "u": "0", "y0": "1", "t_max": "6.3e9", "plots": "intensity"}
    total = next(
        mark for mark in content_of(from_query(query)[0]).charts[0].marks if mark.name.endswith("●")
    )
    assert 50 < len(total.y) < 500
    assert total.y == pytest.approx(1 / math.pi, rel=1e-6)
    state = last_state(process="undamped", u=(0.0,), t_max=6.3e9, bins=20, trajectories=20_000)
    assert state.findings().results[0].simulated[2] == pytest.approx(1 / math.pi, rel=0.01)
    assert (
        "Shorten the time range"
        in last_state(process="undamped", t_max=6.3e9, method="gjf").refusal
    )
    assert "End earlier, or lower omega0" in from_query(query | {"t_max": "1e12"})[1][0]
