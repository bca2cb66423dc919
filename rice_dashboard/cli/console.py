"""Messages for a console or a pipe whose encoding lacks Greek letters and mathematical signs.

On Windows a pipe has a national encoding such as cp1252 or cp932, in which printing ω₀ would fail.
"""

import codecs
import io
import sys
import unicodedata

_ERROR_HANDLER = "rice-dashboard-spell-out"
_SPELLINGS = {
    "−": "-",
    "–": "-",
    "⁻": "^-",
    "²": "^2",
    "³": "^3",
    "ᐟ": "/",
    "√": "sqrt ",
    "·": "*",
    "×": "x",
    "±": "+/-",
    "≈": "~",
    "≤": "<=",
    "≥": ">=",
    "∞": "inf",
    "‘": "'",
    "’": "'",
    "“": '"',
    "”": '"',
}
# Spelled out one by one, the exponent in the unit of k would read ^3/^2.
_THREE_HALVES = "³ᐟ²"


def _spelled_out(character: str) -> str:
    """Write a character in ASCII: ω as omega, ₀ as 0, é as e, and as an escape at the worst."""
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    plain = unicodedata.normalize("NFKD", character)
    name = unicodedata.name(plain[0], "")
    if name.startswith("GREEK SMALL LETTER"):
        return name.split()[-1].lower()
    if name.startswith("GREEK CAPITAL LETTER"):
        return name.split()[-1].capitalize()
    without_accents = plain.encode("ascii", "ignore")
    return (without_accents or character.encode("ascii", "backslashreplace")).decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    if error.object.startswith(_THREE_HALVES, error.start):
        return "^(3/2)", error.start + len(_THREE_HALVES)
    return _spelled_out(error.object[error.start]), error.start + 1


def spell_out_what_cannot_be_printed() -> None:
    """Make the standard streams write such characters in ASCII, instead of failing."""
    codecs.register_error(_ERROR_HANDLER, _spell_out)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # That of a notebook is not, and takes any text.
            stream.reconfigure(errors=_ERROR_HANDLER)
