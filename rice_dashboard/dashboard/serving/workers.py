"""Worker processes, as the server sees them. worker_process.py is their own side.

Python runs one thread at a time, so any long calculation in the server's process would hold up
every page. A worker does one task at a time, and can be killed at any moment.

On Linux, workers are forked from a *launcher* that has loaded the libraries. They then start in
milliseconds, and share most of their memory. Elsewhere forking is unsafe or impossible, and each
worker loads the libraries by itself.
"""

import asyncio
import atexit
import contextlib
import multiprocessing
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from enum import IntEnum
from multiprocessing.connection import Connection
from multiprocessing.reduction import send_handle
from typing import Any, TypeVar

import psutil

from rice_dashboard.dashboard.serving import worker_process
from rice_dashboard.dashboard.serving.spawning import spawn

Result = TypeVar("Result")
Listener = Callable[[Any], None]

CAN_FORK = sys.platform == "linux"

_running: set[psutil.Process] = set()  # the launchers and the workers
_is_exiting = threading.Event()


class Priority(IntEnum):
    """How readily a process gives way to others. The values are those of Unix's `nice`."""

    NORMAL = 0
    LOW = 10
    LOWEST = 19


class WorkerLost(Exception):
    """A worker has died, or could not be started. As a rule the machine is out of memory."""


class TaskFailed(Exception):
    """A task has raised an exception. The message is its traceback."""


def _in_thread(function: Callable[..., Result], *arguments: Any) -> asyncio.Future[Result]:
    """Wait for a blocking function. Unlike an executor's thread, this one never delays an exit."""
    future = Future[Result]()
    future.set_running_or_notify_cancel()

    def run() -> None:
        try:
            future.set_result(function(*arguments))
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, name="rice-waiting", daemon=True).start()
    return asyncio.wrap_future(future)


def _lower_priority(process: psutil.Process, priority: Priority) -> None:
    """Only a privileged user could raise it again."""
    if priority is Priority.NORMAL:
        return
    with contextlib.suppress(psutil.Error, OSError):
        if sys.platform == "win32":
            is_lowest = priority is Priority.LOWEST
            process.nice(
                psutil.IDLE_PRIORITY_CLASS if is_lowest else psutil.BELOW_NORMAL_PRIORITY_CLASS
            )
        elif sys.platform == "linux":  # Here each thread has a priority of its own.
            for thread in process.threads():
                os.setpriority(os.PRIO_PROCESS, thread.id, priority)
        else:
            process.nice(priority)


def _kill(process: psutil.Process) -> None:
    _running.discard(process)
    with contextlib.suppress(psutil.Error):
        process.kill()


def kill_all() -> None:
    """End every launcher and worker at once. Nothing that they hold needs to be saved."""
    for process in list(_running):
        _kill(process)


@atexit.register
def _on_exit() -> None:
    _is_exiting.set()
    kill_all()


if hasattr(os, "register_at_fork"):  # Each process of `panel serve --num-procs` has its own.
    os.register_at_fork(after_in_child=_running.clear)


class Worker:
    """One worker process.

    Attributes
    ----------
    should_stop
        Once this is set, the task in hand ends at its next `worker_process.report`.
    subject
        What it last worked on, and so what its caches hold.
    """

    def __init__(self, process: psutil.Process, connection: Connection) -> None:
        self.should_stop = False
        self.subject: object = None
        self._process = process
        self._connection = connection

    def run(
        self, function: Callable[..., Result], *arguments: Any, listener: Listener | None = None
    ) -> asyncio.Future[Result]:
        """Start a task. The `listener` is called on the event loop with all that it reports."""
        self.should_stop = False
        loop = asyncio.get_running_loop()

        def pass_on(news: Any) -> None:
            if listener is not None:
                loop.call_soon_threadsafe(listener, news)

        return _in_thread(self._converse, (function, arguments), pass_on)

    def _converse(self, task: worker_process.Task, pass_on: Listener) -> Any:
        try:
            self._connection.send(task)
            kind, content = self._connection.recv()
            while kind == "report":
                pass_on(content)
                self._connection.send(self.should_stop)
                kind, content = self._connection.recv()
        except (EOFError, OSError) as error:
            self.kill()
            raise WorkerLost from error
        if kind == "failure":
            raise TaskFailed(content)
        return content

    @property
    def is_alive(self) -> bool:
        try:
            return self._process in _running and self._process.status() != psutil.STATUS_ZOMBIE
        except psutil.Error:
            return False

    def resident_bytes(self) -> int:
        """Give the memory that the process uses, including what it shares with its launcher."""
        try:
            return int(self._process.memory_info().rss)
        except psutil.Error:
            return 0

    def lower_priority(self, priority: Priority) -> None:
        _lower_priority(self._process, priority)

    def kill(self) -> None:
        _kill(self._process)


class Launcher:
    """Starts workers in which `prepare` has been called, and whose priority is at most this one."""

    def __init__(
        self,
        prepare: Callable[[], None],
        priority: Priority = Priority.NORMAL,
        forks: bool = CAN_FORK,
    ) -> None:
        self.has_launched = False
        self._prepare = prepare
        self._priority = priority
        self._forks = forks
        self._lock = threading.Lock()
        self._launcher: tuple[psutil.Process, Connection] | None = None

    def start(self) -> None:
        """Begin to load the libraries, ahead of the first worker. This returns at once."""
        if self._forks and self._launcher is None:
            self._launcher = self._spawn(worker_process.launch_workers)

    async def worker(self) -> Worker:
        """Start a worker, and give it once it is ready for a task."""
        worker = await _in_thread(self._new_worker)
        self.has_launched = True
        return worker

    def _spawn(self, main: Callable[..., None]) -> tuple[psutil.Process, Connection]:
        if _is_exiting.is_set():  # A launcher that has just been killed must not be replaced.
            raise WorkerLost
        ours, theirs = multiprocessing.Pipe()
        with theirs:
            process = psutil.Process(spawn(main, theirs, self._prepare, os.getpid()))
        _running.add(process)
        _lower_priority(process, self._priority)
        return process, ours

    def _new_worker(self) -> Worker:
        try:
            if self._forks:
                process, connection = self._fork()
            else:
                process, connection = self._spawn(worker_process.do_tasks)
            connection.recv()  # The worker says that it is ready.
        except (EOFError, OSError, psutil.Error) as error:
            raise WorkerLost from error
        return Worker(process, connection)

    def _fork(self) -> tuple[psutil.Process, Connection]:
        with self._lock:
            try:
                return self._ask_the_launcher()
            except (EOFError, OSError):
                self._launcher = None  # It has died, so another is tried once.
                return self._ask_the_launcher()

    def _ask_the_launcher(self) -> tuple[psutil.Process, Connection]:
        self.start()
        assert self._launcher is not None
        launcher, to_launcher = self._launcher
        ours, theirs = multiprocessing.Pipe()
        with theirs:
            send_handle(to_launcher, theirs.fileno(), launcher.pid)
            process = psutil.Process(to_launcher.recv())
        _running.add(process)
        return process, ours
