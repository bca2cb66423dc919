"""Time and memory of reading and analysing a record, at 10⁶ and 10⁷ samples."""

import multiprocessing
import tempfile
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import rice_dashboard as rd
from rice_dashboard.processes.pause import PAUSE
from rice_dashboard.records.analysis import analyse_record
from rice_dashboard.records.signal import Treatment
from rice_dashboard.tabs.data.content import record_chart


def _write(path: Path, samples: int) -> None:
    x = lfilter([0.01], [1, -1.97, 0.98], np.random.default_rng(0).normal(size=samples))
    pd.DataFrame({"time (ms)": 10 * np.arange(samples), "x": x.round(5)}).to_csv(path, index=False)


def _measure(path: Path) -> list[float]:
    """Seconds to read, to analyse and to draw a zoom, the longest time without a pause, and the peak memory in MB."""
    analyse_record(
        rd.Record(np.arange(999.0), np.sin(np.arange(999)), 1), Treatment()
    )  # for the imports
    marks, pauses = [time.perf_counter()], [time.perf_counter()]
    PAUSE.set(lambda: pauses.append(time.perf_counter()))
    record = rd.read_record(path)
    marks.append(time.perf_counter())
    found = analyse_record(record, Treatment())
    marks.append(time.perf_counter())
    record_chart(found, "x", (0, record.t[-1] / 10))
    marks.append(time.perf_counter())
    longest = np.diff([*pauses, marks[2]]).max()
    del record, found
    tracemalloc.start()
    analyse_record(rd.read_record(path), Treatment())
    return [*np.diff(marks), longest, tracemalloc.get_traced_memory()[1] / 1e6]


def main() -> None:
    print(
        f"\n{'samples':>10}{'file MB':>9}{'read s':>9}{'analyse s':>11}{'zoom s':>9}{'unpaused s':>12}{'peak MB':>9}"
    )
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for samples in 10**6, 10**7:
            _write(path := Path(folder) / "record.csv", samples)
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
                rows.append([path.stat().st_size / 1e6, *fresh.submit(_measure, path).result()])
            print(
                f"{samples:10,}" + "{:9.0f}{:9.2f}{:11.2f}{:9.4f}{:12.2f}{:9.0f}".format(*rows[-1])
            )
    print(
        f"{'ratio':>10}"
        + "{:9.1f}{:9.1f}{:11.1f}{:9.1f}{:12.1f}{:9.1f}".format(*np.divide(rows[1], rows[0]))
    )


if __name__ == "__main__":
    main()
