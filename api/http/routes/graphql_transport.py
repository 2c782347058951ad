"""GraphQL over HTTP and WebSockets: what is refused before the schema sees it, and counted."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import msgspec
from cross_web import HTTPException
from fastapi import Request
from strawberry.http import GraphQLHTTPResponse
from strawberry.subscriptions.protocols.graphql_transport_ws.handlers import (
    BaseGraphQLTransportWSHandler,
)
from strawberry.subscriptions.protocols.graphql_transport_ws.types import Message, SubscribeMessage
from strawberry.types import ExecutionResult

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidRequestError, LimitError
from .. import metrics
from .explorer import GraphQLWithEditor


class _Operation(msgspec.Struct, rename="camel"):
    query: str
    variables: dict[str, Any] | None = None
    operation_name: str | None = None


class _Envelope(msgspec.Struct):
    type: str
    id: str = ""


def _count_errors(errors: Iterable[Mapping[str, Any]]) -> set[str]:
    codes = [error.get("extensions", {}).get("code", InvalidRequestError.code) for error in errors]
    for code in codes:
        metrics.GRAPHQL_ERRORS.labels(code).inc()
    return set(codes)


class _Socket(BaseGraphQLTransportWSHandler[Any, None]):
    async def handle_message(self, message: Message) -> None:
        try:
            if msgspec.convert(message, _Envelope).type == "subscribe":
                msgspec.convert(message.get("payload"), _Operation)
        except (msgspec.ValidationError, UnicodeEncodeError):
            await self.handle_invalid_message("The message is not one of graphql-transport-ws.")
        else:
            await super().handle_message(message)

    async def handle_subscribe(self, message: SubscribeMessage) -> None:
        self.max_subscriptions_per_connection = None  # Strawberry's own error has no code.
        try:
            settings.MAX_SUBSCRIPTIONS.check(len(self.operations) + 1, "This socket")
        except LimitError as error:
            formatted: Any = {"message": str(error), "extensions": {"code": error.code}}
            await self.send_message({"id": message["id"], "type": "error", "payload": [formatted]})
        else:
            await super().handle_subscribe(message)

    async def send_message(self, message: Message) -> None:
        if message["type"] == "error":
            _count_errors(message["payload"])
        elif message["type"] == "next":
            _count_errors(message["payload"].get("errors", ()))
        await super().send_message(message)


class GraphQLTransport(GraphQLWithEditor):
    graphql_transport_ws_handler_class = _Socket

    async def parse_http_body(self, request: Any) -> Any:
        try:
            return await super().parse_http_body(request)
        except (json.JSONDecodeError, HTTPException):
            raise InvalidRequestError(
                "This is not a GraphQL request. Send a JSON object as application/json, with "
                "the text in `query` and any `variables` as an object."
            ) from None

    def decode_json(self, data: str | bytes) -> object:
        try:
            content = json.loads(data)
        except (ValueError, RecursionError):
            content = False
        if not isinstance(content, dict):
            raise json.JSONDecodeError("Not a JSON object", "", 0)
        return content

    async def process_result(
        self, request: Request, result: ExecutionResult
    ) -> GraphQLHTTPResponse:
        answer = await super().process_result(request, result)
        errors: Any = answer.get("errors") or ()
        request.state.error_codes = _count_errors(errors)
        return answer
