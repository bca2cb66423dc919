"""Everything that the page shows, in one frozen value."""

from functools import lru_cache
from typing import Any

import numpy as np

from rice_dashboard.arguments import Array, shown, suggestion
from rice_dashboard.models.family import family_of
from rice_dashboard.models.menu import model_parameters, models_by_key
from rice_dashboard.models.model import Changes, Model
from rice_dashboard.parameters.declaration import Declaration, Role
from rice_dashboard.scenario.keys import ViewKeys


@lru_cache(maxsize=256)
def _checked_model(kind: type[Model], end: float, **values: Any) -> Model:
    """Most changes to a scenario leave its model as it was, which is then not checked again."""
    model = kind(**values)
    model.check(end)
    return model


class Scenario(ViewKeys):
    """The state of a view: a value for each key of a link.

    The keys of `ViewKeys` are attributes, as in `scenario.t_max`. Any key, a model's included, can
    be read as `scenario["beta"]`. A value that the chosen model lacks is kept for when the visitor
    returns to a model that has it, but has no effect.

    A scenario is checked when it is made, so one that exists can be drawn. It knows no physics:
    that is in its `model`, and `scenario/processes.py` builds the process from the two.
    """

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)
        if not 0 <= self.t_min < self.t_max * (1 - 1e-9):
            raise ValueError(
                f"The time range must run forward from 0 or later, but it is {shown(self.t_min)} "
                f"to {shown(self.t_max)}. Make t_max larger than t_min."
            )
        if self.from_t and self.to_t and not self.from_t < self.to_t * (1 - 1e-9):
            raise ValueError(
                f"The time range must run forward, but it is {shown(self.from_t)} to "
                f"{shown(self.to_t)}. Make to_t larger than from_t."
            )
        kind = models_by_key()[self.process]
        declared = kind.declarations()
        own = {key: value for key, value in self.changed_values().items() if key in declared}
        self.model = _checked_model(kind, self.t_max, **own)
        if self.values and self.has("values"):
            for member in family_of(self.model, self.vary, self.values, self.t_max).values():
                _checked_model(type(member), self.t_max, **member.changed_values())

    @classmethod
    def declaration(cls, key: str) -> Declaration:
        view_keys = cls.declarations()
        if key in view_keys:
            return view_keys[key]
        if key in model_parameters():
            return model_parameters()[key]
        remedy = suggestion(key, link_keys()) or "Declare it in a model, or in scenario/keys.py."
        raise KeyError(f"A key must be declared, but {key!r} is not. {remedy}")

    def excluded_by(self, key: str) -> str:
        if key in self.declarations():
            return super().excluded_by(key)
        return self.model.excluded_by(key)

    def unit_of(self, key: str) -> str:
        """Return the unit of a key. That of the level `u` is the unit of X."""
        return self.model.unit_of(key, self.declaration(key).unit)

    def look(self) -> Changes:
        """Return the values that are the visitor's own, and outlast a figure or a lesson."""
        return self.values_of(keys_with_role(Role.LOOK))

    def simulation_spec(self, model: Model | None = None) -> "Scenario":
        """Return the scenario of one process, with only the keys that its simulation depends on.

        Scenarios with equal specs share one simulation. The process is this scenario's own, unless
        another `model` is given, such as a member of its family.
        """
        model = (self.model if model is None else model).for_simulation()
        settings = {
            key: value
            for key, value in self.changed_values().items()
            if key in self.declarations()
            and self.declaration(key).role is Role.SIMULATION
            and self.has(key)
        }
        return Scenario(**(settings | model.applying_values() | {"process": model.key}))

    @property
    def span(self) -> tuple[float, float]:
        """The time range that is shown. A log axis cannot start at 0, and covers three decades."""
        if self.t_axis == "log" and self.t_min == 0:
            return self.t_max / 1000, self.t_max
        return self.t_min, self.t_max

    def times(self, count: int, end: float | None = None) -> Array:
        """Return times that are evenly spaced along the axis, up to its end or to `end`."""
        spaced = np.geomspace if self.t_axis == "log" else np.linspace
        return spaced(self.span[0], end or self.t_max, count)

    @property
    def edges(self) -> Array:
        """The edges of the time bins."""
        return self.times(self.bins + 1)

    @property
    def centres(self) -> Array:
        """The middles of the time bins, as they are seen on the axis."""
        return self.times(2 * self.bins + 1)[1::2]


def link_keys() -> list[str]:
    """Return every key of a link, in the order in which a link lists them."""
    view_keys = list(Scenario.declarations())
    for key in model_parameters():
        if key in view_keys:
            raise TypeError(
                f"A model needs keys of its own, but {key} is declared in scenario/keys.py "
                "already. Give the model's parameter another name."
            )
    after_process = view_keys.index("process") + 1
    return [*view_keys[:after_process], *model_parameters(), *view_keys[after_process:]]


def keys_with_role(role: Role) -> list[str]:
    """Return those of the keys that belong to no model."""
    return [key for key, declared in Scenario.declarations().items() if declared.role is role]


def defaults_of(*keys: str) -> Changes:
    return {key: Scenario.declaration(key).default for key in keys}
