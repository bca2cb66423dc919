"""The symbol, name and unit of each quantity, and the prefixes of units."""

from typing import NamedTuple


class Quantity(NamedTuple):
    symbol: str
    name: str
    unit: str


QUANTITIES = {
    "beta": Quantity("β", "damping", "1/s"),
    "omega0": Quantity("ω₀", "frequency", "rad/s"),
    "k": Quantity("k", "noise strength", "m/s³ᐟ²"),
    "radius": Quantity("r", "radius", "m"),
    "density": Quantity("ρ", "density", "kg/m³"),
    "viscosity": Quantity("η", "viscosity", "Pa·s"),
    "temperature": Quantity("T", "temperature", "K"),
    "stiffness": Quantity("κ", "trap stiffness", "N/m"),
    "alpha": Quantity("α", "linear force", "1/s²"),
    "cubic": Quantity("c", "cubic force", "1/m²s²"),
    "noise_time": Quantity("τ", "noise correlation time", "s"),
    "drive": Quantity("F", "driving force", "m/s²"),
    "drive_omega": Quantity("Ω", "driving frequency", "rad/s"),
    "ageing": Quantity("a", "ageing of β", "1/s"),
    "burst": Quantity("tₚ", "peak of a noise burst", "s"),
    "drift": Quantity("v", "drift of the levels", "m/s"),
    "y0": Quantity("y₀", "initial velocity", "m/s"),
    "x0": Quantity("x₀", "initial position", "m"),
    "gamma": Quantity("γ", "constant force", "m/s²"),
    "u": Quantity("u", "last numeric level", "m"),
    "t_min": Quantity("t", "start of the time range", "s"),
    "t_max": Quantity("t", "end of the time range", "s"),
    "t": Quantity("t", "chosen time", "s"),
    "dt": Quantity("dt", "step", "s"),
}
PREFIXES = {"m": -3, "µ": -6, "n": -9, "p": -12, "f": -15}
_LABORATORY = {
    "N/m": {"pn/nm": -3, "pn/µm": -6, "pn/μm": -6, "pn/um": -6, "fn/nm": -6},
    "Pa·s": {"cp": -3},
    "kg/m³": {"kg/m3": 0, "g/cm3": 3, "g/cm³": 3},
}
_PREFIXED = ("m", "s", "m/s", "Pa·s", "N/m")


def prefixed(size: float, unit: str) -> tuple[str, int]:
    """The unit in which a value of this size reads best, and its power of ten. From 0.01 up, it has no prefix."""
    if unit in _PREFIXED and size < 0.01:
        for prefix, power in PREFIXES.items():
            if size >= float(f"1e{power}"):
                return prefix + unit, power
    return unit, 0


def spellings(unit: str) -> dict[str, int]:
    """The powers of ten of a unit as it may be typed, in lower case and without spaces or dots."""
    prefixes = {"": 0} | (PREFIXES | {"u": -6, "μ": -6} if unit in _PREFIXED else {})
    return _LABORATORY.get(unit, {}) | {
        prefix + unit.lower().replace("·", ""): power for prefix, power in prefixes.items()
    }
