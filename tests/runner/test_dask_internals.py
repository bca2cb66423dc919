"""Each undocumented part of Dask still does what the runner needs of it."""

import contextlib

import distributed
import pytest

from rice_dashboard.runner.dask_internals import check_address, client_status, is_connected


@contextlib.contextmanager
def on_failure(advice):
    """Say what to do about a wrong result, or about any error that Dask raises."""
    try:
        yield
    except (Exception, pytest.fail.Exception) as error:
        raise AssertionError(
            f"distributed {distributed.__version__} has changed something that "
            f"rice_dashboard/runner/dask_internals.py relies on. {advice}"
        ) from error


def test_a_client_tells_whether_it_is_connected():
    scheduler_alone = distributed.LocalCluster(
        n_workers=0,
        processes=False,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address="127.0.0.1:0",
    )
    with (
        scheduler_alone,
        on_failure(
            "Find what has replaced `Client.status` or its word 'running', and use that in "
            "`client_status` and `is_connected`."
        ),
    ):
        with distributed.Client(scheduler_alone, set_as_default=False) as client:
            assert is_connected(client)
        assert not is_connected(client)
        assert client_status(client) == "closed"


def test_an_address_is_checked_without_connecting():
    with on_failure(
        "Find what has replaced `distributed.comm.get_address_host_port`, or read the host and the "
        "port in `check_address` itself."
    ):
        check_address("tcp://127.0.0.1:8786")
        check_address("127.0.0.1:8786")
        with pytest.raises(ValueError, match="none"):
            check_address("tcp://127.0.0.1:none")
