"""How much a server takes on. Its operator sets each limit with a variable like RICE_MAX_BINS."""

import os
import re
from dataclasses import dataclass, fields
from functools import cache

from rice_dashboard.arguments import shown, whole


def _briefly(count: float) -> str:
    """Write a large count as 1e13."""
    return re.sub(r"e\+0?", "e", f"{count:.3g}")


@dataclass(frozen=True)
class Capacity:
    trajectories: int = 10**9
    levels: int = 8
    bins: int = 1000
    steps: int = 10**13  # of all trajectories and levels on a page. A core takes 1e9 a second.
    megabytes: int = 1000  # of the files that all visitors have open
    memory: int = 2800  # in megabytes, of all open records and the work on them

    def __str__(self) -> str:
        return (
            f"This server simulates up to {self.trajectories:,} trajectories, {self.levels} "
            f"levels, {self.bins:,} bins and {_briefly(self.steps)} steps in all."
        )

    def require(self, name: str, asked: float, remedy: str) -> None:
        """Refuse more of something than the field of that name allows."""
        allowed = getattr(self, name)
        if asked <= allowed:
            return
        write = _briefly if name == "steps" else "{:,}".format
        raise ValueError(
            f"This server simulates up to {write(allowed)} {name}, "
            f"but this takes {write(asked)}. {remedy}"
        )


_HIGHEST = Capacity(
    trajectories=10**15, levels=64, bins=100_000, steps=10**30, megabytes=10**7, memory=10**7
)


def _from_environment(name: str) -> int:
    variable = f"RICE_MAX_{name.upper()}"
    text = os.environ.get(variable, "").strip()
    if not text:
        return getattr(Capacity, name)
    try:
        value = float(text)
    except ValueError:
        raise ValueError(
            f"{variable} must be a number, but it is {shown(text)}. Give one such as 1e6."
        ) from None
    return whole(variable, value, 1, getattr(_HIGHEST, name))


@cache
def capacity() -> Capacity:
    return Capacity(**{field.name: _from_environment(field.name) for field in fields(Capacity)})


def most_in_a_link(name: str) -> int:
    """Return the most that a scenario may hold.

    A server that simulates less than the default still draws the theory of every link.
    """
    return max(getattr(Capacity, name), getattr(capacity(), name))
