"""Files as instruments and people write them."""

import datetime
import io
import json
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt
from scipy.io import wavfile

import rice_dashboard as rd
from rice_dashboard.records.reading import chunks, table
from rice_dashboard.records.reading import record as reading
from tests.support.paths import ROOT

SHARED = ROOT.parent / "shared/records"
REAL = json.loads((SHARED / "readings.json").read_text()) if SHARED.exists() else []
X = np.round(np.sin(np.arange(40) / 3) + np.random.default_rng(0).normal(size=40) / 9, 4)
START = datetime.datetime(2024, 2, 1, 23, 59, 55)


@pytest.fixture
def read(tmp_path):
    def from_content(content, **options):
        (path := tmp_path / "record").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return rd.read_record(path, **options)

    return from_content


def rows(line, count=40):
    """Rows made from the format `line`.

    Its fields are the row i, the time t = i/4, the signal x, another signal y, and a timestamp d.
    """
    stamps = (START + datetime.timedelta(seconds=i / 4) for i in range(count))
    return "".join(
        line.format(i=i, t=i / 4, x=X[i], y=X[-i] + 5, d=d) + "\n" for i, d in enumerate(stamps)
    )


@pytest.mark.skipif(not REAL, reason="The real records are in ../shared/records, which is absent.")
@pytest.mark.parametrize("known", REAL or [None], ids=lambda known: known and known["file"])
def test_real_files_give_their_figures(known):
    found = rd.read_record(SHARED / known["file"], **known["arguments"])
    mean = np.nanmean(found.x)
    assert (np.isfinite(found.x).sum(), found.t.size) == (known["samples"], found.x.size)
    assert (found.dt, np.nanstd(found.x)) == pytest.approx((known["dt"], known["std"]), rel=1e-6)
    assert mean == pytest.approx(known["mean"], abs=1e-9 * known["std"])
    assert rd.count_crossings(found.x, mean).up == known["upcrossings_of_mean"]


def written(seed):
    """A table in a random dialect.

    It gives the table's bytes, the arguments that name its signal, and its signal and step.
    """
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    count, mark, header, clock = (
        pick(12, 60, 1500),
        pick(",", ";", "\t", " ", "|", ", ", "   "),
        pick(0, 1, 2),
        pick(*"ttmsn"),
    )
    decimal, quote = pick(".", ".,"["," not in mark]), pick("", "", '"')
    x = (np.cumsum(rng.normal(size=(count, pick(1, 2, 4))), axis=0) + pick(0, 300)) * 10.0 ** pick(
        0, 0, -7, 5
    )
    form, hole = (
        pick("{!r}", "{:.7e}", "{:+.9G}"),
        pick("nan", "NA", "#N/A", "" if mark.strip() else "NaN"),
    )
    cells = [[form.format(value) for value in row] for row in x.tolist()]
    x, chosen = np.array(cells, float), int(rng.integers(x.shape[1]))
    for row in (
        rng.integers(2, count - 1, pick(0, 2)) if clock != "n" or x.shape[1] > 1 or hole else ()
    ):
        cells[row][chosen], x[row, chosen] = hole, np.nan
    clock, step = "t" if clock == "m" and not header else clock, pick(0.25, 0.005)
    times = {
        "t": [f"{3 + i * step:.4f}" for i in range(count)],
        "m": [f"{i * step * 1000:.0f}" for i in range(count)],
        "s": [(START + datetime.timedelta(seconds=i * step)).isoformat() for i in range(count)],
    }.get(clock)
    body = [
        [cell.replace(".", decimal) for cell in [*([times[i]] if times else []), *row]]
        for i, row in enumerate(cells)
    ]
    names = [*["Zeit"] * bool(times), *(f"µ{letter}" for letter in "abcd"[: x.shape[1]])]
    units = [*["ms" if clock == "m" else "s"] * bool(times), *["V"] * x.shape[1]]
    top = [
        [],
        [[f"{name}({unit})" for name, unit in zip(names, units, strict=True)]],
        [names, units],
    ][header]
    trailing = mark.strip(" ") * pick(0, 0, 1)
    lines = [mark.join(f"{quote}{cell}{quote}" for cell in row) + trailing for row in [*top, *body]]
    for place in rng.integers(1, len(lines), pick(0, 0, 2)):
        lines.insert(place, "")
    above = pick(
        [],
        [],
        ["A swing, measured on 3 May", ""],
        ["# Device: X-100", "# Gain: 20"],
        ["Operator\tA. N.", "Gain;5", ""],
    )
    above += [pick(f"Sample rate: {1 / step:g} Hz", f"# dt = {step * 1000:g} ms")] * (not times)
    content = pick("\n", "\r\n", "\r").join([*above, *lines, *[""] * pick(0, 1, 3)])
    column = pick(
        chosen + bool(times), names[chosen + bool(times)] if header else chosen + bool(times)
    )
    return (
        content.encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        column,
        x[:, chosen],
        step,
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(300))
def test_a_table_in_any_dialect_reads_back_the_same(read, seed):
    content, column, x, step = written(seed)
    found = read(content, column=column)
    np.testing.assert_allclose(found.x, x, rtol=1e-13)
    np.testing.assert_allclose(found.t - found.t[0], step * np.arange(x.size), atol=1e-9)
    assert found.dt == pytest.approx(step)


