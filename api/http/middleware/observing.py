"""Gives each request an id, a line in the log and a count, and keeps our faults to ourselves."""

import logging
import secrets
import time
from contextlib import suppress

from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from cradlegraph.api.services.core.jobs import request_id
from cradlegraph.graph_model.errors import InternalError
from .. import metrics
from ..error_responses import error_response

_log = logging.getLogger("cradlegraph")
_METHODS = frozenset({"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"})
_STARTS = ("http.response.start", "websocket.http.response.start", "websocket.accept")
_CLIENT_LEFT = 499


class Observing:
    """Logs and counts requests. It must be outermost, to see the errors of other middleware."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return
        scope.setdefault("state", {})
        new_id, began = secrets.token_hex(8), time.perf_counter()
        status = 0

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] in _STARTS:
                status = message.get("status", 101)
                message["headers"] = list(message.get("headers") or ())
                headers = MutableHeaders(scope=message)
                headers.update({"X-Request-Id": new_id, "X-Content-Type-Options": "nosniff"})
            elif message["type"] == "websocket.close":
                status = status or 403
            await send(message)

        token = request_id.set(new_id)
        try:
            await self._app(scope, receive, send_marked)
        except ClientDisconnect:
            pass
        except Exception:  # noqa: BLE001 - The last resort, which logs it.
            _log.exception("A request failed")
            await _send_internal_error(scope, receive, send_marked, has_begun=bool(status))
        finally:
            _record(scope, status or _CLIENT_LEFT, time.perf_counter() - began)
            request_id.reset(token)


async def _send_internal_error(
    scope: Scope, receive: Receive, send: Send, *, has_begun: bool
) -> None:
    """Answers with an internal error. The server itself breaks off an unfinished HTTP response."""
    error = InternalError(request_id.get())
    if not has_begun:
        await error_response(error)(scope, receive, send)
    elif scope["type"] == "websocket":
        with suppress(RuntimeError, OSError):  # It is closed already.
            await send({"type": "websocket.close", "code": 1011, "reason": str(error)})


def _record(scope: Scope, status: int, seconds: float) -> None:
    method = scope.get("method", "WEBSOCKET")
    if scope["type"] == "http" and method not in _METHODS:
        method = "OTHER"
    route, state = _route_pattern(scope), scope["state"]
    metrics.REQUESTS.labels(method, route, status).inc()
    if scope["type"] == "http":
        metrics.SECONDS.labels(route).observe(seconds)
    fields = {"method": method, "route": route, "status": status, "ms": round(seconds * 1000, 1)}
    if client := scope.get("client"):
        fields["client"] = client[0]
    if account := state.get("account"):
        fields["account"] = account if isinstance(account, str) else account.name
    if codes := state.get("error_codes"):
        fields["errors"] = sorted(codes)
    _log.info("request", extra={"fields": fields})


def _route_pattern(scope: Scope) -> str:
    """Returns the route's pattern, and never the path itself, which is the user's text."""
    if route := scope.get("route"):
        # The route of an included router may not know its prefix, which has no parameters.
        return str(route.path or scope["path"])
    if endpoint := scope.get("endpoint"):
        for plain in scope["app"].routes:
            if endpoint in (getattr(plain, "endpoint", None), getattr(plain, "app", None)):
                return str(plain.path)
    return "unmatched"
