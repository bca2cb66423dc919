"""Counting on samples, and what is concluded from a record."""

import csv
import json
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import signal as filters

import rice_dashboard as rd
from rice_dashboard.cli import main
from rice_dashboard.records.analysis import EXAMPLE, analyse_record, simulated_record
from rice_dashboard.records.fit import fit_of
from rice_dashboard.records.signal import Treatment, apply_treatment
from rice_dashboard.tabs.data.content import record_chart, sheet
from rice_dashboard.tabs.data.report import fit_verdict, rice_verdict, sampling_verdict

PLAIN = Treatment()


def record(x, dt=0.04):
    return rd.Record(dt * np.arange(len(x)), np.asarray(x, float), dt)


def test_the_astm_example():
    x = [
        -0.8,
        1.3,
        0.7,
        3.4,
        0.7,
        2.5,
        -1.4,
        -0.5,
        -2.3,
        -2.2,
        -2.6,
        -2.4,
        -3.3,
        1.5,
        0.6,
        3.4,
        -0.5,
    ]
    counts = [getattr(rd.count_crossings(x, u), "up" if u >= 0 else "down") for u in range(-3, 4)]
    assert counts == [1, 1, 2, 2, 5, 3, 2]


@pytest.mark.parametrize(
    ("x", "hysteresis", "ups", "downs"),
    [
        ([-1, 0, 1], 0, [1], []),
        ([-1, 0, 0, 0, 1], 0, [2], []),
        ([1, 0, 1], 0, [], []),
        ([-1, 0, -1], 0, [], []),
        ([0, 1, -3], 0, [], [1.25]),
        ([-1, math.nan, 1], 0, [], []),
        ([-1, 0.05, -0.05, 0.05, 1], 0.1, [2.5], []),
        ([-1, 0.1, -1, 0, math.nan, 1], 0.1, [], []),
        ([], 0, [], []),
    ],
)
def test_samples_on_the_level_touches_gaps_and_hysteresis(x, hysteresis, ups, downs):
    found = rd.count_crossings(x, 0, hysteresis=hysteresis)
    assert (found.up_times.tolist(), found.down_times.tolist()) == (ups, downs)
    assert (found.up, found.down, found.total) == (len(ups), len(downs), len(ups) + len(downs))


@pytest.mark.parametrize("hysteresis", [0, 1])
def test_the_count_is_that_of_a_plain_loop(hysteresis):
    x = np.random.default_rng(hysteresis).choice(
        [-2, -1, 0, 1, 2, math.nan], 5000, p=[0.19] * 5 + [0.05]
    )
    side, counts = 0, {-1: 0, 1: 0}
    for value in x:
        now = 0 if math.isnan(value) else np.sign(value) if abs(value) > hysteresis else side
        counts[now or 1] += now * side < 0
        side = now
    found = rd.count_crossings(x, 0, hysteresis=hysteresis)
    assert (found.up, found.down) == (counts[1], counts[-1])


def test_waves_have_their_heights_and_periods_and_none_spans_a_gap():
    t = np.arange(0.1, 20, 0.001)
    x = np.where(np.abs(t - 9) < 0.1, np.nan, 3 * np.sin(np.pi * t))
    found = rd.count_crossings(x, 1.5, t=t)
    assert found.up_times == pytest.approx(1 / 6 + 2 * np.arange(10), abs=1e-5)
    assert (found.heights, found.periods) == (pytest.approx([6] * 8), pytest.approx([2] * 8))


