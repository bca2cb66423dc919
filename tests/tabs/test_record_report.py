"""What the Your data tab gives for a lab report: names, units, digits, pictures and scripts."""

import base64
import io
import re
import subprocess
import sys

import nbclient
import nbformat
import numpy as np
import pytest

from rice_dashboard.dashboard import downloads
from rice_dashboard.dashboard.picture import Request
from rice_dashboard.notation.terms import help_of
from rice_dashboard.records.analysis import simulated_record
from rice_dashboard.records.durations import duration_text, round_duration, typed_duration
from rice_dashboard.records.rounding import factor_text, rounded_level_text
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.data.content import draw_part, record_chart
from rice_dashboard.tabs.data.script import record_script
from rice_dashboard.tabs.data.settings import File, RecordSettings
from rice_dashboard.tabs.data.work import Outcome, RecordWork
from tests.support.records import as_csv
from tests.support.visitor import aside

PARTS = ("rates", "sampling", "fit", "table")
X = simulated_record(samples=6000).x


def worked(content, name="a.csv", **typed):
    settings = RecordSettings(file=File(" ".join(name.split()), exact_name=name)).edited(typed)
    work = RecordWork(settings, Outcome(), content)
    work.run()
    assert not work.outcome.problem
    return work.outcome


def axis_labels(outcome):
    charts = [record_chart(outcome.analysis, outcome.naming, None)]
    for part in PARTS:
        charts += draw_part(outcome, part).charts
    return {chart.name: (chart.x.label, chart.y.label) for chart in charts}


@pytest.mark.parametrize("header", ["speed (m/s)", "speed [m/s]", "speed in m/s"])
def test_the_name_and_the_unit_come_from_the_header(header):
    labels = axis_labels(worked(as_csv(X, header=f"time (s),{header}")))
    assert labels["record"] == ("time from the first sample (s)", "speed (m/s)")
    assert labels["rates"] == ("level of speed (m/s)", "upcrossings (1/s)")
    assert labels["spectrum"][1] == "spectral density ((m/s)²/Hz)"


def test_a_long_record_is_shown_in_years_under_the_name_that_it_is_given():
    outcome = worked(as_csv(X, dt=86400), signal_name="Flow", signal_unit="m³")
    labels = axis_labels(outcome)
    assert labels["record"] == ("time from the first sample (years)", "Flow (m³)")
    assert labels["returns"] == ("return period (years)", "return level (m³)")
    assert labels["waves"] == ("wave period (days)", "wave height (m³)")

    headings, *rows = draw_part(outcome, "table").rows
    assert (headings[0], headings[3], headings[7]) == (
        "level (m³)",
        "up rate (1/year)",
        "above (days)",
    )
    (at_zero,) = [row for row in rows if row[0] == "0"]
    assert float(at_zero[3]) == pytest.approx(int(at_zero[1]) / (5999 / 365.25), rel=0.002)


def test_a_unit_from_a_file_brings_no_markup_into_the_cards():
    outcome = worked(as_csv(X, header="time (s),x (<img src=a>)"))
    for part in PARTS:
        content = draw_part(outcome, part)
        assert "<" not in str([content.cards, content.rows])


def test_every_key_number_has_a_line_of_help():
    outcome = worked(as_csv(X))
    for part in PARTS:
        content = draw_part(outcome, part)
        names = [name for card in content.cards for name in card] or content.rows[0]
        assert all(help_of(name) for name in names)


def test_the_card_looks_as_far_ahead_as_it_is_asked_to():
    content = draw_part(worked(as_csv(X), duration="2 d", level="-3"), "rates")
    assert list(content.cards[1]) == [
        "Crossed once in 2 days",
        "Chance of going below −3 in 2 days",
    ]
    too_short = draw_part(worked(as_csv(X), duration="1 ms"), "rates")
    assert "must be over the mean period" in too_short.remarks[0]


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("high_pass", "0", "“High-pass” must be positive"),
        ("start", "soon", "“From” must be a finite number"),
        ("skip", "1.5", "“Lines above the first row” must be a whole number"),
        ("duration", "-3 h", "“Time ahead” must be positive"),
    ],
)
def test_a_refusal_calls_a_setting_what_the_page_does(key, text, message):
    with pytest.raises(ValueError, match=message):
        RecordSettings().edited({key: text})


