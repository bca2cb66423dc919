"""The controls of a sidebar or a toolbar, as plain data.

A tab lists the controls that it wants for a scenario, and the page writes their HTML. A bare key,
such as "beta", gets the control that suits its declaration. The classes here are for another kind
of control, another label, or a layout. The page asks for the list again after every change.
"""

from dataclasses import dataclass

from rice_dashboard.models.model import Changes
from rice_dashboard.parameters.choices import Labels


@dataclass(frozen=True)
class Slider:
    """A slider for a `Number`, with a small box to type in."""

    key: str
    label: str = ""


@dataclass(frozen=True)
class LevelSlider:
    """A slider and a box for the last numeric level. `reach` multiplies its usual range."""

    label: str = ""
    reach: float = 1


@dataclass(frozen=True)
class Box:
    """A box to type in. The reason appears below it when a value is refused."""

    key: str
    label: str = ""
    placeholder: str = ""


@dataclass(frozen=True)
class TableBox:
    """A box for the rows of a spectrum, which may be typed, pasted, or dropped as a file."""

    key: str


@dataclass(frozen=True)
class Menu:
    """A menu for a `Choice`.

    `choices`, `chosen` and `hint` take the place of the declared choices, value and help.
    """

    key: str
    label: str = ""
    width: int | None = None  # in pixels, for a toolbar
    choices: Labels | None = None
    chosen: str | None = None
    hint: str = ""


@dataclass(frozen=True)
class Tabs:
    """A row of tabs for a `Choice`."""

    key: str
    close_together: bool = False


@dataclass(frozen=True)
class Switch:
    """A switch for a `Choice`. Off is its first choice, and on is its second, or else `on`."""

    key: str
    label: str = ""
    on: str = ""
    prominent: bool = False


@dataclass(frozen=True)
class Tick:
    """A tick box for whether a key's list holds an item. It cannot take the last item out."""

    key: str
    item: str
    label: str


@dataclass(frozen=True)
class Toggle(Tick):
    """A `Tick` that looks like a switch, for a list that may be empty."""


@dataclass(frozen=True)
class Button:
    """A button that sets some keys."""

    label: str
    changes: Changes
    icon: str = ""  # the name of one in dashboard/static/icons.svg
    hint: str = ""
    prominent: bool = False


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Remark:
    """Small print, in paragraphs."""

    paragraphs: tuple[str, ...]


@dataclass(frozen=True)
class Values:
    """A card of named values."""

    values: dict[str, str]


@dataclass(frozen=True)
class Equation:
    """The model's equation of motion."""


@dataclass(frozen=True)
class Progress:
    """How far the simulation has come, with a button to stop it or run it again."""


@dataclass(frozen=True)
class Gap:
    """Space that pushes the rest of a toolbar to the right."""


@dataclass(frozen=True)
class Pair:
    """Two controls side by side."""

    left: "Control"
    right: "Control"


@dataclass(frozen=True)
class Fold:
    """Controls behind a title. It opens by itself when something in it comes into use."""

    title: str
    controls: "list[Control]"
    in_use: bool
    hint: str = ""


@dataclass(frozen=True)
class FileChooser:
    """Takes the visitor's file, and says how it was understood."""


@dataclass(frozen=True)
class WithFile:
    """Controls that are there only while a file is open."""

    controls: "tuple[Control, ...]"


@dataclass(frozen=True)
class SheetMenu:
    """A menu of the sheets or blocks of the visitor's file, if it has several."""


@dataclass(frozen=True)
class ColumnMenu:
    """A menu of the columns of the visitor's file."""

    key: str
    with_dates: bool = False


@dataclass(frozen=True)
class TableDownload:
    """A button that saves the table of the record's crossings."""


@dataclass(frozen=True)
class SpectrumOpener:
    """A button that opens the record's spectrum in the Risk tab."""


Control = (
    str
    | Slider
    | LevelSlider
    | Box
    | TableBox
    | Menu
    | Tabs
    | Switch
    | Tick
    | Button
    | Heading
    | Remark
    | Values
    | Equation
    | Progress
    | Gap
    | Pair
    | Fold
    | FileChooser
    | WithFile
    | SheetMenu
    | ColumnMenu
    | TableDownload
    | SpectrumOpener
)