@pytest.mark.parametrize(
    "call",
    [lambda: rd.count_crossings([[1, 2]], 0), lambda: rd.count_crossings([1], 0, hysteresis=-1)],
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(ValueError, match=r"one length|cannot be negative"):
        call()


def test_rates_and_return_levels_have_true_errors():
    found = [analyse_record(simulated_record(dt=0.02, seed=seed), PLAIN) for seed in range(30)]
    z = np.concatenate(
        [
            (
                (a.rates.rate - [rd.intensity(EXAMPLE, 0, u).up for u in a.rates.level])
                / a.rates.error
            )[a.rates.up > 30]
            for a in found
        ]
    )
    assert (z.mean(), z.std()) == pytest.approx((0, 1), abs=0.25)
    for i in 20, -1:
        exact = np.array([rd.level_for_return_period(EXAMPLE, a.periods[i]) for a in found])
        _, low, high = np.transpose([a.returns[:, i] for a in found])
        assert np.mean((low < exact) & (exact < high)) >= 0.8
        assert np.median(high - low) < 0.5 * exact.mean()
    assert sum(rice_verdict(a) == "Rice’s formula describes this record." for a in found) >= 28


def test_a_transformed_gaussian_mends_a_skewed_record():
    sigma, gaussian = math.sqrt(rd.moments(EXAMPLE, 0).var_x), simulated_record(samples=200_000)
    a = analyse_record(record(np.exp(gaussian.x / sigma / 2)), PLAIN)
    assert "but a transformed Gaussian fits" in rice_verdict(a)
    exact = rd.gaussian_intensity(rd.moments(EXAMPLE, 0), 2 * sigma * np.log(a.rates.level)).up
    assert a.rates.transformed[a.rates.up > 200] == pytest.approx(exact[a.rates.up > 200], rel=0.15)


def test_a_burst_or_a_wild_tail_gives_no_return_level():
    x = simulated_record().x
    burst = analyse_record(record(x * np.exp(-np.arange(x.size) / 10_000)), PLAIN)
    assert "needs a steady record, but here σx changes by a factor of 1" in rice_verdict(burst)
    x[9000:9005] += 2 + 1.3 * np.array([0, 0.7, 1, 0.7, 0]) - x[9000:9005]
    assert "is off" in rice_verdict(analyse_record(record(x), PLAIN))
    assert [
        len(sheet(a, "rates", "x").cards)
        for a in (burst, analyse_record(simulated_record(), PLAIN))
    ] == [1, 2]


def test_a_record_is_told_fine_coarse_or_rough():
    walk = filters.lfilter([1], [1, -0.99], np.random.default_rng(0).normal(size=500_000))
    assert "finely enough" in sampling_verdict(analyse_record(simulated_record(), PLAIN))
    assert "too coarsely" in sampling_verdict(analyse_record(simulated_record(dt=0.6), PLAIN))
    assert "Too rough" in sampling_verdict(rough := analyse_record(record(walk), PLAIN))
    assert rough.sampling.loss == pytest.approx(1 - 0.5**0.5, abs=0.02)
    assert "finely enough" in sampling_verdict(
        analyse_record(record(walk), Treatment(low_pass=0.5))
    )


@pytest.mark.parametrize(
    ("beta", "omega0", "dt", "noise"),
    [
        (0.6, 3, 0.04, 0),
        (0.05, 1, 0.3, 0),
        (4, 1, 0.05, 0),
        (1, 2, 0.8, 0),
        (0.6, 3, 0.04, 0.2),
        (2e5, 1e6, 1e-8, 0),
    ],
)
def test_the_fit_recovers_the_truth_within_its_errors(beta, omega0, dt, noise):
    p, z, poor = rd.Process(beta=beta, omega0=omega0, k=2, gamma=1, stationary=True), [], 0
    for seed in range(25):
        x = simulated_record(p, dt, 2**15, seed).x + noise * np.random.default_rng(
            seed + 99
        ).normal(size=2**15)
        fit = fit_of(apply_treatment(record(x, dt), PLAIN), None)
        z, poor = [*z, (fit.values - [beta, omega0, 2]) / fit.errors], poor + bool(fit.objection)
    assert np.abs(np.mean(z, axis=0)).max() < 0.7
    assert np.std(z) == pytest.approx(1, abs=0.3)
    assert poor <= 1


def test_two_oscillators_are_a_poor_fit():
    x = simulated_record().x + simulated_record(replace(EXAMPLE, omega0=9, k=5), seed=1).x
    assert "The fit is poor: the spectrum is not that of one" in fit_verdict(
        analyse_record(record(x), PLAIN)
    )


def test_a_jump_in_time_is_neither_crossed_nor_observed():
    t = np.append(np.arange(50.0), 1000 + np.arange(50.0))
    a = analyse_record(rd.Record(t, np.sign(t - 500) + np.sin(t) / 10, 10), PLAIN)
    assert (a.counted.total, a.signal.jumps, a.signal.observed, a.signal.dt) == (0, 1, 98, 1)


def test_stamps_that_repeat_are_spread_out_and_are_no_jumps():
    fine = simulated_record(samples=5000)
    signal = apply_treatment(replace(fine, t=np.floor(fine.t + 1e-9)), PLAIN)
    assert (signal.jumps, signal.t) == (0, pytest.approx(fine.t))


def test_spikes_are_pointed_out_and_only_dropped_when_asked():
    x = (clean := simulated_record()).x.copy()
    x[[500, 7000]] += 50, -2.5
    assert apply_treatment(clean, PLAIN).spikes.size == 0
    kept, dropped = (
        apply_treatment(record(x), Treatment(drop_spikes=drop)) for drop in (False, True)
    )
    assert kept.spikes[0].tolist() == dropped.spikes[0].tolist() == pytest.approx([20, 280])
    assert (kept.x.tolist(), dropped.gaps.tolist()) == (x.tolist(), [500, 7000])


def test_a_stretch_a_trend_and_a_low_pass():
    t = 0.01 * np.arange(10_000)
    x = np.cos(np.pi * t) + 0.3 * np.sin(40 * np.pi * t) + 5 + 2 * t
    signal = apply_treatment(record(x, 0.01), Treatment(20, 60, detrend=True, low_pass=4))
    assert (signal.t[0], signal.t[-1]) == pytest.approx((20, 60))
    assert signal.x[50:-50] == pytest.approx(np.cos(np.pi * signal.t[50:-50]), abs=0.002)
    for how, message in (
        (Treatment(60, 20), "runs from 0 to 99.99 s"),
        (Treatment(low_pass=70), "half the sampling"),
    ):
        with pytest.raises(ValueError, match=message):
            apply_treatment(record(x, 0.01), how)


def test_a_long_record_is_drawn_with_few_points_that_keep_its_extremes():
    a = analyse_record(
        record(x := np.tile(simulated_record().x, 50) * np.linspace(1, 2, 1_500_000)), PLAIN
    )
    for window in None, (100, 9000), (100, 110):
        line = record_chart(a, "x", window).marks[0]
        inside = x[slice(*(round(end / 0.04) for end in window))] if window else x
        assert line.y.size <= 2400
        assert (line.y.min(), line.y.max()) == (inside.min(), inside.max())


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
