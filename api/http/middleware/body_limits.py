"""Refuses a body or a WebSocket message that is too large to hold in memory."""

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import LimitError
from ..error_responses import error_response

# These go to disk, under a limit of their own.
_UPLOADS = ("/imports",)
_TOO_BIG = 1009


class BodyLimits:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            await self._app(scope, _limited_messages(receive, send), send)
        elif scope["type"] == "http" and scope["path"] not in _UPLOADS:
            try:
                body = await _read_body(scope, receive)
            except LimitError as error:
                await error_response(error)(scope, receive, send)
            else:
                await self._app(scope, _replaying(body, receive), send)
        else:
            await self._app(scope, receive, send)


async def _read_body(scope: Scope, receive: Receive) -> Message:
    """Reads the body here, since FastAPI would report a LimitError as a fault of syntax."""
    limit, body = settings.MAX_REQUEST_MB, bytearray()
    declared = Headers(scope=scope).get("content-length", "")
    limit.check(float(declared) / 1e6 if declared.isdecimal() else 0, "The request")
    while (message := await receive())["type"] == "http.request":
        body += message.get("body", b"")
        limit.check(len(body) / 1e6, "The request")
        if not message.get("more_body"):
            return {"type": "http.request", "body": bytes(body)}
    return message


def _replaying(first: Message, receive: Receive) -> Receive:
    waiting = [first]

    async def replayed() -> Message:
        return waiting.pop() if waiting else await receive()

    return replayed


def _limited_messages(receive: Receive, send: Send) -> Receive:
    async def limited() -> Message:
        message = await receive()
        content = message.get("bytes") or (message.get("text") or "").encode()
        try:
            settings.MAX_MESSAGE_MB.check(len(content) / 1e6, "The message")
        except LimitError as error:
            reason = f"{error.code}: {error}"[:123]  # All that a closing frame holds.
            await send({"type": "websocket.close", "code": _TOO_BIG, "reason": reason})
            return {"type": "websocket.disconnect", "code": _TOO_BIG, "reason": reason}
        return message

    return limited
