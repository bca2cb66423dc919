"""How much a server takes on. Whoever runs it sets each limit with a variable such as RICE_MAX_BINS."""

import os
import re
from dataclasses import dataclass, fields
from functools import cache

from rice_dashboard.arguments import shown, whole


def _brief(count: float) -> str:
    return re.sub(r"e\+0?", "e", f"{count:.3g}")


@dataclass(frozen=True)
class Capacity:
    trajectories: int = 10**9
    levels: int = 8
    bins: int = 1000
    steps: int = 10**13  # of all trajectories and levels on a page; a core takes about 1e9 a second
    megabytes: int = 1000  # of the files that all visitors have open

    def __str__(self) -> str:
        return (
            f"This server simulates up to {self.trajectories:,} trajectories, {self.levels} levels, "
            f"{self.bins:,} bins and {_brief(self.steps)} steps in all."
        )

    def require(self, name: str, value: float, remedy: str) -> None:
        if value > (most := getattr(self, name)):
            most, asked = (_brief(n) if name == "steps" else f"{n:,}" for n in (most, value))
            raise ValueError(
                f"This server simulates up to {most} {name}, but this takes {asked}. {remedy}"
            )


_HIGHEST = Capacity(10**15, 64, 100_000, 10**30, 10**7)


def _setting(name: str, default: int) -> int:
    variable = f"RICE_MAX_{name.upper()}"
    text = os.environ.get(variable, "").strip()
    try:
        value = float(text) if text else default
    except ValueError:
        raise ValueError(
            f"{variable} must be a number, but it is {shown(text)}. Give one such as 1e6."
        ) from None
    return whole(variable, value, 1, getattr(_HIGHEST, name))


@cache
def capacity() -> Capacity:
    return Capacity(
        *(_setting(field.name, getattr(Capacity, field.name)) for field in fields(Capacity))
    )


def most(name: str) -> int:
    """The most that a scenario may hold. A server that simulates less still draws the theory of every link."""
    return max(getattr(Capacity, name), getattr(capacity(), name))
