"""Which request the work in hand is for."""

from contextvars import ContextVar

request_id: ContextVar[str] = ContextVar("request_id", default="")