def test_only_digits_that_mean_something_are_shown():
    assert rounded_level_text(1.544e-9, 0.47) == "0"
    assert rounded_level_text(-101_325.123_456, 2) == "−1.0132512×10⁵"
    assert rounded_level_text(0.091_967_129, 0.000_22) == "0.091967"
    assert [factor_text(factor) for factor in (6.34, 149.0, 4.996e23)] == [
        "6.3",
        "150",
        "over 1000",
    ]


def test_times_are_typed_and_written_in_their_own_units():
    for text in "2 ms", "600 s", "3 h", "30 days", "1 year", "50 years":
        assert duration_text(typed_duration("time", text)) == text
    rounded = [duration_text(round_duration(seconds)) for seconds in (0.0041, 3500, 1.5e5, 3e7)]
    assert rounded == ["5 ms", "1 h", "2 days", "1 year"]


@pytest.mark.parametrize("part", ["fit", "table"])
def test_a_picture_has_the_trace_above_its_part(part):
    settings = RecordSettings(low_pass=3, signal_name="$x^$")
    errand = downloads.take_away(Request(Scenario(view="data", part=part), record=settings), "svg")
    svg = base64.b64decode(errand["data"]).decode()
    assert len(re.findall(r'id="axes_\d"', svg)) == 3
    assert "time from the first sample (s)" in svg
    assert "A simulated example, low-pass 3 Hz: " in svg


def awkward_file(folder):
    """Its name has odd spaces and a quote, and its headers are other columns' positions."""
    name = "~ my  run\u00a0'1'.csv"
    rows = "".join(f"{40 * row};{-x / 2:.5f};{x + 4:.5f}\n" for row, x in enumerate(X))
    content = f"time;2;0\n{rows}".encode()
    (folder / name).write_bytes(content)
    settings = {"column": "2", "time": "0", "time_unit": "ms", "skip": "1", "missing": "none"}
    settings |= {"start": "0", "end": "200", "high_pass": "0.05", "level": "-0.5", "duration": "1h"}
    return worked(content, name, **settings)


def assert_gives_the_numbers_of_the_page(printed, outcome):
    analysis = outcome.analysis
    assert analysis.signal.sigma_x == pytest.approx(X[:5000].std(), rel=0.02)
    assert f"sigma_x: {analysis.signal.sigma_x}" in printed
    assert f"level: -0.5 up: {analysis.counted.up} " in printed
    assert draw_part(outcome, "rates").headline in printed
    forecast = outcome.report(analysis).forecast
    for value, low, high in forecast.return_level, forecast.chance:
        assert f"value={value}, low={low}, high={high}" in printed
    table = printed[printed.index("time_below") : printed.index("return level:")]
    assert np.loadtxt(io.StringIO(table), skiprows=1)[:, 1].tolist() == analysis.rates.up.tolist()


@pytest.mark.slow
def test_the_script_gives_the_numbers_of_the_page_in_a_terminal(tmp_path):
    outcome = awkward_file(tmp_path)
    script = record_script(outcome.settings.file, outcome.settings, outcome.analysis)
    assert "skip=1," in script
    (tmp_path / "script.py").write_text(script, encoding="utf-8")
    command = [sys.executable, "-X", "utf8", "script.py"]
    printed = subprocess.check_output(command, cwd=tmp_path, encoding="utf-8")
    assert_gives_the_numbers_of_the_page(printed, outcome)


@pytest.mark.long
@pytest.mark.slow
def test_the_script_gives_the_numbers_of_the_page_in_a_notebook(tmp_path):
    outcome = awkward_file(tmp_path)
    script = record_script(outcome.settings.file, outcome.settings, outcome.analysis)
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(script)])
    # In another thread, since Playwright may have a loop running in this one.
    aside(nbclient.NotebookClient(notebook).async_execute(cwd=tmp_path))
    printed = "".join(output.text for output in notebook.cells[0].outputs)
    assert_gives_the_numbers_of_the_page(printed, outcome)
