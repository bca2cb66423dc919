"""The workers of a Dask cluster. Dask only schedules: they run the same batches as the local threads."""

import contextlib
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from importlib import metadata
from typing import Any

from rice_dashboard.arguments import Array, shown
from rice_dashboard.runner.threads import threads
from rice_dashboard.runner.workers import Submit, WorkerFactory
from rice_dashboard.simulation.ensemble import bundle_sums
from rice_dashboard.simulation.plan import Plan

VARIABLE = "RICE_SCHEDULER"
_PACKAGE, _PATIENCE = "rice-dashboard", 5  # seconds
_LOST = (
    "A simulation needs its Dask scheduler to the end, but the connection was lost. Run it again."
)
_connected: dict[str, "Cluster"] = {}
_connecting = threading.Lock()


def workers_at(address: str | None, background: bool = False) -> WorkerFactory:
    """The cluster at an address, or without one the local threads."""
    cluster = connect(address) if address else None
    return lambda plan: cluster or threads(plan, background)


def connect(address: str) -> "Cluster":
    """One connection serves the whole process, and is made again if it was lost."""
    try:
        from distributed import Client, comm
    except ImportError:
        raise ConnectionError(
            "A scheduler needs Dask, but it is not installed. In a clone, run pip install '.[dask]'."
        ) from None
    with _connecting:
        if address not in _connected or _connected[address].client.status != "running":
            try:
                comm.get_address_host_port(
                    address
                )  # a client that fails on this would hold up the exit
                client = Client(address, timeout=_PATIENCE, set_as_default=False)
            except (OSError, ValueError, TypeError) as error:
                raise ConnectionError(
                    f"A Dask scheduler must answer within {_PATIENCE} s, but none does at {shown(address)}. "
                    "Start one with `dask scheduler`, and give its address, such as tcp://127.0.0.1:8786."
                ) from error
            _connected[address] = Cluster(client)
        return _connected[address]


def _kept(plan: Plan) -> Plan:
    return plan


class Cluster:
    def __init__(self, client: Any) -> None:
        if (
            not all(hasattr(client, name) for name in ("submit", "run", "nthreads"))
            or client.asynchronous
        ):
            raise ValueError(
                f"client must be a blocking Dask client, but it is {shown(client)}. Give Client(address)."
            )
        if client.status != "running":
            raise ValueError(
                f"client must be connected to its scheduler, but it is {client.status}. Make a new one."
            )
        self.client, self.place, self._slots, self._counted = client, 0.0, 0, -float("inf")
        own = metadata.version(_PACKAGE)
        for worker, found in client.run(metadata.version, _PACKAGE, on_error="return").items():
            if found != own and not isinstance(
                found, OSError
            ):  # one that has just been lost does no harm
                raise ConnectionError(
                    f"Every Dask worker needs {_PACKAGE} {own}, but {worker} has "
                    f"{found if isinstance(found, str) else 'none'}. Install it there and on the scheduler."
                )

    @contextlib.contextmanager
    def _in_touch(self) -> Iterator[None]:
        """Dask reports a lost scheduler in many ways, depending on what it was doing at that moment."""
        if self.client.status != "running":
            raise ConnectionError(_LOST)
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError | CancelledError) or self.client.status != "running":
                raise ConnectionError(_LOST) from error
            raise

    @property
    def slots(self) -> int:
        """One task at work and one waiting on each thread, however many trajectories there are. Workers come and go."""
        if time.monotonic() > self._counted + 1:
            with self._in_touch():
                self._slots, self._counted = (
                    2 * max(sum(self.client.nthreads().values()), 1),
                    time.monotonic(),
                )
        return self._slots

    def tasks(self, bundle: list[range]) -> Iterator[list[range]]:
        yield bundle

    def for_run(self, plan: Plan, seed: int) -> Submit:
        # As the result of a task, the plan is sent once and outlives its worker. Scattered, it would not.
        name = uuid.uuid4().hex
        with self._in_touch():
            held = self.client.submit(_kept, plan, key=f"rice_plan-{name}")

        def submit(
            place: float, task: list[range], done: Callable[[Callable[[], Array]], None]
        ) -> None:
            def sums(future: Any) -> Array:
                self.place = max(self.place, place)
                with self._in_touch():
                    return future.result()

            key = f"rice_batches-{name}", task[0].start
            with self._in_touch():
                future = self.client.submit(bundle_sums, held, seed, task, key=key, priority=-place)
                future.add_done_callback(lambda future: done(lambda: sums(future)))

        return submit
