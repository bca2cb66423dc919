"""A stationary Gaussian process that is given by its spectrum, alone or through an oscillator."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

from rice_dashboard.models import common
from rice_dashboard.models.model import Changes, Model, Motion
from rice_dashboard.notation.numbers import number, quantity, rounded
from rice_dashboard.notation.terms import Term
from rice_dashboard.parameters.choices import Choice
from rice_dashboard.parameters.numbers import (
    NOT_NEGATIVE,
    POSITIVE,
    Bounds,
    Number,
    log_slider,
    require_size,
)
from rice_dashboard.parameters.tables import Points, Table
from rice_dashboard.processes.spectrum import Spectrum

_STANDARD_GRAVITY = 9.80665  # m/s² in one g
_PERIODS_IN_VIEW = 20
# This is the screening test of the US Navy's NAVMAT P-9492, in Hz and g²/Hz.
_NAVMAT = Points((20.0, 80.0, 350.0, 2000.0), (0.01, 0.04, 0.04, 0.007))
_UNITS = {"m": "m", "g": "g", "acceleration": "m/s²", "other": ""}
_UNITS_OF_DISPLACEMENT = {"m": "m·s²", "g": "m", "acceleration": "m", "other": ""}

_DEVIATION = Term("σₓ", "The rms value of X: the root of the area under its spectrum.")
_MEAN_PERIOD = Term("mean period", "The mean time between two upcrossings of 0.")
_INPUT_DEVIATION = Term("input rms", "The rms value of the spectrum that drives the oscillator.")


def _only_for(*shapes: str) -> Callable[[Model], str]:
    return lambda model: "" if model["shape"] in shapes else f"the shape {model['shape']}"


def _no_oscillator(model: Model) -> str:
    return "a spectrum without a response" if model["response"] == "none" else ""


def _number(default: float, shape: str, **declaration: Any) -> Number:
    return Number(
        default, can_vary=False, excluded_by=_only_for(shape), precedence=12, **declaration
    )


class _Call(NamedTuple):
    """A call of `Spectrum` or of one of its methods. It gives both the process and its script."""

    method: str
    arguments: dict[str, Any]

    def __str__(self) -> str:
        written = ", ".join(f"{name}={value!r}" for name, value in self.arguments.items())
        return f".{self.method}({written})" if self.method else f"({written})"


class GivenSpectrum(Model):
    key = "spectrum"
    title = "Any spectrum"
    summary = "A steady random signal, such as a sea or a vibration, known by its spectrum S(f)."
    has_own_scale = True

    shape = Choice(
        "jonswap",
        choices={
            "jonswap": "JONSWAP, a wind sea",
            "band": "A flat band",
            "gaussian": "A Gaussian covariance",
            "table": "A table",
        },
        label="Shape",
        doc="How the variance is spread over the frequencies.",
        precedence=11,
    )
    hs = _number(
        8.0,
        "jonswap",
        symbol="Hₛ",
        label="significant height",
        short_label="wave height",
        unit="m",
        doc="Four times the rms height of the surface.",
        bounds=POSITIVE,
        slider=(0.25, 20, 0.25),
    )
    tp = _number(
        12.0,
        "jonswap",
        symbol="Tₚ",
        label="peak period",
        unit="s",
        doc="The period at which the spectrum is highest.",
        bounds=POSITIVE,
        slider=(0.5, 25, 0.25),
    )
    peakedness = _number(
        3.3,
        "jonswap",
        symbol="γ",
        label="peak factor",
        doc="How sharp the peak is. At 1 this is the Pierson–Moskowitz spectrum.",
        bounds=Bounds(1, 100),
        slider=(1, 10, 0.1),
    )
    cutoff = _number(
        0.0,
        "jonswap",
        symbol="fₘₐₓ",
        label="cut-off, 0 for none",
        short_label="cut-off",
        unit="Hz",
        doc="The frequency above which the density is 0. Without one, maxima cannot be counted.",
        bounds=NOT_NEGATIVE,
        slider=log_slider(0.1, 10),
        optional=True,
    )
    band_low = _number(
        0.0,
        "band",
        symbol="f₁",
        label="lower end",
        unit="Hz",
        doc="The frequency at which the band starts.",
        bounds=NOT_NEGATIVE,
        slider=(0, 2, 0.01),
    )
    band_high = _number(
        1.0,
        "band",
        symbol="f₂",
        label="upper end",
        unit="Hz",
        doc="The frequency at which the band ends.",
        bounds=POSITIVE,
        slider=log_slider(0.1, 10),
    )
    correlation_time = _number(
        1.0,
        "gaussian",
        symbol="τ",
        label="correlation time",
        unit="s",
        doc="The time in which the signal forgets itself. Its covariance is a Gaussian this wide.",
        bounds=POSITIVE,
        slider=log_slider(0.1, 10),
    )
    rms = common.rms(excluded_by=_only_for("band", "gaussian"))
    table = Table(
        _NAVMAT,
        label="Rows of frequency (Hz) and density",
        doc="A frequency in Hz and the one-sided density per Hz, in each row.",
        excluded_by=_only_for("table"),
        precedence=12,
    )
    interpolation = Choice(
        "linear",
        choices={"linear": "straight on linear axes", "loglog": "straight on log-log axes"},
        label="Lines between the rows",
        doc="The breakpoints of a vibration test mean log-log, and a measured spectrum linear.",
        excluded_by=_only_for("table"),
        precedence=12,
    )
    unit = Choice(
        "m",
        choices={"m": "m", "g": "g", "acceleration": "m/s²", "other": "another"},
        label="Unit of the signal",
        doc="The density is in the square of this unit, per Hz.",
        excluded_by=_only_for("band", "gaussian", "table"),
        precedence=12,
    )
    response = Choice(
        "none",
        choices={
            "none": "None",
            "acceleration": "Shaken at its base",
            "displacement": "Driven by this force",
        },
        label="Oscillator",
        doc="Drive an oscillator with this spectrum, by its base or by a force per unit mass.",
        precedence=13,
    )
    frequency = common.frequency(excluded_by=_no_oscillator)
    damping_ratio = common.damping_ratio(excluded_by=_no_oscillator)

    presets_label = "Spectrum"
    presets: ClassVar[dict[str, Changes]] = {
        "A storm at sea": {
            "shape": "jonswap",
            "hs": 8.0,
            "tp": 12.0,
            "peakedness": 3.3,
            "cutoff": 0.0,
            "response": "none",
        },
        "The NAVMAT vibration test": {
            "shape": "table",
            "table": _NAVMAT,
            "interpolation": "loglog",
            "unit": "g",
            "response": "none",
        },
        "Rice’s band": {
            "shape": "band",
            "band_low": 0.0,
            "band_high": 1.0,
            "rms": 1.0,
            "unit": "m",
            "response": "none",
        },
    }

    @classmethod
    def storm(cls) -> Changes:
        """Return all the keys that show the first preset, whatever was shown before."""
        return {"process": cls.key} | cls.presets["A storm at sea"] | cls().fitted_view()

    @property
    def motion(self) -> Motion:
        return Motion.SPECTRAL

    @property
    def _unit_key(self) -> str:
        return self.unit if self.has("unit") else "m"

    @property
    def input_unit(self) -> str:
        return _UNITS[self._unit_key]

    def unit_of(self, key: str, declared: str) -> str:
        if key == "u" and self.response == "displacement":
            return _UNITS_OF_DISPLACEMENT[self._unit_key]
        return self.input_unit if key in ("u", "rms") else declared

    def _input_call(self) -> _Call:
        # A displacement comes out in metres only if the force per mass is in m/s².
        is_converted = self.response == "displacement" and self._unit_key == "g"
        factor = _STANDARD_GRAVITY if is_converted else 1.0
        rms = factor * self.rms
        if self.shape == "jonswap":
            sea = {"hs": self.hs, "tp": self.tp, "gamma": self.peakedness}
            return _Call("jonswap", sea | {"cutoff": self.cutoff or None})
        if self.shape == "band":
            return _Call("band", {"low": self.band_low, "high": self.band_high, "rms": rms})
        if self.shape == "gaussian":
            return _Call("gaussian", {"time": self.correlation_time, "rms": rms})
        density = [factor**2 * value for value in self.table.y]
        columns = {"frequency": list(self.table.x), "density": density}
        return _Call("", columns | {"interpolation": self.interpolation})

    def _response_call(self) -> _Call:
        omega0 = math.tau * self.frequency
        oscillator = {"beta": 2 * self.damping_ratio * omega0, "omega0": omega0}
        return _Call("response", oscillator | {"output": self.response})

    @cached_property
    def input_spectrum(self) -> Spectrum:
        """The spectrum before the oscillator, if there is one."""
        method, arguments = self._input_call()
        return getattr(Spectrum, method)(**arguments) if method else Spectrum(**arguments)

    @cached_property
    def spectrum(self) -> Spectrum:
        if self.response == "none":
            return self.input_spectrum
        return self.input_spectrum.response(**self._response_call().arguments)

    @cached_property
    def deviation(self) -> float:
        return math.sqrt(self.spectrum.moment(0))

    @cached_property
    def mean_period(self) -> float:
        return self.deviation / math.sqrt(self.spectrum.moment(2))

    def process(self, end: float) -> Spectrum:
        return self.spectrum

    def check(self, end: float) -> None:
        if self.shape == "band" and self.band_low >= self.band_high:
            raise ValueError(
                f"band_high must be above band_low = {self.band_low:g}, but it is "
                f"{self.band_high:g}. Widen the band."
            )
        require_size("The rms value", self.deviation)
        require_size("The mean period", self.mean_period)

    def python_text(self) -> str:
        response = "" if self.response == "none" else str(self._response_call())
        return f"rd.Spectrum{self._input_call()}{response}"

    def equation(self) -> tuple[str, str]:
        return r"\sigma_x^2", r"\textstyle\int S(f)\,df"

    def typical_size(self, key: str, end: float) -> float:
        sizes = {"cutoff": 3 / self.tp, "band_low": self.band_high / 2}
        return rounded(sizes.get(key, self.deviation), 1)

    def fitted_view(self) -> Changes:
        end = rounded(_PERIODS_IN_VIEW * self.mean_period, 1)
        return {"t_min": 0.0, "t_max": end, "u": (rounded(2 * self.deviation, 2),)}

    def with_choice(self, key: str, value: Any) -> Changes:
        """Until the visitor gives a table it is NAVMAT's, which has its own axes and unit."""
        if (key, value) == ("shape", "table") and self.table == _NAVMAT:
            return {key: value, "interpolation": "loglog", "unit": "g"}
        return {key: value} if key in ("shape", "response") else {}

    def constant_coefficients(self) -> dict[str, float]:
        return {}

    def derived_values(self) -> dict[str, str]:
        values: dict[str, str] = {
            _DEVIATION: quantity(self.deviation, self.unit_of("u", "m"), always=True),
            _MEAN_PERIOD: quantity(self.mean_period, "s", always=True),
        }
        if self.response == "acceleration":
            rms = math.sqrt(self.input_spectrum.moment(0))
            values[_INPUT_DEVIATION] = f"{number(rms)} {self.input_unit}"
        return values

    def caveat(self) -> str:
        if self.has("table") and not self.table.fit_a_link:
            return "This table is too long for a link, which will ask for it again."
        return ""
