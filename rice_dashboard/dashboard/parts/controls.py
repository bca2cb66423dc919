"""Writes any list of controls, and those that hold others."""

from collections.abc import Callable, Sequence
from typing import Any

from rice_dashboard.dashboard.parts import choices, displays, numbers, record
from rice_dashboard.dashboard.parts.form import Form
from rice_dashboard.dashboard.parts.markup import attributes, true_or_false
from rice_dashboard.dashboard.parts.table_box import table_box
from rice_dashboard.parameters.choices import Choice, OnOff
from rice_dashboard.parameters.declaration import Declaration
from rice_dashboard.parameters.numbers import Number
from rice_dashboard.parameters.tables import Table
from rice_dashboard.tabs import controls
from rice_dashboard.tabs.controls import Control


def usual_control(key: str, declaration: Declaration) -> Control:
    """Return the kind of control that suits a parameter."""
    if isinstance(declaration, Number) and declaration.slider:
        return controls.Slider(key)
    if isinstance(declaration, OnOff):
        return controls.Switch(key)
    if isinstance(declaration, Choice):
        return controls.Menu(key)
    if isinstance(declaration, Table):
        return controls.TableBox(key)
    return controls.Box(key)


def written(form: Form, wanted: Sequence[Control]) -> str:
    html = ""
    for control in wanted:
        if isinstance(control, str):
            control = usual_control(control, form.store.declaration(control))
        html += _WRITERS[type(control)](form, control)
    return html


def _pair(form: Form, pair: controls.Pair) -> str:
    key = attributes(data_key=f"pair {pair.left}")
    return f'<div class="pair"{key}>{written(form, [pair.left, pair.right])}</div>'


def _fold(form: Form, fold: controls.Fold) -> str:
    memory, title = form.memory, fold.title
    if not fold.in_use:
        memory.folds_in_use.discard(title)
    elif title not in memory.folds_in_use:
        memory.folds_in_use.add(title)
        memory.open_folds.add(title)

    is_open = title in memory.open_folds
    button = form.button(
        title,
        f"fold {title}",
        lambda: memory.open_folds.symmetric_difference_update([title]),
        icon_name="up" if is_open else "down",
        data_key=title,
        aria_expanded=true_or_false(is_open),
        aria_description=fold.hint or None,
    )
    return button + (written(form, fold.controls) if is_open else "")


def _with_file(form: Form, group: controls.WithFile) -> str:
    return written(form, group.controls) if form.store.record.file else ""


_WRITERS: dict[type, Callable[[Form, Any], str]] = {
    controls.Box: numbers.box,
    controls.Slider: numbers.slider,
    controls.LevelSlider: numbers.level_slider,
    controls.TableBox: table_box,
    controls.Menu: choices.menu,
    controls.Tabs: choices.tabs,
    controls.Switch: choices.switch,
    controls.Tick: choices.tick,
    controls.Toggle: choices.tick,
    controls.Button: displays.button,
    controls.Heading: displays.heading,
    controls.Remark: displays.remark,
    controls.Values: displays.values,
    controls.Equation: displays.equation,
    controls.Progress: displays.progress,
    controls.Gap: displays.gap,
    controls.FileChooser: record.file_chooser,
    controls.SheetMenu: record.sheet_menu,
    controls.ColumnMenu: record.column_menu,
    controls.TableDownload: record.table_download,
    controls.SpectrumOpener: record.spectrum_opener,
    controls.Pair: _pair,
    controls.Fold: _fold,
    controls.WithFile: _with_file,
}
