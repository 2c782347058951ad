"""Runs numbered pieces of work on this machine's threads."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from typing import Any, Protocol

from cradlegraph.graph_model import settings

# Gives the answers in the order of the tasks. A task is the name of a method, and its arguments.
Task = tuple[Any, ...]
Run = Callable[[Iterable[Task]], Iterator[Any]]


class Runner(Protocol):
    def share(self, work: object) -> AbstractContextManager[Run]:
        """Makes `work` known to all who run its tasks."""


def perform(work: object, task: Task) -> Any:
    return getattr(work, task[0])(*task[1:])


def in_order(submit: Callable[[Task], Any], tasks: Iterable[Task], ahead: int) -> Iterator[Any]:
    """Yields the answers in order. Few tasks run ahead, to save memory and to stop quickly."""
    waiting: deque[Future[Any]] = deque()
    try:
        for task in tasks:
            waiting.append(submit(task))
            if len(waiting) > ahead:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        for future in waiting:
            future.cancel()


class Threads:
    def __init__(self, count: int | None = None) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        self._count = count or int(settings.THREADS.get()) or min(cores or 1, 16)

    @contextmanager
    def share(self, work: object) -> Iterator[Run]:
        with ThreadPoolExecutor(self._count) as pool:
            run = partial(perform, work)
            yield lambda tasks: in_order(lambda task: pool.submit(run, task), tasks, self._count)
