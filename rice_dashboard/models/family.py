"""A family: one model at several values of a parameter, or stretched in time by several factors."""

from collections.abc import Sequence

from rice_dashboard.arguments import positive
from rice_dashboard.models.model import Model
from rice_dashboard.parameters.numbers import require_size

TIME = "time"  # In place of a key, this stands for all the time scales together.
_USUAL_FACTORS = (0.1, 1, 10)


def stretched(model: Model, factor: float) -> Model:
    """Return the model whose motion is that of this one, slowed down by a factor at the same k."""
    require_size("A factor of time", positive("A factor of time", factor))
    model = model.for_simulation()
    changes = {}
    for key, declaration in model.numbers().items():
        if declaration.time_power is None:
            raise ValueError(
                f"To stretch a process in time, each parameter needs a time_power, but {key} "
                "declares none. Vary a single parameter instead."
            )
        changes[key] = model[key] * factor**declaration.time_power
    return model.replace(**changes)


def family_of(model: Model, key: str, values: Sequence[float], end: float) -> dict[float, Model]:
    """Return the members of a family by their values of `key`, for a time range up to `end`.

    Without `values`, they have a tenth of the present value, that value, and ten times it.
    """
    if not values:
        present = 1.0 if key == TIME else model[key] or model.typical_size(key, end)
        values = [float(f"{present * factor:.12g}") for factor in _USUAL_FACTORS]
    if key == TIME:
        return {factor: stretched(model, factor) for factor in values}
    return {value: model.replace(**{key: value}) for value in values}
