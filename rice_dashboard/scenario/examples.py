"""Ready-made scenarios for what lies beyond the paper."""

from dataclasses import replace
from typing import Any

from rice_dashboard.scenario.rules import LOOK
from rice_dashboard.scenario.scenario import KEYS, Scenario

_Keys = dict[str, Any]
_REST: _Keys = {"y0": 0.0, "show": ("total",)}
_KEPT = (*LOOK, "lesson", "step", "reveal", "pin", "view", "topic", "trajectories", "seed")
_KEYS: dict[str, _Keys] = {
    "Coloured noise": {
        "beta": 0.5,
        "y0": 0.0,
        "u": (0.5,),
        "show": ("total",),
        "noise_time": 1.0,
        "t_max": 20.0,
    },
    "Maxima and minima": {
        "beta": 1.0,
        "y0": 1.0,
        "noise_time": 0.2,
        "plots": "extrema",
        "bins": 90,
    },
    "Resonance": _REST
    | {"beta": 0.2, "k": 0.5, "drive": 0.6, "u": (2.5,), "t_max": 50.0, "bins": 200},
    "Ageing damping": _REST | {"beta": 0.1, "ageing": 0.2, "u": (1.5,), "t_max": 60.0},
    "Earthquake": _REST
    | {"beta": 0.4, "omega0": 3.0, "k": 2.0, "burst": 5.0, "u": (0.5, 1.2), "t_max": 25.0},
    "Drifting level": {"beta": 0.5, "start": "stationary", "u": (-3.0,), "drift": 0.2},
    "Stiffening spring": _REST
    | {"process": "duffing", "beta": 0.5, "alpha": 0.2, "u": (0.0, 2.0), "t_max": 40.0}
    | {"mu_axis": "log"},
    "Double well": _REST
    | {"process": "duffing", "beta": 1.5, "k": 0.7, "u": (0.0,), "t_max": 100.0},
}
EXAMPLES = {name: Scenario(**keys) for name, keys in _KEYS.items()}


def example_keys(name: str) -> _Keys:
    """All that an example sets. The tab, the look and the precision stay as they are."""
    return {key: getattr(EXAMPLES[name], key) for key in KEYS if key not in _KEPT}


def with_example(s: Scenario, name: str) -> Scenario:
    return replace(s, **example_keys(name))


def example_of(s: Scenario) -> str:
    return next(
        (
            name
            for name in EXAMPLES
            if all(getattr(s, k) == v for k, v in example_keys(name).items())
        ),
        "",
    )
