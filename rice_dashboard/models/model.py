"""What a model declares, and what it can be asked."""

from enum import Enum
from functools import cached_property
from typing import Any, ClassVar

from rice_dashboard.parameters.frozen import Frozen
from rice_dashboard.parameters.numbers import Number
from rice_dashboard.processes.kinds import AnyProcess
from rice_dashboard.processes.levels import Level

Changes = dict[str, Any]  # These are keys of a link, each with a new value.


class Motion(Enum):
    """A kind of process. Its value names the topic of the Theory tab that explains it."""

    LINEAR = "rice"
    RESET = "resetting"
    SPECTRAL = "spectrum"
    NONLINEAR = "duffing"


class Model(Frozen):
    """An entry of the Process menu, with values for its parameters.

    A subclass declares its parameters in its body, in the order of the sidebar. Most models have
    a linear force, and start from `LinearModel`, which supplies nearly all of this.
    """

    key: ClassVar[str]
    """Its name in a link, as in process=damped."""

    title: ClassVar[str]
    """Its name in the menu."""

    summary: ClassVar[str] = ""
    """What it describes, in a sentence for the help on its equation."""

    has_own_scale: ClassVar[bool] = False
    """Whether its lengths and times are far from 1. They are then written with their units, and
    start afresh when the visitor moves between this model and another. Such a model also needs
    `first_values`, `fitted_view` and `typical_size`."""

    first_values: ClassVar[Changes] = {}
    """For a model with its own scale, where it starts before `fitted_view` is applied."""

    examples: ClassVar[dict[str, Changes]] = {}
    """Ready-made scenarios for the Example menu, as changes to the defaults."""

    opening_changes: ClassVar[Changes] = {}
    """What the Process menu changes from the defaults, so as to show the model at its best."""

    presets: ClassVar[dict[str, Changes]] = {}
    """Named values of its parameters, for a menu that is labelled `presets_label`."""

    presets_label: ClassVar[str] = "Preset"

    @property
    def motion(self) -> Motion:
        """The kind of its process, which decides what the tabs can show of it."""
        raise NotImplementedError

    @property
    def is_linear(self) -> bool:
        """Whether its process is a linear `Process`, to which all of the paper's formulas apply."""
        return self.motion is Motion.LINEAR

    def unit_of(self, key: str, declared: str) -> str:
        """Return the unit of a key, which is the declared one unless X is no length in metres."""
        return declared

    def process(self, end: float) -> AnyProcess:
        """Build the process. Whatever depends on time in it is followed up to the time `end`."""
        raise NotImplementedError

    def python_text(self) -> str:
        """Return an expression for the same process, in a script that has `rd` and `math`."""
        raise NotImplementedError

    def equation(self) -> tuple[str, str]:
        """Return the two sides of the equation of motion, in LaTeX."""
        raise NotImplementedError

    def check(self, end: float) -> None:
        """Raise a `ValueError` if the values do not go together, or with a time range to `end`.

        This runs on the server's thread at every move of a slider, so it must be quick.
        """
        self.process(end)

    @cached_property
    def depends_on_time(self) -> bool:
        """Whether a coefficient or the levels change with time."""
        return False

    def level(self, level: float | str, end: float) -> Level:
        """Return one of a scenario's levels, as it moves up to the time `end`."""
        return level

    def level_text(self, level: float | str) -> str:
        """Return an expression for `level`, for a script."""
        return repr(level)

    def for_simulation(self) -> "Model":
        """Return the model that is simulated in place of this one, with the very same motion."""
        return self

    def typical_size(self, key: str, end: float) -> float:
        """Return a size for a parameter that is now 0, to scale its slider or its family.

        This is asked for the inherited parameters too, such as `noise_time`, and for the level `u`.
        """
        return 1.0

    def fitted_view(self) -> Changes:
        """Return a time range and a level that suit a model with its own scale."""
        return {}

    def with_choice(self, key: str, value: Any) -> Changes:
        """Return all that changes with a choice that alters the scale of the motion.

        The page then fits the view afresh. For any other choice the result is empty.
        """
        return {}

    def with_preset(self, name: str) -> Changes:
        """Return the changes that a preset makes, before `fitted_view` is applied."""
        return self.presets[name]

    def constant_coefficients(self) -> dict[str, float]:
        """Return those of beta, omega0, k, gamma, x0 and y0 that the process has, for a table."""
        return {key: self[key] for key in self.numbers()}

    def derived_values(self) -> dict[str, str]:
        """Return the quantities that follow from the parameters, for a card below the sliders."""
        return {}

    def caveat(self) -> str:
        """Return a remark on where the model stops describing the real thing, for every tab."""
        return ""

    def excluded_by(self, key: str) -> str:
        if key not in self.declarations():
            return f"the {self.key} process"
        return super().excluded_by(key)

    def applying_values(self) -> Changes:
        """Return the values of the parameters that apply."""
        return {key: self[key] for key in self.declarations() if self.has(key)}

    def numbers(self) -> dict[str, Number]:
        """Return the declarations of the numeric parameters that apply."""
        return {
            key: declaration
            for key, declaration in self.declarations().items()
            if isinstance(declaration, Number) and self.has(key)
        }

    def has_effect(self, key: str) -> bool:
        """Return whether changing a parameter would change the motion."""
        if not self.has(key):
            return False
        declaration = self.declaration(key)
        if isinstance(declaration, Number) and declaration.goes_with:
            return self.uses(declaration.goes_with)
        return True

    def uses(self, key: str) -> bool:
        """Return whether a parameter applies and, if it is an optional one, is switched on."""
        if not self.has(key):
            return False
        declaration = self.declaration(key)
        if not isinstance(declaration, Number):
            return True
        if declaration.goes_with:
            return self.uses(declaration.goes_with)
        return not declaration.optional or self[key] != 0
