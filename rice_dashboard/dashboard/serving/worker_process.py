"""What runs inside a worker process or a launcher. workers.py is the server's side.

The server sends a task, which is a function with its arguments. The worker answers with any number
of reports, and then with a result or a failure.
"""

import gc
import multiprocessing
import os
import signal
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.reduction import recv_handle
from typing import Any

import psutil

Task = tuple[Callable[..., Any], tuple[Any, ...]]

_SECONDS_BETWEEN_LOOKS_AT_THE_SERVER = 0.5

_to_server: Connection | None = None


class Abandoned(BaseException):
    """Nobody is waiting for the task any more. No `except Exception` must keep it going."""


def report(news: Any) -> None:
    """Tell the server how a task is getting on, and end the task if it is no longer wanted."""
    assert _to_server is not None, "Only a task in a worker process can report."
    _to_server.send(("report", news))
    should_stop = _to_server.recv()
    if should_stop:
        raise Abandoned


@contextmanager
def _ending_with(server_id: int) -> Iterator[None]:
    """End this process when the server ends, even if that was killed and could not say so."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # A terminal sends Ctrl-C to all the processes.
    is_over = threading.Event()

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            server = psutil.Process(server_id)
            while server.is_running() and server.status() != psutil.STATUS_ZOMBIE:
                if is_over.wait(_SECONDS_BETWEEN_LOOKS_AT_THE_SERVER):
                    return
        os._exit(0)

    watcher = threading.Thread(target=watch, name="rice-watching", daemon=True)
    watcher.start()
    try:
        yield
    finally:
        is_over.set()
        watcher.join()


def _do_task(connection: Connection) -> None:
    function, arguments = connection.recv()
    try:
        connection.send(("result", function(*arguments)))
    except Abandoned:
        connection.send(("result", None))
    except Exception:
        connection.send(("failure", traceback.format_exc()))


def do_tasks(connection: Connection, prepare: Callable[[], None] | None, server_id: int) -> None:
    """Be a worker, until the server hangs up."""
    global _to_server
    _to_server = connection
    with _ending_with(server_id), suppress(EOFError, ConnectionError):
        if prepare is not None:
            prepare()
        connection.send("ready")
        while True:
            _do_task(connection)
    os._exit(0)  # The threads of a simulation are not waited for.


def _become_a_worker(inherited: Connection, connection: Connection, server_id: int) -> None:
    inherited.close()  # The server could not tell otherwise when the launcher dies.
    do_tasks(connection, None, server_id)


def launch_workers(to_server: Connection, prepare: Callable[[], None], server_id: int) -> None:
    """Be a launcher. For each end of a pipe that the server sends, fork a worker to serve it."""
    with _ending_with(server_id):
        prepare()
    gc.freeze()  # A collection in a worker would write to the shared memory, and so copy it.

    forking = multiprocessing.get_context("fork")
    with suppress(EOFError, ConnectionError):
        while True:
            # Asking for the active workers also clears away those that have ended.
            ends = [worker.sentinel for worker in multiprocessing.active_children()]
            if to_server not in wait([to_server, *ends]):
                continue
            with Connection(recv_handle(to_server)) as connection:
                arguments = (to_server, connection, server_id)
                worker = forking.Process(target=_become_a_worker, args=arguments)
                worker.start()
            to_server.send(worker.pid)
    os._exit(0)