TEXTS = {
    "settings beside": f"Record Length,40,,0,{X[0]}\n"
    + f"Sample Interval,0.25,,0.25,{X[1]}\n"
    + f"Source,CH1,,0.5,{X[2]}\n"
    + "".join(f",,,{i / 4},{X[i]},\n" for i in range(3, 40)),
    "a step beside": "x,,rate (Hz),4\n" + rows("{x},,,"),
    "many numeric settings": "".join(f"setting {n},{n}\n" for n in range(12))
    + "t,x\n"
    + rows("{t},{x}"),
    "a count above": "40\n" + rows("{t} {x}"),
    "pandas index": ",time,x\n" + rows("{i},{t},{x}"),
    "pandas numbers": "0,1\n" + rows("{t},{x}"),
    "R row names": '"t" "x"\n' + "".join(f'"{i + 1}" {i / 4} {X[i]}\n' for i in range(40)),
    "time last": "x,elapsed [s]\n" + rows("{x},{t}"),
    "time in the name": "time_ms,x\n" + rows("{t}e3,{x}"),
    "minutes": "t / min\tx / m\n" + "".join(f"{i / 240}\t{X[i]}\n" for i in range(40)),
    "spaces in names": "# time (s)  height (m)\n" + rows("{t} {x}"),
    "labels": "id;when;x;state\n" + rows("A7;{t};{x};ok").replace(".", ","),
    "a footer": "t,x\n" + rows("{t},{x}") + "\nMean,0.2\nEnd of file\n",
    "comments and a second header": "t,x\n"
    + rows("{t},{x}").replace("5.0,", "# paused, 3\nt,x\n5.0,"),
    "a stray quote": "t,x,remark\n" + rows("{t},{x},ok").replace("ok", '"5 inch', 1),
    "minus signs and Fortran": rows("{t} {x:.4e}").replace("e", "D").replace("-", "−"),
    "an index and a rate": "Sampling frequency [kHz]: 0.004\nSample,x\n" + rows("{i},{x}"),
    "day first": "when,x\n" + rows("{d:%d/%m/%Y %H:%M:%S.%f},{x}"),
    "month first": "when,x\n" + rows("{d:%m/%d/%y %I:%M:%S.%f %p},{x}"),
    "date and time apart": "Datum;Uhrzeit;x\n" + rows("{d:%d.%m.%Y};{d:%H:%M:%S,%f};{x}"),
    "apart by a space": rows("{d:%Y-%m-%d %H:%M:%S.%f} {x}"),
    "named month": rows("{d:%d-%b-%Y %H:%M:%S.%f}\t{x}"),
    "a zone": rows("{d:%Y-%m-%dT%H:%M:%S.%f}+02:00,{x}"),
    "through midnight": rows("{d:%H:%M:%S.%f},{x}"),
    "a stopwatch": rows("00:{t:05.2f},{x}"),
    "milliseconds after a colon": "time,x\n" + rows("{d:%H:%M:%S:%f},{x}"),
    "a coarse stamp and a fine time": "when,t (s),x\n" + rows("{d:%H:%M:%S},{t},{x}"),
    "epoch milliseconds": "timestamp,x\n"
    + "".join(f"{1700000000000 + 250 * i},{x}\n" for i, x in enumerate(X)),
    "a spreadsheet's days": "Date,x\n"
    + "".join(f"{45000 + i / 345600!r},{x}\n" for i, x in enumerate(X)),
    "lengths above": "dt = 0.25\nCH1\tCH2\n40\t40\n" + rows("{x}\t{y}"),
    "a sentence that begins with a number": "40 POINTS EQUALLY SPACED AT .25 SEC\n"
    + "".join(f"{x:10.4f}" + "\n" * (i % 8 == 7) for i, x in enumerate(X)),
    "single quotes": "'Elapsed time','x'\n'hh:mm:ss','mV'\n" + rows("'0:{t:06.3f}',{x}"),
    "a step per sample": "250 msec/sample\nx\n" + rows("{x}"),
    "rows for columns": f"time,{','.join(map(str, np.arange(40) / 4))}\n"
    + f"x,{','.join(map(str, X))}\n",
    "newest first": "time,x\n" + "".join(rows("{t},{x}").splitlines(True)[::-1]),
    "wrapped": "NPTS= 40, DT= .25 SEC\n"
    + "".join(f"{x:11.4E}" + "\n" * (i % 6 == 5) for i, x in enumerate(X)),
}


