"""A long record is analysed without needless copies, and working in chunks changes nothing."""

import tracemalloc

import numpy as np
import pytest
from scipy.signal import butter, lfilter, sosfiltfilt

import rice_dashboard as rd
from rice_dashboard.records import chunks, gaps, spectrum
from rice_dashboard.records.analysis import analyse_record
from rice_dashboard.records.gaps import with_gaps_interpolated
from rice_dashboard.records.signal import Treatment, apply_treatment

EVERYTHING = Treatment(start=1, drop_spikes=True, detrend=True, low_pass=0.1, hysteresis=1)


def oscillation(samples):
    return lfilter([1], [1, -1.9, 0.95], np.random.default_rng(0).standard_normal(samples))


def read_only_record(t, x):
    t.flags.writeable = x.flags.writeable = False
    return rd.Record(t, x, 1.0)


def clean_record(samples):
    return read_only_record(np.arange(samples, dtype=float), oscillation(samples))


def flawed_record(samples):
    """It has a coarse clock with a jump, a gap and a spike."""
    t = np.arange(samples, dtype=float) // 4 * 4
    t[samples // 2 :] += 100
    x = oscillation(samples)
    x[50:90] = np.nan
    x[200] = 1e4
    return read_only_record(t, x)


@pytest.fixture
def short_chunks(monkeypatch):
    monkeypatch.setattr(chunks, "_CHUNK_LENGTH", 37)


def test_a_signal_that_needs_no_treatment_holds_the_arrays_of_its_record():
    record = clean_record(2000)
    analysis = analyse_record(record, Treatment(drop_spikes=True))
    assert analysis.signal.t is record.t
    assert analysis.signal.x is record.x


@pytest.mark.parametrize(
    ("make_record", "treatment", "kept_bytes", "peak_bytes"),
    [(clean_record, Treatment(), 2, 14), (flawed_record, EVERYTHING, 18, 38)],
)
def test_the_bytes_for_each_sample(make_record, treatment, kept_bytes, peak_bytes, monkeypatch):
    # What has a fixed size is made small, as it is beside a long record.
    monkeypatch.setattr(chunks, "_CHUNK_LENGTH", 5000)
    monkeypatch.setattr(gaps, "_QUANTILE_SAMPLE", 5000)
    monkeypatch.setattr(spectrum, "_SAMPLES_PER_BATCH", 5000)
    analyse_record(make_record(2000), treatment)  # This imports all that is needed.

    record = make_record(400_000)
    tracemalloc.start()
    try:
        analysis = analyse_record(record, treatment)
        kept, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert kept / analysis.signal.x.size < kept_bytes
    assert peak / analysis.signal.x.size < peak_bytes


def test_the_low_pass_is_that_of_scipy(short_chunks):
    record = clean_record(1000)
    sections = butter(4, 0.1, fs=1, output="sos")
    expected = sosfiltfilt(sections, record.x, padtype="even", padlen=30)
    assert apply_treatment(record, Treatment(low_pass=0.1)).x == pytest.approx(expected, abs=1e-12)


def test_the_trend_is_that_of_numpy(short_chunks):
    t = np.arange(1000.0)
    x = oscillation(1000) + 0.01 * t
    expected = x - np.polyval(np.polyfit(t, x, 1), t)
    detrended = apply_treatment(read_only_record(t, x), Treatment(detrend=True))
    assert detrended.x == pytest.approx(expected, abs=1e-10)


def test_gaps_are_bridged_across_chunks_and_held_level_at_the_ends(short_chunks):
    x = oscillation(500)
    x[np.r_[0:3, 36:38, 73, 75, 100:300, 490:500]] = np.nan
    known = np.flatnonzero(~np.isnan(x))
    assert with_gaps_interpolated(x) == pytest.approx(np.interp(np.arange(500), known, x[known]))


def test_repeated_stamps_and_the_times_of_crossings_carry_on_across_chunks(short_chunks):
    t = np.arange(1000.0)
    record = read_only_record(t // 5 * 5, (-1.0) ** t)
    analysis = analyse_record(record, Treatment(), level=0)
    assert analysis.signal.t.tolist() == t.tolist()
    assert analysis.counted.down_times.tolist() == (t[::2] + 0.5).tolist()
