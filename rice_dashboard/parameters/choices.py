"""Parameters whose values are words from a list."""

from collections.abc import Callable, Sequence
from typing import Any

import param

from rice_dashboard.arguments import one_of
from rice_dashboard.notation.typed import list_items
from rice_dashboard.parameters.declaration import Declaration

# Other words for some choices. "default" is Panel's name for the light theme.
_SYNONYMS = {
    "true": "on",
    "yes": "on",
    "1": "on",
    "false": "off",
    "no": "off",
    "0": "off",
    "default": "light",
}

Labels = dict[str, str]  # Each choice, with the words that a menu shows for it.


def _listed(choices: Sequence[str]) -> str:
    return ", ".join(f"`{choice}`" for choice in choices)


class Choice(Declaration[str], param.String[str]):
    """One word from a list.

    `choices` gives each word with its label, or just the words if they are their own labels. It is
    a function where they depend on the models that are registered.
    """

    def __init__(
        self,
        default: str,
        *,
        choices: Labels | Sequence[str] | Callable[[], Labels],
        **declaration: Any,
    ) -> None:
        super().__init__(default, **declaration)
        if isinstance(choices, Sequence):
            choices = {choice: choice for choice in choices}
        self._choices = choices

    @property
    def choices(self) -> Labels:
        return self._choices() if callable(self._choices) else self._choices

    def parse(self, text: str) -> str:
        word = text.strip().lower()
        if _SYNONYMS.get(word) in self.choices:
            return _SYNONYMS[word]
        return word

    def checked(self, value: Any) -> str:
        return one_of(self.name, value, self.choices)

    def allowed_values(self) -> str:
        return _listed(list(self.choices))


class OnOff(Choice):
    """A switch, which is "off" unless it is set to "on"."""

    def __init__(self, **declaration: Any) -> None:
        super().__init__("off", choices=("off", "on"), **declaration)


class Subset(Declaration[tuple[str, ...]]):
    """Some words from a list, separated by commas. `if_empty` is the refusal of none at all."""

    def __init__(
        self,
        default: tuple[str, ...],
        *,
        choices: tuple[str, ...],
        if_empty: str = "",
        **declaration: Any,
    ) -> None:
        super().__init__(default, **declaration)
        self.choices = choices
        self.if_empty = if_empty

    def parse(self, text: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(list_items(text)))

    def checked(self, value: Any) -> tuple[str, ...]:
        if self.if_empty and not value:
            raise ValueError(self.if_empty)
        return tuple(one_of(self.name, item, self.choices) for item in value)

    def allowed_values(self) -> str:
        how_many = "one or more" if self.if_empty else "any"
        return f"{how_many} of {_listed(self.choices)}"
