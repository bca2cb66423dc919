import contextlib
import csv
import io
import json
import re
from dataclasses import asdict

import numpy as np
import pytest
from scipy.signal import lfilter

import rice_dashboard as rd
from rice_dashboard.cli import main
from rice_dashboard.records.analysis import simulated_record
from tests.support.records import as_csv


def test_the_command_prints_one_table_as_text_csv_and_json(tmp_path, capsys):
    x, name = simulated_record(samples=4000).x, '=1+1,=HYPERLINK("x");@SUM\x1b[31m'
    with (path := tmp_path / "=cmd,+1.csv").open("w", newline="") as file:
        csv.writer(file).writerows(
            [["time (s)", name], *zip(0.04 * np.arange(4000), x, strict=True)]
        )
    printed = {}
    for form in "text", "csv", "json":
        main(["count", str(path), "--levels", "-0.5,0", "--hysteresis", "0.01", "--format", form])
        printed[form] = capsys.readouterr().out
    ups = [rd.count_crossings(x, level, hysteresis=0.01).up for level in (-0.5, 0)]
    table = json.loads(printed["json"])["table"]
    assert (
        [row["up"] for row in table]
        == [int(line.split()[1]) for line in printed["text"].splitlines()[-2:]]
        == ups
    )
    assert table[1]["rate"] == pytest.approx(ups[1] / 3999 / 0.04)
    lines = printed["csv"].splitlines()
    assert [
        {key: float(cell) for key, cell in row.items()} for row in csv.DictReader(lines[-3:])
    ] == table
    assert all(line.startswith("# ") and not {*',;\t"'} & {*line} for line in lines[:-3])
    assert "\x1b" not in "".join(printed.values())


@pytest.mark.parametrize(
    ("content", "message"), [(None, "Cannot read"), ("", "is empty"), ("1\n2\n1\n", "no step")]
)
def test_the_command_explains_a_bad_file(tmp_path, capsys, content, message):
    if content is not None:
        (tmp_path / "record").write_text(content)
    with pytest.raises(SystemExit, match="2"):
        main(["count", str(tmp_path / "record")])
    assert message in capsys.readouterr().err


def test_the_command_takes_a_sheet_and_codes_and_shows_the_first_rows(tmp_path, capsys):
    rows = [f"{t},{[3, -7, 1, 2, 5][t] if t < 5 else t % 3}\n" for t in range(60)]
    path = tmp_path / "runs.csv"
    path.write_text("".join(["Run 1\ntime (s),x\n", *rows[5:], "Run 2\ntime (s),x\n", *rows]))
    for sheet in "1", "Run 2":
        main(["count", str(path), "--sheet", sheet, "--missing", "-7,5"])
        assert "3 at 0 s, missing at 1 s, 1 at 2 s" in capsys.readouterr().out


@pytest.fixture
def count(tmp_path, capsys):
    """Run the command on a file with some content, and give what it prints."""

    def printed(content, *options):
        (tmp_path / "record.csv").write_bytes(content)
        main(["count", str(tmp_path / "record.csv"), *options])
        return capsys.readouterr().out

    return printed


def test_the_json_has_the_numbers_of_analyse(count):
    content = as_csv(simulated_record(samples=8000).x + 5, header="time (s),heave (m)")
    options = "--high-pass 0.05 --marked-level -1.5 --duration 10min --return-periods 1h,50years"
    report = json.loads(count(content, *options.split(), "--levels", "1,99", "--format", "json"))
    analysed = rd.analyse(rd.read_record(io.BytesIO(content)), high_pass=0.05).at_level(-1.5)

    assert (report["name"], report["unit"], report["caveat"]) == ("heave", "m", None)
    assert report["verdicts"] == list(analysed.verdicts)
    assert report["waves"] == asdict(analysed.wave_statistics)
    assert [entry["period"] for entry in report["return_levels"]] == [3600, 50 * 365.25 * 86400]
    intervals = [analysed.return_level(entry["period"]) for entry in report["return_levels"]]
    intervals.append(analysed.chance(-1.5, 600, below=True))
    for entry, interval in zip(
        [*report["return_levels"], report["chance"]], intervals, strict=True
    ):
        ends = interval.low, interval.value, interval.high
        assert (entry["low"], entry["value"], entry["high"]) == pytest.approx(ends)
    visits = analysed.rates_at([-1.5, 1])
    assert report["crossings"]["time_below"] == visits.time_below[0]
    assert [row["time_above"] for row in report["table"]] == [visits.time_above[1], None]


def test_the_options_in_a_line_of_advice_mend_the_record(count):
    x = simulated_record(samples=10_000).x
    content = as_csv(x + 3 * np.sin(np.arange(x.size) / 1500))
    options = re.search(r"advice  High-pass at \S+ Hz \((.*?)\)", count(content))[1]
    assert "describes this record" in count(content, *options.split())


def test_the_text_has_units_and_only_digits_that_mean_something(count):
    x = lfilter([1], [1, -0.9], np.random.default_rng(0).normal(size=5000)).round(6)
    text = count(as_csv(x - x.mean(), dt=86400), "--name", "level", "--unit", "cm")
    lines = dict(line.strip().split("  ", 1) for line in text.split("\n\n")[0].splitlines())
    assert (lines["mean"], lines["observed"]) == ("0 cm", "13.69 years")
    assert lines["β (1/s)"] == lines["k"] == "not determined"
    assert re.fullmatch(r"\(\d\.\d\d ± 0\.\d\d\)×10⁻⁷", lines["corner (Hz)"])
    assert re.search(r"level \(cm\) +up +down +up rate \(1/day\).* above \(days\)", text)


def test_the_command_prints_in_a_notebook_whose_output_takes_only_text(count):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        count(as_csv(simulated_record(samples=300).x))
    assert "verdict" in output.getvalue()
