"""Kinds of text that could be misread in silence: codes, several clocks, blocks and calendars."""

import datetime
import gzip
import io
import json
import pickle
import re
from pathlib import Path

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.records.reading import chunks
from rice_dashboard.records.reading.record import Choice, Dialect, read_table, select_record

SMALL_FILES = json.loads((Path(__file__).parent / "small-files.json").read_text())["files"]
X = np.round(np.sin(np.arange(60) / 3) + np.random.default_rng(0).normal(size=60) / 9, 3)
DAY = 86400
YEAR = 365.25 * DAY


def read(text, **options):
    content = text if isinstance(text, bytes) else text.encode()
    return rd.read_record(io.BytesIO(content), **options)


def lines(*columns, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def timed(x, header="time (s),x\n"):
    return header + lines(range(len(x)), x)


def said(record):
    return " ".join(record.notes)


@pytest.mark.parametrize("known", SMALL_FILES, ids=lambda known: known["name"])
def test_small_files_give_their_readings(known):
    record = read(known["text"], **known["arguments"])
    assert record.x[np.isfinite(record.x)].tolist() == known["x"]
    if known["dt"] is not None:
        assert record.dt == pytest.approx(known["dt"], rel=0.02, abs=0)


# ---- Missing values


@pytest.mark.parametrize(
    "code", ["99.00", "-9999", "-999.9", "1.79e308", "9.96921e36", "-32768", "M", "ERR", "-99.0N"]
)
@pytest.mark.parametrize("share", [0.02, 0.6])
def test_a_code_is_a_gap_however_common(code, share):
    is_missing = np.random.default_rng(1).random(600) < share
    x = np.tile(X, 10)
    record = read(timed(np.where(is_missing, code, x.astype(str))))
    np.testing.assert_array_equal(record.x, np.where(is_missing, np.nan, x))
    assert "taken as missing values" in said(record)


@pytest.mark.parametrize(
    "x",
    [
        [97, 99, 100, 98, 99, 97],
        [95, 99, 96, 98, 99, 97, 99],
        [0, 99, 99, 0, 0, 99, 0],
        np.minimum(np.round(90 + 15 * X, 1), 99.9),
        np.clip(np.round(40000 * X), -32768, 32767),
        np.random.default_rng(0).integers(0, 100, 2000),
    ],
    ids=["among others", "the highest", "a switch", "saturated", "clipped", "uniform"],
)
def test_a_value_that_looks_like_a_code_stays(x):
    np.testing.assert_array_equal(read(timed(x)).x, x)


def test_a_code_near_the_values_is_known_by_the_leaps_to_it():
    pressure = np.round(1010 + 15 * np.sin(np.arange(900) / 50), 1) + 0.03
    is_missing = np.random.default_rng(0).random(900) < 0.03
    is_missing &= pressure > 1010
    record = read(timed(np.where(is_missing, 999.9, pressure)))
    np.testing.assert_array_equal(np.isnan(record.x), is_missing)


def test_codes_can_be_named_declared_or_turned_off():
    text = timed([1, 2, -9999, 3, -7, 2, 0])
    assert np.isnan(read(text).x).nonzero()[0].tolist() == [2]
    assert read(text, missing=()).x.tolist() == [1, 2, -9999, 3, -7, 2, 0]
    assert np.isnan(read(text, missing=[-7, 0]).x).nonzero()[0].tolist() == [4, 6]
    assert np.isnan(read(text, missing=-7).x).nonzero()[0].tolist() == [4]
    assert np.isnan(read("# Missing value: -7\n" + text).x).nonzero()[0].tolist() == [2, 4]
    assert np.isnan(read("# Missing values: 3\n" + text).x).nonzero()[0].tolist() == [2]
    with pytest.raises(ValueError, match='missing must be "auto" or numbers'):
        read(text, missing="none")


# ---- Each signal's own clock


def test_an_hourly_signal_in_shorter_rows_keeps_its_own_gaps():
    hourly = X.astype(str)
    hourly[[7, 8, 30]] = "99.00"
    column = np.full(6 * X.size, "99.00", object)
    column[1::6] = hourly
    minutes = 10 * np.arange(column.size)
    record = read("t (min),wind,Hs\n" + lines(minutes, np.tile(X, 6), column), column="Hs")
    np.testing.assert_array_equal(record.t, 600 + 3600 * np.arange(X.size))
    assert (record.dt, np.isnan(record.x).nonzero()[0].tolist()) == (3600, [7, 8, 30])


@pytest.mark.parametrize(
    ("header", "order"),
    [
        ("t1 (s),a,t2 (ms),b", "tauB"),
        ("a,Time (s),b,Time (ms)", "atBu"),
        ("time_a (s),time_b (ms),x_a,b", "tuaB"),
        ("Run 1: Time (s),Run 1: x,Run 2: Time (ms),b", "tauB"),
    ],
)
def test_a_shorter_run_beside_a_longer_has_its_own_times(header, order):
    padding = [""] * 2940
    columns = {"t": np.arange(3000), "a": np.tile(X, 50)}
    columns |= {"u": [*range(0, 300, 5), *padding], "B": [*X, *padding]}
    record = read(f"{header}\n" + lines(*(columns[key] for key in order)), column="b")
    np.testing.assert_allclose([record.t, record.x], [0.005 * np.arange(60), X])


@pytest.mark.parametrize("is_stacked", [False, True])
def test_rows_that_are_labelled_with_their_sensor_are_sheets(is_stacked):
    rows = [
        (t, name, sign * x) for t, x in enumerate(X) for name, sign in (("left", 1), ("right", -1))
    ]
    if is_stacked:
        rows.sort(key=lambda row: row[1])
    text = "time (s),where,x\n" + lines(*zip(*rows, strict=True))
    assert read(text).x.tolist() == X.tolist()
    assert read(text, sheet="right").x.tolist() == (-X).tolist()


def test_a_slow_signal_that_is_written_twice_counts_once():
    column = np.full((X.size, 6), "MM", object)
    column[:, 1] = column[:, 2] = X
    record = read("t (s),wind,Hs\n" + lines(range(360), np.tile(X, 6), column.flat), column="Hs")
    assert (record.x.tolist(), record.dt) == (X.tolist(), 6)


def test_a_flag_in_the_first_row_keeps_its_row():
    record = read(lines(range(60), ["2.5M", *X[1:]], separator=" "))
    np.testing.assert_array_equal(record.x, [np.nan, *X[1:]])


def test_a_column_of_flags_does_not_part_the_rows():
    flags = np.random.default_rng(0).choice(["good", "provisional"], X.size)
    assert read("time (s),x,quality\n" + lines(range(60), X, flags)).x.tolist() == X.tolist()


# ---- Blocks and wrapped signals

BLOCKS = {
    "titles and a clock": ("Run 1\n" + timed(X) + "Run 2\n" + timed(-X), ["Run 1", "Run 2"]),
    "blank lines": (timed(X) + "\n\n" + timed(-X, header=""), ["time (s),x", "block 1"]),
    "no clock": (f"dt = 1\nNorth\n{lines(X)}\nEast\n{lines(-X)}", ["North", "East"]),
    "equal lengths": (
        f"dt = 1\nAcceleration\n{lines(X)}Velocity\n{lines(-X)}",
        ["Acceleration", "Velocity"],
    ),
    "a clock that goes on": (
        f"Station Alma\n{timed(X)}Station Bern\ntime (s),x\n{lines(range(60, 120), -X)}",
        ["Station Alma", "Station Bern"],
    ),
}


@pytest.mark.parametrize("case", BLOCKS)
def test_blocks_are_offered_by_name_and_never_joined(case):
    text, names = BLOCKS[case]
    table = read_table(text.encode(), Dialect())
    assert (list(table.sheets), table.sheet) == (names, names[0])
    assert read(text).x.tolist() == X.tolist()
    assert "Of 2 sheets" in said(read(text))
    for wanted in 1, names[1]:
        second = read(text, sheet=wanted)
        assert (second.x.tolist(), second.dt) == ((-X).tolist(), 1)


def test_a_sheet_is_found_by_its_column_or_refused_with_the_names():
    text = "First\n" + timed(X) + "\nSecond\n" + timed(-X, "time (s),y\n")
    assert read(text, column="y").x.tolist() == (-X).tolist()
    with pytest.raises(ValueError, match=r"0: 'First', 1: 'Second'.*'Third' is none"):
        read(text, sheet="Third")
    with pytest.raises(ValueError, match="has a single table"):
        read(timed(X), sheet="First")


def test_a_message_counts_lines_from_the_top_of_the_file():
    second = timed(X).replace("\n30,", "\n3,")
    with pytest.raises(ValueError, match="turns back at line 95"):
        read("Run 1\n" + timed(X) + "Run 2\n" + second, sheet=1)


def test_wrapped_pairs_of_time_and_value_are_told_apart():
    pairs = np.column_stack([np.arange(60) / 50, X]).reshape(12, 10)
    record = read(
        "60 points\n" + "".join("".join(f"{value:7.3f}" for value in row) + "\n" for row in pairs)
    )
    np.testing.assert_allclose([record.t, record.x], [np.arange(60) / 50, X])


def test_signals_that_move_together_are_not_taken_for_one_wrapped():
    x = np.round(np.sin(np.arange(500) / 9)[:, np.newaxis] + np.arange(4) / 100, 4)
    assert read(lines(*x.T, separator=" "), dt=1, column=2).x.tolist() == x[:, 2].tolist()


def test_a_table_that_may_be_wrapped_is_offered_both_ways():
    noise = np.round(np.random.default_rng(0).normal(size=(200, 5)), 3)
    text = lines(*noise.T, separator=" ")
    assert read(text, dt=1).x.tolist() == noise[:, 0].tolist()
    assert "all values in turn" in said(read(text, dt=1))
    assert read(text, dt=1, sheet="in turn").x.tolist() == noise.ravel().tolist()

    smooth = np.round(np.sin(np.arange(75) / 9), 3).reshape(15, 5)
    text = "dt = 1\nCorrected ground acceleration record north\n" + lines(*smooth.T, separator=" ")
    assert read(text).x.tolist() == smooth.ravel().tolist()
    assert read(text, column=3).x.tolist() == smooth[:, 3].tolist()


def test_a_blank_cell_of_fixed_width_moves_no_number():
    rows = [f"{t:6d}{x:9.3f}{5 + x:9.3f}\n" for t, x in enumerate(X)]
    rows[9] = f"{9:6d}{'':9}{5 + X[9]:9.3f}\n"
    text = "".join(rows)
    assert np.isnan(read(text, column=1).x).nonzero()[0].tolist() == [9]
    np.testing.assert_allclose(read(text, column=2).x, 5 + X)


# ---- Headers, units and calendars

MONTHS = [datetime.date(1999 + month // 12, month % 12 + 1, 1) for month in range(60)]
DAYS = [datetime.datetime(2023, 12, 1) + datetime.timedelta(days=day) for day in range(60)]
HOURS = [datetime.datetime(1998, 12, 30) + datetime.timedelta(hours=hour) for hour in range(60)]


def dated(form, dates):
    return lines([format(date, form) for date in dates], X)


STEPS = {
    "named years": ("Year,x\n" + lines(range(1850, 1910), X), YEAR),
    "decimal years": (lines(np.round(1990 + np.arange(60) / 12, 4), X), YEAR / 12),
    "seconds that look like years": (lines(1990 + np.arange(60) / 4, X), 0.25),
    "year and month": (dated("%Y,%m", MONTHS), YEAR / 12),
    "a date without a header": (dated("%Y,%m,%d,%H", HOURS), 3600),
    "the year last": ("day,month,year,x\n" + dated("%d,%m,%Y", DAYS), DAY),
    "two digits for the year": ("YY,MM,DD,hh,x\n" + dated("%y,%m,%d,%H", HOURS), 3600),
    "the day of the year": ("year,doy,x\n" + dated("%Y,%j", DAYS), DAY),
    "a packed date without a header": (dated("%Y%m%d", DAYS), DAY),
    "a packed date and its hour": ("date,hour,x\n" + dated("%Y%m%d,%H", HOURS), 3600),
    "a date and its hour": ("date,hour,x\n" + dated("%Y-%m-%d,%H", HOURS), 3600),
    "a timestamp and its hour": ("when,hour,x\n" + dated("%Y-%m-%d %H:%M,%H", HOURS), 3600),
    "months across": (
        "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n"
        + lines(range(1999, 2004), *X.reshape(5, 12).T),
        YEAR / 12,
    ),
    "a spreadsheet's hours": ("time,x\n" + lines(np.round(45000 + np.arange(60) / 24, 6), X), 3600),
    "days since": (timed(X, "time (days since 1900),x\n"), DAY),
    "the unit in a remark": ("# All times are in ms\n" + timed(X, "t,x\n"), 1e-3),
    "the unit as a setting": ("Time unit: min\n" + timed(X, "t,x\n"), 60),
    "the unit by the stated step": ("Sample rate: 1 kHz\n" + timed(X, "time,x\n"), 1e-3),
    "the unit in the next cell": (lines(range(60), ["ms"] * 60, X, separator=" "), 1e-3),
    "columns in a list": ("# Column 1: time (h)\n# Column 2: x\n" + timed(X, ""), 3600),
    "a temperature named T": ("T (°C),time (ms),x\n" + lines(X, range(60), range(60, 0, -1)), 1e-3),
}


@pytest.mark.parametrize("case", STEPS)
def test_the_step_follows_from_the_calendar_or_the_unit(case):
    text, step = STEPS[case]
    record = read(text)
    assert record.x.tolist() == X.tolist()
    assert record.dt == pytest.approx(step, rel=0.002)


def test_a_part_of_a_date_can_be_taken_for_a_signal():
    text, _ = STEPS["a date and its hour"]
    assert read(text, column="hour", dt=1).x.tolist() == [hour % 24 for hour in range(60)]
    with pytest.raises(ValueError, match="Give the step"):
        read(text, column="hour")


def test_a_given_unit_of_time_comes_before_a_stated_one():
    assert read(timed(X), time_unit="ms").dt == pytest.approx(1e-3)
    with pytest.raises(ValueError, match="time_unit must be one of"):
        read(timed(X), time_unit="fortnight")


def test_cells_with_different_prefixes_are_brought_to_one_unit():
    record = read("t,U\n0 s,1.5 V\n500 ms,900 mV\n1 s,1.25 V\n1.5 s,-2 V\n")
    np.testing.assert_allclose([record.t, record.x], [[0, 0.5, 1, 1.5], [1.5, 0.9, 1.25, -2]])


@pytest.mark.parametrize("form", ["{} ({} 0 {})", '{},"[{}, 0, {}]"', "{};({},0,{})"])
def test_a_vector_keeps_all_its_components(form):
    header = form.partition("}")[2][0].join(["time", "U"])
    text = "\n".join([header, *(form.format(t, x, -x) for t, x in enumerate(X))])
    assert read(text, column="U_2").x.tolist() == read(text, column=3).x.tolist() == (-X).tolist()


@pytest.mark.parametrize(
    ("encoding", "time", "name"),
    [
        ("shift_jis", "時間 (ms)", "加速度"),
        ("shift_jis", "t (ms)", "センサーの出力です"),
        ("gbk", "时间 (ms)", "加速度"),
        ("euc_kr", "시간 (ms)", "가속도"),
        ("cp1251", "Время (мс)", "Напряжение"),
        ("cp1252", "Durée (ms)", "Größe in °C"),
    ],
)
def test_the_encoding_is_found(encoding, time, name):
    record = read(timed(X, f"{time},{name}\n").encode(encoding), column=name)
    assert (record.x.tolist(), record.dt) == (X.tolist(), pytest.approx(1e-3))


def test_zero_bytes_before_a_line_are_passed_over():
    assert read(timed(X).replace("\n", "\r\n\0", 2)).x.tolist() == X.tolist()


# ---- Every number is accounted for


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (timed(X).replace("\n9,", "\n9,1,"), "more or fewer numbers .* first line 11"),
        (timed(X).replace("\n9,", "\n,"), "without a valid time: 1"),
        ("t,x,y\nabout " + lines(range(60), X, X), "look like rows, and were skipped: 1.*'x' was"),
        ("Sample rate: 50 Hz\n" + timed(X), "states a step of 0.02 s, but its times are 1 s"),
        ("Number of samples: 900\n" + timed(X), "announces 900 samples, but 60 lines"),
        (timed(X) + "\nSummary\n1,2,3\n4,5,6\n7,8,9\n", "were not used: 3"),
    ],
)
def test_numbers_that_do_not_fit_are_noted(text, note):
    assert re.search(note, said(read(text)))


# ---- Sources and results


def test_a_path_may_begin_with_a_tilde(tmp_path, monkeypatch):
    for variable in "HOME", "USERPROFILE":
        monkeypatch.setenv(variable, str(tmp_path))
    (tmp_path / "swing.csv").write_text(timed(X))
    assert rd.read_record("~/swing.csv").x.tolist() == X.tolist()


@pytest.mark.parametrize(
    ("source", "message"), [(io.StringIO("1"), '"rb"'), (3, "must name a file")]
)
def test_a_source_must_be_a_path_or_a_binary_file(source, message):
    with pytest.raises(ValueError, match=message):
        rd.read_record(source)


def test_a_reading_can_be_sent_to_another_process_without_its_file():
    x = np.tile(X, 500)
    reading = select_record(read_table(timed(x).encode(), Dialect()), Choice())
    sent = pickle.dumps(reading)
    assert len(sent) < 2 * x.nbytes + 10_000
    assert pickle.loads(sent).record.x.tolist() == x.tolist()


# ---- All of these at random


def smooth_signal(rng, count):
    noise = rng.normal(size=count + 39)
    return np.round(np.convolve(noise, np.hanning(40), "valid"), 3)


def table_with_codes(rng, x):
    is_missing = rng.random(x.size) < rng.choice([0.01, 0.3])
    is_missing[[0, -1]] = False
    code = rng.choice(["-9999", "999.0", "-99.99", "1e30", "MM", "-99.0N"])
    cells = np.where(is_missing, code, x.astype(str))
    rows = lines(np.arange(x.size) / 4, cells, separator=rng.choice([",", ";", " ", "\t"]))
    return rows, {}, np.where(is_missing, np.nan, x)


def table_of_two_sensors(rng, x):
    every = rng.choice([2, 5])
    column = np.full(every * x.size, rng.choice(["", "NaN", "-9999"]), object)
    column[rng.integers(every) :: every] = x
    t = np.round(np.arange(column.size) / (4 * every), 6)
    rows = lines(t, smooth_signal(rng, t.size), column, separator=rng.choice([",", ";", "\t"]))
    return rows, {"column": 2}, x


def wrapped_signal(rng, x):
    form = rng.choice(["{:7.3f}", "{:10.3f}", "{:11.4E}", " {:g}"])
    per_line = rng.choice([4, 5, 8])
    titles = [
        f"NPTS= {x.size}, DT= .25 SEC",
        "Time step (s): 0.25\n"
        + " ".join(["Motion", "of", "the", "ground", "at", "a", "test", "site"][:per_line]),
    ]
    cells = [form.format(value) for value in x]
    rows = ["".join(cells[start : start + per_line]) for start in range(0, x.size, per_line)]
    return "\n".join([rng.choice(titles), *rows, ""]), {}, x


def several_blocks(rng, x):
    write = [table_with_codes, wrapped_signal][rng.integers(2)]
    wanted = int(rng.integers(3))
    blocks = [write(rng, x if index == wanted else smooth_signal(rng, 150)) for index in range(3)]
    gap = rng.choice(["", "\n"])
    text = gap.join(f"Channel {index}\n{block[0]}" for index, block in enumerate(blocks))
    return text, {"sheet": wanted}, blocks[wanted][2]


@pytest.mark.parametrize(
    "write", [table_with_codes, table_of_two_sensors, wrapped_signal, several_blocks]
)
@pytest.mark.parametrize("seed", range(25))
@pytest.mark.slow
def test_each_kind_in_any_dialect_reads_back_the_same(write, seed, monkeypatch):
    rng = np.random.default_rng(seed)
    monkeypatch.setattr(chunks, "CHUNK", int(rng.choice([3000, 500_000])))
    text, options, x = write(rng, smooth_signal(rng, rng.choice([123, 1501])))
    content = text.replace("\n", rng.choice(["\n", "\r\n"])).encode(rng.choice(["utf-8", "utf-16"]))
    record = read(gzip.compress(content) if seed % 3 == 0 else content, **options)
    np.testing.assert_allclose(record.x, x, rtol=1e-12)
    np.testing.assert_allclose(record.t - record.t[0], np.arange(x.size) / 4, atol=1e-6)
