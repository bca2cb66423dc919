"""Files that are not text: what they hold, what they state, and what is never opened."""

import bz2
import gzip
import io
import sys
import wave
import zipfile

import h5py
import nptdms
import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from scipy.io import netcdf_file, savemat

import rice_dashboard as rd
from rice_dashboard.records.reading import table
from rice_dashboard.records.reading.record import Dialect, read_table

X = np.round(np.sin(np.arange(900) / 3) + np.random.default_rng(0).normal(size=900) / 9, 3)
T = np.arange(900) / 4
STAMPS = np.datetime64("2024-03-05") + (1000 * T).astype("m8[ms]")
CSV = ("time (s),x\n" + "".join(f"{t},{x}\n" for t, x in zip(T, X, strict=True))).encode()


def read(content, **options):
    return rd.read_record(io.BytesIO(content), **options)


def saved(save, *arguments, **options):
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def hdf5(datasets, attributes=(), **options):
    file = io.BytesIO()
    with h5py.File(file, "w", **options) as root:
        for name, values in datasets.items():
            if np.ndim(values):
                root.create_dataset(name, data=values, compression="gzip")
            else:
                root[name] = values
        for name, key, value in attributes:
            root[name].attrs[key] = value
    return file.getvalue()


def netcdf(stored, **attributes):
    file = io.BytesIO()
    with netcdf_file(file, "w") as root:
        root.createDimension("time", stored.size)
        signal = root.createVariable("height", stored.dtype, ("time",))
        signal[:] = stored
        for name, value in attributes.items():
            setattr(signal, name, value)
        time = root.createVariable("time", "d", ("time",))
        time[:] = T / 60
        time.units = "minutes since 2024-03-05 00:00"
        root.flush()
        return file.getvalue()


def parquet(**columns):
    return saved(lambda file: pq.write_table(pa.table(columns), file, row_group_size=250))


def tdms(*channels):
    file = io.BytesIO()
    with nptdms.TdmsWriter(file) as writer:
        writer.write_segment([nptdms.ChannelObject(*channel) for channel in channels])
    return file.getvalue()


