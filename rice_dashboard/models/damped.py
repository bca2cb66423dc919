"""The noisy damped oscillator, Ẍ + βẊ + ω₀²X = k ξ(t)."""

from typing import ClassVar

from rice_dashboard.models import common
from rice_dashboard.models.linear import LinearModel
from rice_dashboard.models.model import Changes
from rice_dashboard.parameters.declaration import Group
from rice_dashboard.processes.process import Process

# Most examples start at rest, and show only the total intensity.
FROM_REST: Changes = {"y0": 0.0, "show": ("total",)}


class DampedOscillator(LinearModel):
    key = "damped"
    title = "Damped oscillator"
    summary = "A mass on a spring, slowed by friction and kicked at random."

    beta = common.beta()
    omega0 = common.omega0()
    k = common.k()
    start = common.start(Group.MORE_SETTINGS)

    examples: ClassVar[dict[str, Changes]] = {
        "Coloured noise": FROM_REST | {"beta": 0.5, "u": (0.5,), "noise_time": 1.0, "t_max": 20.0},
        "Maxima and minima": {
            "beta": 1.0,
            "y0": 1.0,
            "noise_time": 0.2,
            "plots": "extrema",
            "bins": 90,
        },
        "Resonance": {
            **FROM_REST,
            "beta": 0.2,
            "k": 0.5,
            "drive": 0.6,
            "u": (2.5,),
            "t_max": 50.0,
            "bins": 200,
        },
        "Ageing damping": FROM_REST | {"beta": 0.1, "ageing": 0.2, "u": (1.5,), "t_max": 60.0},
        "Earthquake": {
            **FROM_REST,
            "beta": 0.4,
            "omega0": 3.0,
            "k": 2.0,
            "burst": 5.0,
            "u": (0.5, 1.2),
            "t_max": 25.0,
        },
        "Drifting level": {"beta": 0.5, "start": "stationary", "u": (-3.0,), "drift": 0.2},
    }

    @classmethod
    def equal_to(cls, model: LinearModel) -> "DampedOscillator":
        """Return the same motion as that of another linear model, given by its β, ω₀, k and γ."""
        shared = {
            key: value
            for key, value in model.applying_values().items()
            if key in LinearModel.declarations() or key == "start"
        }
        process = model.constant_process
        coefficients = {name: getattr(process, name) for name in ("beta", "omega0", "k", "gamma")}
        return cls(**(shared | coefficients))

    def coefficients(self) -> Process:
        return Process(beta=self.beta, omega0=self.omega0, k=self.k)
