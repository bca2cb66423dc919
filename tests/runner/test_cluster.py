"""Simulations on a real Dask cluster of two worker processes on this machine."""

import contextlib
import os
import sys
from pathlib import Path

import numpy as np
import psutil
import pytest
from distributed import Client, Future, LocalCluster
from distributed.comm import CommClosedError

import rice_dashboard as rd
from rice_dashboard.cli import main
from rice_dashboard.runner import cluster
from rice_dashboard.runner.run import Run
from rice_dashboard.simulation.ensemble import bundles, compile_kernels, make_plan
from rice_dashboard.simulation.fingerprint import FINGERPRINT
from tests.support.runs import EDGES, P, numbers
from tests.support.servers import free_port, serving
from tests.support.visitor import FINISHED, Visitor, aside
from tests.support.waiting import until

pytestmark = pytest.mark.long


@contextlib.contextmanager
def local_cluster(**options):
    options |= {
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "silence_logs": 50,
    }
    with LocalCluster(**options) as started, Client(started, set_as_default=False) as client:
        yield client


@pytest.fixture(scope="module")
def client():
    compile_kernels("auto", "gjf")
    with local_cluster(n_workers=2) as connected:
        connected.run(compile_kernels, "auto", "gjf")
        yield connected


def tasks_done(client):
    return np.array([*client.run(lambda dask_worker: dask_worker.state.executed_count).values()])


@pytest.mark.parametrize(
    ("method", "dt", "trajectories"), [("auto", None, 300_001), ("gjf", 0.05, 100_000)]
)
def test_all_workers_get_work_and_the_numbers_are_those_of_a_local_run(
    client, method, dt, trajectories
):
    def run(**where):
        return numbers(
            rd.simulate(
                P, EDGES, [1, "mean"], trajectories=trajectories, method=method, dt=dt, **where
            )
        )

    before = tasks_done(client)
    assert np.array_equal(run(client=client), run())
    assert (tasks_done(client) - before).min() > 1


@pytest.mark.parametrize(
    "p", [rd.Spectrum.jonswap(hs=4, tp=3, cutoff=1), rd.Resetting(P, rate=0.2)]
)
def test_a_spectrum_and_resetting_give_the_numbers_of_a_local_run(client, p):
    local = rd.simulate(p, EDGES, [1, -0.5], trajectories=20_001)
    remote = rd.simulate(p, EDGES, [1, -0.5], trajectories=20_001, client=client)
    assert np.array_equal(numbers(remote), numbers(local))


def test_bundles_add_up_in_one_order_even_where_rounding_would_tell(client):
    """With counts this large the sums are rounded, so any other order of adding would show."""
    plan = make_plan(
        rd.Process(omega0=1, y0=1), np.geomspace(1e7, 1e9, 4), [0.5], 10**6, "auto", None
    )
    trajectories = next(bundle for bundle in bundles(plan, 10**9) if len(bundle) > 2)[-1].stop
    local = Run(plan, trajectories, 0).wait()[0]
    assert local.max() > 2**60
    assert np.array_equal(Run(plan, trajectories, 0, cluster.Cluster(client)).wait()[0], local)


def test_the_scheduler_holds_few_tasks_at_a_billion_trajectories(client):
    def watched():
        with Run(
            make_plan(P, EDGES, [1], 10**9, "auto", None), 10**9, 0, cluster.Cluster(client)
        ) as run:
            until(lambda: held.append(len(client.cluster.scheduler.tasks)) or run.totals()[1] > 8e6)

    held = []
    watched()
    assert 4 < max(held) < 25
    until(lambda: not client.cluster.scheduler.tasks)


