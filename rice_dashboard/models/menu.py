"""The models of the Process menu, and the parameters that they have between them."""

from collections.abc import Mapping
from functools import cache

from rice_dashboard.models.acceleration import RandomAcceleration
from rice_dashboard.models.brownian import BrownianMotion
from rice_dashboard.models.damped import DampedOscillator
from rice_dashboard.models.duffing import DuffingOscillator
from rice_dashboard.models.model import Model
from rice_dashboard.models.particle import ParticleInFluid
from rice_dashboard.models.rated import RatedOscillator
from rice_dashboard.models.spectrum import GivenSpectrum
from rice_dashboard.models.undamped import UndampedOscillator
from rice_dashboard.parameters.declaration import Declaration

# A model is registered by its entry here. This is the order of the menu.
MODELS: list[type[Model]] = [
    RandomAcceleration,
    BrownianMotion,
    DampedOscillator,
    RatedOscillator,
    UndampedOscillator,
    ParticleInFluid,
    DuffingOscillator,
    GivenSpectrum,
]


def models_by_key() -> dict[str, type[Model]]:
    models: dict[str, type[Model]] = {}
    for model in MODELS:
        if model.key in models or model.key != model.key.lower():
            raise TypeError(
                f"Each model needs a key of its own, in lower case, but {model.__name__} has "
                f"{model.key!r}. Give it another."
            )
        models[model.key] = model
    return models


def model_parameters() -> Mapping[str, Declaration]:
    """Return the parameters of all the models by their keys, in the order of a link."""
    return _parameters_of(tuple(MODELS))


def is_shared(key: str) -> bool:
    """Return whether more than one model has a parameter."""
    return len([model for model in MODELS if key in model.declarations()]) > 1


def _meaning(declaration: Declaration) -> dict[str, object]:
    """Return all that is declared, except for where and when a model shows it."""
    meaning = vars(declaration) | {"default": declaration.default, "doc": declaration.doc}
    del meaning["group"], meaning["excluded_by"]
    return meaning | {"kind": type(declaration), "label": declaration.label}


@cache
def _parameters_of(models: tuple[type[Model], ...]) -> dict[str, Declaration]:
    parameters: dict[str, Declaration] = {}
    for model in models:
        for key, declaration in model.declarations().items():
            if key != key.lower():
                raise TypeError(
                    f"A key must be in lower case, since links are read so, but {model.__name__} "
                    f"declares {key}. Spell out its name, and give the letter as its symbol."
                )
            if _meaning(parameters.setdefault(key, declaration)) != _meaning(declaration):
                raise TypeError(
                    f"A key has one meaning in every link, but {model.__name__} declares {key} "
                    "otherwise than an earlier model. Choose another key, or share one "
                    "declaration through models/common.py."
                )
    in_order = sorted(parameters.values(), key=lambda declaration: declaration.precedence or 0)
    return {declaration.name: declaration for declaration in in_order}
