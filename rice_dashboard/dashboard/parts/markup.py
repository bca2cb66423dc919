"""Small pieces of HTML."""

import zlib
from html import escape

Attribute = str | float | bool | None


def attributes(**given: Attribute) -> str:
    """Write attributes, each after a space. Those that are None or False are left out.

    In a name, an underscore stands for a hyphen, and one at the end is dropped, as in `class_`.
    """
    written = ""
    for key, value in given.items():
        name = key.rstrip("_").replace("_", "-")
        if value is True:
            written += f" {name}"
        elif value is not None and value is not False:
            written += f' {name}="{escape(str(value))}"'
    return written


def true_or_false(state: bool) -> str:
    """Write a state as ARIA attributes take it."""
    return "true" if state else "false"


def explained(html: str, help_line: str) -> str:
    """Give a name its help, if it has any, and let the keyboard reach it."""
    if not help_line:
        return html
    return f'<span tabindex="0"{attributes(aria_description=help_line)}>{html}</span>'


def icon(name: str) -> str:
    """Show one of the pictures in static/icons.svg."""
    return f'<svg class="symbol" aria-hidden="true"><use href="#{name}"></use></svg>'


def with_formulas(html: str, style: str) -> str:
    """Mark HTML in which the browser is to typeset what stands between dollar signs."""
    key = zlib.crc32(html.encode())  # It is typeset again only when this changes.
    return f'<div class="formulas {style}" data-key="{key}" data-fixed>{html}</div>'
