"""The help of an option, written from the declaration of its parameter."""

import argparse
from typing import Any

from rice_dashboard.notation.typed import spell
from rice_dashboard.parameters.declaration import Declaration
from rice_dashboard.tabs.data.settings import RecordSettings

# These options have other names than their settings.
_RECORD_KEYS = {"marked_level": "level", "name": "signal_name", "unit": "signal_unit"}


def _unit(declaration: Declaration) -> str:
    return f"in {declaration.unit}" if declaration.unit else ""


def _help(declaration: Declaration, *remarks: str) -> str:
    """Write what the parameter means, and then in brackets those remarks that are not empty."""
    text = str(declaration.doc)
    if any(remarks):
        text += f" [{'; '.join(remark for remark in remarks if remark)}]"
    return text.replace("%", "%%")  # argparse would take it for a placeholder.


def link_key_help(declaration: Declaration, remark: str = "") -> str:
    """Give the meaning of a link's key, its allowed values, its unit and its default."""
    allowed = declaration.allowed_values().replace("`", "")
    default = spell(declaration.default) or "none"
    return _help(declaration, allowed, _unit(declaration), f"default: {default}", remark)


class RecordOptions:
    """A group of options, each of which is explained as its control on the Your data tab is."""

    def __init__(self, parser: argparse.ArgumentParser, title: str) -> None:
        self._group = parser.add_argument_group(title)

    def add_argument(self, flag: str, *, help: str = "", **options: Any) -> None:
        """Add an option. If it has a declaration, `help` need only say how the value is typed."""
        name = flag.removeprefix("--").replace("-", "_")
        declaration = RecordSettings.declarations().get(_RECORD_KEYS.get(name, name))
        if declaration is not None:
            help = _help(declaration, _unit(declaration), help)
        self._group.add_argument(flag, help=help, **options)
