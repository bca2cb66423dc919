"""Every use of an undocumented part of Dask, each with its reason.

A new release may change these without notice. Each therefore has a test, in
tests/runner/test_dask_internals.py, that fails if it has lost its effect.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:  # Dask is optional, and slow to import.
    from distributed import Client


def client_status(client: "Client") -> str:
    """Return Dask's word for the state of a client, such as "running" or "closed".

    Only this attribute tells whether the scheduler is still there, without waiting for an answer.
    """
    return client.status


def is_connected(client: "Client") -> bool:
    """Tell whether a client is in touch with its scheduler."""
    return client_status(client) == "running"


def check_address(address: str) -> None:
    """Raise a ValueError if Dask cannot read a host and a port from an address.

    A client finds that out too, but one that has failed in this way holds up the exit of Python.
    """
    from distributed.comm import get_address_host_port

    get_address_host_port(address)
