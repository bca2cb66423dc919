"""The groups of a scenario's keys, and the values that each may take."""

from collections.abc import Mapping
from typing import Any

from rice_dashboard.arguments import finite, not_negative, one_of, positive, shown, whole
from rice_dashboard.processes.duffing import HOPS
from rice_dashboard.processes.levels import DIRECTIONS, EXTREMA, MEANS, as_level
from rice_dashboard.scenario.capacity import most
from rice_dashboard.simulation.ensemble import METHODS

PARTICLE = ("radius", "density", "viscosity", "temperature", "stiffness")
BEYOND = ("noise_time", "drive", "drive_omega", "ageing", "burst", "drift")  # the paper
_LINEAR = ("gamma", "noise_time", "drive", "drive_omega", "burst", "drift", "method", "dt")
# The keys that only some processes have.
PROCESSES = {
    "acceleration": ("k", *_LINEAR),
    "brownian": ("k", "beta", "ageing", *_LINEAR),
    "damped": ("k", "beta", "omega0", "start", "ageing", *_LINEAR),
    "undamped": ("k", "omega0", *_LINEAR),
    "particle": (*PARTICLE, "start", "ageing", *_LINEAR),
    "duffing": ("k", "beta", "alpha", "cubic"),
}
PARAMETERS = ("beta", "omega0", "k", *PARTICLE, "y0", "x0", "gamma", *BEYOND, "alpha", "cubic")
_WIDER = ("coloured", "extrema", "changing", "duffing")
CHOICES = {
    "process": tuple(PROCESSES),
    "start": ("fixed", "thermal", "stationary"),
    "vary": ("auto", "none", "time", *PARAMETERS),
    "method": METHODS,
    "t_axis": ("linear", "log"),
    "mu_axis": ("linear", "log"),
    "plots": ("all", "paths", "intensity", "extrema", "count"),
    "collapse": ("off", "on"),
    "tau": ("auto", "tau1", "tau2", "period", "noise"),
    "compensate": ("none", "t", "sqrt-t"),
    "s_axis": ("log", "linear"),
    "strip": ("residuals", "exponent"),
    "topic": (
        "rice",
        "gaussian",
        "moments",
        "spread",
        "long-time",
        "means",
        "corrections",
        *_WIDER,
    ),
    "sides": ("one", "two"),
    "detail": ("overview", "return", "passage", "counts"),
    "part": ("rates", "sampling", "fit", "table"),
    "view": ("crossings", "scaling", "risk", "data", "theory"),
    "theme": ("light", "dark"),
    "reveal": ("off", "on"),
    "present": ("off", "on"),
}
SUBSETS = {"show": DIRECTIONS, "overlay": ("limit", "long-time", "printed")}
WHOLE = {
    "trajectories": (1, most("trajectories")),
    "seed": (0, 2**64),
    "bins": (2, most("bins")),
    "figure": (0, 16),
}
WHOLE |= {"paths": (1, 500), "step": (1, 100)}
NUMBERS = (*PARAMETERS, "t_min", "t_max", "dt", "s_max", "t")
_RULES = dict.fromkeys(("t_max", "dt", "s_max", "t"), positive)
_RULES |= dict.fromkeys(("noise_time", "drive_omega", "burst"), not_negative)
LOOK = ("theme", "present")  # which no figure, example or lesson changes
PINNED = (
    "process",
    *PARAMETERS,
    "start",
    "u",
    "vary",
    "values",
)  # what a pin keeps; the rest follows the page
MAX_CURVES = most("levels")
SMALLEST, LARGEST = 1e-30, 1e30  # keeps products such as k²t³ within double precision


def require_size(name: str, value: float) -> None:
    if value and not SMALLEST <= abs(value) <= LARGEST:
        raise ValueError(
            f"The size of {name} must be from {SMALLEST:g} to {LARGEST:g}, but it is {shown(value)}. Use other units."
        )


def require_allowed(values: Mapping[str, Any]) -> None:
    """Each value on its own. Whether they go together is for `Scenario` to say."""
    for key, choices in CHOICES.items():
        one_of(key, values[key], choices)
    for key, span in WHOLE.items():
        whole(key, values[key], *span)
    for key in NUMBERS:
        if (value := values[key]) is not None:
            require_size(key, _RULES.get(key, finite)(key, value))
    if not 1 <= len(values["u"]) <= MAX_CURVES:
        raise ValueError(
            f"u takes 1 to {MAX_CURVES} levels, but got {len(values['u'])}. List them like 0, 1, mean."
        )
    for level in values["u"]:  # a link cannot name the last two: a sheet asks for them
        as_level(level, names=(*MEANS, EXTREMA, HOPS))
        require_size("a level", 0 if isinstance(level, str) else level)
    for key, items in SUBSETS.items():
        for item in values[key]:
            one_of(key, item, items)
    if not values["show"]:
        raise ValueError("At least one curve must be shown, but none is. Choose total, up or down.")
