"""The name of a key number or of an entry in a legend, together with its explanation."""

from typing import Self


class Term(str):
    """A name that the page explains on hover, focus or tap. Anywhere else it is plain text."""

    help: str

    def __new__(cls, name: str, help: str = "") -> Self:
        term = super().__new__(cls, name)
        term.help = help
        return term


def help_of(name: str) -> str:
    """Give the explanation of a name, which is empty unless it is a `Term`."""
    return name.help if isinstance(name, Term) else ""
