"""Random acceleration, Ẍ = k ξ(t): a free particle without friction."""

from typing import ClassVar

from rice_dashboard.models import common
from rice_dashboard.models.linear import POWER_LAW_AXES, LinearModel
from rice_dashboard.models.model import Changes
from rice_dashboard.processes.process import Process


class RandomAcceleration(LinearModel):
    key = "acceleration"
    title = "Random acceleration"
    summary = "A free particle, kicked at random and never slowed."
    opening_changes = POWER_LAW_AXES | {"t_max": 500.0}

    k = common.k()

    examples: ClassVar[dict[str, Changes]] = {
        "Resetting": {"y0": 0.0, "reset_rate": 1.0, "u": (1.0,), "show": ("up", "down")},
    }

    def coefficients(self) -> Process:
        return Process(k=self.k)
