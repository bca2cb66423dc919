"""Parts of the page that are there only for some scenarios."""

from collections.abc import Callable
from typing import Any

import panel as pn

from rice_dashboard.dashboard.store import Store
from rice_dashboard.scenario.scenario import Scenario


def shown(store: Store, condition: Callable[[Scenario], Any], view: Any) -> Any:
    view.visible = bool(condition(store.scenario))
    store.param.watch(
        lambda event: setattr(view, "visible", bool(condition(event.new))), "scenario", precedence=3
    )
    return view


def lazy(build: Callable[[], Any], **options: Any) -> Any:
    """A part of the page that is only built when it is first made visible."""

    def fill(*_: Any) -> None:
        if box.visible and not box.objects:
            box.objects = [build()]

    box = pn.Column(**options)
    box.param.watch(fill, "visible")
    fill()
    return box


def when(
    store: Store, condition: Callable[[Scenario], Any], build: Callable[[], Any], **options: Any
) -> Any:
    return shown(store, condition, lazy(build, visible=False, **options))
