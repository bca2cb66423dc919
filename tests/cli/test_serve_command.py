import socket

import pytest

from rice_dashboard.cli import main


def test_a_port_in_use_is_explained(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(SystemExit):
        main(["--port", str(taken.getsockname()[1])])
    assert "Try another --port" in capsys.readouterr().err
