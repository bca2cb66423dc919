"""Random acceleration, Ẍ = k ξ(t): a free particle without friction."""

from rice_dashboard.models import common
from rice_dashboard.models.linear import POWER_LAW_AXES, LinearModel
from rice_dashboard.processes.process import Process


class RandomAcceleration(LinearModel):
    key = "acceleration"
    title = "Random acceleration"
    summary = "A free particle, kicked at random and never slowed."
    first_picture = POWER_LAW_AXES | {"t_max": 500.0}

    k = common.k()

    def coefficients(self) -> Process:
        return Process(k=self.k)
