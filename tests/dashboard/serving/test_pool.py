"""Worker processes: who waits for whom, and what a death or a change of mind costs."""

import asyncio
import os
import sys
from dataclasses import replace
from types import ModuleType

import psutil
import pytest

from rice_dashboard.dashboard.serving import workers
from rice_dashboard.dashboard.serving.pool import Pool, Rules
from rice_dashboard.dashboard.serving.workers import Launcher, Priority, TaskFailed, WorkerLost
from tests.support import tasks
from tests.support.servers import has_ended
from tests.support.visitor import aside
from tests.support.waiting import PATIENCE, soon

# No task is ever slow by these, and none is killed. A test sets a time to 0 to have that at once.
RULES = Rules(
    ready_workers=1,
    most_quick_workers=1,
    most_slow_workers=1,
    quick_seconds=PATIENCE,
    slow_priority=Priority.LOWEST,
    seconds_to_stop=PATIENCE,
)


@pytest.fixture(scope="module")
def launcher():
    yield Launcher(tasks.prepare_nothing)
    workers.kill_all()


async def started(pool, function, *arguments, **options):
    """Give a running task, and the id that its worker has reported."""
    ids = []
    task = asyncio.create_task(pool.run(function, *arguments, listener=ids.append, **options))
    await soon(lambda: ids)
    return task, ids[0]


def test_a_slow_task_makes_way_and_then_goes_on_at_a_lower_priority(launcher, tmp_path):
    async def check():
        pool = Pool(launcher, replace(RULES, quick_seconds=0))
        slow, slow_id = await started(pool, tasks.wait_for_file, tmp_path / "gate", subject="A")
        pool.rules = RULES
        quick_id = await pool.run(tasks.own_id)
        assert not slow.done()
        assert psutil.Process(quick_id).nice() == psutil.Process().nice()
        lowest = getattr(psutil, "IDLE_PRIORITY_CLASS", Priority.LOWEST)  # Windows has classes.
        assert psutil.Process(slow_id).nice() == lowest
        (tmp_path / "gate").touch()
        assert await slow == slow_id != quick_id

        # The worker that has the results of that subject in its caches gets it again.
        assert await pool.run(tasks.own_id, subject="A") == slow_id
        assert await pool.run(tasks.own_id, subject="B") == quick_id

    aside(check())


def test_with_no_room_among_the_slow_a_task_waits_its_turn_and_holds_up_no_quick_one(
    launcher, tmp_path
):
    async def check():
        pool = Pool(launcher, replace(RULES, quick_seconds=0))
        first, first_id = await started(pool, tasks.wait_for_file, tmp_path / "gate", is_slow=True)
        turned_slow = []
        second = asyncio.create_task(
            pool.run(tasks.wait_for_file, tmp_path / "gate", on_slow=lambda: turned_slow.append(1))
        )
        await soon(lambda: turned_slow)
        pool.rules = RULES
        assert await pool.run(tasks.own_id) != first_id
        (tmp_path / "gate").touch()
        assert await first == await second == first_id

    aside(check())


def test_an_abandoned_task_ends_at_its_next_report_and_its_worker_is_used_again(launcher):
    async def check():
        pool = Pool(launcher, RULES)
        task, worker_id = await started(pool, tasks.report_for_ever)
        task.cancel()
        assert await pool.run(tasks.own_id) == worker_id

    aside(check())


def test_an_abandoned_task_that_does_not_end_is_killed_and_one_that_waited_never_runs(
    launcher, tmp_path
):
    async def check():
        pool = Pool(launcher, replace(RULES, seconds_to_stop=0))
        task, worker_id = await started(pool, tasks.wait_for_file, tmp_path / "never")
        waiting = asyncio.create_task(pool.run(os.mkdir, tmp_path / "made"))
        await asyncio.sleep(0)
        waiting.cancel()
        task.cancel()
        assert await pool.run(tasks.own_id) != worker_id
        await soon(lambda: has_ended(worker_id))
        assert (pool.tasks_running, list(tmp_path.iterdir())) == (0, [])

    aside(check())


def test_a_death_costs_only_its_own_task(launcher, tmp_path):
    async def check():
        pool = Pool(launcher, replace(RULES, most_quick_workers=2))
        other, other_id = await started(pool, tasks.wait_for_file, tmp_path / "gate")
        with pytest.raises(WorkerLost):
            await pool.run(tasks.die)
        with pytest.raises(TaskFailed, match="ZeroDivisionError"):
            await pool.run(tasks.divide_by_zero)

        # One that dies while it is idle costs nothing, and nor does the death of the launcher.
        idle = psutil.Process(await pool.run(tasks.own_id))
        for process in idle.parent(), idle:
            assert process.pid != os.getpid()
            process.kill()
            await soon(lambda process=process: has_ended(process.pid))
        assert await pool.run(tasks.own_id) != idle.pid
        (tmp_path / "gate").touch()
        assert await other == other_id

    if not workers.CAN_FORK:
        pytest.skip("There is a launcher only on Linux.")
    aside(check())


@pytest.mark.slow
@pytest.mark.parametrize("forks", {workers.CAN_FORK, False})
def test_a_worker_that_cannot_start_is_reported(forks):
    async def check():
        with pytest.raises(WorkerLost):
            await Pool(Launcher(tasks.fail_to_prepare, forks=forks), RULES).run(tasks.own_id)

    aside(check())


@pytest.mark.slow
@pytest.mark.usefixtures("launcher")
def test_as_on_windows_a_worker_starts_afresh_and_without_the_servers_script(monkeypatch, tmp_path):
    script = ModuleType("__main__")
    script.__file__ = str(tmp_path / "script.py")
    (tmp_path / "script.py").write_text("import panel")
    monkeypatch.setitem(sys.modules, "__main__", script)

    async def check():
        pool = Pool(Launcher(tasks.prepare_nothing, forks=False), RULES)
        assert not await pool.run(tasks.loaded, "panel"), "Mend serving/spawning.py."
        task, worker_id = await started(pool, tasks.report_for_ever)
        assert psutil.Process(worker_id).ppid() == os.getpid()
        task.cancel()
        assert await pool.run(tasks.own_id) == worker_id

    aside(check())
    assert sys.modules["__main__"] is script
