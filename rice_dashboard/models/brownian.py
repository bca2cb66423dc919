"""Brownian motion with inertia, Ẍ + βẊ = k ξ(t)."""

from rice_dashboard.models import common
from rice_dashboard.models.linear import POWER_LAW_AXES, LinearModel
from rice_dashboard.processes.process import Process


class BrownianMotion(LinearModel):
    key = "brownian"
    title = "Brownian motion"
    summary = "A free particle, slowed by friction and kicked at random."
    opening_changes = POWER_LAW_AXES | {"t_max": 500.0}

    beta = common.beta()
    k = common.k()

    def coefficients(self) -> Process:
        return Process(beta=self.beta, k=self.k)
