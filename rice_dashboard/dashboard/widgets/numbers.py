"""Boxes to type in, and sliders."""

import math
from typing import Any

import panel as pn
import panel_material_ui as pmui

from rice_dashboard.dashboard.serving import patches
from rice_dashboard.dashboard.visit import Visit
from rice_dashboard.dashboard.widgets.base import FONT_SIZE, WIDTH, BoundWidget, Widget
from rice_dashboard.notation.typed import spell, spell_with_unit
from rice_dashboard.parameters.numbers import Number, NumberList, SliderRange
from rice_dashboard.scenario.family import unit_of_values
from rice_dashboard.scenario.level_list import LevelList, Levels
from rice_dashboard.tabs.controls import Box, LevelSlider, Slider
from rice_dashboard.tabs.data.settings import PREFIX

_SMALL_BOX_WIDTH = 84
_GAP = 10  # between a slider and its box
_BOX_STYLE = {
    "& input": {"padding": "9px 10px 6px", "fontSize": FONT_SIZE},
    "& .MuiFormHelperText-root": {"margin": "3px 0 4px"},
    "& label[data-shrink=false]": {"fontSize": FONT_SIZE, "top": "-1px"},
}
# Beside a slider, the label of a box is for screen readers only, and a refusal spans them both.
_SMALL_BOX_STYLE = _BOX_STYLE | {
    "& input": {"padding": "6px 8px", "fontSize": FONT_SIZE},
    "& label": {"opacity": 0},
    "& legend": {"width": 0},
    "& .MuiFormHelperText-root": {
        "width": WIDTH,
        "margin": f"8px 0 4px {_SMALL_BOX_WIDTH - WIDTH}px",
    },
}
_SLIDER_STYLE = {
    "& .MuiFormLabel-root": {
        "fontSize": "calc(13.5px * var(--large, 1))",
        "lineHeight": 1.2,
        "color": "text.primary",
    },
    "&.MuiSlider-root": {"padding": "9px 0"},
}


class BoxWidget(BoundWidget[Box]):
    def __init__(self, control: Box, visit: Visit) -> None:
        super().__init__(control, visit, control.key)

    def build(self) -> Any:
        declaration = self.store.declaration(self.key)
        return pmui.TextInput(
            label=self.control.label or declaration.caption,
            placeholder=self.control.placeholder,
            size="small",
            max_length=400,
            width=WIDTH,
            margin=(12, 0, 6, 0) if isinstance(declaration, LevelList) else (8, 0, 4, 0),
            sx=_BOX_STYLE,
        )

    def read(self) -> str:
        scenario = self.store.scenario
        declaration = self.store.declaration(self.key)
        value = self.store.value(self.key)
        unit = declaration.unit
        if isinstance(declaration, NumberList):
            unit = unit_of_values(scenario)
            if not scenario.has(self.key):
                value = ()
        if scenario.model.has_own_scale and not self.key.startswith(PREFIX):
            return spell_with_unit(value, unit)
        return spell(value, ", ")

    def same(self, value: str, wanted: str) -> bool:
        # A number with a comma is written again, so that 2,200 is seen to have been read as 2.2.
        if "," in value and not isinstance(self.store.value(self.key), tuple):
            return False
        if value == wanted:
            return True
        try:
            return bool(self.store.parsed(self.key, value) == self.store.parsed(self.key, wanted))
        except ValueError:
            return False

    def redraw(self) -> None:
        super().redraw()
        self.explain()


def slider_range(value: float, usual: SliderRange) -> SliderRange:
    """Return the usual range, times the power of ten that brings a value within its reach."""
    if usual.step <= abs(value) <= usual.end:
        factor = 1.0
    else:
        factor = 10.0 ** math.ceil(math.log10(1.5 * abs(value) / usual.end))
    step = float(f"{usual.step * factor:.3g}")
    return SliderRange(usual.start * factor, usual.end * factor, step)


class _BareSlider(BoundWidget[Slider]):
    """A slider whose range follows any value that was not reached by dragging it."""

    width = WIDTH - _SMALL_BOX_WIDTH - _GAP

    def __init__(self, control: Slider, visit: Visit) -> None:
        self._last_value: float | None = None
        super().__init__(control, visit, control.key)

    def usual_range(self) -> SliderRange:
        declaration = self.store.declaration(self.key)
        assert isinstance(declaration, Number | LevelList)
        assert declaration.slider, f"A slider needs a range, and {self.key} declares none."
        return declaration.slider

    def _range_for(self, value: float) -> dict[str, float]:
        scenario = self.store.scenario
        size = value or scenario.model.typical_size(self.key, scenario.t_max)
        start, end, step = slider_range(size, self.usual_range())
        return {"start": start, "end": end, "step": step}

    def build(self) -> Any:
        slider = pmui.FloatSlider(
            label=self.control.label or self.store.declaration(self.key).caption,
            show_value=False,
            tooltips=False,
            format="",
            size="small",
            width=self.width,
            margin=0,
            sx=_SLIDER_STYLE,
            track="normal" if self.usual_range().start >= 0 else False,
            **self._range_for(self.read()),
        )
        patches.shorten_debounce(slider)
        return slider

    def write(self, value: float) -> Any:
        return float(f"{value:.12g}")  # The steps of a slider add up with rounding errors.

    def same(self, value: float, wanted: float) -> bool:
        return math.isclose(value, wanted, rel_tol=1e-11)

    def redraw(self) -> None:
        if self.problem:
            return
        value = self.read()
        rests_at_zero = value == 0 and self._last_value == 0
        if rests_at_zero or not self.same(self.view.value, value):
            wanted = self._range_for(value)
            if any(getattr(self.view, name) != bound for name, bound in wanted.items()):
                self.view.param.update(**wanted)
        self._last_value = value
        super().redraw()


class SliderWidget(Widget[Slider]):
    def build(self) -> Any:
        self._slider = _BareSlider(self.control, self.visit)
        self._box = BoxWidget(Box(self.control.key, self.control.label), self.visit)
        self._box.view.param.update(
            width=_SMALL_BOX_WIDTH, margin=(2, 0, 0, _GAP), sx=_SMALL_BOX_STYLE
        )
        return pn.Row(self._slider.view, self._box.view, margin=(3, 0))

    def redraw(self) -> None:
        self._slider.redraw()
        self._box.redraw()


class LevelSliderWidget(_BareSlider):
    """It moves the last number in the list of levels, and adds one if there is none."""

    width = WIDTH

    def __init__(self, control: LevelSlider, visit: Visit) -> None:
        self._reach = control.reach
        super().__init__(Slider("u", control.label), visit)

    def usual_range(self) -> SliderRange:
        start, end, step = super().usual_range()
        return SliderRange(self._reach * start, self._reach * end, step)

    def _place(self) -> int | None:
        levels = self.store.scenario.u
        places = [place for place, level in enumerate(levels) if not isinstance(level, str)]
        return places[-1] if places else None

    def read(self) -> float:
        place = self._place()
        return 0.0 if place is None else float(self.store.scenario.u[place])

    def write(self, value: float) -> Levels:
        levels = list(self.store.scenario.u)
        place = self._place()
        if place is None:
            levels.append(super().write(value))
        else:
            levels[place] = super().write(value)
        return tuple(levels)