FILES = {
    "gzip": lambda: gzip.compress(CSV),
    "bzip2": lambda: bz2.compress(CSV),
    "zip": lambda: zipped(
        {"README": b"Words only.\n" * 9000, "a/x.csv": CSV, "__MACOSX/._x": b"\0"}
    ),
    "npz with times": lambda: saved(np.savez, x=X, t=T),
    "npz with a rate": lambda: saved(np.savez_compressed, fs=4, x=X, calibration=[1, 2, 4]),
    "MATLAB": lambda: saved(savemat, {"x": X, "Fs": 4, "note": "a swing"}, do_compression=True),
    "MATLAB structure": lambda: saved(savemat, {"run": {"x": X[:, None], "time": T, "by": "me"}}),
    "MATLAB 7.3": lambda: hdf5({"x": X[None], "dt": [[0.25]]}, userblock_size=512),
    "HDF5 with a step": lambda: hdf5({"a/x": X}, [("a/x", "dt", 250), ("a/x", "time_unit", "ms")]),
    "HDF5 with a rate above": lambda: hdf5({"a/b/x": X}, [("a", "sampling_rate", 4.0)]),
    "HDF5 with times elsewhere": lambda: hdf5(
        {"a/x": X, "time": 1000 * T}, [("time", "units", "ms")]
    ),
    "HDF5 table": lambda: hdf5({"log": np.rec.fromarrays([T, X], names="time,x")}),
    "HDF5 wider than long": lambda: hdf5({"time": T, "x": np.tile(X, (1000, 1))}),
    "NetCDF": lambda: netcdf(
        np.rint(1000 * X - 500).astype("i2"), scale_factor=np.float64(0.001), add_offset=0.5
    ),
    "Parquet": lambda: parquet(flag=["ok"] * 900, x=X, when=STAMPS),
    "Parquet with dates as text": lambda: parquet(when=STAMPS.astype(str), x=X),
    "TDMS": lambda: tdms(("Rig", "x", X, {"wf_increment": 0.25})),
    "TDMS with stamps": lambda: tdms(("Rig", "Time", STAMPS.astype("M8[us]")), ("Rig", "x", X)),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_format_gives_its_signal_and_its_own_step(kind):
    record = read(FILES[kind]())
    np.testing.assert_allclose([record.t, record.x], [T, X], atol=1e-5)


@pytest.mark.parametrize("kind", FILES)
def test_a_file_that_is_cut_short_is_never_read_in_silence(kind):
    content = FILES[kind]()
    try:
        message = " ".join(read(content[: len(content) * 2 // 3]).notes)
    except ValueError as refusal:
        message = str(refusal)
    assert "cut short" in message


def test_a_declared_code_is_a_gap_after_scaling():
    stored = np.rint(1000 * X).astype("i2")
    stored[stored == 77] = 78
    stored[[3, 500]] = 77
    record = read(netcdf(stored, scale_factor=0.001, _FillValue=np.int16(77)))
    assert np.isnan(record.x).nonzero()[0].tolist() == [3, 500]


def test_each_channel_has_its_own_step():
    content = tdms(("Rig", "a", X, {"wf_increment": 0.25}), ("Rig", "b", X, {"wf_increment": 2.0}))
    assert [read(content, column=name).dt for name in "ab"] == [0.25, 2]


def test_sheets_within_sheets_are_offered_and_chosen():
    book = openpyxl.Workbook()
    for name, sign in ("Monday", 1), ("Tuesday", -1):
        sheet = book.create_sheet(name)
        for row in [("time (s)", "x"), *zip(T[:50], sign * X[:50], strict=True)]:
            sheet.append(row)
    content = zipped({"week.xlsx": saved(book.save), "other.csv": CSV[:300]})
    offered = read_table(content, Dialect()).sheets
    assert offered == ("week.xlsx/Sheet", "week.xlsx/Monday", "week.xlsx/Tuesday", "other.csv")
    assert read(content).x.tolist() == X[:50].tolist()
    assert read(content, sheet=offered[2]).x.tolist() == (-X[:50]).tolist()


def test_a_column_is_sought_in_every_group():
    content = hdf5({"a/x": X, "b/y": -X[:99], "dt": 0.25})
    for name in "y", "b/y":
        assert read(content, column=name).x.tolist() == (-X[:99]).tolist()


def test_a_wav_of_24_bits_has_its_values_as_stored():
    values = [-(2**23), -1, 0, 9999, 2**23 - 1]
    file = io.BytesIO()
    with wave.open(file, "wb") as sound:
        sound.setparams((1, 3, 8000, 0, "NONE", ""))
        sound.writeframes(b"".join(value.to_bytes(3, "little", signed=True) for value in values))
    assert read(file.getvalue()).x.tolist() == values


def test_the_names_in_an_npy_of_version_3_are_utf_8():
    array = np.rec.fromarrays([T, X], names="時間,変位")
    content = saved(np.lib.format.write_array, array, version=(3, 0))
    assert read(content, column="変位").x.tolist() == X.tolist()


def test_objects_in_an_npz_are_left_unopened():
    record = read(saved(np.savez, t=T, x=X, settings=np.array({"gain": 2})))
    assert record.x.tolist() == X.tolist()
    assert "could run code" in " ".join(record.notes)


@pytest.mark.parametrize("way", ["link", "storage", "virtual"])
def test_an_hdf5_file_cannot_bring_in_another_file(tmp_path, way):
    other, raw, pointing = (str(tmp_path / name) for name in ("other.h5", "raw", "pointing.h5"))
    X.tofile(raw)
    with h5py.File(other, "w") as root:
        root["x"] = X
    with h5py.File(pointing, "w") as root:
        if way == "link":
            root["x"] = h5py.ExternalLink(other, "x")
        elif way == "storage":
            root.create_dataset("x", X.shape, X.dtype, external=[(raw, 0, X.nbytes)])
        else:
            layout = h5py.VirtualLayout(X.shape, X.dtype)
            layout[:] = h5py.VirtualSource(other, "x", X.shape)
            root.create_virtual_dataset("x", layout)
    with h5py.File(pointing) as root:
        assert root["x"][:].tolist() == X.tolist()  # The library itself would follow it.
    with pytest.raises(ValueError, match="in another file"):
        rd.read_record(pointing, dt=1)


def test_an_hdf5_file_cannot_ask_for_a_plug_in():
    file = io.BytesIO()
    with h5py.File(file, "w") as root:
        root.create_dataset("x", X.shape, "f8", compression=32015, allow_unknown_filter=True)
    with pytest.raises(ValueError, match="plug-in, which is never loaded"):
        read(file.getvalue(), dt=1)


LONG = np.tile([0.0, 1.0], 150_000)
PACKED = {
    "gzip": lambda: gzip.compress(b"1\n2\n" * 600_000),
    "bzip2": lambda: bz2.compress(b"1\n" * 600_000),
    "zip": lambda: zipped({"x": b"1\n2\n" * 600_000}),
    "npz": lambda: saved(np.savez_compressed, x=LONG),
    "MATLAB": lambda: saved(savemat, {"x": LONG}, do_compression=True),
    "HDF5": lambda: hdf5({"x": LONG}),
    "Parquet": lambda: saved(lambda file: pq.write_table(pa.table({"x": LONG}), file)),
}


@pytest.mark.parametrize("kind", PACKED)
def test_the_limit_holds_for_the_unpacked_size(kind, monkeypatch):
    content = PACKED[kind]()
    monkeypatch.setattr(table, "MOST_UNPACKED", 10**6)
    assert len(content) < 10**5
    with pytest.raises(ValueError, match=r"Unpacked, .* may have up to 1 MB"):
        read(content, dt=1)


def test_an_archive_within_an_archive_is_refused():
    with pytest.raises(ValueError, match="archive within an archive"):
        read(gzip.compress(gzip.compress(CSV)))


@pytest.mark.parametrize(
    ("kind", "library"), [("HDF5 table", "h5py"), ("Parquet", "pyarrow"), ("TDMS", "nptdms")]
)
def test_without_the_extra_the_message_says_what_to_install(kind, library, monkeypatch):
    content = FILES[kind]()
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(ValueError, match=rf"needs {library}.*'\.\[formats\]'"):
        read(content)
