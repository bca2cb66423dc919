"""The noisy oscillator without friction, Ẍ + ω₀²X = k ξ(t)."""

from rice_dashboard.models import common
from rice_dashboard.models.linear import LinearModel
from rice_dashboard.processes.process import Process


class UndampedOscillator(LinearModel):
    key = "undamped"
    title = "Undamped oscillator"
    summary = "A mass on a spring, kicked at random and never slowed."

    omega0 = common.omega0()
    k = common.k()

    def coefficients(self) -> Process:
        return Process(omega0=self.omega0, k=self.k)
