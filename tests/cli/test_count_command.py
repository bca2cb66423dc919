import csv
import json

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.cli import main
from rice_dashboard.records.analysis import simulated_record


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
