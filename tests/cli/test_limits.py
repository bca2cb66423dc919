import os
import subprocess
import sys

import pytest


@pytest.mark.slow
def test_limits_can_be_raised_and_a_bad_one_is_explained(tmp_path):
    def run(**variables):
        command = [sys.executable, "-c", "from rice_dashboard.cli import main; main()", "simulate"]
        request = "u=0,1,2,3,4,5,6,7,8&bins=1001&trajectories=10"
        return subprocess.run(
            [*command, request], env=os.environ | variables, capture_output=True, text=True
        )

    assert run(RICE_MAX_LEVELS="9", RICE_MAX_BINS="2e3").stdout.count("\n") == 2 + 9 * 3 * 1001
    assert (
        "error: RICE_MAX_BINS must be a number, but it is 'many'"
        in run(RICE_MAX_BINS="many").stderr
    )
