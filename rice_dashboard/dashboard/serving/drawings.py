"""Has the picture for a request drawn by a worker process."""

import logging

from rice_dashboard.dashboard.picture import Picture, Request, draw
from rice_dashboard.dashboard.serving.pools import DRAWING
from rice_dashboard.dashboard.serving.sharing import Job, SharedJobs
from rice_dashboard.dashboard.serving.workers import TaskFailed, WorkerLost

_FAILED = "This could not be calculated. The server's log has the reason."
_LOST = (
    "The process that was calculating this has ended, perhaps for lack of memory. "
    "Change a setting, or reload the page, to try again."
)

_log = logging.getLogger(__name__)


class Drawing(Job):
    """Its key is a `Request`. Once its task is done it has a `picture`, if only of what went wrong.

    `is_slow` starts as a guess, and is corrected as the work goes on.
    """

    picture: Picture

    def __init__(self, request: Request, is_slow: bool) -> None:
        self.is_slow = is_slow
        super().__init__(request)

    async def work(self) -> None:
        request = self.key
        try:
            self.picture = await DRAWING.run(
                draw,
                request,
                is_slow=self.is_slow,
                subject=request.subject,
                on_slow=self._note_slow,
            )
        except TaskFailed as failure:
            _log.error("A picture could not be drawn.\n%s", failure)
            self.picture = Picture([_FAILED])
        except WorkerLost:
            _log.warning("The process of a picture has died.")
            self.picture = Picture([_LOST])
        else:
            self.is_slow = self.picture.seconds > DRAWING.rules.quick_seconds
            if self.picture.size:
                self.size = self.picture.size + request.simulation.size

    def _note_slow(self) -> None:
        self.is_slow = True


drawings = SharedJobs[Drawing]()
