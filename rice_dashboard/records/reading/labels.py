"""Signals that share the columns of a text table, each row with the label of its own.

Such a table has rows like "0.1, sensor A, 2.5". A column of words may also hold remarks or flags.
It holds labels if the times repeat or turn back from one word to another, but never under one
word, or else if its name says so and the words take turns.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.records.reading.cells import NUMBER, TEXT, content_lines, split_line
from rice_dashboard.records.reading.chunks import joined, start_of_line
from rice_dashboard.records.reading.clock import choose_timing, times_of
from rice_dashboard.records.reading.names import words_of
from rice_dashboard.records.reading.roles import assign_roles
from rice_dashboard.records.reading.rows import Rows
from rice_dashboard.records.reading.table import Table, require_within

_MOST_LABELS = 2000
_FEWEST_ROWS = 3  # for each label, on average
_LABEL_WORDS = {"id", "sensor", "channel", "station", "device", "node", "run", "trial", "track"}
_LABEL_WORDS |= {"particle", "subject", "variable", "parameter", "site", "probe"}
_TIME_ZONE = re.compile(r"[A-Z]{1,2}[SD]T|[CEW]ES?T|UTC|GMT")  # The clock turns back with these.


def label_column(table: Table, rows: Rows, lines: list[str]) -> int | None:
    """Find the position of a column of labels, from some lines of the table in their order."""
    layout = rows.layout
    names = dict(enumerate(layout.header.names))
    cells = [split_line(line, layout.separator) for line in content_lines(lines)]
    candidates = {}
    for position, kind in enumerate(layout.kinds):
        is_named = bool(_LABEL_WORDS.intersection(words_of(names.get(position, ""))[-1:]))
        if kind == TEXT or (kind == NUMBER and is_named):
            labels = [row[position] if position < len(row) else "" for row in cells]
            if _may_be_labels(labels, kind):
                candidates[position] = (np.array(labels), is_named and kind == TEXT)
    if not candidates:
        return None

    sample = replace(
        rows,
        data="\n".join(content_lines(lines)).encode(),
        layout=replace(layout, start=0),
        lines_before=0,
    )
    try:
        t, kept = _times(table, sample)
    except ValueError:  # The whole table will give the reason, if it matters.
        return None
    # Words make better names for the signals than numbers do.
    for position in sorted(candidates, key=lambda position: layout.kinds[position] != TEXT):
        column, is_named = candidates[position]
        if _tells_signals_apart(column[kept], t, is_named):
            return position
    return None


def label_counts(rows: Rows, position: int) -> dict[str, int]:
    """Count the rows of each label, in the order in which the labels first appear."""
    counts: Counter[str] = Counter()
    for labels, _ in rows.words(position):
        counts.update(labels)
        remedy = "Save fewer."
        require_within(len(counts), _MOST_LABELS, subject="A table", unit="signals", remedy=remedy)
    return {label: count for label, count in counts.items() if label and count >= _FEWEST_ROWS}


def text_of_label(rows: Rows, position: int, label: str) -> bytes:
    """Give the text with only the rows of one label."""

    def pieces() -> Iterator[bytes]:
        yield rows.data[: start_of_line(rows.data, rows.layout.start)]
        for labels, lines in rows.words(position):
            chosen = compress(lines, (other == label for other in labels))
            yield b"".join(line + b"\n" for line in chosen)

    return joined(pieces())


def _may_be_labels(labels: list[str], kind: int) -> bool:
    distinct = set(labels) - {""}
    if kind == NUMBER and not all(re.fullmatch(r"\d+(\.0)?", label) for label in distinct):
        return False
    if any(map(_TIME_ZONE.fullmatch, distinct)):
        return False
    return 1 < len(distinct) <= len(labels) / _FEWEST_ROWS


def _times(table: Table, sample: Rows) -> tuple[Array, np.ndarray]:
    """Give the known times in a sample of the rows, and the line of each from 0."""
    roles = assign_roles(table, column=None, time=None)
    timing = choose_timing(table, roles, dt=None, unit="s", is_chosen=True)
    if timing.clock is None:
        raise ValueError("The table has no clock.")
    loaded = sample.load(timing.columns)
    assert loaded.lines is not None
    t = times_of(timing, loaded.columns, loaded.lines.size)
    is_known = ~np.isnan(t)
    return t[is_known], loaded.lines[is_known] - 1


def _tells_signals_apart(labels: np.ndarray, t: Array, is_named: bool) -> bool:
    changes = labels[1:] != labels[:-1]
    own_steps = np.concatenate([np.diff(t[labels == label]) for label in set(labels)] or [[]])
    if not changes.any() or not own_steps.size:
        return False
    direction = np.sign(np.median(own_steps))
    if np.mean(own_steps * direction > 0) < 0.98:
        return False
    is_no_advance = np.diff(t)[changes] * direction <= 0
    takes_turns = is_named and changes.mean() > 0.1
    return bool(is_no_advance.mean() > 0.4 or takes_turns)
