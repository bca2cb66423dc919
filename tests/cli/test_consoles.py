"""The commands as Windows would run them, as far as that can be imitated."""

import contextlib
import errno
import io
import os
import re

import numpy as np
import pytest

from rice_dashboard.cli import main
from rice_dashboard.cli.output import write
from tests.support.records import as_csv

COMMANDS = [[], ["count"], ["figures"], ["simulate"]]
in_national_encodings = pytest.mark.parametrize("encoding", ["cp1252", "cp932"])


def printed(encoding, *arguments):
    """Run the command into a pipe with this encoding, and give its exit status and its bytes."""
    pipe = io.TextIOWrapper(io.BytesIO(), encoding=encoding, write_through=True)
    status = 0
    with contextlib.redirect_stdout(pipe), contextlib.redirect_stderr(pipe):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as ending:
            status = ending.code
    return status, pipe.buffer.getvalue()


def help_text(encoding, *command):
    status, text = printed(encoding, *command, "--help")
    assert status == 0
    return text.decode(encoding)


@pytest.mark.parametrize("encoding", ["cp1252", "cp932", "ascii"])
@pytest.mark.parametrize("command", COMMANDS, ids=str)
def test_the_help_is_printed_without_escapes(command, encoding):
    assert "\\" not in help_text(encoding, *command)


def test_a_symbol_that_the_encoding_lacks_is_spelled_out():
    text = " ".join(help_text("cp1252", "simulate").split())
    assert "one swing takes 2pi/omega0." in text
    assert "in kg/m³;" in text
    assert "in m/s^(3/2);" in " ".join(help_text("ascii", "simulate").split())


@in_national_encodings
def test_a_refusal_can_quote_any_text(encoding):
    status, text = printed(encoding, "count", "한.csv")
    assert status == 2
    assert b"Cannot read '\\ud55c.csv'" in text


@pytest.mark.slow
@in_national_encodings
def test_figures_reports_its_progress(encoding, tmp_path):
    status, text = printed(encoding, "figures", tmp_path, "--only", 8, 9, "--trajectories", 200)
    assert status == 0
    assert len(text.splitlines()) == 2
    assert b"\\" not in text


@in_national_encodings
def test_a_result_is_in_utf_8_whatever_the_encoding(encoding, tmp_path):
    path = tmp_path / "swing.csv"
    path.write_bytes(as_csv(np.sin(np.arange(777) / 5)))
    assert printed(encoding, "count", path) == printed("utf-8", "count", path)


@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL])
def test_a_reader_may_close_the_pipe(code):
    attempts = []

    class ClosedPipe(io.BytesIO):
        def write(self, data):
            attempts.append(data)
            raise OSError(code, os.strerror(code))

    with contextlib.redirect_stdout(io.TextIOWrapper(ClosedPipe())):
        write("table", None)
    assert attempts == [b"table"]


def test_a_folder_that_refuses_files_is_tried_only_once(tmp_path, monkeypatch):
    """On Windows such a folder passes `os.access`, and `tempfile` would go on trying."""
    attempts = []

    def refuse(path, *_):
        attempts.append(path)
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "open", refuse)
    monkeypatch.delattr("tempfile.TemporaryFile")
    status, text = printed("utf-8", "figures", tmp_path)
    assert (status, len(attempts)) == (2, 1)
    assert b"Access is denied. Name another folder." in text


@pytest.mark.parametrize("command", COMMANDS, ids=str)
def test_every_option_says_what_it_means(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "1000")  # Each help then has one line, beside or below its flag.
    entries = re.findall(r"^  (-.*(?:\n {3,}\S.*)?)", help_text("utf-8", *command), re.MULTILINE)
    assert len(entries) >= 4
    for entry in entries:
        _, meaning = re.split(r"\s{2,}", entry, maxsplit=1)
        assert len(re.split(r"[\[(]|default:", meaning)[0].split()) >= 5, entry


def test_the_options_of_count_have_the_help_and_the_units_of_their_controls():
    text = " ".join(help_text("utf-8", "count").split())
    assert "--low-pass HZ What is faster than this is filtered out, such as noise. [in Hz]" in text
    assert re.search(r"--end TIME The end of [^[]*\[in s\]", text)
    assert re.search(r"--hysteresis H How far [^[]*\[in the signal's unit\]", text)
