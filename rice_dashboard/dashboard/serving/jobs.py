"""The slow work behind a sheet, shared by all who are looking at it and kept for those who come later."""

import logging
import pickle
import threading
from dataclasses import replace
from typing import Any

from rice_dashboard.dashboard.serving.turns import Abandoned
from rice_dashboard.dashboard.serving.work import JobContext, State, assess, simulate
from rice_dashboard.processes.pause import PAUSE
from rice_dashboard.scenario.scenario import Scenario

CACHE_BYTES, CACHE_ENTRIES = 32e6, 64
_FAILED = "The simulation failed. The server's log has the reason."


class Job:
    """Works in a thread of its own, which only ever replaces `state` and adds to `history`."""

    def __init__(self, wanted: tuple[Scenario, ...]) -> None:
        self.wanted, self.state, self.history = wanted, State(), list[tuple[Any, ...]]()
        self.viewers, self.size = 0, 0  # a size in bytes, once it is worth keeping
        self.desk = JobContext(self._publish, self.history.append)
        threading.Thread(target=self._work, name="rice-job", daemon=True).start()

    def _publish(self, **changes: Any) -> None:
        self.state = replace(self.state, **changes)

    def _work(self) -> None:
        PAUSE.set(self.desk.turn.pause)
        try:
            with self.desk.turn:
                refusal = (assess if self.wanted[0].view == "risk" else simulate)(
                    self.wanted, self.desk
                )
                self.size = len(pickle.dumps((self.state, self.history)))
        except Abandoned:
            return
        except ConnectionError as error:
            refusal = str(error)
        except Exception:
            logging.getLogger(__name__).exception("A simulation failed.")
            refusal = _FAILED
        self._publish(phase="refused" if refusal else "done", refusal=refusal, ended=True)


_jobs: dict[tuple[Scenario, ...], Job] = {}  # the most recently joined last
_lock = threading.Lock()


def join(wanted: tuple[Scenario, ...]) -> Job:
    with _lock:
        job = _jobs.pop(wanted, None)
        job = _jobs[wanted] = job if job and (job.size or not job.state.ended) else Job(wanted)
        job.viewers += 1
        return job


def leave(job: Job) -> None:
    """The last to leave an unfinished job ends it."""
    with _lock:
        job.viewers -= 1
        if not job.viewers and not job.size:
            job.desk.turn.abandoned = True
            if _jobs.get(job.wanted) is job:
                del _jobs[job.wanted]
        kept = [other for other in _jobs.values() if other.size]
        while len(kept) > CACHE_ENTRIES or sum(other.size for other in kept) > CACHE_BYTES:
            del _jobs[kept.pop(0).wanted]