@pytest.mark.parametrize("case", TEXTS)
def test_the_table_and_its_clock_are_found(read, case):
    found = read(TEXTS[case])
    np.testing.assert_allclose(found.x, X)
    np.testing.assert_allclose(
        found.t - found.t[0], np.arange(40) / 4, atol=1e-6 if "days" in case else 1e-9
    )


@pytest.mark.parametrize(
    ("statement", "step"),
    [
        ("Sample rate: 500 mHz", 2),
        ("Sample rate: 2 MHz", 5e-7),
        ("Sample rate: 6 samples/min", 10),
        ("Sample rate (1/min): 6", 10),
        ("Scan rate: 4 per hour", 900),
        ("rate = 3 /min", 20),
        ("dt = 0.25, h = 5", 0.25),
        ("dt=0.25 m=2", 0.25),
        ("Sample interval: 20 ms = 50 Hz", 0.02),
        ("Sample rate: 100 per channel", 0.01),
        ("Sample rate: 10 kS/s/ch", 1e-4),
        ("interval: 0.25; d: 3", 0.25),
        ("rate: 4, min: -3", 0.25),
        ("Sample Interval,0.25,h", 900),
        ("dt = 0.25 ms, N = 40", 0.00025),
        ("step = 0.5 mm\nrate = 4 Hz", 0.25),
    ],
)
def test_a_stated_step_is_taken_in_its_own_unit(read, statement, step):
    assert read(f"{statement}\nx\n" + rows("{x}")).dt == pytest.approx(step)


@pytest.mark.parametrize(
    "statement",
    ["step = 0.5 mm", "Interval (months): 1", "interval: 2 weeks", "Scan rate: 50 samples/mm"],
)
def test_a_step_that_is_no_known_time_is_not_taken_for_seconds(read, statement):
    with pytest.raises(ValueError, match="Give the step"):
        read(f"{statement}\nx\n" + rows("{x}"))


def test_a_first_row_with_a_bad_time_is_not_taken_for_the_header(read):
    found = read("t_ms,height\nabout " + rows("{t},{x}"), column="height")
    np.testing.assert_allclose(found.x, X[1:])
    assert found.dt == pytest.approx(0.00025)
    assert "Lines above the table that look like rows, and were skipped: 1." in found.notes


