"""The widgets that hold no value of a key: texts, the equation, the progress bar and buttons."""

from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui

from rice_dashboard.dashboard.markup import Buttons, Markup, button
from rice_dashboard.dashboard.widgets.base import WIDTH, Widget
from rice_dashboard.tabs.controls import Button, Equation, Gap, Heading, Progress, Remark, Values

# The dots of a derivative would touch the X in a font without mathematics.
_RAISED_DOTS = "mover > mo { margin-bottom: 0.12em }"


class HeadingWidget(Widget[Heading]):
    def build(self) -> Any:
        html = f"<h2>{escape(self.control.text)}</h2>"
        return Markup(html=html, width=WIDTH, margin=(10, 0, 4, 0))


class RemarkWidget(Widget[Remark]):
    def build(self) -> Any:
        first, *others = [escape(paragraph) for paragraph in self.control.paragraphs]
        html = first + "".join(f"<p>{paragraph}</p>" for paragraph in others)
        return Markup(html=f"<small>{html}</small>", width=WIDTH, margin=(4, 0))


class ValuesWidget(Widget[Values]):
    def build(self) -> Any:
        return Markup(width=WIDTH, margin=(6, 0, 0, 0))

    def redraw(self) -> None:
        cells = [
            f"<span><small>{escape(name)} =</small> {escape(value)}</span>"
            for name, value in self.control.values.items()
        ]
        self.view.html = f'<div class="card derived">{"".join(cells)}</div>'


class GapWidget(Widget[Gap]):
    def build(self) -> Any:
        return pn.Spacer(styles={"flex-grow": "1"})


class EquationWidget(Widget[Equation]):
    def build(self) -> Any:
        return pn.pane.LaTeX(
            renderer="katex",
            align="center",
            margin=(4, 0),
            styles={"font-size": "calc(16px * var(--large, 1))"},
            stylesheets=[_RAISED_DOTS],
        )

    def redraw(self) -> None:
        left, right = self.store.scenario.model.equation()
        self.view.object = f"${left}$<wbr>${{}}= {right}$"  # A line may break between the sides.


class ButtonWidget(Widget[Button]):
    def build(self) -> Any:
        html = button(self.control.label, "press=", icon=self.control.icon, hint=self.control.hint)
        return Buttons(self._on_press, html=html, margin=(0, 4, 0, 0), align=("start", "center"))

    def _on_press(self, _key: str, _value: str) -> None:
        self.store.update(self.control.changes)


class ProgressWidget(Widget[Progress]):
    def build(self) -> Any:
        self._bar = Markup(width=WIDTH - 94, margin=(0, 10, 0, 0), align="center")
        self._button = pmui.Button(
            width=84, margin=0, size="small", variant="outlined", align="center"
        )
        self._button.on_click(self._on_click)
        self.visit.simulator.param.watch(lambda *events: self.redraw(), ["found", "phase"])
        return pn.Row(self._bar, self._button, margin=(4, 0, 6, 0))

    def _is_busy(self) -> bool:
        return self.visit.simulator.phase in ("waiting", "compiling", "running")

    def _on_click(self, _event: object) -> None:
        if self._is_busy():
            self.visit.simulator.stop()
        else:
            self.visit.simulator.start(replay=True)

    def redraw(self) -> None:
        done = self.visit.simulator.trajectories_done
        wanted = self.store.scenario.trajectories
        status = {
            "waiting": "Starting…",
            "compiling": "Preparing the simulator…",
            "running": f"{done:,} of {wanted:,}",
            "done": f"{done:,} trajectories",
            "stopped": f"Stopped at {done:,}",
            "refused": "Not simulated",
        }[self.visit.simulator.phase]
        self._bar.html = (
            f'<progress aria-label="Simulation" value="{done / wanted}"></progress>'
            f"<small>{status}</small>"
        )
        label, icon = ("Stop", "stop") if self._is_busy() else ("Run", "play_arrow")
        if label != self._button.label:
            self._button.param.update(label=label, icon=icon)
