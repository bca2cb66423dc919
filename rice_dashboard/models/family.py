"""A family: one model at several values of a parameter, or stretched in time by several factors."""

from collections.abc import Sequence

from rice_dashboard.arguments import positive
from rice_dashboard.models.damped import DampedOscillator
from rice_dashboard.models.linear import LinearModel
from rice_dashboard.models.model import Model
from rice_dashboard.notation.numbers import rounded
from rice_dashboard.parameters.numbers import require_size

TIME = "time"  # In place of a key, this stands for all the time scales together.
_USUAL_FACTORS = (0.1, 1, 10)


def stretched(model: Model, factor: float) -> Model:
    """Return the model whose motion is that of this one, slowed down by a factor at the same k.

    A model such as a particle does not say how its parameters scale, and is stretched by its
    coefficients instead.
    """
    require_size("A factor of time", positive("A factor of time", factor))
    lacks_a_power = any(number.time_power is None for number in model.numbers().values())
    if lacks_a_power and isinstance(model, LinearModel):
        model = DampedOscillator.equal_to(model)
    changes = {
        key: model[key] * factor**number.time_power
        for key, number in model.numbers().items()
        if number.time_power is not None
    }
    return model.replace(**changes)


def family_of(model: Model, key: str, values: Sequence[float], end: float) -> dict[float, Model]:
    """Return the members of a family by their values of `key`, for a time range up to `end`.

    Without `values`, they have a tenth of the present value, that value, and ten times it.
    """
    if not values:
        present = 1.0 if key == TIME else model[key]
        if present == 0:
            present = model.typical_size(key, end)
        values = [rounded(present * factor, 12) for factor in _USUAL_FACTORS]
    if key == TIME:
        return {factor: stretched(model, factor) for factor in values}
    return {value: model.replace(**{key: value}) for value in values}
