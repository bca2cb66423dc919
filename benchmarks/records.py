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


def _measure(path: Path) -> dict[str, float]:
    """A row of the table. "unpaused" is the longest time in which no other job could run."""
    # A first, small analysis takes the cost of the imports.
    analyse_record(rd.Record(np.arange(999.0), np.sin(np.arange(999)), 1), Treatment())
    pauses: list[float] = []
    PAUSE.set(lambda: pauses.append(time.perf_counter()))

    start = time.perf_counter()
    record = rd.read_record(path)
    read = time.perf_counter()
    analysis = analyse_record(record, Treatment())
    analysed = time.perf_counter()
    unpaused = np.diff([start, *pauses, analysed]).max()
    record_chart(analysis, "x", (0, record.t[-1] / 10))
    drawn = time.perf_counter()

    # Tracing slows the work down, so the memory is measured in a second pass.
    del record, analysis
    tracemalloc.start()
    analyse_record(rd.read_record(path), Treatment())
    _, peak_bytes = tracemalloc.get_traced_memory()
    return {
        "file MB": path.stat().st_size / 1e6,
        "read s": read - start,
        "analyse s": analysed - read,
        "zoom s": drawn - analysed,
        "unpaused s": unpaused,
        "peak MB": peak_bytes / 1e6,
    }


def _measure_in_a_fresh_process(samples: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "record.csv"
        _write(path, samples)
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            return process.submit(_measure, path).result()


def main() -> None:
    small = _measure_in_a_fresh_process(10**6)
    large = _measure_in_a_fresh_process(10**7)
    ratios = {name: large[name] / small[name] for name in small}
    print(f"\n{'samples':>10}" + "".join(f"{name:>12}" for name in small))
    for title, row in ("1,000,000", small), ("10,000,000", large), ("ratio", ratios):
        print(f"{title:>10}" + "".join(f"{value:12.3g}" for value in row.values()))


if __name__ == "__main__":
    main()
