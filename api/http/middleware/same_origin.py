"""Keeps other sites' pages from using a visitor's browser to reach this server."""

import re
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import ForbiddenError, InvalidRequestError
from ..error_responses import error_response

_LOOPBACK = re.compile(r"(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?")


def public_host() -> str:
    """Returns the host and any port under which people reach the server, if that is set."""
    if not (address := settings.PUBLIC_URL.get()):
        return ""
    parts = urlsplit(address.lower())
    if parts.scheme not in ("http", "https") or not parts.netloc or parts.path not in ("", "/"):
        raise InvalidRequestError(
            f"{settings.PUBLIC_URL.name} is {address!r}. Write it like https://lci.example.org."
        )
    return parts.netloc.removesuffix(":443" if parts.scheme == "https" else ":80")


class SameOrigin:
    def __init__(self, app: ASGIApp, *, loopback_only: bool) -> None:
        self._app, self._loopback_only, self._public = app, loopback_only, public_host()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "lifespan" and (cause := self._why_forbidden(scope)):
            await error_response(ForbiddenError(cause))(scope, receive, send)
        else:
            await self._app(scope, receive, send)

    def _why_forbidden(self, scope: Scope) -> str | None:
        headers = Headers(scope=scope)
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        is_known = _LOOPBACK.fullmatch(host) or (self._public and host == self._public)
        # Probes ask for health by whatever address the machine has.
        if not is_known and (self._loopback_only or (self._public and scope["path"] != "/healthz")):
            names = self._public or "localhost and 127.0.0.1"
            return f"This server answers only to {names}. Use that address."
        # A picture or a script of another site comes with no Origin. A link to us is welcome.
        is_embedded = headers.get("sec-fetch-site") in ("cross-site", "same-site") and (
            headers.get("sec-fetch-dest") != "document"
        )
        origin_host = None if origin is None else origin.lower().partition("://")[2]
        if is_embedded or origin_host not in (None, host, self._public or None):
            return "Pages of other sites may not use this server."
        return None
