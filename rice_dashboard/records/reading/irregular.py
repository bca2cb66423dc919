"""The lines of a text table that are not plain rows, of which a reader should be told."""

import re
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import shown
from rice_dashboard.records.reading.table import LineNumbers

_NUMBER = re.compile(r"[-+]?\d[\d.,]*")
# A flag is a capital or a sign after a number, as in -99.0N. K and G would rather be prefixes.
_FLAGGED = re.compile(r"[-+]?[\d.,]+ ?[A-FH-JL-Z*?]")
_MOST_MARKS = 4  # So few different words are marks for a missing value, however common they are.


class IrregularLines:
    """Counts blank lines, lines of text, and rows with a word in place of the signal's value."""

    def __init__(self) -> None:
        self._blank_count = 0
        self._text_count = 0
        self._first_text = ""
        self._word_count = 0
        self._garbled_count = 0  # of words with a digit
        self._first_word = ""
        self._marks: set[str] = set()  # the first few different words, without their digits
        self._uneven_count = 0
        self._first_uneven = ""
        self._word_lines: list[LineNumbers] = [np.empty(0, np.int32)]

    def add_blank(self) -> None:
        self._blank_count += 1

    def add_text(self, line: int, text: str) -> None:
        self._text_count += 1
        if not self._first_text:
            self._first_text = f"line {line:,}, {shown(text)}"

    def add_uneven(self, line: int, text: str) -> None:
        self._uneven_count += 1
        if not self._first_uneven:
            self._first_uneven = f"line {line:,}, {shown(text)}"

    def add_words(self, lines: NDArray[np.intp], words: list[str]) -> None:
        self._word_lines.append(lines.astype(np.int32))
        self._word_count += len(words)
        for word, count in Counter(words).items():
            if len(self._marks) <= _MOST_MARKS:
                self._marks.add(_NUMBER.sub("", word))
            if _NUMBER.search(word) and not _FLAGGED.fullmatch(word.strip()):
                self._garbled_count += count
        if words and not self._first_word:
            self._first_word = f"line {lines[0]:,}, {shown(words[0])}"

    def require_few(self, row_count: int) -> None:
        """Refuse a table with too much text for its number of rows.

        Far fewer words with a digit are allowed. They are likely to be numbers in an unknown form,
        and to leave those out would bias the record.
        """
        word_count = self._word_count if len(self._marks) > _MOST_MARKS else 0
        too_much_text = max(word_count, self._text_count) > max(row_count / 4, 30)
        too_many_garbled = self._garbled_count > max(row_count / 100, 5)
        if too_much_text or too_many_garbled:
            raise ValueError(
                "Too much of the table is text in place of values, first at "
                f"{self._first_word or self._first_text}. "
                "Export plain numbers, or choose another column."
            )

    def footer_length(self, lines: LineNumbers) -> int:
        """Count the rows of words below the last value, given the line of each row."""
        if not lines.size:
            return 0
        is_word = np.zeros(lines.size, bool)
        is_word[np.searchsorted(lines, np.concatenate(self._word_lines))] = True
        return int(is_word[::-1].argmin())

    def notes(self) -> tuple[str, ...]:
        notes = []
        if self._blank_count:
            notes.append(f"Blank rows skipped: {self._blank_count:,}.")
        if self._text_count:
            notes.append(f"Lines of text skipped: {self._text_count:,}, first {self._first_text}.")
        if self._uneven_count:
            notes.append(
                "Rows with more or fewer numbers than the table has columns, which may be misread: "
                f"{self._uneven_count:,} or more, first {self._first_uneven}."
            )
        if self._word_count:
            notes.append(
                f"Words taken as missing values: {self._word_count:,}, first at {self._first_word}."
            )
        return tuple(notes)
