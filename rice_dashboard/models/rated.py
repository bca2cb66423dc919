"""The damped oscillator as an engineer knows it: by its frequency, damping ratio and rms value."""

import math
from typing import ClassVar

from rice_dashboard.models import common
from rice_dashboard.models.damped import DampedOscillator
from rice_dashboard.models.linear import LinearModel
from rice_dashboard.models.model import Changes, Model
from rice_dashboard.notation.numbers import number, rounded
from rice_dashboard.notation.terms import Term
from rice_dashboard.parameters.declaration import Group
from rice_dashboard.processes.process import Process, constants

_PERIODS_IN_VIEW = 20
_DIGITS_OF_A_CONVERSION = 6

_DAMPING = Term("β", "The damping rate, 2ζω₀.")
_FREQUENCY = Term("ω₀", "The angular frequency, 2πf₀.")
_NOISE = Term("k", "The strength of the white noise that gives this rms value.")


class RatedOscillator(LinearModel):
    key = "oscillator"
    title = "Oscillator by Hz, damping and rms"
    summary = "A mass on a spring, which noise has long been shaking."
    has_own_scale = True

    frequency = common.frequency()
    damping_ratio = common.damping_ratio()
    rms = common.rms()
    start = common.start(Group.MORE_SETTINGS)

    first_values: ClassVar[Changes] = {"start": "stationary", "y0": 0.0, "t_min": 0.0, "t_max": 1.0}

    @classmethod
    def values_for(cls, process: Process) -> Changes:
        """Return the keys that give a damped oscillator under white noise, once it has settled."""
        beta, omega0, k, _ = constants(process)
        values = {
            "frequency": omega0 / math.tau,
            "damping_ratio": beta / (2 * omega0),
            "rms": k / (omega0 * math.sqrt(2 * beta)),
        }
        changes = {key: rounded(value, _DIGITS_OF_A_CONVERSION) for key, value in values.items()}
        return changes | {"process": cls.key, "start": "stationary"}

    @property
    def has_damping(self) -> bool:
        return True

    def coefficients(self) -> Process:
        settled = Process.oscillator(
            frequency=self.frequency, damping_ratio=self.damping_ratio, rms=self.rms
        )
        return Process(beta=settled.beta, omega0=settled.omega0, k=settled.k)

    def for_simulation(self) -> Model:
        """Simulate it by its coefficients, which are then the columns of its table."""
        return DampedOscillator.equal_to(self)

    def typical_size(self, key: str, end: float) -> float:
        rate = math.tau * self.frequency
        sizes = {"m/s": self.rms * rate, "m/s²": self.rms * rate**2, "s": 1 / rate, "1/s": 1 / end}
        unit = self.declaration(key).unit if key in self.declarations() else "m"
        return rounded(sizes.get(unit, self.rms), 1)

    def fitted_view(self) -> Changes:
        end = rounded(_PERIODS_IN_VIEW / self.frequency, 1)
        return {"t_min": 0.0, "t_max": end, "t": end / 4, "u": (rounded(2 * self.rms, 2),)}

    def derived_values(self) -> dict[str, str]:
        beta, omega0, k, _ = constants(self.constant_process)
        return {
            _DAMPING: f"{number(beta)} /s",
            _FREQUENCY: f"{number(omega0)} rad/s",
            _NOISE: f"{number(k)} m/s³ᐟ²",
        }

    def caveat(self) -> str:
        if not self.noise_time:
            return ""
        return "The rms value is that under white noise. Coloured noise gives a smaller one."
