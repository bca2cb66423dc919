"""Menus, rows of tabs, switches and tick boxes."""

from typing import Any

import panel_material_ui as pmui

from rice_dashboard.dashboard.store import Store
from rice_dashboard.dashboard.visit import Visit
from rice_dashboard.dashboard.widgets.base import FONT_SIZE, WIDTH, BoundWidget
from rice_dashboard.parameters.choices import Choice, Labels
from rice_dashboard.tabs.controls import Menu, Switch, Tabs, Tick, Toggle

_MENU_STYLE = {"& .MuiSelect-select": {"padding": "8px 10px 5px", "fontSize": FONT_SIZE}}


def plain_label(text: str) -> str:
    """Keep a menu from showing an icon in place of :material/name: in a visitor's text."""
    return text.replace(":material", ":\u200bmaterial")


def _declared_choices(store: Store, key: str) -> Labels:
    declaration = store.declaration(key)
    assert isinstance(declaration, Choice), (
        f"This kind of control needs a Choice, and {key} is not."
    )
    return declaration.choices


class MenuWidget(BoundWidget[Menu]):
    def __init__(self, control: Menu, visit: Visit) -> None:
        super().__init__(control, visit, control.key)

    def options(self) -> dict[str, str]:
        """Return each label with its value, as Panel takes them."""
        choices = self.control.choices or _declared_choices(self.store, self.key)
        return {plain_label(label): value for value, label in choices.items()}

    def build(self) -> Any:
        in_toolbar = self.control.width is not None
        return pmui.Select(
            label=self.control.label or self.store.declaration(self.key).caption,
            options=self.options(),
            size="small",
            width=self.control.width or WIDTH,
            margin=(8, 4, 2, 0) if in_toolbar else (8, 0, 4, 0),
            sx=_MENU_STYLE,
        )

    def read(self) -> str:
        return super().read() if self.control.chosen is None else self.control.chosen

    def redraw(self) -> None:
        options = self.options()
        if options != self.view.options:
            # Set alone, the options would make the menu choose its first one.
            self.view.param.update(options=options, value=self.read())
        super().redraw()
        self.explain()


class TabsWidget(BoundWidget[Tabs]):
    parameter = "active"

    def __init__(self, control: Tabs, visit: Visit) -> None:
        self._choices = _declared_choices(visit.store, control.key)
        super().__init__(control, visit, control.key)

    def build(self) -> Any:
        tab_style: dict[str, Any] = {"minHeight": "38px", "padding": "6px 14px"}
        if self.control.close_together:
            tab_style |= {"minWidth": 0, "padding": "6px 10px"}
        return pmui.TabMenu(
            items=list(self._choices.values()),
            variant="scrollable",
            margin=0,
            sx={"minHeight": "38px", "& .MuiTab-root": tab_style},
            sizing_mode="stretch_width",
        )

    def read(self) -> int:
        return list(self._choices).index(super().read())

    def write(self, value: int) -> str:
        return list(self._choices)[value]


def _two_state_widget(kind: type, label: str, prominent: bool = False) -> Any:
    label_style: dict[str, Any] = {"whiteSpace": "nowrap", "fontSize": FONT_SIZE}
    if prominent:
        label_style |= {"fontSize": "calc(16px * var(--large, 1))", "fontWeight": 600}
    return kind(
        label=label,
        size="medium" if prominent else "small",
        margin=(0, 8, 0, 0),
        align=("start", "center"),
        sx={"& + .MuiFormControlLabel-label": label_style},
    )


class SwitchWidget(BoundWidget[Switch]):
    def __init__(self, control: Switch, visit: Visit) -> None:
        first, second, *_ = _declared_choices(visit.store, control.key)
        self._off = first
        self._on = control.on or second
        super().__init__(control, visit, control.key)

    def build(self) -> Any:
        label = self.control.label or self.store.declaration(self.key).caption
        return _two_state_widget(pmui.Switch, label, self.control.prominent)

    def read(self) -> bool:
        return bool(super().read() == self._on)

    def write(self, value: bool) -> str:
        return self._on if value else self._off


class TickWidget(BoundWidget[Tick]):
    def __init__(self, control: Tick, visit: Visit) -> None:
        super().__init__(control, visit, control.key)

    def build(self) -> Any:
        kind = pmui.Switch if isinstance(self.control, Toggle) else pmui.Checkbox
        return _two_state_widget(kind, self.control.label)

    def read(self) -> bool:
        return self.control.item in super().read()

    def write(self, value: bool) -> tuple[Any, ...]:
        others = tuple(item for item in self.store.value(self.key) if item != self.control.item)
        return (*others, self.control.item) if value else others

    def redraw(self) -> None:
        super().redraw()
        if not isinstance(self.control, Toggle):
            self.view.disabled = self.store.value(self.key) == (self.control.item,)
