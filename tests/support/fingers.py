"""Touching the page in Chromium with one or more fingers."""

import time


class Fingers:
    def __init__(self, page):
        self._session = page.context.new_cdp_session(page)
        settings = {"enabled": True, "maxTouchPoints": 2}
        self._session.send("Emulation.setTouchEmulationEnabled", settings)

    def _send(self, kind, places, **others):
        points = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(places)]
        self._session.send(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": points, **others}
        )

    def tap(self, place, times=1):
        """The taps carry their own times, a tenth of a second apart however busy the machine is."""
        start = time.time()
        for count in range(times):
            self._send("touchStart", [place], timestamp=start + count / 10)
            self._send("touchEnd", [], timestamp=start + count / 10 + 0.01)

    def swipe(self, *strokes, steps=8):
        """Each stroke is the start and the end of one finger's way."""
        self._send("touchStart", [start for start, _ in strokes])
        for step in range(1, steps + 1):
            places = [
                [first + (last - first) * step / steps for first, last in zip(*stroke, strict=True)]
                for stroke in strokes
            ]
            self._send("touchMove", places)
        self._send("touchEnd", [])
