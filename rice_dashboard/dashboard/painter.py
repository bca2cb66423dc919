"""Keeps one page's picture up with its requests."""

import asyncio
from collections.abc import Callable

from rice_dashboard.dashboard.picture import Picture, Request, draw
from rice_dashboard.dashboard.record_summary import RecordSummary
from rice_dashboard.dashboard.serving.drawings import Drawing, drawings
from rice_dashboard.dashboard.serving.open_file import FileProblem, OpenFile

# The page waits so long for a picture, before it says that it is working.
_PATIENCE_SECONDS = 0.2


class _FileDrawing(Drawing):
    """A picture of a visitor's file comes from that file's worker, and is never shared or kept."""

    def __init__(self, request: Request, opened: OpenFile) -> None:
        self._opened = opened
        super().__init__(request, is_slow=False)

    async def work(self) -> None:
        try:
            self.picture = await self._opened.run(draw, self.key)
        except FileProblem as problem:
            summary = RecordSummary({"file": self._opened.file.name}, problem=str(problem))
            self.picture = Picture([str(problem)], record=summary)


class Painter:
    """Asks for the picture of each request, and holds the latest one.

    `on_late` is called when a picture is ready that `catch_up` did not wait for.

    Attributes
    ----------
    picture, request
        The latest picture, if there is one yet, and what it was drawn for.
    is_behind
        Whether that picture is of something else than was last asked for.
    """

    def __init__(self, request: Request, on_late: Callable[[], object]) -> None:
        known = drawings.finished(request)
        self.picture = known.picture if known else None
        self.request = request
        self.is_behind = known is None
        self._on_late = on_late
        self._drawing: Drawing | None = None
        self._was_slow = False

    async def catch_up(self, request: Request, opened: OpenFile | None) -> None:
        """Get the picture for a request if that is quick, and otherwise leave it to be drawn."""
        if self._drawing is not None:
            if not self._drawing.key.asks_the_same(request):
                self.leave_drawing()
            elif self._drawing.task.done():
                self._take(self._drawing)
            else:
                return  # Slow theory is not begun again for each frame of its simulation.

        if self.picture is None or request != self.request:
            drawing = self._drawing = self._start(request, opened)
            await asyncio.wait([drawing.task], timeout=_PATIENCE_SECONDS)
            if drawing is not self._drawing:
                return
            if drawing.task.done():
                self._take(drawing)
            else:
                drawing.task.add_done_callback(lambda task: self._tell_if_wanted(drawing))
        self.is_behind = self.picture is None or not self.request.asks_the_same(request)

    def leave_drawing(self) -> None:
        """Let go of the drawing in hand. An unfinished one then ends, unless others wait."""
        if self._drawing is not None:
            self._was_slow = self._drawing.is_slow
            drawings.leave(self._drawing)
            self._drawing = None

    def _start(self, request: Request, opened: OpenFile | None) -> Drawing:
        if opened is not None and request.record is not None:
            return drawings.join(request, lambda: _FileDrawing(request, opened))
        # While a slider is dragged through slow theory, the quick workers are left to others.
        return drawings.join(request, lambda: Drawing(request, self._was_slow))

    def _take(self, drawing: Drawing) -> None:
        self.picture = drawing.picture
        self.request = drawing.key
        self.leave_drawing()

    def _tell_if_wanted(self, drawing: Drawing) -> None:
        if drawing is self._drawing:
            self._on_late()
