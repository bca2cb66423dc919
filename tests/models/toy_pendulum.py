"""A model that the package does not have, written as docs/architecture.md describes."""

import math

from rice_dashboard.models import common
from rice_dashboard.models.linear import LinearModel
from rice_dashboard.parameters.numbers import POSITIVE, Number
from rice_dashboard.processes.process import Process


class ToyPendulum(LinearModel):
    key = "toy"
    title = "Toy pendulum"

    toy_length = Number(
        2.0,
        symbol="L",
        label="length",
        unit="m",
        doc="The length of the string.",
        bounds=POSITIVE,
        slider=(0.1, 10, 0.1),
        time_power=2,
    )
    beta = common.beta()
    k = common.k()

    def coefficients(self) -> Process:
        return Process(beta=self.beta, omega0=math.sqrt(9.81 / self.toy_length), k=self.k)
