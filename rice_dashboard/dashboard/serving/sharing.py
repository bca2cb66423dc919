"""Work that is shared by all who ask for the same, and kept for those who come later."""

import asyncio
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

MOST_KEPT = 64
MOST_KEPT_BYTES = 32e6


class Job:
    """Some work in the background, which starts at once. A subclass says in `work` what it is."""

    def __init__(self, key: Any) -> None:
        self.key = key
        self.viewers = 0
        self.size = 0  # in bytes. It stays 0 unless the job comes to a result worth keeping.
        self.task = asyncio.create_task(self.work())

    async def work(self) -> None:
        raise NotImplementedError

    @property
    def has_failed(self) -> bool:
        return self.task.done() and not self.size


SomeJob = TypeVar("SomeJob", bound=Job)


class SharedJobs(Generic[SomeJob]):
    """The jobs of one kind that are running or kept."""

    def __init__(self) -> None:
        self._jobs: dict[Hashable, SomeJob] = {}  # The one that was joined last comes last.

    def finished(self, key: Hashable) -> SomeJob | None:
        """Give the job for a key, if its result is at hand."""
        job = self._jobs.get(key)
        return job if job is not None and job.size else None

    def join(self, key: Hashable, start: Callable[[], SomeJob]) -> SomeJob:
        """Give the job for a key. It is started unless it is running or its result is kept."""
        job = self._jobs.pop(key, None)
        if job is None or job.has_failed:
            job = start()
        self._jobs[key] = job
        job.viewers += 1
        return job

    def leave(self, job: SomeJob) -> None:
        """Stop looking at a job. The last to leave an unfinished one ends it."""
        job.viewers -= 1
        if not job.viewers and not job.size:
            job.task.cancel()
            if self._jobs.get(job.key) is job:
                del self._jobs[job.key]
        self._trim()

    def _trim(self) -> None:
        kept = [job for job in self._jobs.values() if job.size]
        while len(kept) > MOST_KEPT or sum(job.size for job in kept) > MOST_KEPT_BYTES:
            del self._jobs[kept.pop(0).key]
