"""The Duffing oscillator, Ẍ + βẊ + αX + cX³ = k ξ(t), whose motion is not Gaussian."""

from typing import ClassVar

from rice_dashboard.models import common
from rice_dashboard.models.damped import FROM_REST
from rice_dashboard.models.model import Changes, Model, Motion
from rice_dashboard.parameters.numbers import Number
from rice_dashboard.processes.duffing import Duffing


class DuffingOscillator(Model):
    key = "duffing"
    title = "Duffing oscillator"
    summary = "A mass on a spring whose force is not in proportion to its stretch."

    beta = common.beta()
    alpha = Number(
        -1.0,
        symbol="α",
        label="linear force",
        unit="1/s²",
        doc="The factor of X in the force. A negative one makes two wells.",
        slider=(-3, 3, 0.02),
        time_power=-2,
        in_every_link=True,
    )
    cubic = Number(
        1.0,
        symbol="c",
        label="cubic force",
        unit="1/m²s²",
        doc="The factor of X³ in the force. It is above 0, or may be 0 if α is above 0.",
        slider=(0, 3, 0.02),
        time_power=-5,
        in_every_link=True,
    )
    k = common.k()
    y0 = common.y0()
    x0 = common.x0()

    examples: ClassVar[dict[str, Changes]] = {
        "Stiffening spring": {
            **FROM_REST,
            "beta": 0.5,
            "alpha": 0.2,
            "u": (0.0, 2.0),
            "t_max": 40.0,
            "mu_axis": "log",
        },
        "Double well": FROM_REST | {"beta": 1.5, "k": 0.7, "u": (0.0,), "t_max": 100.0},
    }
    opening_changes = examples["Double well"]  # At the default values its wells would not show.

    @property
    def motion(self) -> Motion:
        return Motion.NONLINEAR

    def process(self, end: float) -> Duffing:
        return Duffing(
            beta=self.beta, alpha=self.alpha, cubic=self.cubic, k=self.k, x0=self.x0, y0=self.y0
        )

    def python_text(self) -> str:
        return f"rd.{self.process(end=0.0)!r}"

    def equation(self) -> tuple[str, str]:
        return r"\ddot X + \beta\dot X + \alpha X + cX^3", r"k\,\xi(t)"
