"""What every widget is, and the one way in which a widget is bound to a key of the store."""

import time
from collections import deque
from typing import Any, Generic, TypeVar

import panel as pn
from param.parameterized import Event

from rice_dashboard.dashboard.visit import Visit

WIDTH = 288  # of the sidebar's controls, in pixels
FONT_SIZE = "calc(14px * var(--large, 1))"  # The presenter mode sets the factor --large.
_ECHO_SECONDS = 2.0

Kind = TypeVar("Kind")


class Widget(Generic[Kind]):
    """The Panel objects for one control. They are built once, and then redrawn."""

    view: Any

    def __init__(self, control: Kind, visit: Visit) -> None:
        self.control = control
        self.visit = visit
        self.store = visit.store
        self.view = self.build()

    def build(self) -> Any:
        raise NotImplementedError

    def redraw(self) -> None:
        """Catch up with the store and with `control`. It is called only while this is shown."""


class BoundWidget(Widget[Kind]):
    """A widget whose value is that of a key. A subclass says how one turns into the other."""

    parameter = "value"  # of the Panel widget

    def __init__(self, control: Kind, visit: Visit, key: str) -> None:
        self.key = key
        self._given: deque[tuple[float, Any]] = deque(maxlen=8)  # values, each with its moment
        super().__init__(control, visit)
        self.redraw()
        self._given.clear()
        self.view.param.watch(self._on_input, self.parameter)

    def read(self) -> Any:
        """Return the value that the widget should have."""
        return self.store.value(self.key)

    def write(self, value: Any) -> Any:
        """Return the value or the text for the key, when the widget has this value."""
        return value

    def same(self, value: Any, wanted: Any) -> bool:
        """Return whether the widget's value will do. Tidying it would tug at the visitor's hand."""
        return bool(value == wanted)

    @property
    def problem(self) -> str:
        """Why the widget's value was refused. It then keeps that value, to be corrected."""
        return self.store.problems.get(self.key, "")

    def redraw(self) -> None:
        if self.problem:
            return
        wanted = self.read()
        if not self.same(getattr(self.view, self.parameter), wanted):
            self._given.append((time.monotonic(), wanted))
            setattr(self.view, self.parameter, wanted)

    def explain(self) -> None:
        """Show the problem below a box or a menu."""
        if self.view.helper_text != self.problem:
            self.view.param.update(error_state=bool(self.problem), helper_text=self.problem)

    def _is_echo(self, value: Any) -> bool:
        """Given two values in quick succession, Panel may send the first back as the visitor's."""
        now = time.monotonic()
        earlier = list(self._given)[:-1]
        return any(given == value and now - moment < _ECHO_SECONDS for moment, given in earlier)

    def _on_input(self, event: Event) -> None:
        if not self.problem and self.same(event.new, self.read()):
            return
        if self._is_echo(event.new):
            pn.state.execute(self.redraw, schedule=True)
        else:
            self.store.change(self.key, self.write(event.new))
