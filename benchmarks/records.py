"""Time and memory of reading each format, and of analysing a record, at 10⁶ and 10⁷ samples."""

import gzip
import multiprocessing
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import BinaryIO, TypeVar

import numpy as np
import pandas as pd
from scipy.io import netcdf_file, savemat, wavfile
from scipy.signal import lfilter

import rice_dashboard as rd
from rice_dashboard.arguments import Array
from rice_dashboard.records.advice import advise
from rice_dashboard.records.analysis import Analysis, analyse_record
from rice_dashboard.records.signal import Treatment
from rice_dashboard.tabs.data.content import record_chart
from rice_dashboard.tabs.data.naming import Naming

_SIZES = (10**6, 10**7)
_WARM_UP_SIZE = 1000  # A first, small file takes the cost of the imports.
_RATE = 100  # Hz

Result = TypeVar("Result")


def _write_csv(file: BinaryIO, x: Array) -> None:
    pd.DataFrame({"time (ms)": 10 * np.arange(x.size), "x": x}).to_csv(file, index=False)


def _write_gzip(file: BinaryIO, x: Array) -> None:
    with gzip.open(file, "wb", compresslevel=1) as packed:
        np.savetxt(packed, x.reshape(-1, 10), "%9.5f", header=f"NPTS= {x.size}, DT= 0.01")


def _write_hdf5(file: BinaryIO, x: Array) -> None:
    import h5py

    with h5py.File(file, "w") as root:
        root.create_dataset("x", data=x, compression="gzip").attrs["fs"] = _RATE


def _write_netcdf(file: BinaryIO, x: Array) -> None:
    with netcdf_file(file, "w") as root:
        root.fs = _RATE
        root.createDimension("sample", x.size)
        root.createVariable("x", "d", ("sample",))[:] = x


def _write_tdms(file: BinaryIO, x: Array) -> None:
    import nptdms

    with nptdms.TdmsWriter(file) as writer:
        writer.write_segment([nptdms.ChannelObject("rig", "x", x, {"wf_increment": 1 / _RATE})])


def _write_parquet(file: BinaryIO, x: Array) -> None:
    pd.DataFrame({"time (ms)": 10 * np.arange(x.size), "x": x}).to_parquet(file)


_WRITERS: dict[str, Callable[[BinaryIO, Array], None]] = {
    "CSV": _write_csv,
    "wrapped, gzip": _write_gzip,
    "WAV": lambda file, x: wavfile.write(file, _RATE, (5000 * x).astype(np.int16)),
    "npz": lambda file, x: np.savez(file, x=x, fs=_RATE),
    "MATLAB": lambda file, x: savemat(file, {"x": x, "fs": _RATE}, do_compression=True),
    "HDF5": _write_hdf5,
    "NetCDF": _write_netcdf,
    "Parquet": _write_parquet,
    "TDMS": _write_tdms,
}


def _signal(samples: int) -> Array:
    noise = np.random.default_rng(0).normal(size=samples)
    return lfilter([0.01], [1, -1.97, 0.98], noise).round(5)


def _traced_peak(work: Callable[[], object]) -> float:
    """Give the peak in MB. Tracing slows the work down, so it is done in a pass of its own."""
    tracemalloc.start()
    work()
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak_bytes / 1e6


def _measure_reading(form: str, samples: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "record"
        for size in _WARM_UP_SIZE, samples:
            with path.open("w+b") as file:
                _WRITERS[form](file, _signal(size))
            start = time.perf_counter()
            assert rd.read_record(path).x.size == size
            seconds = time.perf_counter() - start
        peak = _traced_peak(lambda: rd.read_record(path))
        return {"file MB": path.stat().st_size / 1e6, "read s": seconds, "peak MB": peak}


def _measure_analysis(samples: int, noise: float) -> dict[str, float]:
    """A clean signal needs no advice. A noisy one, which grows halfway through, needs a search."""
    for size in _WARM_UP_SIZE, samples:
        x = _signal(size)
        if noise:
            x[size // 2 :] *= 3
            x += noise * np.random.default_rng(1).normal(size=size)
        record = rd.Record(np.arange(size) / _RATE, x, 1 / _RATE)
        start = time.perf_counter()
        analysis = _analysed_with_advice(record)
        analysed = time.perf_counter()
        record_chart(analysis, Naming(), (0, record.t[-1] / 10))
        drawn = time.perf_counter()
    peak = _traced_peak(lambda: _analysed_with_advice(record))
    return {"analyse s": analysed - start, "zoom s": drawn - analysed, "peak MB": peak}


def _analysed_with_advice(record: rd.Record) -> Analysis:
    analysis = analyse_record(record, Treatment())
    advise(record, analysis)
    return analysis


def _in_a_fresh_process(measure: Callable[..., Result], *arguments: object) -> Result:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(measure, *arguments).result()


def _print_table(rows: dict[str, list[dict[str, float]]]) -> None:
    """Print each figure at the smaller size, and beside it how many times it is at the larger."""
    names, _ = next(iter(rows.values()))
    print(f"\n{'10⁶ samples':>14}" + "".join(f"{name:>12}{'at 10⁷':>8}" for name in names))
    for title, (small, large) in rows.items():
        cells = (f"{small[name]:12.3g}{large[name] / small[name]:7.1f}×" for name in small)
        print(f"{title:>14}" + "".join(cells))


def main() -> None:
    readings = {}
    for form in _WRITERS:
        readings[form] = [_in_a_fresh_process(_measure_reading, form, size) for size in _SIZES]
    _print_table(readings)
    analyses = {}
    for title, noise in ("clean", 0.0), ("noisy", 0.2):
        analyses[title] = [_in_a_fresh_process(_measure_analysis, size, noise) for size in _SIZES]
    _print_table(analyses)


if __name__ == "__main__":
    main()
