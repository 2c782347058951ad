"""Locks between processes. The system frees them when their holder dies, so none goes stale."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from ..progress import Progress
from .folder import ServerFolder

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
    """Returns the lock, for the caller to release, or None if somebody holds it."""
    lock = FileLock(file, thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        return None
    return lock


@contextmanager
def hold_lease(folder: ServerFolder) -> Iterator[None]:
    file = folder.leases / f"{os.getpid()}-{secrets.token_hex(4)}"
    try:
        with FileLock(file, thread_local=False):
            try:
                yield
            finally:
                with suppress(OSError):
                    os.utime(folder.idle_file)
    finally:
        with suppress(OSError):
            file.unlink()


def is_leased(folder: ServerFolder) -> bool:
    """Whether a live process holds a lease. Those of dead processes are cleared away."""
    leased = False
    for file in folder.leases.glob("*"):
        if lock := try_lock(file):
            lock.release()
            file.unlink(missing_ok=True)
        else:
            leased = True
    return leased
