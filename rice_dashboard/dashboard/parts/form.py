"""What the parts are written from, and what their controls do."""

from collections.abc import Callable
from dataclasses import dataclass, field
from html import escape
from typing import Any

from rice_dashboard.dashboard.painter import Painter
from rice_dashboard.dashboard.parts.markup import Attribute, attributes, icon
from rice_dashboard.dashboard.parts.presenter import PresenterControls
from rice_dashboard.dashboard.record_session import RecordSession
from rice_dashboard.dashboard.serving.progress import SimulationState
from rice_dashboard.dashboard.store import Store
from rice_dashboard.parameters.numbers import SliderRange


@dataclass
class PageMemory:
    """What the page remembers of the visitor's doings, beside the store. No link holds it."""

    open_folds: set[str] = field(default_factory=set)
    folds_in_use: set[str] = field(default_factory=set)
    # For each key, the value to which its slider was last dragged, and the range that it had.
    dragged: dict[str, tuple[float, SliderRange]] = field(default_factory=dict)
    guesses: dict[tuple[str, int], int] = field(default_factory=dict)  # by lesson and step
    presenter_controls: PresenterControls = field(default_factory=PresenterControls)
    lesson_titles: dict[str, str] | None = None  # by their names


@dataclass(frozen=True)
class Commands:
    """What a button can do, other than change the store."""

    run: Callable[[], object]
    stop: Callable[[], object]
    share: Callable[[str], object]
    open_spectrum: Callable[[], object]  # of the record
    read_table: Callable[[bytes], object]  # It takes the file or the text of a spectrum.
    save_page: Callable[[list[str]], object]  # It takes the keys that are to get sliders.


@dataclass
class Form:
    """One writing of the page. Each control that is written leaves here what it does."""

    store: Store
    memory: PageMemory
    commands: Commands
    painter: Painter
    simulation: SimulationState
    session: RecordSession
    _handlers: dict[str, Callable[[Any], object]] = field(default_factory=dict)
    _button_actions: set[str] = field(default_factory=set)

    def bind(self, action: str, handler: Callable[[Any], object]) -> str:
        """Give the attribute that makes a control send its value to a handler."""
        self._handlers[action] = handler
        return attributes(data_action=action)

    def act(self, action: str, value: Any) -> None:
        """Do what a control stands for, unless it has gone since the visitor used it."""
        if action in self._handlers:
            self._handlers[action](value)

    def is_button(self, action: str) -> bool:
        return action in self._button_actions

    def button(
        self,
        text: str,
        action: str,
        on_press: Callable[[], object] | None = None,
        *,
        style: str = "",
        icon_name: str = "",
        **others: Attribute,
    ) -> str:
        """Write a button.

        Parameters
        ----------
        text
            Its label.
        action
            A name for what it does. Without `on_press`, this is "key=value", and sets that key.
        style
            Classes of buttons.css, separated by spaces.
        icon_name
            The name of an icon to go before the label.
        **others
            Further attributes, such as `title` or `aria_pressed`.
        """
        key, _, value = action.partition("=")
        press = on_press or (lambda: self.store.change(key, value))
        bound = self.bind(action, lambda _value: press())
        self._button_actions.add(action)
        # The key lets the browser keep the focus on the same button when its action changes.
        named = attributes(**{"data_key": icon_name or text, "class_": style or None, **others})
        symbol = icon(icon_name) if icon_name else ""
        return f"<button{bound}{named}>{symbol}<span>{escape(text)}</span></button>"
