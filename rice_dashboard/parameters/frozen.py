"""A set of declared parameters with their values, which never changes."""

from collections.abc import Iterable, Mapping
from functools import cache, cached_property, partial
from typing import Any, Self

import param

from rice_dashboard.parameters.declaration import Declaration


@cache
def _declarations_in(cls: type) -> dict[str, Declaration]:
    found: dict[str, Declaration] = {}
    for ancestor in cls.__mro__:
        for key, attribute in vars(ancestor).items():
            if isinstance(attribute, Declaration):
                found.setdefault(key, attribute)
    return found


class Frozen(param.Parameterized):
    """Every value is checked when it is given, and a change makes a new object with `replace`.

    Two are equal if their values are, so they can be the keys of a cache.
    """

    def __init__(self, **values: Any) -> None:
        changed = {}
        for key, value in values.items():
            declaration = self.declaration(key)
            if value is not declaration.default:
                value = declaration.checked(value)
                if value != declaration.default:
                    changed[key] = value
        own = self.declarations()
        super().__init__(**{key: value for key, value in changed.items() if key in own})
        self._changed = changed

    @classmethod
    def declarations(cls) -> Mapping[str, Declaration]:
        """Return the parameters as they stand in the class's body, then those that it inherits."""
        return _declarations_in(cls)

    @classmethod
    def declaration(cls, key: str) -> Declaration:
        return cls.declarations()[key]

    def __getitem__(self, key: str) -> Any:
        if key in self._changed:
            return self._changed[key]
        return self.declaration(key).default

    def values_of(self, keys: Iterable[str]) -> dict[str, Any]:
        return {key: self[key] for key in keys}

    def changed_values(self) -> dict[str, Any]:
        """Return the values that differ from their defaults."""
        return dict(self._changed)

    def replace(self, **changes: Any) -> Self:
        return type(self)(**(self._changed | changes))

    def excluded_by(self, key: str) -> str:
        """Return what keeps a parameter from applying, such as "the auto method", if anything."""
        rule = self.declaration(key).excluded_by
        return rule(self) if rule else ""

    def has(self, key: str) -> bool:
        """Return whether a parameter applies. One that does not keeps its value, to no effect."""
        return not self.excluded_by(key)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and other._changed == self._changed

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((type(self), frozenset(self._changed.items())))

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), **self._changed), ()

    def __repr__(self) -> str:
        arguments = ", ".join(f"{key}={value!r}" for key, value in self._changed.items())
        return f"{type(self).__name__}({arguments})"

    __str__ = __repr__