def test_a_long_text_is_read_in_pieces_that_change_nothing(read, monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK", 50)
    for case in (
        "day first",
        "a zone",
        "through midnight",
        "a footer",
        "wrapped",
        "comments and a second header",
    ):
        test_the_table_and_its_clock_are_found(read, case)


@pytest.mark.parametrize(
    ("content", "x"),
    [
        ('"1,234.5"\n"999.5"\n"-12,345.25"\n', [1234.5, 999.5, -12345.25]),
        ("a;b\n1.234,5;0\n999,5;0\n2.000;0\n", [1234.5, 999.5, 2000]),
        ("1,5\n2,05\n-3,5\n", [1.5, 2.05, -3.5]),
        ("x\n1,5\n2,5\n1,5\n", [1.5, 2.5, 1.5]),
        ("x,y\n1,5\n2,5\n1,5\n", [1, 2, 1]),
        ("[1.5, 7, 3, 9, 2, 8, 4, 6, 5, 0]", [1.5, 7, 3, 9, 2, 8, 4, 6, 5, 0]),
        ("1,7,3,9,2,8,4,6,5,0", [1, 7, 3, 9, 2, 8, 4, 6, 5, 0]),
        ("x\n1\n0\n4\nOVER\n3\ninf\n2\nend\n", [1, 0, 4, np.nan, 3, np.nan, 2]),
    ],
)
def test_numbers_are_read_as_they_are_meant(read, content, x):
    np.testing.assert_array_equal(read(content, column=0, dt=1).x, x)


def test_a_bad_cell_in_the_first_row_keeps_its_row(read):
    assert (
        np.isnan(read("t,x\n" + rows("{t},{x}").replace(str(X[0]), "oops", 1)).x).tolist()
        == [True] + [False] * 39
    )
    found = read("t,x\n" + rows("{t},{x}").replace("0.0,", "#DIV/0!,", 1))
    assert (found.x.tolist(), found.dt) == (X.tolist(), 0.25)


def test_what_was_assumed_or_left_out_is_noted(read):
    notes = " ".join(
        read("a,b,c\n" + rows("{t},{x},{y}").replace(f"2.0,{X[8]}", "\n2.0,ERR") + "10,0.").notes
    )
    for said in (
        "Of 2 signals, 'b'",
        "No unit is stated",
        "Blank rows skipped: 1",
        "line 11, 'ERR'",
        "incomplete",
    ):
        assert said in notes


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("#YY MM DD hh mm x\n#yr mo dy hr mn m\n", "%Y %m %d %H %M"),
        ("DATE x\n", "%Y%m%d%H"),
        ("year month day hour x\n", "%Y %m %d %H"),
    ],
)
def test_a_calendar_may_be_written_as_numbers(read, header, form):
    found = read(
        header
        + "".join(
            f"{START + datetime.timedelta(hours=19 * i):{form}} {x}\n" for i, x in enumerate(X)
        )
    )
    np.testing.assert_allclose([found.x, found.t], [X, 19 * 3600 * np.arange(40)])


def test_a_column_answers_to_any_of_its_headers(read):
    content = "Latest\nTime\tPosition\nt\tx\nms\tm\n\n" + rows("{t}e3\t{x}")
    assert [read(content, column=name).dt for name in ("Position", "x", "X")] == [0.25] * 3


def test_stamps_that_repeat_give_the_mean_step(read):
    found = read("time,x\n" + "".join(f"{i // 10},{i % 7}\n" for i in range(5000)))
    assert found.dt == pytest.approx(0.1, rel=0.005)


def saved(save):
    save(file := io.BytesIO())
    return file.getvalue()


def workbook(cells):
    book = openpyxl.Workbook()
    book.active.append(["About", 1])
    sheet = book.create_sheet("Data")
    for row in cells:
        sheet.append(row)
    return saved(book.save)


def old_workbook(cells):
    sheet = (book := xlwt.Workbook()).add_sheet("Data")
    for i, row in enumerate(cells):
        for j, cell in enumerate(row):
            if isinstance(cell, datetime.datetime):  # xlwt would round it to a second
                cell = (cell - datetime.datetime(1899, 12, 30)) / datetime.timedelta(days=1)
            sheet.write(
                i,
                j,
                cell,
                xlwt.easyxf(
                    num_format_str="yyyy-mm-dd hh:mm:ss" if i > 2 and j == 1 else "General"
                ),
            )
    return saved(book.save)


CELLS = [["A swing"], [], [None, "when", "x"]]
CELLS += [[None, START + datetime.timedelta(seconds=i / 4), x] for i, x in enumerate(X.tolist())]
BINARIES = {
    "xlsx": workbook(CELLS),
    "xls": old_workbook(CELLS),
    "npy": saved(lambda file: np.save(file, np.column_stack([np.arange(40) / 4, X]))),
    "npy, by rows": saved(
        lambda file: np.save(file, np.array([np.arange(40) / 4, X], ">f8", order="F"))
    ),
    "npy, named": saved(
        lambda file: np.save(file, np.rec.fromarrays([X, np.arange(40) * 250], names="x,t_ms"))
    ),
    "WAV": saved(lambda file: wavfile.write(file, 4, np.column_stack([X, -X]))),
}


