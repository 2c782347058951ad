"""Long work that goes on in the background while its starter watches."""

import logging
import secrets
import threading
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from enum import StrEnum

from cradlegraph.graph_model.errors import (
    CancelledError,
    CradlegraphError,
    InternalError,
    NotFoundError,
)
from cradlegraph.graph_model.progress import Advance, Progress

request_id: ContextVar[str] = ContextVar("request_id", default="")
_MAX_ENDED_JOBS = 100
_log = logging.getLogger("cradlegraph")


class JobState(StrEnum):
    """How far a job has come."""

    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


class Job(Progress):
    shows_interim = True

    def __init__(self, starter: str, databases: Collection[str]) -> None:
        self.starter, self.databases = starter, databases
        self.id = secrets.token_urlsafe(16)
        self.state, self.doing = JobState.RUNNING, "Waiting"
        self.fraction: float | None = None
        self.outcome: object = None
        self.error: CradlegraphError | None = None
        self._is_cancelled = False

    def cancel(self) -> None:
        """Makes it stop at its next step. What it has not published is taken back."""
        self._is_cancelled = True

    def check(self) -> None:
        if self._is_cancelled:
            raise CancelledError("The job was cancelled.")

    def interim(self, outcome: object) -> None:
        self.outcome = outcome

    def note(self, text: str) -> None:
        self.doing = text

    @contextmanager
    def stage(self, title: str, total: int | None = None) -> Iterator[Advance]:
        self.check()
        self.doing, self.fraction = title, 0.0 if total else None

        def advance(steps: int) -> None:
            self.check()
            if total:
                self.fraction = min(1.0, (self.fraction or 0.0) + steps / total)

        yield advance
        self.fraction = None

    def finish(self, work: Future[object]) -> None:
        if (error := work.exception()) is None:
            self.outcome, self.state = work.result(), JobState.DONE
            return
        if isinstance(error, CancelledError):
            self.state = JobState.CANCELLED
            return
        if not isinstance(error, CradlegraphError):
            _log.error("A job failed", exc_info=error)
            error = InternalError(request_id.get())
        self.error, self.state = error, JobState.FAILED


class Jobs:
    """The jobs of this process: all that are running, and the last hundred that ended."""

    def __init__(self) -> None:
        self._workers = ThreadPoolExecutor(4)
        self._for_strangers = ThreadPoolExecutor(2)  # So that they hold up no one's import.
        self._jobs: dict[str, Job] = {}
        self._forgotten: Counter[JobState] = Counter()
        self._lock = threading.Lock()

    def start(
        self,
        work: Callable[[Progress], object],
        starter: str = "",
        databases: Collection[str] = (),
        *,
        is_stranger: bool = False,
    ) -> Job:
        job = Job(starter, databases)
        with self._lock:
            self._jobs[job.id] = job
            ended = [other for other in self._jobs.values() if other.state is not JobState.RUNNING]
            for other in ended[:-_MAX_ENDED_JOBS]:
                self._forgotten[self._jobs.pop(other.id).state] += 1
        request = copy_context()  # So that the log names the request that started it.
        workers = self._for_strangers if is_stranger else self._workers
        running = workers.submit(request.run, work, job)
        running.add_done_callback(lambda ended: request.run(job.finish, ended))
        return job

    def counts(self) -> Counter[JobState]:
        """Counts all jobs that were ever started, by state."""
        with self._lock:
            return self._forgotten + Counter(job.state for job in self._jobs.values())

    def cancel_all(self) -> None:
        with self._lock:
            for job in self._jobs.values():
                job.cancel()

    def running(self, starter: str) -> int:
        with self._lock:
            return sum(
                j.starter == starter and j.state is JobState.RUNNING for j in self._jobs.values()
            )

    def find(self, job_id: str, starter: str | None = None) -> Job:
        if (job := self._jobs.get(job_id)) and starter in (None, job.starter):
            return job
        raise NotFoundError(
            "There is no such job. It may have been lost when the server restarted."
        )
