"""Limits a query's time. A thread cannot be stopped, so work that has begun runs to its end."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from contextvars import ContextVar
from typing import ParamSpec, TypeVar

from cradlegraph.graph_model import settings

P = ParamSpec("P")
T = TypeVar("T")


class _Deadline:
    def __init__(self) -> None:
        self.timer = asyncio.timeout(None)
        self.end: float | None = None

    @property
    def has_passed(self) -> bool:
        return self.end is not None and time.monotonic() >= self.end


_current: ContextVar[_Deadline | None] = ContextVar("deadline", default=None)


@asynccontextmanager
async def time_limit() -> AsyncIterator[None]:
    """Limits the time of a request, from when `start_clock` is called inside it."""
    deadline = _Deadline()
    token = _current.set(deadline)
    try:
        async with deadline.timer:
            yield
    except TimeoutError:
        if not deadline.timer.expired():
            raise
        raise settings.MAX_QUERY_SECONDS.error("The query") from None
    finally:
        _current.reset(token)


def is_timed() -> bool:
    """Whether one answer is waited for, as against a stream."""
    return _current.get() is not None


def start_clock() -> None:
    """Starts a query's time. A mutation has none, since its sender must learn its outcome."""
    if (deadline := _current.get()) and deadline.end is None:
        seconds = settings.MAX_QUERY_SECONDS.get()
        deadline.end = time.monotonic() + seconds
        deadline.timer.reschedule(asyncio.get_running_loop().time() + seconds)


def in_time(service: Callable[P, T]) -> Callable[P, T]:
    """Makes a service check the deadline when a thread takes it up, which may be long after."""

    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        if (deadline := _current.get()) and deadline.has_passed:
            raise settings.MAX_QUERY_SECONDS.error("The query")
        return service(*args, **kwargs)

    return call
