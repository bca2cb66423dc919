"""The kinds of worker that a server has, and what each loads before its first task."""

from rice_dashboard.dashboard.picture import Request, draw
from rice_dashboard.dashboard.serving.pool import Pool, Rules
from rice_dashboard.dashboard.serving.workers import Launcher, Priority
from rice_dashboard.records.analysis import analyse_record, simulated_record
from rice_dashboard.records.reading.record import Choice, Dialect, read_table, select_record
from rice_dashboard.records.signal import Treatment
from rice_dashboard.runner.threads import CORES
from rice_dashboard.scenario.keys import TABS
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.simulation.ensemble import KERNELS, compile_kernels, load_kernel
from rice_dashboard.tabs.registry import tab_named

# On a large machine, more workers than this would only take memory.
_MOST_USEFUL_CORES = 6
_CORES = min(CORES, _MOST_USEFUL_CORES)
_MOST_SLOW_WORKERS = 12


def _prepare_to_draw() -> None:
    for key in TABS:
        tab_named(key)
    draw(Request(Scenario()))


def _prepare_to_simulate() -> None:
    """The first kernel is that of the first screen. The second is that of the Risk tab."""
    compile_kernels(KERNELS[0])
    load_kernel(KERNELS[1])


def _prepare_for_records() -> None:
    """The libraries for records are imported only when they are first used."""
    table = read_table(b"".join(b"%d,%d\n" % (row, row % 3) for row in range(20)), Dialect())
    select_record(table, Choice())
    analyse_record(simulated_record(), Treatment(), None)


DRAWING = Pool(
    Launcher(_prepare_to_draw),
    Rules(
        ready_workers=2,
        most_quick_workers=max(_CORES, 2),
        most_slow_workers=_MOST_SLOW_WORKERS,
        quick_seconds=0.15,
        slow_priority=Priority.LOW,
        seconds_to_stop=0.1,
    ),
)
SIMULATING = Pool(
    Launcher(_prepare_to_simulate, Priority.LOW),
    Rules(
        ready_workers=1,
        most_quick_workers=_CORES + 1,
        most_slow_workers=_MOST_SLOW_WORKERS,
        quick_seconds=2,
        slow_priority=Priority.LOWEST,
        seconds_to_stop=0.5,
    ),
)
# Each file gets a worker of its own, so these are in no pool.
FOR_RECORDS = Launcher(_prepare_for_records, Priority.LOW)


def start_launchers() -> None:
    """Begin to load what the first visitor needs. This needs no event loop, and returns at once."""
    DRAWING.launcher.start()
    SIMULATING.launcher.start()
