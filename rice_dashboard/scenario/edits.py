"""What a control does to a scenario. Most set their own key, and a few bring others along."""

from dataclasses import replace
from typing import Any

from .examples import with_example
from .figures import FIGURES
from .particles import with_preset, with_process
from .scenario import Scenario
from .text import parse


def edited(s: Scenario, key: str, value: Any) -> Scenario:
    """`value` may be typed text. "preset" and "example" stand for all the keys of a ready-made particle or scenario."""
    if key in ("preset", "example"):
        return (with_preset if key == "preset" else with_example)(s, value) if value else s
    if isinstance(value, str):
        value = parse(key, value, s.varied)
    if key == "figure" and value in FIGURES:
        return replace(FIGURES[value].scenario, theme=s.theme)
    if key == "process" and value == "duffing" != s.process:  # at the usual values its wells would not show
        return with_example(s, "Double well")
    if key == "process":
        return with_process(s, value)
    along: dict[str, Any] = {"vary": {"values": ()}, "values": {"vary": s.varied}}.get(key, {})  # type: ignore[assignment]
    return replace(s, **along, **{key: value})
