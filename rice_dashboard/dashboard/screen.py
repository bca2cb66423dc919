"""The visitor's browser, as the server sees it: a Bokeh document with the plots and a channel.

All else on the page is plain HTML, which goes through the channel. static/connection.js is the
browser's side of it.
"""

import asyncio
import contextlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import panel as pn
from bokeh.core import properties
from bokeh.document import Document
from bokeh.events import ConnectionLost, DocumentReady
from bokeh.model import DataModel
from bokeh.models import Column
from panel.io.state import set_curdoc

from rice_dashboard.charts.live_chart import LiveChart
from rice_dashboard.charts.prepared import PreparedChart
from rice_dashboard.dashboard.downloads import Errand
from rice_dashboard.dashboard.parts.content import RECORD, placed_charts
from rice_dashboard.dashboard.picture import Picture
from rice_dashboard.dashboard.serving import patches
from rice_dashboard.dashboard.serving.precedence import between_actions


class Channel(DataModel):
    """Each property holds the latest message in one direction."""

    to_server: Any = properties.Any()
    to_browser: Any = properties.Any()


@dataclass(frozen=True)
class Listeners:
    """What is called when the browser does something. It is always called on the event loop."""

    on_action: Callable[[dict[str, Any]], None]
    on_ready: Callable[[], None]
    on_disconnected: Callable[[], None]
    on_ended: Callable[[], None]


class Screen:
    """A screen remembers what the browser has, and sends only what has changed.

    All tabs draw on the same few plots. Each is built when it is first needed.
    """

    def __init__(self, document: Document, parts: dict[str, Any]) -> None:
        """The browser gets the first `parts` with the page's HTML."""
        self._document = document
        self._sent = parts
        self._messages = 0
        self._is_ready = False
        self._drawn: Picture | None = None
        self._charts: dict[int, LiveChart] = {}
        self._channel = Channel(name="channel")
        self._holders = [
            Column(name=f"place{place}", sizing_mode="stretch_both") for place in range(RECORD + 1)
        ]
        with document.models.freeze():
            for root in self._channel, *self._holders:
                document.add_root(root)

    def listen(self, listeners: Listeners) -> None:
        """Take the browser's events. Call this on the event loop, with the document locked."""
        loop = asyncio.get_running_loop()

        def soon(function: Callable[..., None], *arguments: Any) -> None:
            # From Bokeh 3.10 the events come in other threads.
            with contextlib.suppress(RuntimeError):  # The loop is closed when the server ends.
                loop.call_soon_threadsafe(function, *arguments)

        # After a lost connection the page offers to reload. If BokehJS connected again by itself,
        # a new session would bring back the link that was first opened, in place of the view.
        self._document.config.update(reconnect_session=False, notify_connection_status=False)
        self._listeners = listeners
        self._channel.on_change("to_server", lambda attr, old, new: soon(listeners.on_action, new))
        self._document.on_event(DocumentReady, lambda event: soon(self._on_ready))
        self._document.on_event(ConnectionLost, lambda event: soon(self._on_disconnected))
        self._document.on_session_destroyed(lambda context: soon(listeners.on_ended))

    def _on_ready(self) -> None:
        self._is_ready = True
        self._sent = {}  # Another process may have written the HTML that the browser has.
        patches.send_at_once(self._document)
        self._listeners.on_ready()

    def _on_disconnected(self) -> None:
        if not patches.is_connected(self._document):
            self._is_ready = False
            self._listeners.on_disconnected()

    async def add_plots(self, picture: Picture) -> None:
        """Build and send the plots that a picture needs, and that the page does not have yet.

        That takes the longest of all, so it goes in small steps, between other visitors' actions.
        """
        for place, chart in placed_charts(picture).items():
            if place not in self._charts:
                async with between_actions():
                    self._charts[place] = LiveChart()
                    self._draw_chart(place, chart, picture)
            # A browser that is not ready gets them all when it fetches the document.
            if self._is_ready and not self._holders[place].children:
                async with between_actions():
                    await self._change(partial(self._attach, place))

    async def show(
        self, parts: dict[str, Any], picture: Picture | None, answered: int, errands: list[Errand]
    ) -> None:
        """Send all in one message, so that the browser never shows half of a change.

        `answered` is the number of the visitor's last action that this is the answer to. The
        `errands` are taken out of their list once they are sent. `add_plots` must come first.
        """

        def change() -> None:
            self._draw(picture)
            self._send(parts, answered, errands)

        await self._change(change)

    def _can_change(self) -> bool:
        """A browser that has connected but is not ready could miss a change."""
        return self._is_ready or not patches.is_connected(self._document)

    async def _change(self, change: Callable[[], None]) -> None:
        """Change the document if it can be. All is shown again when the browser is ready."""
        done = asyncio.get_running_loop().create_future()

        # Bokeh calls this when it has locked the document.
        async def when_locked() -> None:
            try:
                if self._can_change():
                    with set_curdoc(self._document), pn.io.hold(self._document):
                        change()
            finally:
                if not done.done():
                    done.set_result(None)

        self._document.add_next_tick_callback(when_locked)
        await done

    def _send(self, parts: dict[str, Any], answered: int, errands: list[Errand]) -> None:
        self._messages += 1
        message: dict[str, Any] = {
            "number": self._messages,  # Bokeh would not send a message that equals the last.
            "parts": {name: part for name, part in parts.items() if self._sent.get(name) != part},
        }
        # Until it is ready, the browser gets only the last message, which must then hold all.
        if self._is_ready:
            self._sent = parts
            message |= {"answered": answered, "errands": list(errands)}
            errands.clear()
        self._channel.to_browser = message

    def _draw(self, picture: Picture | None) -> None:
        if picture is not None and picture is not self._drawn:
            self._drawn = picture
            for place, chart in placed_charts(picture).items():
                self._draw_chart(place, chart, picture)
                self._attach(place)

    def _draw_chart(self, place: int, chart: PreparedChart, picture: Picture) -> None:
        self._charts[place].show(chart, labelled=not picture.shares_the_last_axis(place))
        if picture.frames:
            self._charts[place].add_cover(chart.palette)

    def _attach(self, place: int) -> None:
        if not self._holders[place].children:
            self._holders[place].children = [self._charts[place].figure]
