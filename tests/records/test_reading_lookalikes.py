"""Tables that look like something else: a wrapped signal, or text in place of numbers."""

import io

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.records.analysis import simulated_record

ROWS = np.arange(400)
A, B, C, D = (simulated_record(samples=400, seed=seed).x.round(4) for seed in range(4))


def read(text, **options):
    return rd.read_record(io.BytesIO(text.encode()), **options)


def lines_of(columns, separator=" "):
    rows = zip(*columns, strict=True)
    return "".join(separator.join(f"{value:.4f}" for value in row) + "\n" for row in rows)


@pytest.mark.parametrize("title", ["Pendulum on Monday", "Number of points: 1600, dt = 0.1 s"])
@pytest.mark.parametrize(
    "columns",
    [
        [0.1 * ROWS, A, 0.1 * ROWS + 0.02, B],
        [0.1 * ROWS, A, 0.1 * ROWS + 0.05, B],
        [0.1 * ROWS + 0.03 * np.sin(7 * ROWS), A, B, C],
    ],
    ids=["two runs", "two runs in turn", "a clock with jitter"],
)
def test_four_columns_under_a_title_are_no_wrapped_signal(title, columns):
    record = read(f"{title}\n{lines_of(columns)}")
    assert record.x.tolist() == A.tolist()
    assert record.dt == pytest.approx(0.1, rel=0.01)


@pytest.mark.parametrize(("title", "end"), [("1600 samples", ""), ("Four gauges", "0.1 0.2\n")])
def test_four_smooth_signals_are_not_joined_but_that_is_offered(title, end):
    text = f"{title}\n{lines_of([A, B, C, D])}{end}"
    assert read(text, dt=1).x[:400].tolist() == A.tolist()
    assert read(text, dt=1, sheet="in turn").x[:4].tolist() == [A[0], B[0], C[0], D[0]]


def test_one_signal_in_pairs_of_time_and_value_is_still_joined():
    t = 0.1 * ROWS
    assert read(f"Run 1\n{lines_of([t[::2], A[::2], t[1::2], A[1::2]])}").x.tolist() == A.tolist()


@pytest.mark.parametrize("negative", ["({})", "{}-"])
@pytest.mark.parametrize(
    ("separator", "decimal"), [(",", "."), (";", ","), ("\t", ","), (" ", ".")]
)
def test_a_negative_number_may_have_brackets_or_its_sign_last(negative, separator, decimal):
    def written(value):
        text = f"{abs(value):.4f}".replace(".", decimal)
        return negative.format(text) if value < 0 else text

    rows = [separator.join([str(row), written(A[row]), written(B[row])]) for row in ROWS]
    text = "\n".join([separator.join(["time", "a", "b"]), *rows])
    record = read(text, column="b")
    assert (record.x.tolist(), record.dt) == (B.tolist(), 1)
    assert "taken as negative" in " ".join(record.notes)


def test_an_error_in_brackets_beside_each_value_is_no_negative_number():
    text = "".join(f"{row} {A[row]} ({abs(B[row])})\n" for row in ROWS)
    record = read(text)
    assert record.x.tolist() == A.tolist()
    assert "negative" not in " ".join(record.notes)