@pytest.mark.parametrize("kind", BINARIES)
def test_binary_files_are_read_whole_or_refused(read, kind):
    found = read(content := BINARIES[kind])
    np.testing.assert_allclose([found.x, found.t], [X, np.arange(40) / 4], atol=1e-6)
    for share in 0.1, 0.5, 0.8:
        with pytest.raises(ValueError, match="cut short"):
            read(content[: int(share * len(content))])


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "is empty"),
        (" \n\n", {}, "is empty"),
        ('{"t": [1, 2, 3], "x": [1, 2, 1]}', {}, "JSON, XML and HTML are not read"),
        ("t,x\n", {}, "needs a column of numbers"),
        ("Dear reader,\nthere are no numbers here.\n", {}, "needs a column of numbers"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), {}, "none of those"),
        (rows("{t},3"), {}, "is constant at 3"),
        ("0,1.5\n1,2.5\n", {}, "needs 3 samples"),
        (rows("{x}"), {}, "states no step"),
        ("sample,x\n" + rows("{i},{x}"), {}, "states no step"),
        ("dt = 1\nrate = 4 Hz\n" + rows("{x}"), {}, "two different steps"),
        ("3,14\n2,71\n1,41\n5,5\n", {"dt": 1}, "may be two columns, or one with a decimal comma"),
        ("1\t1,234\n2\t987\n3\t2,100\n", {}, "may be a decimal mark or group thousands"),
        ("01/02/2024,1.5\n02/02/2024,2.5\n03/02/2024,0.5\n", {}, "either the day or the month"),
        ("t,x\n" + rows("{t},{x}").replace(".", ","), {}, "both separator and decimal mark"),
        (
            "t,x\n" + rows("{t},<{x}>"),
            {},
            "only column of values is the time, in rows like '0.0,<0.014>'",
        ),
        (
            "t,x\n" + rows("{t},{y}") + rows("1{t:05},(a{y})", 9),
            {},
            r"text in place of values, first at line 42, '\(",
        ),
        ("time,x\n" + rows("{t},{x}") * 2, {}, "turns back at line 42"),
        ("NPTS= 99, DT= 1\n" + rows("{x} {y} {x}", 20), {}, "announces 99 samples, but only 60"),
        ("t,height\n" + rows("{t},{x}"), {"column": "heihgt"}, "Did you mean 'height'"),
        ("t,x,x\n" + rows("{t},{x},{y}"), {"column": "x"}, "fits several"),
        (rows("{t},{x}"), {"column": 5}, "is none of them"),
        (rows("{t},{x}"), {"time": 0, "dt": 1}, "got both"),
        (rows("{t},{x}"), {"dt": -1}, "dt must be positive"),
        (saved(lambda file: np.save(file, np.array([{}, 1]))), {}, "could run code"),
        (saved(lambda file: np.save(file, np.ones((2, 3, 4)))), {}, "one or two axes"),
        (saved(lambda file: np.savez(file, X)), {}, "states no step"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_file_that_cannot_be_read_gets_its_reason(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)


def test_an_ambiguous_file_can_be_told_its_dialect(read):
    content = "3,14\n2,71\n1,41\n5,5\n"
    assert read(content, dt=1, separator=",", column=1).x.tolist() == [14, 71, 41, 5]
    assert read(content, dt=1, decimal=",").x.tolist() == [3.14, 2.71, 1.41, 5.5]


def test_limits_are_refused_before_the_work(read, tmp_path, monkeypatch):
    with (huge := tmp_path / "huge").open("wb") as file:
        file.truncate(table.MOST_BYTES + 1)
    with pytest.raises(ValueError, match="up to 300 MB"):
        rd.read_record(huge)
    with pytest.raises(ValueError, match="up to 20,000,000 samples"):
        read(b"1\n" * 20_100_000)
    monkeypatch.setattr(table, "MOST_UNPACKED", 10**6)
    with zipfile.ZipFile(
        bomb := io.BytesIO(BINARIES["xlsx"]), "a", zipfile.ZIP_DEFLATED
    ) as archive:
        archive.writestr("xl/more.xml", b" " * 2_000_000)
    with pytest.raises(ValueError, match="Unpacked, a workbook may have up to 1 MB"):
        read(bomb.getvalue())


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_a_damaged_file_is_read_or_refused_but_never_a_crash(seed):
    rng, outcomes = np.random.default_rng(seed), set()
    for content in [*(content.encode() for content in TEXTS.values()), *BINARIES.values()]:
        damaged = bytearray(content[: rng.integers(1, 2 * len(content))])
        for place in rng.integers(len(damaged), size=rng.integers(1, 12)):
            damaged[place] = rng.choice(list(b'\n\n,;\t" 0-e:/#\xff'))
        try:
            outcomes.add(
                type(
                    reading.select_record(
                        reading.read_table(bytes(damaged), reading.Dialect()), reading.Choice()
                    )
                )
            )
        except ValueError as error:
            outcomes.add((type(error), str(error).endswith((".", "?"))))
    assert outcomes == {reading.Reading, (ValueError, True), (table.Refusal, True)}
