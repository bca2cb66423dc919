"""Does what an entry of the Share menu stands for. downloads.py has the part that takes time."""

import logging
from collections.abc import Awaitable

from rice_dashboard.dashboard.downloads import Errand, page_with_sliders, take_away
from rice_dashboard.dashboard.picture import Request
from rice_dashboard.dashboard.serving.open_file import FileProblem, OpenFile
from rice_dashboard.dashboard.serving.pools import DRAWING
from rice_dashboard.dashboard.serving.workers import TaskFailed, WorkerLost
from rice_dashboard.scenario.links import to_query
from rice_dashboard.scenario.scenario import Scenario

_FAILED = "That could not be made. The server's log has the reason."
_LOST = "The process that was making that has ended, perhaps for lack of memory. Try again."


async def errand_for(way: str, request: Request, opened: OpenFile | None) -> Errand:
    """Give what the browser must do to hand the visitor her link, script or file."""
    if way == "link":
        name = "The link" if request.record is None else "The link, without your file,"
        # The link is for others, who are not presenting.
        return {"copy": name, "query": to_query(request.scenario.replace(present="off"))}
    if opened is not None and request.record is not None:
        return await _errand_from(opened.run(take_away, request, way))
    is_picture = way in ("svg", "png")
    work = DRAWING.run(take_away, request, way, is_slow=is_picture, subject=request.subject)
    return await _errand_from(work)


async def errand_for_page(scenario: Scenario, keys: list[str]) -> Errand:
    """Give the download of a page with sliders for some keys. It is made at a low priority."""
    return await _errand_from(DRAWING.run(page_with_sliders, scenario, keys, is_slow=True))


async def _errand_from(work: Awaitable[Errand]) -> Errand:
    try:
        return await work
    except FileProblem as problem:
        return {"say": str(problem)}
    except WorkerLost:
        return {"say": _LOST}
    except TaskFailed as failure:
        logging.getLogger(__name__).error("A view could not be taken away.\n%s", failure)
        return {"say": _FAILED}
