"""Reading a spectrum from a file."""

import io
import math

import numpy as np
import openpyxl
import pytest

import rice_dashboard as rd
from tests.support.spectra import NAVMAT

F = np.array([0.5, 1.25, 2.0, 4.5])
S = np.array([0.25, 4.0, 1.5, 0.125])
TURN = 2 * math.pi


def file_of(head, *columns, separator=","):
    rows = [
        separator.join(repr(float(value)) for value in row) for row in zip(*columns, strict=True)
    ]
    return io.BytesIO("\n".join([*head, *rows, ""]).encode())


@pytest.mark.parametrize(
    ("head", "columns", "note"),
    [
        ([], (F, S), "so Hz was assumed"),
        (["f (Hz),PSD (g²/Hz)"], (F, S), "The density is per Hz"),
        (["Frequency,Density"], (F[::-1], S[::-1]), "were reversed"),
        (["PSD,Freq"], (S, F), "'PSD' against 'Freq'"),
        (["omega (rad/s),S (m^2 s/rad)"], (TURN * F, S / TURN), "density is per rad/s"),
        (["omega,S"], (TURN * F, S / TURN), "so rad/s was assumed"),
        (["w,S(w)", "rad/sec,m2s"], (TURN * F, S / TURN), "one-sided, and per rad/s"),
        (["freq_rad_s,psd"], (TURN * F, S / TURN), "in rad/s, and were converted"),
        (["# frequency in rad/s"], (TURN * F, S / TURN), "in rad/s, and were converted"),
        (["Frequency [rad/s],S [m²/Hz]"], (TURN * F, S), "The density is per Hz"),
        (["f [Hz],S [m²/(rad/s)]"], (F, S / TURN), "keeps the variance"),
        (["f [Hz],S [(rad/s)²/Hz]"], (F, S), "The density is per Hz"),
        (["f [Hz],S [(m/s/s)^2/Hz]"], (F, S), "The density is per Hz"),
        (["f [kHz],S"], (F / 1000, S), "in kHz"),
        (["f (cpd),S (m²/cpd)"], (F * 86400, S / 86400), "per cycles per day"),
        (["f (Hz),PSD (dB re 1 g²/Hz)"], (F, 10 * np.log10(S)), "in decibels"),
        (["freq_hz,psd_db"], (F, 10 * np.log10(S)), "in decibels"),
        (["Hz,dB/Hz"], (F, 10 * np.log10(S)), "in decibels"),
        (["f,Noise (dBV/√Hz)"], (F, 10 * np.log10(S)), "in decibels"),
        (["# levels in dB", "f,S"], (F, 10 * np.log10(S)), "in decibels"),
        (["# gain 20 dB, resonance at 3 rad/s", "f,S"], (F, S), "so Hz was assumed"),
        (["f,ASD (V/sqrt(Hz))"], (F, np.sqrt(S)), "was squared"),
        (["f,Slope (dB/oct),Level (g²/Hz)"], (F, [3, 0, -3, 0], S), "not used: 'Slope"),
        ([",f,S"], (range(4), F, S), "'S' against 'f'"),
        (["Period (s),Frequency (Hz),S"], (1 / F, F, S), "'S' against 'Frequency"),
        (["f,S"], (np.insert(F, 1, 1), np.insert(S, 1, np.nan)), "left out: 1"),
    ],
)
def test_a_table_is_converted_as_its_headers_say(head, columns, note):
    spectrum = rd.read_spectrum(file_of(head, *columns))
    exact = rd.Spectrum(F, S)
    for n in 0, 2:
        assert spectrum.moment(n) == pytest.approx(exact.moment(n), rel=1e-12)
    assert note in " ".join(spectrum.notes)


def test_breakpoints_are_read_from_a_workbook_and_a_linear_reading_is_remarked_on(tmp_path):
    book = openpyxl.Workbook()
    for row in ["Hz", "g²/Hz"], [20, 0.01], [80, 0.04], [350, 0.04], [2000, 0.007]:
        book.active.append(row)
    book.save(tmp_path / "test.xlsx")
    assert rd.read_spectrum(tmp_path / "test.xlsx", interpolation="loglog") == NAVMAT
    assert "log-log" in rd.read_spectrum(tmp_path / "test.xlsx").notes[-1]


@pytest.mark.parametrize(
    "text", ["f;S\n10;0,5\n20;0,5\n", "10 0.5\n20 0.5", "Hz\tg2/Hz\r\n10\t5e-1\r\n20\t5E-01\r\n"]
)
def test_two_rows_are_enough(text):
    assert rd.read_spectrum(io.BytesIO(text.encode())) == rd.Spectrum([10, 20], [0.5, 0.5])


@pytest.mark.parametrize("text", ["f,S\n20,1e0\n80,4e0\n900,2e0\n", "20,1\n80,4\n900,2\n"])
def test_a_comma_that_could_be_a_decimal_mark_parts_the_two_columns(text):
    assert rd.read_spectrum(io.BytesIO(text.encode())) == rd.Spectrum([20, 80, 900], [1, 4, 2])


@pytest.mark.parametrize("column", ["y", 2])
def test_a_column_can_be_chosen(column):
    spectrum = rd.read_spectrum(file_of(["f,x,y"], F, 2 * S, S), column=column)
    assert spectrum == rd.Spectrum(F, S)


@pytest.mark.parametrize(
    ("file", "options", "message"),
    [
        (file_of(["f,S"], F, -S), {}, "cannot be negative.* in decibels.* 'S' against 'f'"),
        (file_of([], [1, 2, 2, 3], S), {}, "cannot be repeated, but got 2"),
        (file_of([], F, [1, 0, 1, 1]), {"interpolation": "loglog"}, "must be above zero"),
        (file_of(["S"], S), {}, "a column of frequencies and one of densities"),
        (file_of([], *np.transpose([F, S])), {}, "Transpose it"),
        (io.BytesIO(b""), {}, "The file is empty"),
        (file_of(["time (s),x"], F, S), {}, r"analyse\(record\).spectrum"),
        (file_of(["Period (s),S"], F, S), {}, "Convert periods to frequencies"),
        (file_of(["f,S"], F, S), {"column": 0}, "column must be one of 'S'"),
        (file_of([], F, S), {"interpolation": "cubic"}, "interpolation must be one of"),
    ],
)
def test_a_file_that_holds_no_spectrum_is_explained(file, options, message):
    with pytest.raises(ValueError, match=message):
        rd.read_spectrum(file, **options)
