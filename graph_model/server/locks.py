"""Locks between processes. The system frees them when their holder dies, so none goes stale."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from cradlegraph.graph_model.progress import Progress

QUIET_WAIT_SECONDS = 1.0


@contextmanager
def exclusive(file: Path, progress: Progress, waiting: str) -> Iterator[None]:
    """Holds the lock, however long it takes to get; a long wait is reported as `waiting`."""
    file.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(file)
    try:
        lock.acquire(timeout=QUIET_WAIT_SECONDS)
    except Timeout:
        with progress.stage(waiting):
            lock.acquire()
    try:
        yield
    finally:
        lock.release()


def try_lock(file: Path) -> BaseFileLock | None:
    """The lock, for the caller to release, or None if somebody holds it."""
    lock = FileLock(file, thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        return None
    return lock
