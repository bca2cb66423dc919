"""The slow work of the tabs, shared by all who look at it and kept for those who come later."""

import logging
import pickle
import threading
from typing import Any

from rice_dashboard.dashboard.serving.job_context import JobContext, State
from rice_dashboard.dashboard.serving.turns import Abandoned
from rice_dashboard.processes.pause import PAUSE
from rice_dashboard.tabs.shared.work import SlowWork

CACHE_BYTES = 32e6
CACHE_ENTRIES = 64
_FAILED = "The simulation failed. The server's log has the reason."


class Job:
    """Does some slow work in a thread of its own."""

    def __init__(self, slow_work: SlowWork) -> None:
        self.slow_work = slow_work
        self.context = JobContext()
        self.viewers = 0
        self.size = 0  # in bytes. It stays 0 unless the job comes to a result worth keeping.
        threading.Thread(target=self._run, name="rice-job", daemon=True).start()

    @property
    def state(self) -> State:
        return self.context.state

    @property
    def history(self) -> list[tuple[Any, ...]]:
        return self.context.history

    @property
    def has_failed(self) -> bool:
        return self.state.ended and not self.size

    def _run(self) -> None:
        PAUSE.set(self.context.time_slice.pause)
        work, experiments = self.slow_work
        try:
            with self.context.time_slice:
                work(experiments, self.context)
                self.size = len(pickle.dumps((self.state, self.history)))
        except Abandoned:
            return
        except ConnectionError as error:
            self.context.refuse(str(error))
        except Exception:
            logging.getLogger(__name__).exception("A simulation failed.")
            self.context.refuse(_FAILED)
        self.context.end()


_jobs: dict[SlowWork, Job] = {}  # The one that was joined last comes last.
_lock = threading.Lock()


def join(slow_work: SlowWork) -> Job:
    """Return the job for some work. It is started unless it is running or its result is kept."""
    with _lock:
        job = _jobs.pop(slow_work, None)
        if job is None or job.has_failed:
            job = Job(slow_work)
        _jobs[slow_work] = job
        job.viewers += 1
        return job


def leave(job: Job) -> None:
    """Stop looking at a job. The last to leave an unfinished one ends it."""
    with _lock:
        job.viewers -= 1
        if not job.viewers and not job.size:
            job.context.time_slice.abandoned = True
            if _jobs.get(job.slow_work) is job:
                del _jobs[job.slow_work]
        _trim_cache()


def _trim_cache() -> None:
    kept = [job for job in _jobs.values() if job.size]
    while len(kept) > CACHE_ENTRIES or sum(job.size for job in kept) > CACHE_BYTES:
        del _jobs[kept.pop(0).slow_work]
