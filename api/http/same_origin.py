"""Keeps other sites' pages from using a visitor's browser to reach this server."""

import re

from starlette.datastructures import Headers
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send

_LOOPBACK = re.compile(r"(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?")


class SameOrigin:
    def __init__(self, app: ASGIApp, *, loopback_only: bool) -> None:
        self._app, self._loopback_only = app, loopback_only

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "lifespan" and (cause := self._objection(Headers(scope=scope))):
            refusal = JSONResponse({"code": "FORBIDDEN", "message": cause}, 403)
            await refusal(scope, receive, send)
        else:
            await self._app(scope, receive, send)

    def _objection(self, headers: Headers) -> str | None:
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        if self._loopback_only and not _LOOPBACK.fullmatch(host):
            return "This server answers only to localhost and 127.0.0.1. Use one of those names."
        if origin is not None and origin.lower().partition("://")[2] != host:
            return "Pages of other sites may not use this server."
        return None
