"""Tasks for worker processes, which can call only what they can import."""

import os
import sys
from pathlib import Path

from rice_dashboard.dashboard.serving.worker_process import report
from tests.support.waiting import until


def prepare_nothing():
    pass


def fail_to_prepare():
    os._exit(1)


def own_id():
    return os.getpid()


def loaded(module):
    return module in sys.modules


def wait_for_file(path):
    """It cannot be stopped other than by killing it, once it has said who it is."""
    report(os.getpid())
    until(Path(path).exists)
    return os.getpid()


def report_for_ever():
    until(lambda: report(os.getpid()))


def divide_by_zero(*_):
    return 1 / 0


def die(*_):
    os._exit(1)
