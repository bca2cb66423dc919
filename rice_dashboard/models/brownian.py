"""Brownian motion with inertia, Ẍ + βẊ = k ξ(t)."""

from rice_dashboard.models import common
from rice_dashboard.models.linear import LinearModel
from rice_dashboard.processes.process import Process


class BrownianMotion(LinearModel):
    key = "brownian"
    title = "Brownian motion"

    beta = common.beta()
    k = common.k()

    def coefficients(self) -> Process:
        return Process(beta=self.beta, k=self.k)
