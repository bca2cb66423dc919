"""Messages in the page's own words: ω₀ where Python and links say omega0."""

import re

from rice_dashboard.models.menu import model_parameters

# These have no symbol that would tell them from other times.
_TIMES = {
    "t_min": "the start of the time range",
    "t_max": "the end of the time range",
    "from_t": "From t",
    "to_t": "To t",
    "s_max": "the end of the range",
}
# Other keys that are one word, such as "radius", are plain English, and stay.
_GREEK_LETTERS = ("alpha", "beta", "gamma")
# A quotation is what the visitor typed, and is passed over. An apostrophe does not start one.
_QUOTATION_OR_WORD = re.compile(r"""(?<!\w)(['"]).*?\1(?!\w)|\w+""")


def _page_name(word: str) -> str:
    if word in model_parameters() and (word in _GREEK_LETTERS or not word.isalpha()):
        return model_parameters()[word].symbol or word
    return _TIMES.get(word, word)


def in_page_names(message: str) -> str:
    """Replace the keys in a message by the names that their controls have."""
    text = _QUOTATION_OR_WORD.sub(lambda match: _page_name(match[0]), message)
    return re.sub(r"(^|\. )the ", r"\1The ", text)
