"""The workers of a Dask cluster.

Dask only schedules. Its workers run the same batches as the local threads.
"""

import contextlib
import math
import pkgutil
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from functools import partial
from typing import TYPE_CHECKING

from rice_dashboard.arguments import Array, shown
from rice_dashboard.runner.dask_internals import check_address, client_status, is_connected
from rice_dashboard.runner.threads import threads
from rice_dashboard.runner.workers import GetSums, Submit, Task, WorkerFactory
from rice_dashboard.simulation import fingerprint
from rice_dashboard.simulation.ensemble import bundle_sums
from rice_dashboard.simulation.plan import Plan

if TYPE_CHECKING:  # Dask is optional, and slow to import.
    from distributed import Client, Future

SCHEDULER_VARIABLE = "RICE_SCHEDULER"  # This environment variable holds the address of a scheduler.
_CONNECT_SECONDS = 5
_RECOUNT_SECONDS = 1  # Workers come and go, so their threads are counted again after this long.
_LOST = (
    "A simulation needs its Dask scheduler to the end, but the connection was lost. Run it again."
)

_clusters: dict[str, "Cluster"] = {}  # They are listed by address.
_clusters_lock = threading.Lock()


def workers_at(address: str | None) -> WorkerFactory:
    """Return what gives each plan the cluster at an address, or without one the local threads."""
    if not address:
        return threads
    cluster = connect(address)
    return lambda plan: cluster


def connect(address: str) -> "Cluster":
    """Return the cluster at an address.

    One connection serves the whole process, and is made again if it was lost.
    """
    with _clusters_lock:
        if address not in _clusters or not is_connected(_clusters[address].client):
            _clusters[address] = Cluster(_new_client(address))
        return _clusters[address]


def _new_client(address: str) -> "Client":
    try:
        from distributed import Client
    except ImportError:
        raise ConnectionError(
            "A scheduler needs Dask, but it is not installed. "
            "In a clone, run pip install '.[dask]'."
        ) from None
    try:
        check_address(address)
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise ConnectionError(
            f"A Dask scheduler must answer within {_CONNECT_SECONDS} s, "
            f"but none does at {shown(address)}. Start one with `dask scheduler`, "
            "and give its address, such as tcp://127.0.0.1:8786."
        ) from error


def _require_usable(client: "Client") -> None:
    is_client = all(hasattr(client, name) for name in ("submit", "run", "nthreads"))
    if not is_client or client.asynchronous:
        raise ValueError(
            f"client must be a blocking Dask client, but it is {shown(client)}. "
            "Give Client(address)."
        )
    if not is_connected(client):
        raise ValueError(
            f"client must be connected to its scheduler, but it is {client_status(client)}. "
            "Make a new one."
        )


def _require_same_code(client: "Client") -> None:
    """Refuse a cluster in which any worker would simulate with other code than this process.

    The version of the package cannot tell, since it stays the same through many changes. The worker
    is asked through the standard library, so that it can answer even without the package.
    """
    needed = fingerprint.FINGERPRINT
    name = f"{fingerprint.__name__}:FINGERPRINT"
    answers = client.run(pkgutil.resolve_name, name, on_error="return")
    for worker, answer in answers.items():
        if isinstance(answer, OSError):  # A worker that has just been lost does no harm.
            continue
        if answer != needed:
            installed = answer if isinstance(answer, str) else "none, or an older copy"
            raise ConnectionError(
                f"Every Dask worker needs the same simulation code as this process, whose "
                f"fingerprint is {needed}, but {worker} has {installed}. Install this copy of "
                "rice-dashboard there and on the scheduler, and start them again."
            )


def _identity(plan: Plan) -> Plan:
    return plan


class Cluster:
    """The workers of a Dask client, all of which have the same simulation code as this process."""

    def __init__(self, client: "Client") -> None:
        _require_usable(client)
        _require_same_code(client)
        self.client = client
        self.position = 0.0
        self._slots = 0
        self._slots_counted_at = -math.inf

    @contextlib.contextmanager
    def _explaining_loss(self) -> Iterator[None]:
        """Turn a lost scheduler into one error.

        Dask reports it in many ways, depending on what it was doing at that moment.
        """
        if not is_connected(self.client):
            raise ConnectionError(_LOST)
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError | CancelledError) or not is_connected(self.client):
                raise ConnectionError(_LOST) from error
            raise

    @property
    def slots(self) -> int:
        """Each thread has one task at work and one waiting, however many trajectories there are."""
        if time.monotonic() > self._slots_counted_at + _RECOUNT_SECONDS:
            with self._explaining_loss():
                worker_threads = sum(self.client.nthreads().values())
            self._slots = 2 * max(worker_threads, 1)
            self._slots_counted_at = time.monotonic()
        return self._slots

    def tasks(self, bundle: list[range]) -> Iterator[Task]:
        """Yield the whole bundle as one task, since a single batch is not worth sending."""
        yield bundle

    def for_run(self, plan: Plan, seed: int) -> Submit:
        """Send the plan to the cluster, and return the function that submits its tasks."""
        run_name = uuid.uuid4().hex
        # As the result of a task, the plan is sent once and outlives the worker that holds it. If
        # it were scattered, it would be lost with that worker.
        with self._explaining_loss():
            remote_plan = self.client.submit(_identity, plan, key=f"rice_plan-{run_name}")

        def submit(position: float, task: Task, finish: Callable[[GetSums], None]) -> None:
            def when_done(future: "Future") -> None:
                finish(partial(self._sums_of, future, position))

            key = (f"rice_batches-{run_name}", task[0].start)
            with self._explaining_loss():
                arguments = remote_plan, seed, task, fingerprint.FINGERPRINT
                future = self.client.submit(bundle_sums, *arguments, key=key, priority=-position)
                future.add_done_callback(when_done)

        return submit

    def _sums_of(self, future: "Future", position: float) -> Array:
        """Fetch the sums of a finished task, and note that its position has been served."""
        self.position = max(self.position, position)
        try:
            with self._explaining_loss():
                return future.result()
        except ConnectionError:
            raise
        except Exception:
            # A worker with other code may have joined, and can fail in any way. This names it.
            _require_same_code(self.client)
            raise
