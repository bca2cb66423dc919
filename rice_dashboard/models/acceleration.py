"""Random acceleration, Ẍ = k ξ(t): a free particle without friction."""

from rice_dashboard.models import common
from rice_dashboard.models.linear import LinearModel
from rice_dashboard.processes.process import Process


class RandomAcceleration(LinearModel):
    key = "acceleration"
    title = "Random acceleration"

    k = common.k()

    def coefficients(self) -> Process:
        return Process(k=self.k)