def test_the_commands_use_the_scheduler(client, tmp_path):
    address, request = (
        client.scheduler.address,
        ["simulate", "figure=12", "--trajectories", "20000", "-o"],
    )
    main([*request, str(tmp_path / "local")])
    before = tasks_done(client).sum()
    main([*request, str(tmp_path / "cluster"), "--scheduler", address])
    cluster.connect(address).client.close()
    assert (tmp_path / "cluster").read_text() == (tmp_path / "local").read_text()
    assert (between := tasks_done(client).sum()) > before + 5

    async def visit(url):
        visitor = await Visitor().open(url)
        await visitor.sees(FINISHED)
        visitor.close()
        return visitor.shown

    command = [Path(sys.executable).with_name("rice-dashboard"), "--scheduler", address]
    with serving(command, tmp_path / "log") as (url, _):
        assert "Simulation agrees" in aside(visit(url))
    assert tasks_done(client).sum() > between + 5


@contextlib.contextmanager
def one_worker_with(client, code):
    """Give the first worker another fingerprint, or with None no such name. Yield its address."""
    worker = min(client.nthreads())

    def install(code):
        from rice_dashboard.simulation import fingerprint

        if code is None:
            del fingerprint.FINGERPRINT
        else:
            fingerprint.FINGERPRINT = code

    client.run(install, code, workers=[worker])
    try:
        yield worker
    finally:
        client.run(install, FINGERPRINT, workers=[worker])


@pytest.mark.parametrize(("code", "words"), [("0123abcd", "0123abcd"), (None, "none, or an older")])
def test_a_worker_with_other_code_is_refused_by_name(client, code, words):
    with (
        one_worker_with(client, code) as worker,
        pytest.raises(ConnectionError, match=f"{FINGERPRINT}, but {worker} has {words}"),
    ):
        rd.simulate(P, EDGES, [1], client=client)


def test_other_code_that_arrives_after_the_first_check_is_refused_too(client):
    checked = cluster.Cluster(client)
    plan = make_plan(P, EDGES, [1], 10**9, "auto", None)
    with (
        one_worker_with(client, "0123abcd") as worker,
        pytest.raises(ConnectionError, match=f"but {worker} has 0123abcd"),
    ):
        Run(plan, 10**9, 0, checked).wait()


@pytest.mark.parametrize(
    ("owner", "call"), [(Future, "result"), (Client, "submit"), (Client, "nthreads")]
)
def test_a_connection_that_breaks_in_any_call_is_explained(client, monkeypatch, owner, call):
    def broken(*_, **__):
        raise CommClosedError

    monkeypatch.setattr(owner, call, broken)
    with pytest.raises(ConnectionError, match="the connection was lost"):
        rd.simulate(P, EDGES, [1], client=client)


def test_a_worker_lost_midway_changes_nothing(client):
    plan = make_plan(P, EDGES, [1], 6_000_000, "auto", None)
    run = Run(plan, 6_000_000, 0, cluster.Cluster(client))
    until(lambda: run.totals()[1] > 1e6)
    psutil.Process(min(client.run(os.getpid).values())).kill()
    assert not run.ended
    assert np.array_equal(run.wait()[0], Run(plan, 6_000_000, 0).wait()[0])


def test_a_scheduler_lost_midway_is_explained():
    with local_cluster(n_workers=1, processes=False, protocol="tcp://") as client:
        run = Run(
            make_plan(P, EDGES, [1], 10**12, "auto", None), 10**12, 0, cluster.Cluster(client)
        )
        until(lambda: run.totals()[1])
    with pytest.raises(ConnectionError, match="the connection was lost"):
        run.wait()
    with pytest.raises(ValueError, match="client must be connected"):
        rd.simulate(P, EDGES, [1], client=client)
    with pytest.raises(ValueError, match="client must be a blocking Dask client"):
        rd.simulate(P, EDGES, [1], client="tcp://127.0.0.1:8786")


@pytest.mark.parametrize(("serve", "port"), [(False, None), (True, None), (False, "none")])
def test_an_unreachable_scheduler_is_explained(serve, port, capsys, monkeypatch):
    command = ["--port", str(free_port())] if serve else ["simulate"]
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.5)
    with pytest.raises(SystemExit):
        main([*command, "--scheduler", address := f"tcp://127.0.0.1:{port or free_port()}"])
    assert f"none does at '{address}'. Start one" in capsys.readouterr().err
