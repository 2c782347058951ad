"""The schema, and how a request runs against it."""

import logging
from contextlib import aclosing
from typing import Any

import strawberry
from graphql import GraphQLError
from strawberry.schema.exceptions import CannotGetOperationTypeError, InvalidOperationTypeError
from strawberry.schema.schema import StreamResult
from strawberry.types import ExecutionContext, ExecutionResult
from strawberry.types.execution import PreExecutionError
from strawberry.types.graphql import OperationType

from cradlegraph.api.graphql.calculation.jobs import Subscription
from cradlegraph.api.graphql.core.context import Context
from cradlegraph.api.graphql.core.deadline import time_limit
from cradlegraph.api.graphql.limits.extension import Limits
from cradlegraph.api.graphql.roots import Mutation, Query
from cradlegraph.api.services.core.jobs import request_id
from cradlegraph.api.services.core.workspace import ATTEMPTS, concurrent_change_error
from cradlegraph.graph_model.errors import CradlegraphError, InternalError, InvalidRequestError

_log = logging.getLogger("cradlegraph")


class Schema(strawberry.Schema):
    """The context value is a mapping that has the `workspace`."""

    async def execute(
        self,
        query: str | None,
        variable_values: dict[str, Any] | None = None,
        context_value: Any = None,
        *args: Any,
        **kwargs: Any,
    ) -> ExecutionResult:
        try:
            if not query:
                raise InvalidRequestError("The query is empty. Try { databases { name } }.")
            async with time_limit():
                for _ in range(ATTEMPTS):
                    context = Context(context_value["workspace"])
                    result = await super().execute(query, variable_values, context, *args, **kwargs)
                    # A mutation must never run twice.
                    if context.has_written or await context.saw_one_revision():
                        break
                else:
                    raise concurrent_change_error()
        except CradlegraphError as error:
            result = ExecutionResult(None, [GraphQLError(str(error), original_error=error)])
        except CannotGetOperationTypeError as error:
            result = ExecutionResult(None, [GraphQLError(error.as_http_error_reason())])
        result.errors = [_coded(error) for error in result.errors or ()] or None
        return result

    async def stream(
        self,
        query: str | None,
        variable_values: dict[str, Any] | None = None,
        context_value: Any = None,
        root_value: Any = None,
        operation_name: str | None = None,
        *_: Any,
        **__: Any,
    ) -> StreamResult:
        """Only subscriptions, since `execute` is what keeps a query to one revision."""
        request = (query, variable_values, Context(context_value["workspace"]), root_value)
        allowed = (OperationType.SUBSCRIPTION,)
        results = await super().stream(*request, operation_name, None, allowed)

        async def coded() -> StreamResult:
            try:
                async with aclosing(results):
                    async for result in results:
                        if isinstance(result, ExecutionResult) and result.errors:
                            result.errors = [_coded(error) for error in result.errors]
                        yield result
            except (CradlegraphError, GraphQLError) as error:
                refusal = GraphQLError(str(error), original_error=error)
                yield PreExecutionError(None, [_coded(refusal)])

        return coded()

    def process_errors(
        self, errors: list[GraphQLError], execution_context: ExecutionContext | None = None
    ) -> None:
        """Strawberry would log every user's slip as a traceback. `_coded` logs our own."""


def _coded(error: GraphQLError) -> GraphQLError:
    cause, message = error.original_error, error.message
    if isinstance(cause, CradlegraphError):
        code = cause.code
    elif isinstance(cause, InvalidOperationTypeError):
        code, message = InvalidRequestError.code, "Send queries and mutations by POST."
    elif error.path is None and isinstance(
        cause, GraphQLError | CannotGetOperationTypeError | None
    ):
        code = InvalidRequestError.code
    else:
        _log.error("A GraphQL request failed", exc_info=cause)
        code, message = InternalError.code, str(InternalError(request_id.get()))
    return GraphQLError(message, error.nodes, path=error.path, extensions={"code": code})


schema = Schema(Query, Mutation, Subscription, extensions=[Limits])
