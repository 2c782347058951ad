"""Refuses a query that asks too much, before any of it runs."""

import asyncio
import json
from collections.abc import AsyncIterator, Iterator
from typing import Any

from graphql import GraphQLError, OperationType, get_operation_ast
from strawberry.extensions import SchemaExtension

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidRequestError
from ..core.deadline import is_timed, start_clock
from .cost import cost_of
from .documents import parse_and_validate

_SHORT = 1_000


class Limits(SchemaExtension):
    _faults: list[GraphQLError]

    async def on_parse(self) -> AsyncIterator[None]:
        request = self.execution_context
        schema, query = request.schema._schema, request.query or ""
        _check_text([query, request.variables])
        if len(query) > _SHORT:  # Other requests need not wait for it.
            request.graphql_document, self._faults = await asyncio.to_thread(
                parse_and_validate, schema, query
            )
        else:
            request.graphql_document, self._faults = parse_and_validate(schema, query)
        yield

    def on_validate(self) -> Iterator[None]:
        request = self.execution_context
        request.pre_execution_errors = list(self._faults)
        document = request.graphql_document
        assert document
        operation = get_operation_ast(document, request.operation_name)
        if operation and not self._faults:
            cost = cost_of(request.schema._schema, document, operation, request.variables or {})
            settings.MAX_QUERY_COST.check(cost, f"The query's cost, {cost:,},")
            if operation.operation is OperationType.QUERY:
                start_clock()
            elif operation.operation is OperationType.SUBSCRIPTION and is_timed():
                raise InvalidRequestError("Send subscriptions over a WebSocket.")
        yield


def _check_text(values: Any) -> None:
    """Refuses half a character, which JSON can spell but neither Neo4j nor a response can carry."""
    try:
        json.dumps(values, ensure_ascii=False, default=str).encode()
    except UnicodeEncodeError:
        raise InvalidRequestError("The request has text that is not valid Unicode.") from None
    except RecursionError:
        raise settings.MAX_QUERY_DEPTH.error("A variable") from None
