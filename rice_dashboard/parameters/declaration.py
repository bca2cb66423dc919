"""What every kind of parameter declares."""

from collections.abc import Callable
from enum import Enum, auto
from typing import Any, TypeVar

import param

Value = TypeVar("Value")


class Role(Enum):
    """What depends on a parameter."""

    SIMULATION = auto()
    """A simulation depends on it. This is the default, so that none is left out by oversight."""

    DISPLAY = auto()
    """It chooses what is shown or how, so scenarios that differ only in it share a simulation."""

    LOOK = auto()
    """It is a matter of the visitor's taste, which no figure, example or lesson changes."""


class Group(Enum):
    """Where the sidebar shows a parameter of a model."""

    MAIN = auto()
    BEYOND_THE_PAPER = auto()
    MORE_SETTINGS = auto()


class Declaration(param.Parameter[Value]):
    """The base of every kind of parameter.

    Parameters
    ----------
    default
        The value when a link leaves the key out. Once released it never changes, and for a new
        parameter it must leave old links as they were.
    label
        The plain name, such as "damping".
    doc
        One line of help, for the control, the command's option and the manual.
    meanings
        A line of help for each of those values that have a switch or a tab of their own.
    symbol, unit
        Such as "β" and "1/s". With a symbol, a control is labelled "β  damping (1/s)".
    role, group
        See `Role` and `Group`.
    excluded_by
        For a parameter that does not always apply. Given the model or the scenario that holds it,
        this returns what rules it out, such as "a stationary start", or else an empty text.
    in_every_link
        Whether links spell it out even at its default.
    precedence
        Where a parameter of a model stands in a link. Lower numbers come first.
    """

    # Without this entry `param` would allow no attributes but its own.
    __slots__ = ("__dict__",)

    name: str  # This is the key. `param` takes it from the name of the attribute.

    def __init__(
        self,
        default: Any,
        *,
        label: str,
        doc: str,
        meanings: dict[str, str] | None = None,
        symbol: str = "",
        unit: str = "",
        role: Role = Role.SIMULATION,
        group: Group = Group.MAIN,
        excluded_by: Callable[[Any], str] | None = None,
        in_every_link: bool = False,
        precedence: float = 10,
        **options: Any,
    ) -> None:
        super().__init__(
            default=default,
            label=label,
            doc=doc,
            precedence=precedence,
            # A value is replaced rather than changed, and is never a reference to another.
            constant=True,
            per_instance=False,
            allow_refs=False,
            **options,
        )
        self.meanings = meanings or {}
        self.symbol = symbol
        self.unit = unit
        self.role = role
        self.group = group
        self.excluded_by = excluded_by
        self.in_every_link = in_every_link

    @property
    def caption(self) -> str:
        """The label of its control."""
        return self.caption_in(self.unit)

    def caption_in(self, unit: str) -> str:
        """Return the label of its control, for a model that gives it another unit."""
        if not self.symbol:
            return str(self.label)
        caption = f"{self.symbol}  {self.label}"
        return f"{caption} ({unit})" if unit else caption

    def help_for(self, value: str = "") -> str:
        """Return the line of help for one of its values, or else for the whole parameter."""
        return self.meanings.get(value, str(self.doc))

    def parse(self, text: str) -> Any:
        """Return the value that a typed text stands for. It has yet to be checked."""
        return text.strip().lower()

    def checked(self, value: Any) -> Any:
        """Return the value as it is stored, or raise a `ValueError` with the rule and a remedy."""
        return value

    def allowed_values(self) -> str:
        """Describe the values that it may take, for the manual and the command's help."""
        return ""
