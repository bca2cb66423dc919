"""Shows a list of controls that changes with the scenario."""

from collections.abc import Callable, Sequence
from typing import Any

import panel as pn
import panel_material_ui as pmui

from rice_dashboard.dashboard.visit import Visit
from rice_dashboard.dashboard.widgets import choices, displays, file, numbers
from rice_dashboard.dashboard.widgets.base import WIDTH, Widget
from rice_dashboard.dashboard.widgets.record_plot import RecordPlotWidget
from rice_dashboard.parameters.choices import Choice, OnOff
from rice_dashboard.parameters.declaration import Declaration
from rice_dashboard.parameters.numbers import Number
from rice_dashboard.tabs import controls
from rice_dashboard.tabs.controls import Control

_GAP_IN_A_PAIR = 10  # pixels


def usual_control(key: str, declaration: Declaration) -> Control:
    """Return the kind of control that suits a parameter."""
    if isinstance(declaration, Number) and declaration.slider:
        return controls.Slider(key)
    if isinstance(declaration, OnOff):
        return controls.Switch(key)
    if isinstance(declaration, Choice):
        return controls.Menu(key)
    return controls.Box(key)


def widget_for(control: Control, visit: Visit) -> Widget[Any]:
    if isinstance(control, str):
        control = usual_control(control, visit.store.declaration(control))
    return _WIDGETS[type(control)](control, visit)


class Stack:
    """A row or a column of widgets.

    A widget costs a visit about 10 ms, so each is built only when its control is first wanted.
    After that it is hidden and shown. Only those in view are redrawn.
    """

    def __init__(self, visit: Visit, layout: Any) -> None:
        self.view = layout
        self._visit = visit
        self._widgets: dict[Control, Widget[Any]] = {}
        self._order: list[Widget[Any]] = []  # of all widgets in the layout, hidden ones too
        self._shown: list[Widget[Any]] = []

    def show(self, wanted: Sequence[Control]) -> None:
        widgets = [self._redrawn(control) for control in wanted]
        if widgets == self._shown:
            return
        self._shown = widgets
        self._arrange(widgets)
        for widget in self._order:
            widget.view.visible = widget in widgets

    def _redrawn(self, control: Control) -> Widget[Any]:
        if control not in self._widgets:
            self._widgets[control] = widget_for(control, self._visit)
        widget = self._widgets[control]
        if type(control) is type(widget.control):
            widget.control = control  # The fields that are not compared may be new.
        widget.redraw()
        return widget

    def _arrange(self, widgets: list[Widget[Any]]) -> None:
        """Move as little as possible, since a widget that is moved loses the keyboard's focus."""
        order = list(self._order)
        place = 0
        for widget in widgets:
            if widget not in order:
                order.insert(place, widget)
            place = order.index(widget) + 1
        if [widget for widget in order if widget in widgets] != widgets:
            order = widgets + [widget for widget in order if widget not in widgets]
        if order != self._order:
            self._order = order
            self.view.objects = [widget.view for widget in order]


class Alternatives:
    """Stacks of which one at most is in view, such as the toolbars of the tabs."""

    def __init__(self, visit: Visit, layout: Any) -> None:
        self.view = layout
        self._visit = visit
        self._stacks: dict[str, Stack] = {}

    def show(self, name: str, wanted: Sequence[Control], make_layout: Callable[[], Any]) -> None:
        """Show controls in the stack of this name, whose layout is made when it is first needed."""
        is_new = name not in self._stacks
        if is_new:
            self._stacks[name] = Stack(self._visit, make_layout())
        self._stacks[name].show(wanted)
        for other, stack in self._stacks.items():
            stack.view.visible = other == name and bool(wanted)
        if is_new:
            self.view.append(self._stacks[name].view)


class PairWidget(Widget[controls.Pair]):
    def build(self) -> Any:
        left = widget_for(self.control.left, self.visit)
        right = widget_for(self.control.right, self.visit)
        self._parts = left, right
        if isinstance(left, choices.TickWidget):
            return pn.Row(left.view, right.view, margin=(-2, 0, 4, 4))
        left.view.width = right.view.width = (WIDTH - _GAP_IN_A_PAIR) // 2
        left.view.margin = (8, _GAP_IN_A_PAIR, 4, 0)
        return pn.Row(left.view, right.view)

    def redraw(self) -> None:
        for part in self._parts:
            part.redraw()


class FoldWidget(Widget[controls.Fold]):
    def build(self) -> Any:
        self._is_open = False
        self._was_in_use = False
        self._stack = Stack(self.visit, pn.Column())
        self._title = pmui.Button(
            label=self.control.title, variant="text", size="small", margin=(4, 0)
        )
        self._title.on_click(self._on_click)
        return pn.Column(self._title, self._stack.view)

    def _on_click(self, _event: object) -> None:
        self._is_open = not self._is_open
        with pn.io.hold():
            self.redraw()

    def redraw(self) -> None:
        if self.control.in_use and not self._was_in_use:
            self._is_open = True
        self._was_in_use = self.control.in_use
        self._title.icon = "expand_less" if self._is_open else "expand_more"
        if self._is_open:
            self._stack.show(self.control.controls)
        self._stack.view.visible = self._is_open


class BlockWidget(Widget[controls.Block | controls.WithFile]):
    def build(self) -> Any:
        self._stack = Stack(self.visit, pn.Column())
        return self._stack.view

    def redraw(self) -> None:
        lacks_file = isinstance(self.control, controls.WithFile) and not self.store.record.file
        self._stack.show(() if lacks_file else self.control.controls)


_WIDGETS: dict[type, Callable[[Any, Visit], Widget[Any]]] = {
    controls.Box: numbers.BoxWidget,
    controls.Slider: numbers.SliderWidget,
    controls.LevelSlider: numbers.LevelSliderWidget,
    controls.Menu: choices.MenuWidget,
    controls.Tabs: choices.TabsWidget,
    controls.Switch: choices.SwitchWidget,
    controls.Tick: choices.TickWidget,
    controls.Toggle: choices.TickWidget,
    controls.Button: displays.ButtonWidget,
    controls.Heading: displays.HeadingWidget,
    controls.Remark: displays.RemarkWidget,
    controls.Values: displays.ValuesWidget,
    controls.Equation: displays.EquationWidget,
    controls.Progress: displays.ProgressWidget,
    controls.Gap: displays.GapWidget,
    controls.FileChooser: file.FileChooserWidget,
    controls.ColumnMenu: file.ColumnMenuWidget,
    controls.RecordPlot: RecordPlotWidget,
    controls.Pair: PairWidget,
    controls.Fold: FoldWidget,
    controls.Block: BlockWidget,
    controls.WithFile: BlockWidget,
}
